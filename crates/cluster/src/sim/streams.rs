//! The coordinator's streams, each as one flow with a weight on every link.
//!
//! A flow runs from one milestone to the next, so that the times of a stream's chunks follow its
//! changing pace at a cost that does not grow with their number. One that nothing *watches* runs
//! to its end in one go.

use std::sync::Arc;

use lrcsim_codec::ChunkSet;
use slotmap::SparseSecondaryMap;

use super::network::{Network, Path};
use super::transport::Motion;
use crate::base::{Agenda, DiskId, GroupId, Time};
use crate::protocol::{Purpose, Stream, TransferId};
use crate::setup::Setup;
use crate::world::{Hardware, Links};

const MILESTONES: u64 = 16;

#[derive(Clone, Debug)]
struct Running {
    stream: Arc<Stream>,
    /// The stripes before this have been reported.
    reported: u64,
    /// It next reports when the stripes before this are done.
    goal: u64,
    /// To the goal, as of when it last started or stopped moving.
    bytes_left: f64,
    /// When it last reported or resumed.
    since: Time,
    motion: Motion,
    is_watched: bool,
    verified: bool,
}

/// Stripes that a stream has got through since it last reported.
pub(super) struct Stretch {
    pub stream: Arc<Stream>,
    pub stripes: std::ops::Range<u64>,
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
pub(super) struct Streams<'a> {
    setup: &'a Setup,
    running: slotmap::SecondaryMap<TransferId, Running>,
    /// Lists the few streams among what may be very many transfers.
    ids: Vec<TransferId>,
    places: SparseSecondaryMap<TransferId, usize, rustc_hash::FxBuildHasher>,
    timers: Agenda<Timer>,
}

