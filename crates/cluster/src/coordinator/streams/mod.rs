//! Repairs as streams: with groups, or by any route but the direct one.

mod due;
mod hedge;
mod leaders;
mod news;
mod planning;

use std::ops::Range;
use std::sync::Arc;

use lrcsim_codec::ChunkSet;
use slotmap::SlotMap;
use smallvec::SmallVec;

use super::backlog::Stage;
use super::balance::Need;
use super::beliefs::Lease;
use super::destinations;
use super::helpers::Source;
use super::routes::{self, Delivery};
use super::state::State;
use crate::base::{DiskId, GroupId, Member, Time};
use crate::config::Choose;
use crate::protocol::{
    Action, Endpoint, JobId, MILESTONES, Note, Purpose, Rebuilt, Stream, TransferId,
};
use due::Due;
use leaders::Leaders;

/// One way to get a repair's stripes. A hedge adds another, until one has got a stripe through.
#[derive(Clone, Debug)]
struct Attempt {
    id: TransferId,
    stream: Arc<Stream>,
    is_decode: bool,
    leases: SmallVec<[Lease; 8]>,
}

#[derive(Clone, Debug)]
struct Repair {
    group: GroupId,
    /// Those still to be rebuilt.
    stripes: Range<u64>,
    outputs: SmallVec<[Endpoint; 1]>,
    attempts: SmallVec<[Attempt; 1]>,
    /// The disk on which it has a slot for leading.
    leader: Option<DiskId>,
    /// Helpers that a hedge has gone around.
    late: ChunkSet,
    /// The engine has been asked how far it got, so that it can be planned anew.
    stopping: bool,
    was_raced: bool,
}

impl Repair {
    fn is_decode(&self) -> bool {
        self.attempts.iter().any(|attempt| attempt.is_decode)
    }

    /// Of each chunk that it has yet to make.
    fn bytes(&self, state: &State) -> f64 {
        ((self.stripes.end - self.stripes.start) * state.setup.config.data.chunk.0) as f64
    }

    /// Ends the attempts that are not `wanted`.
    fn retain(&mut self, state: &mut State, wanted: impl Fn(&State, &Attempt) -> bool) {
        let bytes = self.bytes(state);
        self.attempts.retain(|attempt| {
            let stays = wanted(state, attempt);
            if !stays {
                state.orders.cancel(attempt.id);
                state.orders.outlook.add(&attempt.stream, -bytes);
            }
            stays
        });
    }

    /// The chunks that can help with all its stripes.
    fn usable(&self, state: &State) -> ChunkSet {
        let stripe = self.group.stripe(self.stripes.start);
        let is_there = |&index: &usize| {
            let chunk = stripe.chunk(index);
            self.outputs.iter().all(|output| output.index != index)
                && state.holds(chunk.member(), state.disk_of(chunk), &self.stripes)
        };
        state.live_chunks(stripe).iter().filter(is_there).collect()
    }

