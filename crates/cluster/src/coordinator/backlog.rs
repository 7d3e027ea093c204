//! The members that must be rebuilt, what each waits for, and the order of their groups.

use std::collections::BinaryHeap;

use smallvec::SmallVec;

use crate::base::{DiskId, GroupId, GroupTable, Member, Time};
use crate::protocol::JobId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    /// Too few of the stripe's chunks are missing for `lazy`.
    Deferred,
    /// Textbook mode: its repair time is running.
    Timed,
    Ready,
    /// Textbook mode: it needs a disk that is silent, though not yet noticed.
    Stalled,
    In(JobId),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Missing {
    pub index: usize,
    /// Known to be gone. Otherwise its disk may yet bring it back.
    pub destroyed: bool,
    pub stage: Stage,
    /// When its stream first began, or in textbook mode its repair time.
    pub started: Option<Time>,
    /// Since when it has been left to repair.
    due_since: Time,
    /// The disk on which it holds a slot.
    pub destination: Option<DiskId>,
    /// The disk that `crush` has drawn for it.
    pub drawn: Option<DiskId>,
}

/// A group's place in line. The greatest goes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ticket {
    urgency: u32,
    /// Counts down, so that the group that has waited longest wins a tie.
    seniority: u64,
    pub group: GroupId,
    /// A group that is queued again gets a new serial, which voids its older tickets.
    serial: u64,
}

impl Ticket {
    /// Ahead of all that are no more urgent, for a group that keeps slots idle while it waits.
    pub fn at_the_front(self) -> Self {
        Self { seniority: u64::MAX, ..self }
    }
}

#[derive(Clone, Debug, Default)]
struct Entry {
    missing: SmallVec<[Missing; 2]>,
    seniority: u64,
    /// That of its one valid ticket; 0 while it has none.
    serial: u64,
    flagged: bool,
    lacks_destination: bool,
    lacks_helpers: bool,
    /// Once `lazy` chunks are missing, all are rebuilt.
    triggered: bool,
    /// Whether a chunk that may still exist is, or was, among the missing.
    given_up: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Backlog {
    entries: GroupTable<Entry>,
    line: BinaryHeap<Ticket>,
    serials: u64,
    /// Groups to look at again in the next dispatch.
    flagged: Vec<GroupId>,
    /// Groups to look at again when any disk comes back.
    without_destination: Vec<GroupId>,
    /// By disk, the groups to look at again when that disk comes or goes.
    waiters: Vec<Vec<GroupId>>,
    timed: usize,
    /// Of the members whose repairs have started since it was last asked for.
    longest_due: Time,
    lacking_destination: usize,
}

impl Backlog {
    pub fn new(groups: u32, disks: usize) -> Self {
        Self {
            entries: GroupTable::new(groups),
            line: BinaryHeap::new(),
            serials: 0,
            flagged: Vec::new(),
            without_destination: Vec::new(),
            waiters: vec![Vec::new(); disks],
            timed: 0,
            longest_due: Time::NEVER,
            lacking_destination: 0,
        }
    }

    pub fn of(&self, group: GroupId) -> &[Missing] {
        self.entries.get(group).map_or(&[], |entry| &entry.missing)
    }

    pub fn find(&self, member: Member) -> Option<&Missing> {
        self.of(member.group).iter().find(|missing| missing.index == member.index)
    }

    fn find_mut(&mut self, member: Member) -> Option<&mut Missing> {
        let missing = &mut self.entries.get_mut(member.group)?.missing;
        missing.iter_mut().find(|missing| missing.index == member.index)
    }

    pub fn jobs_of(&self, group: GroupId) -> impl Iterator<Item = JobId> {
        self.of(group).iter().filter_map(|missing| match missing.stage {
            Stage::In(job) => Some(job),
            _ => None,
        })
    }

    /// Every missing member, and whether only a destination is lacking.
    pub fn members(&self) -> impl Iterator<Item = (Member, bool)> {
        self.entries.iter().flat_map(|(group, entry)| {
            let members =
                entry.missing.iter().map(move |missing| Member { group, index: missing.index });
            members.map(|member| (member, entry.lacks_destination))
        })
    }

    pub fn has_timed(&self) -> bool {
        self.timed > 0
    }

    pub fn lacks_destinations(&self) -> bool {
        self.lacking_destination > 0
    }

    /// Lists a member as deferred, if it is new. Answers whether it is the first of its group
    /// that may still exist.
    pub fn add(&mut self, Member { group, index }: Member, destroyed: bool) -> bool {
        let entry = self.entries.get_or_default(group);
        if entry.missing.is_empty() {
            self.serials += 1;
            entry.seniority = !self.serials;
        }
        match entry.missing.iter_mut().find(|missing| missing.index == index) {
            Some(missing) => missing.destroyed |= destroyed,
            None => entry.missing.push(Missing {
                index,
                destroyed,
                stage: Stage::Deferred,
                started: None,
                due_since: Time::NEVER,
                destination: None,
                drawn: None,
            }),
        }
        !destroyed && !std::mem::replace(&mut entry.given_up, true)
    }

    /// Answers whether that was the last of a group for which `add` answered true.
    pub fn remove(&mut self, member: Member) -> bool {
        self.set_stage(member, Stage::Deferred);
        let Some(entry) = self.entries.get_mut(member.group) else { return false };
        entry.missing.retain(|missing| missing.index != member.index);
        if !entry.missing.is_empty() {
            self.flag(member.group);
            return false;
        }
        let given_up = entry.given_up;
        self.lacking_destination -= usize::from(entry.lacks_destination);
        self.entries.remove(member.group);
        given_up
    }

