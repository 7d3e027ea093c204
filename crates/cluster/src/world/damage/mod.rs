//! Which chunks are really gone, and which stripes are lost or unavailable, by rank.

mod fill;
mod harm;
mod runs;

use std::ops::Range;

use super::hardware::Hardware;
use crate::base::{Chunk, DiskId, GroupId, Member, Time};
use crate::config::FailureKind;
use crate::failures::{Cause, Strike};
use crate::placement::Layout;
use crate::protocol::Rebuilt;
use crate::setup::Setup;
use fill::Fill;
use harm::{Gone, Harm};
use runs::Runs;

/// What damage is judged against.
#[derive(Clone, Copy)]
pub(super) struct Scene<'a> {
    pub now: Time,
    pub layout: &'a Layout,
    pub hardware: &'a Hardware,
}

impl Scene<'_> {
    fn unreadable_since(self, disk: DiskId) -> Time {
        if self.hardware.is_silent(disk) { self.hardware.silent_since(disk) } else { self.now }
    }
}

#[derive(Clone)]
pub(crate) struct Damage<'a> {
    setup: &'a Setup,
    runs: Runs<'a>,
    fill: Fill,
    first_loss: Option<Time>,
    /// While present, lists the groups that have lost or regained a chunk.
    pub journal: Option<Vec<GroupId>>,
}

impl<'a> Damage<'a> {
    pub(super) fn new(setup: &'a Setup) -> Self {
        Self {
            setup,
            runs: Runs::new(setup),
            fill: Fill::new(setup),
            first_loss: None,
            journal: None,
        }
    }

    pub fn degraded_stripes(&self) -> u64 {
        self.runs.totals().degraded
    }

    pub fn unavailable_stripes(&self) -> u64 {
        self.runs.totals().unavailable
    }

    pub fn lost_stripes(&self) -> u64 {
        self.runs.totals().lost
    }

    /// Data chunks that can be neither read nor made from those that can.
    pub fn unreadable_chunks(&self) -> u64 {
        self.runs.totals().unreadable_chunks
    }

    pub fn first_loss(&self) -> Option<Time> {
        self.first_loss
    }

    /// `at_first` has the chunks that each disk began with.
    pub(super) fn peak_fill(&self, at_first: &[u64]) -> Option<f64> {
        self.fill.peak(self.setup, at_first)
    }

    /// The member's chunks of these stripes leave one disk, as far as it has them, for another.
    /// So many have done so `early`.
    fn shift_fill(
        &mut self,
        member: Member,
        stripes: Range<u64>,
        [from, to]: [DiskId; 2],
        early: i64,
    ) {
        let is_wiped = |harm: &Harm| harm.find(member.index).is_some_and(|gone| !gone.corrupt);
        let runs = self.runs.within(member.group, stripes.clone());
        let wiped: i64 = runs.filter(|(_, harm)| is_wiped(harm)).map(|(run, _)| length(&run)).sum();
        self.fill.add(from, wiped + early - length(&stripes));
        self.fill.add(to, length(&stripes) - early);
    }

    /// The group's stripes in runs with the same harm; none if it is unharmed.
    pub fn runs_of(&self, group: GroupId) -> impl Iterator<Item = (Range<u64>, &Harm)> {
        self.runs.within(group, 0..u64::MAX)
    }

    pub fn all_runs(&self) -> impl Iterator<Item = (GroupId, Range<u64>, &Harm)> {
        let runs = |group| self.runs_of(group).map(move |(stripes, harm)| (group, stripes, harm));
        self.runs.harmed_groups().flat_map(runs)
    }

    fn find(&self, Chunk { stripe, index }: Chunk) -> Option<Gone> {
        self.runs.within(stripe.group, stripe.alone()).next()?.1.find(index)
    }

    /// Whether its member's disk lacks it.
    pub fn is_gone(&self, chunk: Chunk) -> bool {
        self.find(chunk).is_some()
    }

    pub fn is_corrupt(&self, chunk: Chunk) -> bool {
        self.find(chunk).is_some_and(|gone| gone.corrupt)
    }