impl<'a> Streams<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        Self {
            setup,
            running: Default::default(),
            ids: Vec::new(),
            places: Default::default(),
            timers: Agenda::new(),
        }
    }

    pub fn ids(&self) -> &[TransferId] {
        &self.ids
    }

    pub fn get(&self, id: TransferId) -> Option<&Arc<Stream>> {
        Some(&self.running.get(id)?.stream)
    }

    /// Those that have more than one stripe to tell of, and whose group is wanted.
    pub fn select(&self, wanted: impl Fn(GroupId) -> bool) -> Vec<TransferId> {
        let is_wanted = |&id: &TransferId| {
            let Running { stream, reported, .. } = &self.running[id];
            stream.stripes.end - reported > 1 && wanted(stream.group)
        };
        self.ids.iter().copied().filter(is_wanted).collect()
    }

    pub fn unreported(&self, id: TransferId) -> std::ops::Range<u64> {
        self.running[id].reported..self.running[id].stream.stripes.end
    }

    pub fn next_time(&self) -> Time {
        self.timers.next_time()
    }

    fn chunk_bytes(&self, id: TransferId) -> f64 {
        self.running[id].stream.chunk_bytes(&self.setup.config) as f64
    }

    fn is_timeless(&self, stream: &Stream) -> bool {
        self.setup.config.repair.time.is_some() && stream.purpose != Purpose::Read
    }

    /// It must be given a goal before time moves on.
    pub fn start(
        &mut self,
        now: Time,
        id: TransferId,
        stream: Arc<Stream>,
        is_watched: bool,
        verified: bool,
        hardware: &Hardware,
    ) {
        let latency =
            if self.is_timeless(&stream) { Time::ZERO } else { stream.latency(&self.setup.config) };
        self.timers.add(now + latency, Timer::Start(id));
        let broken = stream.disks().any(|disk| hardware.is_wiped(disk));
        let motion = if broken { Motion::Broken } else { Motion::Delayed };
        let first = stream.stripes.start;
        self.running.insert(
            id,
            Running {
                stream,
                reported: first,
                goal: first,
                bytes_left: 0.0,
                since: now,
                motion,
                is_watched,
                verified,
            },
        );
        self.places.insert(id, self.ids.len());
        self.ids.push(id);
        self.check_pace_soon(now, id);
    }

    fn check_pace_soon(&mut self, now: Time, id: TransferId) {
        if let Some(patience) = self.running[id].stream.patience {
            self.timers.add(now + patience, Timer::CheckPace(id));
        }
    }

    /// The stripes between two milestones. All streams of a group have the same ones: those that
    /// follow on each other's progress would otherwise cut it into ever smaller runs.
    fn stride(&self, id: TransferId) -> u64 {
        let Running { stream, is_watched, .. } = &self.running[id];
        let stripes = self.setup.stripes_in(stream.group);
        let timed = *is_watched && stream.purpose == Purpose::Repair && !self.is_timeless(stream);
        if timed { stripes.div_ceil(MILESTONES) } else { stripes }
    }

    /// Answers whether that is new, in which case it needs a new goal.
    pub fn watch(&mut self, id: TransferId) -> bool {
        !std::mem::replace(&mut self.running[id].is_watched, true)
    }

    /// Sets the goal to the next milestone, or to `limit` if that comes first.
    pub fn aim(
        &mut self,
        now: Time,
        id: TransferId,
        limit: u64,
        network: &mut Network<TransferId>,
    ) {
        let (chunk, stride) = (self.chunk_bytes(id), self.stride(id));
        let running = &mut self.running[id];
        let (stripes, done) =
            (&running.stream.stripes, running.reported - running.stream.stripes.start);
        let first_alone = done == 0 && running.stream.patience.is_some();
        let milestone =
            if first_alone { stripes.start + 1 } else { (running.reported / stride + 1) * stride };
        let goal = milestone.min(stripes.end).min(limit);
        let more = (goal as f64 - std::mem::replace(&mut running.goal, goal) as f64) * chunk;
        match running.motion {
            Motion::Moving(flow) => network.extend(now, flow, more),
            Motion::Delayed => {
                running.bytes_left += more;
                if done > 0 {
                    self.timers.add(now, Timer::Start(id));
                }
            }
            Motion::Stalled | Motion::Broken => running.bytes_left += more,
        }
    }

    /// Takes the stripes up to the goal, which it has reached.
    pub fn reach_goal(&mut self, now: Time, id: TransferId) -> Stretch {
        let goal = self.running[id].goal;
        if goal.is_multiple_of(self.stride(id)) {
            self.check_pace_soon(now, id);
        }
        self.running[id].bytes_left = 0.0;
        self.report(now, id, goal)
    }

    /// Takes the whole stripes that it has done on its way to the goal, if there are any.
    pub fn catch_up(
        &mut self,
        now: Time,
        id: TransferId,
        network: &Network<TransferId>,
    ) -> Option<Stretch> {
        let Running { reported, goal, motion: Motion::Moving(flow), .. } = *self.running.get(id)?
        else {
            return None;
        };
        // A stripe that ends within this tick of the clock is in time.
        let stripes_left = network.bytes_left(now + Time(1), flow) / self.chunk_bytes(id);
        let done = goal.saturating_sub((stripes_left.ceil() as u64).max(1));
        (done > reported).then(|| self.report(now, id, done))
    }

    fn report(&mut self, now: Time, id: TransferId, done: u64) -> Stretch {
        let running = &mut self.running[id];
        let stripes = std::mem::replace(&mut running.reported, done)..done;
        Stretch {
            stream: running.stream.clone(),
            stripes,
            since: std::mem::replace(&mut running.since, now),
            verified: running.verified,
        }
    }

    /// Answers the stream, when it last reported, and the bytes of each helper taken since then.
    pub fn remove(
        &mut self,
        now: Time,
        id: TransferId,
        network: &mut Network<TransferId>,
    ) -> Option<(Arc<Stream>, Time, u64)> {
        let place = self.places.remove(id)?;
        self.ids.swap_remove(place);
        if let Some(&moved) = self.ids.get(place) {
            self.places[moved] = place;
        }
        self.halt(now, id, Motion::Stalled, network);
        let chunk = self.chunk_bytes(id);
        let Running { stream, reported, goal, bytes_left, since, .. } = self.running.remove(id)?;
        Some((stream, since, ((goal - reported) as f64 * chunk - bytes_left).round() as u64))
    }

    fn halt(
        &mut self,
        now: Time,
        id: TransferId,
        motion: Motion,
        network: &mut Network<TransferId>,
    ) {
        let running = &mut self.running[id];
        if let Motion::Moving(flow) = std::mem::replace(&mut running.motion, motion) {
            running.bytes_left = network.stop(now, flow);
        }
    }

    /// Stalls, breaks or resumes the streams on a disk, as its state now demands.
    pub fn disk_changed(
        &mut self,
        now: Time,
        disk: DiskId,
        hardware: &Hardware,
        network: &mut Network<TransferId>,
    ) {
        for at in 0..self.ids.len() {
            let id = self.ids[at];
            if !self.running[id].stream.disks().any(|other| other == disk) {
                continue;
            }
            self.check_pace_soon(now, id);
            match self.running[id].motion {
                _ if hardware.is_wiped(disk) => self.halt(now, id, Motion::Broken, network),
                Motion::Moving(_) if hardware.is_silent(disk) => {
                    self.halt(now, id, Motion::Stalled, network)
                }
                Motion::Stalled => {
                    self.running[id].motion = Motion::Delayed;
                    self.timers.add(now, Timer::Start(id));
                }
                _ => {}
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
        links: &Links,
        hardware: &Hardware,
        network: &mut Network<TransferId>,
    ) -> Option<Due> {
        loop {
            let (_, timer @ (Timer::Start(id) | Timer::CheckPace(id))) =
                self.timers.pop_due(now)?;
            let Some(&Running { motion, .. }) = self.running.get(id) else { continue };
            match (timer, motion) {
                (Timer::Start(_), Motion::Delayed)
                    if self.set_moving(now, id, links, hardware, network) =>
                {
                    return Some(Due::Goal(id));
                }
                (Timer::CheckPace(_), _) if self.lags(id, network) => {
                    return Some(Due::Lagging(id, hardware.slow_helpers(&self.running[id].stream)));
                }
                _ => {}
            }
        }
    }

    /// Answers whether it is at its goal already, as it crosses no link.
    fn set_moving(
        &mut self,
        now: Time,
        id: TransferId,
        links: &Links,
        hardware: &Hardware,
        network: &mut Network<TransferId>,
    ) -> bool {
        let (stream, mut path) = (&self.running[id].stream, Path::default());
        if !self.is_timeless(stream) {
            links.for_each_weight(stream, |link, weight| path.add(link, weight as u32));
        }
        let running = &mut self.running[id];
        running.since = now;
        running.motion = if running.stream.disks().any(|disk| hardware.is_silent(disk)) {
            Motion::Stalled
        } else if path.is_empty() {
            return true;
        } else {
            Motion::Moving(network.start(now, path, running.bytes_left, id))
        };
        false
    }

    fn lags(&self, id: TransferId, network: &Network<TransferId>) -> bool {
        let Running { stream, reported, motion, .. } = &self.running[id];
        let (Motion::Moving(flow), Some(patience)) = (*motion, stream.patience) else {
            return true;
        };
        *reported == stream.stripes.start
            || network.bytes_within(patience, flow) < self.chunk_bytes(id)
    }
}
