//! Foreground reads: direct, degraded, or spread away from a hot chunk.

use lrcsim_codec::ChunkSet;

use super::Jobs;
use super::job::{Goal, Job};
use crate::base::{Chunk, NodeId, Time};
use crate::config::Scope;
use crate::coordinator::helpers::{Choice, Source, local_cost};
use crate::coordinator::state::State;
use crate::protocol::{JobId, Note, Served};

/// A node refuses further reads while it serves this many. Without a limit, the reads on an
/// overloaded node would fill memory and starve its repairs for ever.
const MOST_READS_PER_NODE: u32 = 1024;

impl Jobs {
    pub fn begin_read(&mut self, state: &mut State, chunk: Chunk, client: NodeId) {
        let Some(reads) = &state.setup.config.reads else {
            return;
        };
        let Chunk { stripe, index } = chunk;
        let goal = |served| Goal::Read { index, client, served };
        let direct = (Source::Itself(index), Served::Normally);
        let min_size = state.setup.min_size;
        if min_size > 0 && state.live_chunks(stripe).len() < min_size {
            return state.orders.note(Note::ReadFailed);
        }
        let near = reads.nearest.then(|| near_chunks(state, chunk, client)).flatten();
        let (near, is_live) = (near.as_ref(), state.is_live(chunk));
        let (source, served) = if is_live && near.is_none_or(|near| near.contains(index)) {
            quicker_source(state, chunk, goal(Served::Normally), reads.spread, near)
                .unwrap_or(direct)
        } else if let Some(source) = detour(state, chunk, goal(Served::Degraded), near) {
            (source, if is_live { Served::Normally } else { Served::Degraded })
        } else {
            return state.orders.note(Note::ReadFailed);
        };
        let is_full = |&index: &usize| {
            state.orders.load.serving(state.disk_of(stripe.chunk(index))) >= MOST_READS_PER_NODE
        };
        if source.helpers().iter().any(is_full) {
            return state.orders.note(Note::ReadFailed);
        }
        let id = self.running.insert(Job::new(stripe, goal(served), state.now, source));
        self.begin_gathering(state, id);
    }

    pub(super) fn finish_read(&mut self, state: &mut State, id: JobId) {
        if let Job { goal: Goal::Read { served, .. }, started, .. } = self.running[id] {
            state.orders.note(Note::ReadDone { started, served });
        }
        self.end_job(state, id);
    }

    /// When each began.
    pub fn reads_under_way(&self) -> impl Iterator<Item = Time> {
        let reads = self.running.values().filter(|job| matches!(job.goal, Goal::Read { .. }));
        reads.map(|job| job.started)
    }

    /// A read whose chunk has gone away since it began counts as degraded.
    pub(super) fn mark_degraded(&mut self, state: &mut State, id: JobId) {
        let stripe = self.running[id].stripe;
        if let Goal::Read { index, client, .. } = self.running[id].goal
            && !state.is_live(stripe.chunk(index))
        {
            self.running[id].goal = Goal::Read { index, client, served: Served::Degraded };
        }
    }
}

/// The stripe's live chunks in the client's site, if the chunk or a local set of it is among them.
fn near_chunks(state: &State, chunk: Chunk, client: NodeId) -> Option<ChunkSet> {
    let topology = &state.setup.topology;
    let site = topology.disk_range(Scope::Site, topology.site_of(topology.rack_of(client)).0);
    let is_near = |&index: &usize| site.contains(&state.disk_of(chunk.stripe.chunk(index)).0);
    let near: ChunkSet = state.live_chunks(chunk.stripe).iter().filter(is_near).collect();
    let serves =
        near.contains(chunk.index) || local_cost(&state.setup.code, chunk.index, &near).is_some();
    serves.then_some(near)
}

/// Through other chunks: any that are live, or only those that are `near`.
fn detour(state: &mut State, chunk: Chunk, goal: Goal, near: Option<&ChunkSet>) -> Option<Source> {
    let mut usable = near.cloned().unwrap_or_else(|| state.live_chunks(chunk.stripe));
    usable.remove(chunk.index);
    let choice = Choice {
        stripe: chunk.stripe,
        receiver: goal.receiver(state),
        usable: &usable,
        held: &ChunkSet::default(),
    };
    choice.best(state, &[chunk.index])
}

/// A copy costs nothing extra, so the less busy one is always read. A repair set, local or not, is read only
/// for a hot chunk, and only if it should be done sooner: its helpers share the client's link,
/// and each shares its own with the reads that it already serves.
fn quicker_source(
    state: &mut State,
    chunk: Chunk,
    goal: Goal,
    hot: Option<u32>,
    near: Option<&ChunkSet>,
) -> Option<(Source, Served)> {
    let holder = state.disk_of(chunk);
    let sets = state.setup.code.local_sets(chunk.index);
    let has_copies = sets.first().is_some_and(|set| set.helpers().len() == 1);
    let queue = state.orders.load.serving(holder);
    let is_hot = hot.is_some_and(|hot| queue >= hot);
    if !(is_hot || has_copies && state.orders.load.is_busy(holder)) {
        return None;
    }
    let source = detour(state, chunk, goal, near)?;
    let load = &state.orders.load;
    let disk_of = |&index: &usize| state.disk_of(chunk.stripe.chunk(index));
    if has_copies {
        let busiest = source.helpers().iter().map(|helper| load.on(disk_of(helper))).max()?;
        return (busiest < load.on(holder)).then_some((source, Served::Spread));
    }
    let turns = |source: &Source| {
        let slowest = source.helpers().iter().map(|helper| load.serving(disk_of(helper)) + 1).max();
        slowest.unwrap_or(0).max(source.helpers().len() as u32)
    };
    // No other set is smaller, so one can be quicker only if these helpers are busy.
    let larger =
        (!sets.is_empty() && turns(&source) > source.helpers().len() as u32 + 1).then(|| {
            let usable = near.cloned().unwrap_or_else(|| state.live_chunks(chunk.stripe));
            let mut idlest = Vec::from_iter(usable.iter().filter(|&index| index != chunk.index));
            idlest.sort_by_key(|helper| load.serving(disk_of(helper)));
            state.setup.code.recipe_preferring(&[chunk.index], &idlest).ok().map(Source::Decode)
        });
    let source = larger.flatten().filter(|larger| turns(larger) < turns(&source)).unwrap_or(source);
    (turns(&source) < queue + 1).then_some((source, Served::Spread))
}