    /// The first of these stripes in which a chunk that `is_read` from its member's disk is gone,
    /// and that chunk.
    pub fn first_gone(
        &self,
        group: GroupId,
        stripes: Range<u64>,
        is_read: impl Fn(usize) -> bool,
    ) -> Option<Chunk> {
        self.runs.within(group, stripes).find_map(|(stripes, harm)| {
            let index =
                harm.gone.iter().map(|gone| gone.index.into()).find(|&index| is_read(index))?;
            Some(group.stripe(stripes.start).chunk(index))
        })
    }

    /// How many of the member's chunks in these stripes exist nowhere.
    pub(super) fn destroyed_among(&self, member: Member, stripes: Range<u64>) -> u64 {
        let runs = self.runs.within(member.group, stripes);
        let destroyed = runs
            .filter(|(_, harm)| harm.destroyed_chunks().any(|(index, _)| index == member.index));
        destroyed.map(|(stripes, _)| stripes.end - stripes.start).sum()
    }

    /// Chunks that exist nowhere: how many, since when, and whether their stripes are lost.
    pub(super) fn destroyed(&self) -> impl Iterator<Item = (u64, Time, bool)> {
        self.all_runs().flat_map(|(_, stripes, harm)| {
            let count = stripes.end - stripes.start;
            harm.destroyed().map(move |gone| (count, gone.unreadable_since, harm.lost))
        })
    }

    fn whole(&self, group: GroupId) -> Range<u64> {
        0..self.setup.stripes_in(group)
    }

    /// Changes these stripes, and judges them anew.
    fn edit(
        &mut self,
        group: GroupId,
        stripes: Range<u64>,
        scene: Scene,
        mut change: impl FnMut(Range<u64>, &mut Harm),
    ) {
        let mut changed = false;
        self.runs.edit(group, stripes, |stripes, harm| {
            let before = (harm.gone.len(), harm.rebuilt.len());
            change(stripes, harm);
            changed |= before != (harm.gone.len(), harm.rebuilt.len());
            if harm.destroyed().next().is_none() {
                harm.cause = Cause::default();
            }
            harm.assess(self.setup, scene.layout.group(group), scene.hardware);
        });
        if let Some(journal) = self.journal.as_mut().filter(|_| changed) {
            journal.push(group);
        }
        // A repair that had its helpers in hand before the last crash can bring a stripe back.
        self.first_loss = (self.lost_stripes() > 0).then(|| {
            self.first_loss.unwrap_or_else(|| {
                tracing::info!(time_s = scene.now.seconds(), group = group.0, "first stripe lost");
                scene.now
            })
        });
    }

    pub(super) fn set_given_up(&mut self, group: GroupId, given_up: bool) {
        self.runs.edit(group, self.whole(group), |_, harm| harm.given_up = given_up);
    }

    /// Takes these chunks from their member's disk.
    pub(super) fn destroy(
        &mut self,
        member: Member,
        stripes: Range<u64>,
        strike: Strike,
        scene: Scene,
    ) {
        let corrupt = strike.kind == FailureKind::Corruption;
        let unreadable_since = scene.unreadable_since(scene.layout.disk_of(member));
        self.edit(member.group, stripes, scene, |_, harm| {
            if harm.destroyed().next().is_none() {
                harm.cause = strike.cause;
            }
            match harm.position(member.index) {
                Some(at) => harm.gone[at].corrupt = corrupt,
                None => {
                    harm.gone.push(Gone { index: member.index as u16, corrupt, unreadable_since })
                }
            }
        });
    }

    /// Takes everything from a disk that has crashed.
    pub(super) fn wipe(&mut self, disk: DiskId, strike: Strike, scene: Scene) {
        self.fill.wipe(disk);
        for member in scene.layout.members_on(disk) {
            self.destroy(member, self.whole(member.group), strike, scene);
        }
        for member in scene.layout.incoming_on(disk) {
            self.edit(member.group, self.whole(member.group), scene, |_, harm| {
                let copy = (member.index as u16, disk);
                let Some(at) = harm.rebuilt.iter().position(|&other| other == copy) else { return };
                if harm.destroyed().next().is_none() {
                    harm.cause = strike.cause;
                }
                harm.rebuilt.remove(at);
                if let Some(at) = harm.position(member.index) {
                    harm.gone[at].unreadable_since = scene.unreadable_since(disk);
                }
            });
        }
    }