    fn stop(&mut self, state: &mut State) {
        if !std::mem::replace(&mut self.stopping, true) {
            state.orders.send(Action::Stop(self.attempts[0].id));
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Streams {
    repairs: SlotMap<JobId, Repair>,
    due: Due,
    leaders: Leaders,
}

impl Streams {
    pub fn new() -> Self {
        Self { repairs: SlotMap::with_key(), due: Due::default(), leaders: Leaders::default() }
    }

    pub fn has_repairs(&self) -> bool {
        !self.repairs.is_empty()
    }

    /// Gives back the slots that the group has gathered for a stream that has not started.
    fn release_unused(&mut self, state: &mut State, group: GroupId) {
        destinations::release_unused(state, group);
        self.leaders.release_unused(state, group);
    }

    fn attempt(&mut self, state: &mut State, job: JobId, source: &Source) {
        let repair = &mut self.repairs[job];
        let stripes = (repair.group.stripe(repair.stripes.start), repair.stripes.clone());
        let mut stream = routes::stream(
            state,
            Purpose::Repair,
            stripes,
            source,
            Delivery::Disks(&repair.outputs),
        );
        stream.patience = state.setup.config.repair.hedge.map(Time::from);
        let (leases, stream) =
            (stream.disks().map(|disk| state.beliefs.lease(disk)).collect(), Arc::new(stream));
        let id = state.orders.start_stream(job, stream.clone());
        state.orders.outlook.add(&stream, repair.bytes(state));
        repair.attempts.push(Attempt {
            id,
            stream,
            is_decode: matches!(source, Source::Decode(_)),
            leases,
        });
    }

    /// The stripes before `upto` have been stored, evenly over the time since `since`.
    pub fn advanced(
        &mut self,
        state: &mut State,
        job: JobId,
        id: TransferId,
        upto: u64,
        since: Time,
        verified: bool,
    ) {
        let repair = &mut self.repairs[job];
        // A stop was sent to the first attempt, and must not be lost with it.
        if repair.stopping && repair.attempts[0].id != id {
            state.orders.send(Action::Stop(id));
        }
        repair.was_raced |= repair.attempts.len() > 1;
        repair.retain(state, |_, attempt| attempt.id == id);
        repair.late = ChunkSet::default();
        let (stripes, attempt) =
            (std::mem::replace(&mut repair.stripes.start, upto)..upto, &repair.attempts[0]);
        let done = (stripes.end - stripes.start) * state.setup.config.data.chunk.0;
        state.orders.outlook.add(&attempt.stream, -(done as f64));
        for &Endpoint { index, disk } in &repair.outputs {
            let member = Member { group: repair.group, index };
            state.holding(member).add(disk, stripes.clone());
            state.orders.send(Action::Streamed(
                Rebuilt {
                    member,
                    stripes: stripes.clone(),
                    from: state.layout.disk_of(member),
                    to: disk,
                    started: state
                        .backlog
                        .find(member)
                        .and_then(|missing| missing.started)
                        .unwrap_or(since),
                    since,
                    recipe: attempt.stream.recipe.clone(),
                    local: !attempt.is_decode,
                    verified,
                },
                attempt.stream.clone(),
            ));
        }
        // Other members may have been waiting for these stripes as helpers.
        if state.backlog.of(repair.group).iter().any(|missing| missing.stage == Stage::Ready) {
            state.backlog.flag(repair.group);
        }
        if state.setup.config.repair.choose == Choose::Balanced {
            let stride = state.setup.stripes_in(repair.group).div_ceil(MILESTONES);
            if stripes.start / stride < upto / stride {
                self.choose_again(state, job);
            }
        }
    }

    /// At a milestone, a balanced stream may go on with other helpers. One that has been hedged
    /// stays with the winners, as the losers may be idle only for being slow.
    fn choose_again(&mut self, state: &mut State, job: JobId) {
        let repair = &mut self.repairs[job];
        if repair.stripes.is_empty() || repair.stopping || repair.was_raced {
            return;
        }
        let Repair { group, ref stripes, ref outputs, ref attempts, .. } = *repair;
        let need = Need { group, stripes, outputs, usable: &repair.usable(state) };
        // A new stream would hide from the review that this one has lost its destination.
        if attempts[0].leases.iter().all(|&lease| state.beliefs.holds(lease))
            && let Some(source) = need.better_than(state, &attempts[0].stream)
        {
            repair.retain(state, |_, _| false);
            self.attempt(state, job, &source);
        }
    }

    /// One of the repair's streams is over: at its end, stopped, or `refused` for a bad helper.
    pub fn ended(&mut self, state: &mut State, job: JobId, id: TransferId, refused: bool) {
        let repair = &mut self.repairs[job];
        repair.retain(state, |_, attempt| attempt.id != id);
        if refused && !repair.attempts.is_empty() && !repair.stopping {
            return;
        }
        if refused {
            state.orders.note(Note::Replanned);
        }
        self.end(state, job);
    }

    /// What the repair has not rebuilt queues again.
    fn end(&mut self, state: &mut State, job: JobId) {
        let Some(mut repair) = self.repairs.remove(job) else { return };
        repair.retain(state, |_, _| false);
        repair.leader.inspect(|&disk| self.leaders.release(state, disk));
        let member = |output: &Endpoint| Member { group: repair.group, index: output.index };
        for output in &repair.outputs {
            state.backlog.set_stage(member(output), Stage::Ready);
            if repair.stripes.is_empty() {
                state.backlog.set_started(member(output), None);
            }
            state.orders.load.add_repair(output.disk, -1);
            destinations::release(state, member(output), output.disk);
        }
        for output in &repair.outputs {
            self.reconsider(state, member(output));
        }
    }

    /// Ends the repairs that rely on a disk or a chunk that has failed. They go on from where they
    /// were when their groups are planned again.
    pub fn review(&mut self, state: &mut State) {
        let jobs: SmallVec<[JobId; 8]> = self.repairs.keys().collect();
        for job in jobs {
            let Some(repair) = self.repairs.get_mut(job) else { continue };
            let (group, stripes) = (repair.group, repair.stripes.clone());
            repair.retain(state, |state, Attempt { stream, leases, .. }| {
                let is_there = |helper: &Endpoint| {
                    state.holds(Member { group, index: helper.index }, helper.disk, &stripes)
                };
                leases.iter().all(|&lease| state.beliefs.holds(lease))
                    && stream.helpers.iter().all(is_there)
            });
            if repair.attempts.is_empty() {
                state.orders.note(Note::Replanned);
                self.end(state, job);
            }
        }
    }
}
