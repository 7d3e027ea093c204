//! The parts that every kind of repair and read works with.

use std::ops::Range;

use lrcsim_codec::ChunkSet;

use super::backlog::{Backlog, Stage};
use super::beliefs::{Beliefs, Lease};
use super::holdings::{Holding, Holdings};
use super::orders::Orders;
use super::origins::Origins;
use super::slots::Slots;
use super::space::Space;
use crate::base::{Agenda, Chunk, DiskId, GroupId, Member, Random, Seed, Stripe, Subsystem, Time};
use crate::config::{Placement, Scope};
use crate::placement::{Layout, Occupancy, Rule};
use crate::protocol::{Action, JobId, Note};
use crate::setup::Setup;

#[derive(Clone, Copy, Debug)]
pub(super) enum Timer {
    /// The wait after a noticed silence is over, if the lease still holds.
    GiveUp(Lease),
    /// In textbook mode, the member's repair time is over.
    Rebuild {
        member: Member,
        began: Time,
    },
    Hedge(JobId),
}

#[derive(Clone)]
pub(super) struct State<'a> {
    pub setup: &'a Setup,
    pub now: Time,
    pub layout: Layout,
    pub beliefs: Beliefs,
    pub backlog: Backlog,
    pub holdings: Holdings,
    pub slots: Slots<'a>,
    pub space: Space<'a>,
    pub origins: Origins,
    pub orders: Orders<'a>,
    pub timers: Agenda<Timer>,
    pub rule: Rule<'a>,
    /// Room in which to list a group's nodes, which spares an allocation for each repair.
    pub others: Occupancy,
    pub policy: Random,
    pub repair_times: Random,
    /// Whether anything under way may have lost a helper or a destination since the last dispatch.
    pub needs_review: bool,
    /// See [`Counts::chunks_doubled_up`](crate::Counts::chunks_doubled_up).
    pub doubled_up: u64,
}

impl<'a> State<'a> {
    pub fn new(setup: &'a Setup, trial: Seed) -> Self {
        let (rule, topology) = (Rule::new(setup, trial), &setup.topology);
        let layout = rule.place(trial);
        Self {
            setup,
            now: Time::ZERO,
            space: Space::new(setup, &layout),
            layout,
            holdings: Holdings::new(setup.groups),
            origins: Origins::default(),
            needs_review: false,
            doubled_up: 0,
            beliefs: Beliefs::new(topology.disks()),
            backlog: Backlog::new(setup.groups, topology.disks()),
            slots: Slots::new(setup),
            orders: Orders::new(setup),
            timers: Agenda::new(),
            rule,
            others: Occupancy::new(setup),
            policy: trial.of(Subsystem::Policy).random(),
            repair_times: trial.of(Subsystem::RepairTimes).random(),
        }
    }

    /// Where the chunk is believed readable.
    #[inline]
    fn readable_on(&self, chunk: Chunk) -> Option<DiskId> {
        match self.holdings.get(chunk.member()) {
            Some(holding) => holding.readable_on(chunk.stripe.position, &self.beliefs),
            None if self.backlog.find(chunk.member()).is_some() => None,
            None => {
                Some(self.layout.disk_of(chunk.member())).filter(|&disk| self.beliefs.is_up(disk))
            }
        }
    }

    pub fn is_live(&self, chunk: Chunk) -> bool {
        self.readable_on(chunk).is_some()
    }

    /// The disk to read the chunk from.
    #[inline]
    pub fn disk_of(&self, chunk: Chunk) -> DiskId {
        let elsewhere = self.holdings.get(chunk.member()).and_then(|_| self.readable_on(chunk));
        elsewhere.unwrap_or_else(|| self.layout.disk_of(chunk.member()))
    }

    /// Whether a stream can count on the disk to have the member's chunks of these stripes.
    pub fn holds(&self, member: Member, disk: DiskId, stripes: &Range<u64>) -> bool {
        let holding = self.holdings.get(member);
        holding.map_or(self.layout.disk_of(member) == disk, |holding| holding.holds(disk, stripes))
    }

    /// The stripe's chunks that are believed readable.
    pub fn live_chunks(&self, stripe: Stripe) -> ChunkSet {
        let disks = self.layout.group(stripe.group);
        let mut live = ChunkSet::full(disks.len());
        for (index, &disk) in disks.iter().enumerate() {
            if !self.beliefs.is_up(disk) {
                live.remove(index);
            }
        }
        for missing in self.backlog.of(stripe.group) {
            live.remove(missing.index);
        }
        for holding in self.holdings.of(stripe.group) {
            if holding.readable_on(stripe.position, &self.beliefs).is_some() {
                live.insert(holding.index);
            }
        }
        live
    }

