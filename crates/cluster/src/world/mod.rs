//! What is really so, and what has been measured. Both engines share it; the coordinator never
//! sees it.

mod arrivals;
mod bottleneck;
mod damage;
mod detail;
mod duplicates;
mod floor;
mod hardware;
mod incidents;
mod meter;
mod payload;
mod ramps;
mod rebuilds;
mod recorder;
mod scrub;
mod timeline;

use lrcsim_codec::Portion;

use std::sync::Arc;

use crate::base::{Chunk, DiskId, Member, Time};
use crate::config::{FailureKind, Scope};
use crate::coordinator::Coordinator;
use crate::failures::{Change, Strike};
use crate::outcome::{Observer, Outcome, RunError};
use crate::placement::Layout;
use crate::protocol::{Note, Rebuilt, Stream};
use crate::setup::Setup;
pub(crate) use arrivals::Arrivals;
pub(crate) use damage::Damage;
use damage::Scene;
use duplicates::{Duplicate, Duplicates};
use floor::Survey;
pub(crate) use hardware::{Effect, Hardware};
use meter::Meter;
pub(crate) use payload::encoded_stripe;
pub(crate) use scrub::Scrubber;

#[derive(Clone)]
pub(crate) struct World<'a> {
    setup: &'a Setup,
    pub hardware: Hardware,
    pub damage: Damage<'a>,
    pub meter: Meter<'a>,
    duplicates: Duplicates,
}

impl<'a> World<'a> {
    pub fn new(setup: &'a Setup, detailed: bool) -> Self {
        Self {
            setup,
            hardware: Hardware::new(&setup.topology),
            damage: Damage::new(setup),
            meter: Meter::new(setup, detailed),
            duplicates: Duplicates::default(),
        }
    }

    /// Must come before anything else that happens at that time.
    pub fn advance(&mut self, now: Time) {
        self.meter.advance(now, &self.damage, &self.hardware);
    }

