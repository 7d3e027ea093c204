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
use super::beliefs::Lease;
use super::destinations;
use super::helpers::Source;
use super::routes::{self, Delivery};
use super::state::State;
use crate::base::{DiskId, GroupId, Member, Time};
use crate::protocol::{Action, Endpoint, JobId, Note, Purpose, Rebuilt, Stream, TransferId};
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
}

impl Repair {
    fn is_decode(&self) -> bool {
        self.attempts.iter().any(|attempt| attempt.is_decode)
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
        for loser in repair.attempts.iter().filter(|attempt| attempt.id != id) {
            state.orders.cancel(loser.id);
        }
        repair.attempts.retain(|attempt| attempt.id == id);
        repair.late = ChunkSet::default();
        let (stripes, attempt) =
            (std::mem::replace(&mut repair.stripes.start, upto)..upto, &repair.attempts[0]);
        for &Endpoint { index, disk } in &repair.outputs {
            let member = Member { group: repair.group, index };
            state.holding(member).add(disk, stripes.clone());
            state.orders.send(Action::Streamed(Rebuilt {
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
            }));
        }
        // Other members may have been waiting for these stripes as helpers.
        if state.backlog.of(repair.group).iter().any(|missing| missing.stage == Stage::Ready) {
            state.backlog.flag(repair.group);
        }
    }

    /// One of the repair's streams is over: at its end, stopped, or `refused` for a bad helper.
    pub fn ended(&mut self, state: &mut State, job: JobId, id: TransferId, refused: bool) {
        let repair = &mut self.repairs[job];
        repair.attempts.retain(|attempt| attempt.id != id);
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
        let Some(repair) = self.repairs.remove(job) else { return };
        repair.attempts.iter().for_each(|attempt| state.orders.cancel(attempt.id));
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
            let (group, stripes) = (repair.group, &repair.stripes);
            repair.attempts.retain(|Attempt { id, stream, leases, .. }| {
                let is_there = |helper: &Endpoint| {
                    state.holds(Member { group, index: helper.index }, helper.disk, stripes)
                };
                let sound = leases.iter().all(|&lease| state.beliefs.holds(lease))
                    && stream.helpers.iter().all(is_there);
                if !sound {
                    state.orders.cancel(*id);
                }
                sound
            });
            if repair.attempts.is_empty() {
                state.orders.note(Note::Replanned);
                self.end(state, job);
            }
        }
    }
}
