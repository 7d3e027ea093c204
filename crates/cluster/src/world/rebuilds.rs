//! How long each failure took to rebuild. Failures at the same instant are one.

use rustc_hash::FxHashMap;

use crate::base::{Member, Time};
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
}

#[derive(Clone, Copy, Debug)]
struct Pending {
    failed: Time,
    is_destroyed: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Totals {
    pub finished: u64,
    pub unfinished: u64,
    nanos: u128,
}

impl Totals {
    /// An unfinished rebuild counts until `now`.
    fn add(&mut self, rebuild: &Rebuild, now: Time) {
        let counts = (rebuild.has_crash || !rebuild.is_called_off) && !rebuild.lost_stripes;
        let ended = if rebuild.pending > 0 { Some(now) } else { rebuild.ended };
        if let (true, Some(began), Some(ended)) = (counts, rebuild.began, ended) {
            *if rebuild.pending > 0 { &mut self.unfinished } else { &mut self.finished } += 1;
            self.nanos += u128::from((ended - began).0);
        }
    }

    pub fn mean(self) -> Option<Time> {
        Some(Time(self.nanos.checked_div((self.finished + self.unfinished).into())? as u64))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Rebuilds {
    /// In order of failure.
    open: Vec<Rebuild>,
    members: FxHashMap<Member, Pending>,
    /// So long after a failure, every disk that it took has been given up on or is back.
    longest_wait: Time,
    totals: Totals,
}

impl Rebuilds {
    pub fn new(setup: &Setup) -> Self {
        // The live engine's detector may be late.
        let longest_wait = setup.detect + setup.wait + Time::from_seconds(10.0);
        Self {
            open: Vec::new(),
            members: Default::default(),
            longest_wait,
            totals: Totals::default(),
        }
    }

    fn of_failure(&mut self, failed: Time) -> &mut Rebuild {
        let at = self.open.partition_point(|rebuild| rebuild.failed < failed);
        if self.open.get(at).is_none_or(|rebuild| rebuild.failed != failed) {
            self.open.insert(at, Rebuild { failed, ..Rebuild::default() });
        }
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
    ) {
        if self.open.len() == self.open.capacity() {
            let is_over = |it: &mut Rebuild| it.pending == 0 && it.failed + self.longest_wait < now;
            self.open.extract_if(.., is_over).for_each(|over| self.totals.add(&over, now));
            self.open.reserve(self.open.len());
        }
        for member in members {
            let known = self.members.len();
            let pending = self.members.entry(member).or_insert(Pending { failed, is_destroyed });
            pending.is_destroyed |= is_destroyed;
            let (failed, is_new) = (pending.failed, self.members.len() > known);
            let rebuild = self.of_failure(failed);
            rebuild.pending += u32::from(is_new);
            rebuild.has_crash |= is_destroyed;
        }
    }

    pub fn repair_began(&mut self, now: Time, member: Member) {
        if let Some(&Pending { failed, .. }) = self.members.get(&member) {
            self.of_failure(failed).began.get_or_insert(now);
        }
    }

    pub fn member_rebuilt(&mut self, now: Time, member: Member) {
        if let Some(Pending { failed, .. }) = self.members.remove(&member) {
            let rebuild = self.of_failure(failed);
            rebuild.pending -= 1;
            rebuild.ended = Some(now);
        }
    }

    /// Its disk is back with what it had.
    pub fn member_returned(&mut self, member: Member) {
        if let Some(&Pending { failed, is_destroyed: false }) = self.members.get(&member) {
            self.members.remove(&member);
            let rebuild = self.of_failure(failed);
            rebuild.pending -= 1;
            rebuild.is_called_off = true;
        }
    }

    /// A failure with one of the `lost` members can never be rebuilt whole, and does not count.
    pub fn finish(mut self, now: Time, lost: impl Iterator<Item = Member>) -> Totals {
        for member in lost {
            if let Some(&Pending { failed, .. }) = self.members.get(&member) {
                self.of_failure(failed).lost_stripes = true;
            }
        }
        self.open.iter().for_each(|rebuild| self.totals.add(rebuild, now));
        self.totals
    }
}
