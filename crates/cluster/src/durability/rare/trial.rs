//! A trial that keeps track of the stripes whose loss would be its own to count.
//!
//! A stripe is *in trouble* while its group lacks a crashed chunk, while it has a corrupt chunk,
//! and while a forced kind of failure is about to hit its group or holds up its repairs. A
//! *suspect* is a stripe whose trouble began with the branch's root, and which since then has met
//! every forced failure and no other of a forced kind.

use std::collections::BTreeMap;

use lrcsim_codec::ChunkSet;
use smallvec::SmallVec;

use super::guide::StripeState;
use super::roles::Roles;
use crate::base::{DiskId, GroupId, Member, Random, Seed, Time};
use crate::config::FailureKind;
use crate::failures::forcing::Forced;
use crate::failures::{Cause, Change, Strike};
use crate::outcome::RunError;
use crate::setup::Setup;
use crate::sim::Engine;
use crate::sim::steering::Gap;

/// Some of a group's stripes.
#[derive(Clone, Debug)]
pub(super) enum Stripes {
    AllBut(SmallVec<[u64; 1]>),
    Only(SmallVec<[u64; 1]>),
}

impl Stripes {
    /// How many of them lie in this range.
    pub fn among(&self, range: &std::ops::Range<u64>) -> u64 {
        let inside = |listed: &[u64]| listed.iter().filter(|at| range.contains(at)).count() as u64;
        match self {
            Self::AllBut(listed) => range.end - range.start - inside(listed),
            Self::Only(listed) => inside(listed),
        }
    }

    fn remove(&mut self, stripe: u64) {
        match self {
            Self::AllBut(listed) if !listed.contains(&stripe) => listed.push(stripe),
            Self::AllBut(_) => {}
            Self::Only(listed) => listed.retain(|listed| *listed != stripe),
        }
    }
}

/// The failures of forced kinds that bear on a disk.
#[derive(Clone, Copy, Default)]
struct Marks {
    /// Crashes that are drawn and still to come, as the later members of a burst are.
    doomed: u32,
    hindered: u32,
}

#[derive(Clone)]
pub(super) struct Trial<'a> {
    pub setup: &'a Setup,
    pub engine: Engine<'a>,
    pub suspects: BTreeMap<GroupId, Stripes>,
    /// Groups whose state may have changed since the caller last emptied this.
    pub touched: Vec<GroupId>,
    /// Preludes, which are deaths of racks, that have come by chance.
    pub preludes: u32,
    pub steps: u64,
    marks: Vec<Marks>,
    doomed: u32,
    /// Failures under way that concern all stripes: the domains that are down, and the slowdowns.
    down: u32,
    slowed: u32,
    /// The latest forced failure.
    own: Option<Cause>,
}

impl<'a> Trial<'a> {
    pub fn new(setup: &'a Setup, seed: Seed) -> Self {
        let mut engine = Engine::new(setup, seed, false).without_chunk_times();
        engine.timeline.take_drawn(&mut Vec::new());
        engine.take_changed(&mut Vec::new());
        Self {
            setup,
            engine,
            suspects: BTreeMap::new(),
            touched: Vec::new(),
            preludes: 0,
            steps: 0,
            marks: vec![Marks::default(); setup.topology.disks()],
            doomed: 0,
            down: 0,
            slowed: 0,
            own: None,
        }
    }

    pub fn has_lost_data(&self) -> bool {
        self.engine.losses(false).next().is_some()
    }

    /// Whether nothing is lost and nothing more can be, so that the recovery need not be simulated.
    pub fn is_out_of_danger(&self, roles: &Roles) -> bool {
        let mut sources = 0..roles.by_source.len();
        roles.all_scripted
            && !self.is_mid_burst()
            && !sources.any(|source| self.engine.timeline.awaits_script(source))
            && self.engine.losses(true).next().is_none()
    }

    /// Whether members of a burst are still to crash.
    pub fn is_mid_burst(&self) -> bool {
        self.doomed > 0
    }

    /// The source that was forced at this very moment, if any.
    pub fn forced_now(&self) -> Option<usize> {
        self.own.filter(|own| own.began == self.engine.now).map(|own| own.source)
    }

    /// Moves the clock to a moment before which nothing is left to do.
    pub fn arrive(&mut self, now: Time) -> Result<(), RunError> {
        self.engine.arrive(now)?;
        self.review_changed();
        Ok(())
    }

    /// Does everything that happens at `now`. The stripes that the source `opening` gets into
    /// trouble become suspects.
    pub fn step(
        &mut self,
        now: Time,
        roles: &Roles,
        opening: Option<usize>,
    ) -> Result<(), RunError> {
        self.arrive(now)?;
        self.steps += 1;
        let (mut drawn, mut relieved) = (Vec::new(), false);
        while let Some(change) = self.engine.timeline.pop_due(now) {
            self.engine.timeline.take_drawn(&mut drawn);
            drawn.drain(..).for_each(|strike| self.meet_by_chance(strike, roles));
            relieved |= self.suffer(change, roles, opening)?;
        }
        self.engine.react()?;
        self.review_changed();
        if relieved {
            self.review_all();
        }
        Ok(())
    }

