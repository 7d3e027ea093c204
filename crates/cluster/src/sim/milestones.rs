//! How far each stream has got, and when it next reports.
//!
//! Its flow runs from one milestone to the next, so that the times of a stream's chunks follow its
//! changing pace at a cost that does not grow with their number. One that nothing *watches* runs
//! to its end in one go.

use std::ops::Range;
use std::sync::Arc;

use lrcsim_codec::ChunkSet;
use rustc_hash::FxHashMap;
use slotmap::SecondaryMap;
use smallvec::SmallVec;

use super::transport::{Motion, Transport};
use crate::base::{Agenda, DiskId, GroupId, Time};
use crate::protocol::{MILESTONES, Purpose, Shipment, Stream, TransferId};
use crate::setup::Setup;
use crate::world::Hardware;

#[derive(Clone, Debug)]
struct Running {
    stream: Arc<Stream>,
    /// In `Milestones::ids`.
    place: usize,
    /// The stripes before this have been reported.
    reported: u64,
    /// It next reports when the stripes before this are done.
    goal: u64,
    /// The stripes between two milestones.
    stride: u64,
    /// When it last reported or resumed.
    since: Time,
    /// When it last reached a goal.
    reached: Time,
    is_watched: bool,
    verified: bool,
}

/// Stripes that a stream has got through since it last reported.
pub(super) struct Stretch {
    pub stream: Arc<Stream>,
    pub stripes: Range<u64>,
    pub since: Time,
    pub verified: bool,
}

pub(super) enum Due {
    /// A stream has reached its goal.
    Goal(TransferId),
    /// A stream is slower than its patience; these helpers are to blame, if any are.
    Lagging(TransferId, ChunkSet),
}

#[derive(Clone, Copy, Debug)]
enum Timer {
    Start(TransferId),
    CheckPace(TransferId),
}

#[derive(Clone)]
pub(super) struct Milestones<'a> {
    setup: &'a Setup,
    running: SecondaryMap<TransferId, Running>,
    /// Lists the few streams among what may be very many transfers.
    ids: Vec<TransferId>,
    by_group: FxHashMap<GroupId, SmallVec<[TransferId; 2]>>,
    timers: Agenda<Timer>,
}