    fn damage_in<'b>(&'b mut self, layout: &'b Layout) -> (&'b mut Damage<'a>, Scene<'b>) {
        (&mut self.damage, Scene { now: self.meter.now(), layout, hardware: &self.hardware })
    }

    pub fn apply(&mut self, change: Change, layout: &Layout, effects: &mut Vec<Effect>) {
        let (Change::Begin(strike) | Change::End(strike)) = change;
        let (kind, scope, unit) = (strike.kind, strike.scope, strike.unit as u32);
        let begins = matches!(change, Change::Begin(_));
        tracing::debug!(
            time_s = self.meter.now().seconds(),
            ?kind,
            ?scope,
            unit,
            begins,
            "failure"
        );
        let disks = self.setup.topology.disks_of(scope, unit);
        match kind {
            FailureKind::Slow(factor) => {
                self.hardware.set_slow(scope, unit, factor, begins);
                effects.push(Effect::SpeedChanged { scope, unit });
            }
            FailureKind::Corruption => self.corrupt(strike, layout, effects),
            _ if !begins => disks.for_each(|disk| self.revive(disk, layout, effects)),
            FailureKind::Crash | FailureKind::Outage => {
                self.meter.failed(kind, true);
                disks.for_each(|disk| self.silence(disk, strike, layout, effects));
            }
        }
    }

    fn silence(
        &mut self,
        disk: DiskId,
        strike: Strike,
        layout: &Layout,
        effects: &mut Vec<Effect>,
    ) {
        let was_up = self.hardware.silence(disk, self.meter.now());
        if was_up {
            effects.push(Effect::Silenced(disk));
        }
        if strike.kind == FailureKind::Crash {
            self.hardware.wipe(disk);
            let (damage, scene) = self.damage_in(layout);
            damage.wipe(disk, strike, scene);
            effects.push(Effect::Wiped(disk));
        } else if was_up {
            let (damage, scene) = self.damage_in(layout);
            damage.hide(disk, scene);
        }
    }

    fn revive(&mut self, disk: DiskId, layout: &Layout, effects: &mut Vec<Effect>) {
        if let Some(empty) = self.hardware.revive(disk) {
            let (damage, scene) = self.damage_in(layout);
            damage.reveal(disk, scene);
            effects.push(Effect::Returned { disk, empty });
        }
    }

    fn corrupt(&mut self, strike: Strike, layout: &Layout, effects: &mut Vec<Effect>) {
        let chunk = corrupted_chunk(self.setup, strike, layout)
            .filter(|&chunk| !self.damage.is_gone(chunk));
        self.meter.failed(strike.kind, chunk.is_some());
        if let Some(chunk) = chunk {
            let (damage, scene) = self.damage_in(layout);
            damage.destroy(chunk.member(), chunk.stripe.alone(), strike, scene);
            effects.push(Effect::Corrupted(chunk));
        }
    }

    pub fn note(&mut self, note: Note, coordinator: &Coordinator) {
        let layout = coordinator.layout();
        let (now, rebuilds) = (self.meter.now(), &mut self.meter.rebuilds);
        match note {
            Note::GivenUp { group, given_up } => self.damage.set_given_up(group, given_up),
            Note::DiskLost { disk, empty } => {
                let is_destroyed = empty || self.hardware.is_wiped(disk);
                let failed = self.hardware.silent_since(disk);
                let survey = (is_destroyed && rebuilds.wants_floors).then(|| {
                    Survey::new(
                        self.setup,
                        (layout, coordinator.rule()),
                        &self.hardware,
                        &self.damage,
                    )
                });
                rebuilds.list(now, failed, layout.members_on(disk), is_destroyed, survey);
            }
            Note::DiskBack { disk, .. } => {
                layout.members_on(disk).for_each(|member| rebuilds.member_returned(member))
            }
            _ => {}
        }
        self.meter.note(note);
    }

    pub fn rebuilt(&mut self, rebuilt: &Rebuilt, layout: &Layout, observer: &mut dyn Observer) {
        let (now, &Rebuilt { member, to, ref stripes, .. }) = (self.meter.now(), rebuilt);
        let scene = Scene { now, layout, hardware: &self.hardware };
        self.meter.incidents.chunk_rebuilt();
        if layout.disk_of(member) != to
            && self.damage.destroyed_among(member, stripes.clone()) < stripes.end - stripes.start
        {
            let sharers = rebuilt.recipe.as_ref().map_or(0, |recipe| recipe.wanted().len() - 1);
            let mut duplicate =
                Duplicate { rebuilt: rebuilt.clone(), at: now, runs: Default::default(), sharers };
            self.damage.restore(rebuilt, scene, |run| duplicate.runs.push(run));
            return self.duplicates.add(duplicate);
        }
        self.damage.restore(rebuilt, scene, |run| self.meter.rebuilt(rebuilt, now, run, observer));
        if !self.setup.repairs_in_streams() {
            self.meter.rebuilds.member_rebuilt(now, member);
        }
    }

    pub fn streamed(&mut self, rebuilt: &Rebuilt, stream: &Arc<Stream>) {
        self.meter.rebuilds.streamed(
            rebuilt.member,
            stream,
            rebuilt.stripes.end - rebuilt.stripes.start,
        );
    }

    /// See [`Action::Settled`](crate::protocol::Action::Settled).
    pub fn settled(
        &mut self,
        member: Member,
        [from, to]: [DiskId; 2],
        layout: &Layout,
        observer: &mut dyn Observer,
    ) {
        let (damage, scene) = self.damage_in(layout);
        damage.settle(member, [from, to], scene);
        self.meter.rebuilds.member_rebuilt(self.meter.now(), member);
        for duplicate in self.duplicates.settle(member, to) {
            let Rebuilt { stripes, recipe, .. } = &duplicate.rebuilt;
            if duplicate.rebuilt.to == to {
                self.keep(duplicate, observer);
            } else if duplicate.sharers == 0 {
                let (helpers, portion) = (recipe.as_ref())
                    .map_or((1, Portion::WHOLE), |it| (it.helpers().len(), it.portion()));
                self.meter.unused((stripes.end - stripes.start) * helpers as u64, portion);
            }
        }
    }

    fn keep(
        &mut self,
        Duplicate { rebuilt, at, runs, .. }: Duplicate,
        observer: &mut dyn Observer,
    ) {
        runs.into_iter().for_each(|run| self.meter.rebuilt(&rebuilt, at, run, observer));
    }

    /// A rough guess, for a progress bar.
    pub fn share_done(&self) -> f64 {
        self.meter.share_done(&self.damage)
    }

    pub fn close(
        mut self,
        coordinator: &Coordinator,
        observer: &mut dyn Observer,
    ) -> Result<Outcome, RunError> {
        self.duplicates.take_all().for_each(|duplicate| self.keep(duplicate, observer));
        self.meter.close(&self.damage, &self.hardware, coordinator)
    }
}

/// The chunk that a corruption is aimed at, if its unit holds any.
fn corrupted_chunk(setup: &Setup, strike: Strike, layout: &Layout) -> Option<Chunk> {
    if strike.scope == Scope::Chunk {
        let n = setup.code.n() as u64;
        let (group, position) = setup.locate(strike.unit / n);
        return Some(group.stripe(position).chunk((strike.unit % n) as usize));
    }
    let disks = setup.topology.disks_of(strike.scope, strike.unit as u32);
    let mut members: Vec<Member> = disks.flat_map(|disk| layout.members_on(disk)).collect();
    members.sort();
    members.dedup();
    let mut position =
        strike.aim.below(members.iter().map(|member| setup.stripes_in(member.group)).sum());
    members.into_iter().find_map(|Member { group, index }| {
        let beyond = position.checked_sub(setup.stripes_in(group));
        position = beyond.unwrap_or(position);
        beyond.is_none().then(|| group.stripe(position).chunk(index))
    })
}
