//! How long each failure took to rebuild. Failures at the same instant are one.

use std::sync::Arc;

use smallvec::SmallVec;

use super::floor::{self, Floor, Survey};
use crate::base::{GroupTable, Member, Time};
use crate::protocol::Stream;
use crate::setup::Setup;

/// How far the rebuilding of one failure's members has got.
#[derive(Clone, Debug, Default)]
struct Rebuild {
    failed: Time,
    began: Option<Time>,
    ended: Option<Time>,
    pending: u32,
    /// Whether it destroyed data. An outage beside a crash may end without calling the crash's
    /// rebuild off.
    has_crash: bool,
    is_called_off: bool,
    lost_stripes: bool,
    floor: Option<Box<Floor>>,
}

#[derive(Clone, Copy, Debug)]
struct Pending {
    index: u16,
    failed: Time,
    is_destroyed: bool,
    /// Its number in its failure's floor.
    in_floor: Option<u32>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Totals {
    pub finished: u64,
    pub unfinished: u64,
    nanos: u128,
    floors: u64,
    floor_nanos: u128,
}

impl Totals {
    /// An unfinished rebuild counts until `now`.
    fn add(&mut self, setup: &Setup, rebuild: &Rebuild, now: Time) {
        let counts = (rebuild.has_crash || !rebuild.is_called_off) && !rebuild.lost_stripes;
        let ended = if rebuild.pending > 0 { Some(now) } else { rebuild.ended };
        if let (true, Some(began), Some(ended)) = (counts, rebuild.began, ended) {
            *if rebuild.pending > 0 { &mut self.unfinished } else { &mut self.finished } += 1;
            self.nanos += u128::from((ended - began).0);
            if let Some(floor) = rebuild.floor.as_ref().filter(|_| rebuild.pending == 0) {
                self.floors += 1;
                self.floor_nanos += u128::from(floor.time(setup).0);
            }
        }
    }

    /// `None` unless every rebuild has one.
    pub fn mean_floor(self) -> Option<Time> {
        let floors = if self.floors == self.finished + self.unfinished { self.floors } else { 0 };
        Some(Time(self.floor_nanos.checked_div(floors.into())? as u64))
    }

    pub fn mean(self) -> Option<Time> {
        Some(Time(self.nanos.checked_div((self.finished + self.unfinished).into())? as u64))
    }
}

/// The members that are being rebuilt. `None` in a trial whose rebuilds are not timed.
#[derive(Clone)]
struct Members(Option<GroupTable<SmallVec<[Pending; 1]>>>);

impl Members {
    fn get(&self, member: Member) -> Option<Pending> {
        let mut listed = self.0.as_ref()?.get(member.group)?.iter();
        listed.find(|it| usize::from(it.index) == member.index).copied()
    }

    fn remove(&mut self, member: Member) -> Option<Pending> {
        let table = self.0.as_mut()?;
        let listed = table.get_mut(member.group)?;
        let at = listed.iter().position(|it| usize::from(it.index) == member.index)?;
        let pending = listed.swap_remove(at);
        if listed.is_empty() {
            table.remove(member.group);
        }
        Some(pending)
    }
}

#[derive(Clone)]
pub(super) struct Rebuilds<'a> {
    setup: &'a Setup,
    pub wants_floors: bool,
    /// In order of failure.
    open: Vec<Rebuild>,
    members: Members,
    /// Of the open ones, those that have had no repair yet.
    unbegun: usize,
    /// So long after a failure, every disk that it took has been given up on or is back.
    longest_wait: Time,
    totals: Totals,
}