    /// Whether `lazy` of the group's members are missing, or have been since it was last whole.
    pub fn trigger(&mut self, group: GroupId, lazy: u32) -> bool {
        self.entries.get_mut(group).is_some_and(|entry| {
            entry.triggered |= entry.missing.len() >= lazy as usize;
            entry.triggered
        })
    }

    pub fn set_stage(&mut self, member: Member, stage: Stage) {
        if let Some(missing) = self.find_mut(member) {
            let (was, due_since) =
                (std::mem::replace(&mut missing.stage, stage), missing.due_since);
            if matches!(stage, Stage::In(_)) {
                self.longest_due = self.longest_due.min(due_since);
            }
            self.timed =
                self.timed + usize::from(stage == Stage::Timed) - usize::from(was == Stage::Timed);
        }
    }

    pub fn set_due(&mut self, member: Member, now: Time) {
        if let Some(missing) = self.find_mut(member) {
            missing.due_since = now;
        }
    }

    /// Since when the repairs that have started since the last call have been due, at the longest.
    pub fn take_longest_due(&mut self) -> Time {
        std::mem::replace(&mut self.longest_due, Time::NEVER)
    }

    pub fn set_started(&mut self, member: Member, started: Option<Time>) {
        if let Some(missing) = self.find_mut(member) {
            missing.started = started;
        }
    }

    pub fn set_destination(&mut self, member: Member, destination: Option<DiskId>) {
        if let Some(missing) = self.find_mut(member) {
            missing.destination = destination;
        }
    }

    pub fn set_drawn(&mut self, member: Member, disk: DiskId) {
        if let Some(missing) = self.find_mut(member) {
            missing.drawn = Some(disk);
        }
    }

    /// Forgets the disks drawn for the group's members, and answers whether there were any.
    pub fn drop_lots(&mut self, group: GroupId) -> bool {
        let missing = self.entries.get_mut(group).into_iter().flat_map(|entry| &mut entry.missing);
        missing.filter_map(|missing| missing.drawn.take()).count() > 0
    }

    /// Has the group looked at again in the next dispatch.
    pub fn flag(&mut self, group: GroupId) {
        if let Some(entry) = self.entries.get_mut(group)
            && !std::mem::replace(&mut entry.flagged, true)
        {
            self.flagged.push(group);
        }
    }

    pub fn has_flagged(&self) -> bool {
        !self.flagged.is_empty()
    }

    pub fn pop_flagged(&mut self) -> Option<GroupId> {
        loop {
            let group = self.flagged.pop()?;
            if let Some(entry) = self.entries.get_mut(group).filter(|entry| entry.flagged) {
                (entry.flagged, entry.lacks_helpers) = (false, false);
                self.lacking_destination -=
                    usize::from(std::mem::take(&mut entry.lacks_destination));
                return Some(group);
            }
        }
    }

    /// Voids the group's ticket, and gives it a new one if it has an urgency.
    pub fn requeue(&mut self, group: GroupId, urgency: Option<u32>) {
        self.serials += 1;
        let entry = self.entries.get_or_default(group);
        entry.serial = self.serials;
        let Entry { seniority, serial, .. } = *entry;
        self.line.extend(urgency.map(|urgency| Ticket { urgency, seniority, group, serial }));
    }

    pub fn rejoin(&mut self, ticket: Ticket) {
        self.line.push(ticket);
    }

    pub fn pop_ticket(&mut self) -> Option<Ticket> {
        loop {
            let ticket = self.line.pop()?;
            if self.entries.get(ticket.group).is_some_and(|entry| entry.serial == ticket.serial) {
                return Some(ticket);
            }
        }
    }

    pub fn wait_for_destination(&mut self, group: GroupId) {
        if !std::mem::replace(&mut self.entries.get_or_default(group).lacks_destination, true) {
            self.without_destination.push(group);
            self.lacking_destination += 1;
        }
    }

    pub fn wait_for_helpers(&mut self, group: GroupId) {
        self.entries.get_or_default(group).lacks_helpers = true;
    }

    /// Whether its repair was due and could not start, when its group was last looked at.
    pub fn is_stranded(&self, member: Member) -> bool {
        self.find(member).is_some_and(|missing| missing.stage == Stage::Ready && !missing.destroyed)
            && self
                .entries
                .get(member.group)
                .is_some_and(|it| it.lacks_destination || it.lacks_helpers)
    }

    pub fn retry_destinations(&mut self) {
        while let Some(group) = self.without_destination.pop() {
            self.flag(group);
        }
    }

    pub fn wait_for_disk(&mut self, group: GroupId, disk: DiskId) {
        let waiters = &mut self.waiters[disk.index()];
        // A disk that never returns would gather the same groups again and again.
        if waiters.len() == waiters.capacity() {
            waiters.sort_unstable();
            waiters.dedup();
            waiters.reserve(waiters.len());
        }
        waiters.push(group);
    }

    pub fn wake_waiters(&mut self, disk: DiskId) {
        for group in std::mem::take(&mut self.waiters[disk.index()]) {
            let missing =
                self.entries.get_mut(group).into_iter().flat_map(|entry| &mut entry.missing);
            for missing in missing.filter(|missing| missing.stage == Stage::Stalled) {
                missing.stage = Stage::Ready;
            }
            self.flag(group);
        }
    }
}