    /// Makes a failure happen at the next step. As a `root` it makes suspects of the stripes that
    /// it gets into trouble; otherwise it keeps the suspects that it concerns.
    pub fn force(&mut self, forced: &Forced, root: bool, roles: &Roles, random: &mut Random) {
        let (now, role) = (self.engine.now, &roles.by_source[forced.source]);
        let mut strikes = Vec::new();
        self.review_all();
        self.engine.diverge(Seed::drawn(random));
        self.engine.timeline.force(forced, now, random);
        self.engine.timeline.take_drawn(&mut strikes);
        self.own = Some(Cause { source: forced.source, began: now });
        if self.setup.config.failures[forced.source].kind == FailureKind::Corruption {
            let suspect =
                |(member, stripe): (Member, u64)| (member.group, Stripes::Only([stripe].into()));
            self.suspects = forced.victim.map(suspect).into_iter().collect();
            return;
        }
        let concerned: Vec<GroupId> = match (role.concerns_all, root) {
            (true, true) => (0..self.setup.groups).map(GroupId).collect(),
            (true, false) => self.suspects.keys().copied().collect(),
            _ => strikes.iter().flat_map(|&strike| self.groups_hit(strike)).collect(),
        };
        let mut before = std::mem::take(&mut self.suspects);
        let kept = concerned.into_iter().filter_map(|group| {
            Some((group, if root { self.untroubled(group) } else { before.remove(&group) }?))
        });
        self.suspects = kept.collect();
        strikes.into_iter().for_each(|strike| self.mark(strike, roles, 1));
    }

    /// Forces a failure that only sets the scene for later roots.
    pub fn force_prelude(&mut self, forced: &Forced, roles: &Roles, random: &mut Random) {
        let mut strikes = Vec::new();
        self.engine.diverge(Seed::drawn(random));
        self.engine.timeline.force(forced, self.engine.now, random);
        self.engine.timeline.take_drawn(&mut strikes);
        strikes.into_iter().for_each(|strike| self.meet_by_chance(strike, roles));
        self.preludes = 0;
    }

    /// A stripe that meets a forced kind of failure by chance is another branch's to count.
    fn meet_by_chance(&mut self, strike: Strike, roles: &Roles) {
        let role = &roles.by_source[strike.cause.source];
        self.preludes += u32::from(role.is_prelude);
        if role.forced.is_none() || strike.kind == FailureKind::Corruption {
            return;
        }
        if role.concerns_all {
            self.touched.extend(std::mem::take(&mut self.suspects).into_keys());
        } else if !self.suspects.is_empty() {
            for group in self.groups_hit(strike) {
                self.touched.extend(self.suspects.remove(&group).map(|_| group));
            }
        }
        self.mark(strike, roles, 1);
    }

    /// Answers whether a mark was lifted.
    fn suffer(
        &mut self,
        change: Change,
        roles: &Roles,
        opening: Option<usize>,
    ) -> Result<bool, RunError> {
        let (Change::Begin(strike) | Change::End(strike)) = change;
        let (role, begins) =
            (&roles.by_source[strike.cause.source], matches!(change, Change::Begin(_)));
        let (opens, crashes) =
            (opening == Some(strike.cause.source), strike.kind == FailureKind::Crash);
        if begins && crashes && role.forced.is_none() && (opens || !self.suspects.is_empty()) {
            for group in self.groups_hit(strike) {
                self.review(group);
                if let Some(stripes) = self.untroubled(group).filter(|_| opens) {
                    self.suspects.insert(group, stripes);
                }
            }
        }
        if let Some((group, stripe)) = self.engine.undergo(change)? {
            if opens {
                self.suspect_if_first_harm(group, stripe);
            } else if role.forced.is_some()
                && self.own != Some(strike.cause)
                && let Some(stripes) = self.suspects.get_mut(&group)
            {
                stripes.remove(stripe);
            }
        }
        if role.forced.is_none() || strike.kind == FailureKind::Corruption {
            return Ok(false);
        }
        if begins && crashes {
            self.mark_disks(strike, -1);
        } else if !begins && role.concerns_all {
            self.mark_cluster(strike, roles, -1);
        }
        if !begins && !crashes {
            self.mark_disks(strike, -1);
        }
        let is_late = strike.cause.began < self.engine.now;
        Ok(if begins { crashes && is_late } else { !crashes || role.concerns_all })
    }