impl<'a> Rebuilds<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        // The live engine's detector may be late.
        let longest_wait = setup.detect + setup.wait + Time::from_seconds(10.0);
        Self {
            setup,
            wants_floors: floor::applies(setup),
            open: Vec::new(),
            members: Members(Some(GroupTable::new(setup.groups))),
            unbegun: 0,
            longest_wait,
            totals: Totals::default(),
        }
    }

    pub fn stop_timing(&mut self) {
        self.members = Members(None);
    }

    /// Its place among the open ones.
    fn place(open: &[Rebuild], failed: Time) -> usize {
        match open.last() {
            Some(last) if last.failed <= failed => open.len() - usize::from(last.failed == failed),
            _ => open.partition_point(|rebuild| rebuild.failed < failed),
        }
    }

    fn of_failure(&mut self, failed: Time) -> &mut Rebuild {
        let at = Self::place(&self.open, failed);
        &mut self.open[at]
    }

    /// These members of a disk that `failed` then are to be rebuilt. One that is still pending
    /// stays with its earlier failure.
    pub fn list(
        &mut self,
        now: Time,
        failed: Time,
        members: impl Iterator<Item = Member>,
        is_destroyed: bool,
        mut survey: Option<Survey>,
    ) {
        let Self { setup, open, totals, unbegun, longest_wait, .. } = self;
        let Some(table) = &mut self.members.0 else { return };
        if open.len() == open.capacity() {
            let is_over = |it: &mut Rebuild| it.pending == 0 && it.failed + *longest_wait < now;
            for over in open.extract_if(.., is_over) {
                *unbegun -= usize::from(over.began.is_none());
                totals.add(setup, &over, now);
            }
            open.reserve(open.len().max(16));
        }
        for member in members {
            let (listed, index) = (table.get_or_default(member.group), member.index as u16);
            if let Some(known) = listed.iter_mut().find(|it| it.index == index) {
                known.is_destroyed |= is_destroyed;
                let at = Self::place(open, known.failed);
                open[at].has_crash |= is_destroyed;
                continue;
            }
            let at = Self::place(open, failed);
            if open.get(at).is_none_or(|rebuild| rebuild.failed != failed) {
                open.insert(at, Rebuild { failed, ..Rebuild::default() });
                *unbegun += 1;
            }
            let rebuild = &mut open[at];
            rebuild.pending += 1;
            rebuild.has_crash |= is_destroyed;
            let add = |survey| rebuild.floor.get_or_insert_default().add(member, survey) as u32;
            listed.push(Pending {
                index,
                failed,
                is_destroyed,
                in_floor: survey.as_mut().map(add),
            });
        }
    }

    pub fn streamed(&mut self, member: Member, stream: &Arc<Stream>, stripes: u64) {
        let setup = self.setup;
        if self.wants_floors
            && let Some(Pending { failed, in_floor: Some(number), .. }) = self.members.get(member)
            && let Some(floor) = &mut self.of_failure(failed).floor
        {
            floor.streamed(setup, number as usize, stream, stripes);
        }
    }

    pub fn repair_began(&mut self, now: Time, member: Member) {
        if self.unbegun > 0
            && let Some(Pending { failed, .. }) = self.members.get(member)
            && let began @ None = &mut self.of_failure(failed).began
        {
            *began = Some(now);
            self.unbegun -= 1;
        }
    }

    pub fn member_rebuilt(&mut self, now: Time, member: Member) {
        if let Some(Pending { failed, .. }) = self.members.remove(member) {
            let rebuild = self.of_failure(failed);
            rebuild.pending -= 1;
            rebuild.ended = Some(now);
        }
    }

    /// Its disk is back with what it had.
    pub fn member_returned(&mut self, member: Member) {
        if let Some(Pending { failed, is_destroyed: false, .. }) = self.members.get(member) {
            self.members.remove(member);
            let rebuild = self.of_failure(failed);
            rebuild.pending -= 1;
            rebuild.is_called_off = true;
        }
    }

    /// A failure with one of the `lost` members can never be rebuilt whole, and does not count.
    pub fn finish(mut self, now: Time, lost: impl Iterator<Item = Member>) -> Totals {
        for member in lost {
            if let Some(Pending { failed, .. }) = self.members.get(member) {
                self.of_failure(failed).lost_stripes = true;
            }
        }
        self.open.iter().for_each(|rebuild| self.totals.add(self.setup, rebuild, now));
        self.totals
    }
}