    /// These chunks have been stored on a disk. Tells `report`, run by run, since when they had
    /// been unreadable.
    pub(super) fn restore(
        &mut self,
        rebuilt: &Rebuilt,
        scene: Scene,
        mut report: impl FnMut((Range<u64>, Time)),
    ) {
        let &Rebuilt { member, from, to, started, since, .. } = rebuilt;
        let (in_place, hardware) = (scene.layout.disk_of(member) == to, scene.hardware);
        match (self.fill.is_followed(), in_place) {
            (true, true) => {
                self.shift_fill(member, rebuilt.stripes.clone(), [from, to], 0);
                if from != to && self.setup.repairs_in_streams() {
                    *self.fill.shifted_early.entry(member).or_default() += length(&rebuilt.stripes);
                }
            }
            (true, false) => self.fill.add(to, length(&rebuilt.stripes)),
            (false, _) => {}
        }
        self.edit(member.group, rebuilt.stripes.clone(), scene, |stripes, harm| {
            let gone = harm.find(member.index).map(|gone| gone.unreadable_since);
            let copy =
                harm.rebuilt_on(member.index).last().filter(|&disk| hardware.is_silent(disk));
            let failures = [
                copy.map(|disk| hardware.silent_since(disk)),
                gone,
                Some(hardware.silent_since(from)),
            ];
            // What befell another copy while this one was being made is not what it repairs.
            let failed = failures.into_iter().flatten().find(|&failed| failed <= since);
            report((stripes, failed.unwrap_or(started)));
            if !in_place {
                harm.rebuilt.push((member.index as u16, to));
            } else if let Some(at) = harm.position(member.index) {
                harm.gone.swap_remove(at);
            }
        });
    }

    /// The member is on its disk alone from now on. If it has moved, it is whole there.
    pub(super) fn settle(&mut self, member: Member, [from, to]: [DiskId; 2], scene: Scene) {
        let moved = from != to;
        if self.fill.is_followed() {
            for (run, harm) in self.runs.within(member.group, 0..u64::MAX) {
                harm.rebuilt_on(member.index).for_each(|disk| self.fill.add(disk, -length(&run)));
            }
            if moved {
                let early = self.fill.shifted_early.remove(&member).unwrap_or(0);
                self.shift_fill(member, self.whole(member.group), [from, to], early);
            }
        }
        self.edit(member.group, self.whole(member.group), scene, |_, harm| {
            harm.rebuilt.retain(|(index, _)| usize::from(*index) != member.index);
            harm.gone.retain(|gone| !moved || usize::from(gone.index) != member.index);
        });
    }

    /// A disk has gone silent. Its chunks are looked at only if that could hinder some stripe.
    pub(super) fn hide(&mut self, disk: DiskId, scene: Scene) {
        if self.runs.totals().most_chunks_gone() + scene.hardware.hiding_disks()
            < self.setup.fewest_to_hinder()
        {
            return;
        }
        for Member { group, .. } in
            scene.layout.members_on(disk).chain(scene.layout.incoming_on(disk))
        {
            let gone = self.runs_of(group).map(|(_, harm)| harm.gone.len()).max().unwrap_or(0);
            let silent =
                scene.layout.group(group).iter().filter(|&&disk| scene.hardware.is_silent(disk));
            if gone + silent.count() >= self.setup.fewest_to_hinder() {
                self.edit(group, self.whole(group), scene, |_, _| {});
            }
        }
    }

    pub(super) fn reveal(&mut self, disk: DiskId, scene: Scene) {
        if self.unavailable_stripes() == 0 {
            return;
        }
        for Member { group, .. } in
            scene.layout.members_on(disk).chain(scene.layout.incoming_on(disk))
        {
            if self.runs_of(group).any(|(_, harm)| harm.unavailable) {
                self.edit(group, self.whole(group), scene, |_, _| {});
            }
        }
    }
}

fn length(stripes: &Range<u64>) -> i64 {
    (stripes.end - stripes.start) as i64
}