impl<'a> Milestones<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        let (running, by_group) = Default::default();
        Self { setup, running, ids: Vec::new(), by_group, timers: Agenda::new() }
    }

    pub fn ids(&self) -> &[TransferId] {
        &self.ids
    }

    pub fn get(&self, id: TransferId) -> Option<&Arc<Stream>> {
        Some(&self.running.get(id)?.stream)
    }

    pub fn groups(&self) -> impl Iterator<Item = GroupId> {
        self.ids.iter().map(|&id| self.running[id].stream.group)
    }

    /// The streams of these groups that have more than one stripe to tell of.
    pub fn select(&self, groups: impl IntoIterator<Item = GroupId>) -> Vec<TransferId> {
        let ids = groups.into_iter().filter_map(|group| self.by_group.get(&group)).flatten();
        let mut ids =
            Vec::from_iter(ids.copied().filter(|&id| self.unreported(id).nth(1).is_some()));
        ids.sort_unstable_by_key(|&id| self.running[id].place);
        ids.dedup();
        ids
    }

    pub fn unreported(&self, id: TransferId) -> Range<u64> {
        self.running[id].reported..self.running[id].stream.stripes.end
    }

    pub fn next_time(&self) -> Time {
        self.timers.next_time()
    }

    fn chunk_bytes(&self, id: TransferId) -> f64 {
        self.running[id].stream.chunk_bytes(&self.setup.config) as f64
    }

    /// It must be given a goal before time moves on.
    pub fn start(
        &mut self,
        now: Time,
        id: TransferId,
        (stream, verified): (Arc<Stream>, bool),
        transport: &mut Transport,
        hardware: &Hardware,
    ) {
        let latency = if transport.is_timeless(&stream) {
            Time::ZERO
        } else {
            stream.latency(&self.setup.config)
        };
        self.timers.add(now + latency, Timer::Start(id));
        transport.open(now, id, Shipment::Stream(stream.clone()), hardware);
        self.by_group.entry(stream.group).or_default().push(id);
        let (place, goal, stride) =
            (self.ids.len(), stream.stripes.start, self.setup.stripes_in(stream.group));
        let (reported, since, is_watched) = (goal, now, false);
        self.running.insert(
            id,
            Running {
                stream,
                place,
                reported,
                goal,
                stride,
                since,
                reached: Time::NEVER,
                is_watched,
                verified,
            },
        );
        self.ids.push(id);
        self.check_pace_soon(now, id);
    }

    fn check_pace_soon(&mut self, now: Time, id: TransferId) {
        if let Some(patience) = self.running[id].stream.patience {
            self.timers.add(now + patience, Timer::CheckPace(id));
        }
    }

    /// Answers whether that is new, in which case it needs a new goal. All streams of a group have
    /// the same milestones: those that follow on each other's progress would otherwise cut it into
    /// ever smaller runs.
    pub fn watch(&mut self, id: TransferId) -> bool {
        let running = &mut self.running[id];
        let is_new = !std::mem::replace(&mut running.is_watched, true);
        if is_new
            && running.stream.purpose == Purpose::Repair
            && self.setup.config.repair.time.is_none()
        {
            running.stride = running.stride.div_ceil(MILESTONES);
        }
        is_new
    }

    /// Sets the goal to the next milestone, or to `limit` if that comes first.
    pub fn aim(&mut self, now: Time, id: TransferId, limit: u64, transport: &mut Transport) {
        let chunk = self.chunk_bytes(id);
        let Running { ref stream, reported, ref mut goal, stride, .. } = self.running[id];
        let has_begun = reported > stream.stripes.start;
        let first_alone = !has_begun && stream.patience.is_some();
        let milestone = if first_alone { reported + 1 } else { (reported / stride + 1) * stride };
        let before = std::mem::replace(goal, milestone.min(stream.stripes.end).min(limit));
        transport.extend(now, id, (*goal as f64 - before as f64) * chunk);
        if has_begun && matches!(transport.passages[id].motion, Motion::Delayed) {
            self.timers.add(now, Timer::Start(id));
        }
    }

    /// Takes the stripes up to the goal, which it has reached.
    pub fn reach_goal(&mut self, now: Time, id: TransferId, transport: &mut Transport) -> Stretch {
        let Running { goal, stride, .. } = self.running[id];
        if goal.is_multiple_of(stride) {
            self.check_pace_soon(now, id);
        }
        (transport.passages[id].bytes_left, self.running[id].reached) = (0.0, now);
        self.report(now, id, goal)
    }

    /// Takes the whole stripes that it has done on its way to the goal, if there are any.
    pub fn catch_up(
        &mut self,
        now: Time,
        id: TransferId,
        transport: &Transport,
    ) -> Option<Stretch> {
        let Running { reported, goal, .. } = *self.running.get(id)?;
        let Motion::Moving(flow) = transport.passages[id].motion else { return None };
        // A stripe that ends within this tick of the clock is in time.
        let stripes_left = transport.network.bytes_left(now + Time(1), flow) / self.chunk_bytes(id);
        let done = goal.saturating_sub((stripes_left.ceil() as u64).max(1));
        (done > reported).then(|| self.report(now, id, done))
    }

    fn report(&mut self, now: Time, id: TransferId, done: u64) -> Stretch {
        let running = &mut self.running[id];
        let stripes = std::mem::replace(&mut running.reported, done)..done;
        let since = std::mem::replace(&mut running.since, now);
        Stretch { stream: running.stream.clone(), stripes, since, verified: running.verified }
    }

    /// Answers when it last reported, the bytes until then, and those since. So many are left
    /// before its goal.
    pub fn remove(&mut self, now: Time, id: TransferId, bytes_left: f64) -> (Time, u64, u64) {
        let chunk = self.chunk_bytes(id);
        let Running { stream, place, reported, goal, since, reached, .. } =
            self.running.remove(id).expect("it runs");
        self.ids.swap_remove(place);
        if let Some(&moved) = self.ids.get(place) {
            self.running[moved].place = place;
        }
        let mut others = self.by_group.remove(&stream.group).unwrap_or_default();
        others.retain(|other| *other != id);
        self.by_group.extend((!others.is_empty()).then_some((stream.group, others)));
        // The clock's rounding must not make a byte of waste out of a change of helpers.
        let more = if reached == now { 0.0 } else { (goal - reported) as f64 * chunk - bytes_left };
        (since, (reported - stream.stripes.start) * chunk as u64, more.round() as u64)
    }

    /// Lets the streams on a disk feel a change in it.
    pub fn disk_changed(
        &mut self,
        now: Time,
        disk: DiskId,
        transport: &mut Transport,
        hardware: &Hardware,
    ) {
        for at in 0..self.ids.len() {
            let id = self.ids[at];
            if self.running[id].stream.disks().any(|other| other == disk) {
                self.check_pace_soon(now, id);
                if transport.feel(now, id, disk, hardware) {
                    self.timers.add(now, Timer::Start(id));
                }
            }
        }
    }

    pub fn speed_changed(&mut self, now: Time) {
        for at in 0..self.ids.len() {
            self.check_pace_soon(now, self.ids[at]);
        }
    }

    pub fn pop_due(
        &mut self,
        now: Time,
        transport: &mut Transport,
        hardware: &Hardware,
    ) -> Option<Due> {
        loop {
            let (_, timer @ (Timer::Start(id) | Timer::CheckPace(id))) =
                self.timers.pop_due(now)?;
            match (timer, transport.passages.get(id).map(|passage| passage.motion)) {
                (Timer::Start(_), Some(Motion::Delayed)) => {
                    self.running[id].since = now;
                    if transport.set_moving(now, id, hardware) {
                        return Some(Due::Goal(id));
                    }
                }
                (Timer::CheckPace(_), Some(_)) if self.lags(id, transport) => {
                    return Some(Due::Lagging(id, hardware.slow_helpers(&self.running[id].stream)));
                }
                _ => {}
            }
        }
    }

    fn lags(&self, id: TransferId, transport: &Transport) -> bool {
        let Running { stream, reported, .. } = &self.running[id];
        let (Motion::Moving(flow), Some(patience)) =
            (transport.passages[id].motion, stream.patience)
        else {
            return true;
        };
        *reported == stream.stripes.start
            || transport.network.bytes_within(patience, flow) < self.chunk_bytes(id)
    }
}