    pub fn holding(&mut self, member: Member) -> &mut Holding {
        self.holdings.open(member, self.layout.disk_of(member), self.setup.stripes_in(member.group))
    }

    /// The member is on its way to this disk.
    pub fn keep_room(&mut self, member: Member, disk: DiskId) {
        let matters = self.space.is_limited() || self.setup.repairs_in_streams();
        if matters
            && disk != self.layout.disk_of(member)
            && self.layout.set_incoming(member, disk, true)
        {
            self.space.add(disk, member.group, 1);
        }
    }

    /// Gives back the room kept for the member, unless it has a slot there or is there in part.
    pub fn free_room(&mut self, member: Member, disk: DiskId) {
        let is_there = self
            .holdings
            .get(member)
            .is_some_and(|holding| holding.holders().any(|holder| holder == disk));
        let has_slot =
            self.backlog.find(member).is_some_and(|missing| missing.destination == Some(disk));
        if !is_there && !has_slot && self.layout.set_incoming(member, disk, false) {
            self.space.add(disk, member.group, -1);
        }
    }

    pub fn relocate(&mut self, member: Member, to: DiskId) {
        let from = self.layout.disk_of(member);
        if from == to {
            return;
        }
        if !self.layout.set_incoming(member, to, false) {
            self.space.add(to, member.group, 1);
        }
        self.space.add(from, member.group, -1);
        self.layout.relocate(member, to);
        if self.doubles_up(member, [from, to]) {
            self.doubled_up += self.setup.stripes_in(member.group);
        }
        if self.setup.config.repair.rebalance {
            self.origins.moved(member, from, to);
        }
        if self.space.is_limited() && self.beliefs.is_up(from) {
            self.backlog.retry_destinations();
        }
    }

    /// Whether a repair has brought the member to another rack, which now holds more of its group
    /// than rack-aware placement would put there, with no limit to say how many more.
    fn doubles_up(&self, member: Member, disks: [DiskId; 2]) -> bool {
        let (setup, topology) = (self.setup, &self.setup.topology);
        let [from, to] = disks.map(|disk| topology.rack_of_disk(disk));
        let is_spread =
            matches!(setup.config.data.placement, Placement::RackAware | Placement::Copyset);
        from != to && is_spread && !setup.limit.spans_nodes() && {
            let rack = topology.disk_range(Scope::Rack, to.0);
            let disks = self.layout.group(member.group).iter();
            let there = disks.filter(|&&disk| rack.contains(&disk.0) && self.beliefs.is_up(disk));
            there.count() > setup.spread.most_in(to) && self.backlog.find(member).is_some()
        }
    }

    /// Streams have brought the whole member to this disk.
    pub fn settle(&mut self, member: Member, to: DiskId) {
        self.orders.send(Action::Settled { member, from: self.layout.disk_of(member), to });
        self.relocate(member, to);
    }

    pub fn list_missing(&mut self, member: Member, destroyed: bool) {
        if self.backlog.add(member, destroyed) {
            self.orders.note(Note::GivenUp { group: member.group, given_up: true });
        }
    }

    pub fn unlist_missing(&mut self, member: Member) {
        if self.backlog.remove(member) {
            self.orders.note(Note::GivenUp { group: member.group, given_up: false });
        }
        if self.setup.config.repair.rebalance {
            self.origins.retry(member.group);
        }
    }

    /// A repair of the member starts, in a job or as its repair time.
    pub fn begin(&mut self, member: Member, stage: Stage) {
        self.backlog.set_stage(member, stage);
        self.orders.note(Note::RepairBegan(member));
    }

    /// Lets a deferred member be rebuilt: now, or in textbook mode after its repair time.
    pub fn stop_deferring(&mut self, member: Member) {
        self.backlog.set_due(member, self.now);
        let Some(time) = self.setup.config.repair.time else {
            return self.backlog.set_stage(member, Stage::Ready);
        };
        self.begin(member, Stage::Timed);
        self.backlog.set_started(member, Some(self.now));
        let timer = Timer::Rebuild { member, began: self.now };
        self.timers.add(self.now + time.sample(&mut self.repair_times), timer);
    }

    /// Has the group looked at again when one of its silent disks is back.
    pub fn wait_for_disks(&mut self, group: GroupId) {
        self.backlog.wait_for_helpers(group);
        for disk in self.layout.disks_holding(group) {
            if !self.beliefs.is_up(disk) {
                self.backlog.wait_for_disk(group, disk);
            }
        }
    }
}