    fn suspect_if_first_harm(&mut self, group: GroupId, stripe: u64) {
        let is_first =
            self.engine.gaps(group).any(|gap| gap.stripes.contains(&stripe) && gap.gone.len() == 1);
        if is_first
            && !self.is_in_trouble(group)
            && let Stripes::Only(listed) =
                self.suspects.entry(group).or_insert(Stripes::Only(SmallVec::new()))
        {
            listed.push(stripe);
        }
    }

    fn mark(&mut self, strike: Strike, roles: &Roles, change: i32) {
        self.mark_disks(strike, change);
        if roles.by_source[strike.cause.source].concerns_all {
            self.mark_cluster(strike, roles, change);
        }
    }

    fn mark_disks(&mut self, strike: Strike, change: i32) {
        let crashes = strike.kind == FailureKind::Crash;
        for disk in self.setup.topology.disks_of(strike.scope, strike.unit as u32) {
            let marks = &mut self.marks[disk.index()];
            let count = if crashes { &mut marks.doomed } else { &mut marks.hindered };
            *count = count.strict_add_signed(change);
        }
        self.doomed = self.doomed.strict_add_signed(if crashes { change } else { 0 });
    }

    fn mark_cluster(&mut self, strike: Strike, roles: &Roles, change: i32) {
        match strike.kind {
            FailureKind::Slow(_) => self.slowed = self.slowed.strict_add_signed(change),
            _ => {
                let taken = roles.shortage.map_or(1, |it| it.homes.per(self.setup, strike.scope));
                self.down = self.down.strict_add_signed(change * taken.max(1) as i32);
            }
        }
    }

    fn groups_hit(&self, strike: Strike) -> Vec<GroupId> {
        let disks = self.setup.topology.disks_of(strike.scope, strike.unit as u32);
        let members = disks.flat_map(|disk| self.engine.layout().members_on(disk));
        members.map(|member| member.group).collect()
    }

    /// Whether all of the group's stripes are.
    fn is_in_trouble(&self, group: GroupId) -> bool {
        let is_marked = |disk: &DiskId| {
            let marks = self.marks[disk.index()];
            marks.doomed + marks.hindered > 0
        };
        self.down + self.slowed > 0
            || self.engine.gaps(group).any(|gap| gap.gone.len() > gap.corrupt)
            || self.engine.layout().group(group).iter().any(is_marked)
    }

    /// The group's stripes that are not in trouble, if there are any.
    pub fn untroubled(&self, group: GroupId) -> Option<Stripes> {
        if self.is_in_trouble(group) {
            return None;
        }
        let stripes =
            Stripes::AllBut(self.engine.gaps(group).flat_map(|gap| gap.stripes).collect());
        (stripes.among(&(0..self.setup.stripes_in(group))) > 0).then_some(stripes)
    }

    fn review_changed(&mut self) {
        let mut changed = Vec::new();
        self.engine.take_changed(&mut changed);
        changed.into_iter().for_each(|group| self.review(group));
    }

    fn review_all(&mut self) {
        let groups: Vec<GroupId> = self.suspects.keys().copied().collect();
        groups.into_iter().for_each(|group| self.review(group));
    }

    /// Clears the group's suspects whose trouble is over.
    fn review(&mut self, group: GroupId) {
        let Some(stripes) = self.suspects.get(&group) else { return };
        self.touched.push(group);
        let left = match self.is_in_trouble(group) {
            true => stripes.clone(),
            false => {
                let harmed = self.engine.gaps(group).flat_map(|gap| gap.stripes);
                Stripes::Only(harmed.filter(|&at| stripes.among(&(at..at + 1)) > 0).collect())
            }
        };
        match left.among(&(0..self.setup.stripes_in(group))) {
            0 => self.suspects.remove(&group),
            _ => self.suspects.insert(group, left),
        };
    }

    /// The run of stripes, among these of the group, that has the most chunks gone.
    pub fn worst_gap(&self, group: GroupId, stripes: &Stripes) -> Option<Gap> {
        let suspected = self.engine.gaps(group).filter(|gap| stripes.among(&gap.stripes) > 0);
        suspected.max_by_key(|gap| gap.gone.len())
    }

    /// The state of the most damaged of these stripes.
    pub fn state(&self, group: GroupId, stripes: &Stripes) -> StripeState {
        let (mut gone, latent) = match self.worst_gap(group, stripes) {
            Some(gap) => (gap.gone, gap.corrupt),
            None => (ChunkSet::default(), 0),
        };
        let mut hindered = 0;
        for (index, disk) in self.engine.layout().group(group).iter().enumerate() {
            let marks = self.marks[disk.index()];
            if marks.doomed > 0 {
                gone.insert(index);
            }
            hindered += usize::from(marks.hindered > 0 && !gone.contains(index));
        }
        StripeState {
            gone,
            latent,
            hindered: hindered.max(usize::from(self.slowed > 0)),
            down: self.down as usize,
            whole_group: matches!(stripes, Stripes::AllBut(_)),
        }
    }
}
