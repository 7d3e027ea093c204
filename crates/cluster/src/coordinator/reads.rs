//! Foreground reads: direct, degraded, or spread away from a hot chunk.

use lrcsim_codec::ChunkSet;

use super::job::{Goal, Job, Route};
use super::routes::Choice;
use super::{Coordinator, JobId, Note, Served};
use crate::topology::{Chunk, NodeId};

/// A node refuses further reads while it serves this many. Without a limit, the reads on an
/// overloaded node would fill memory and starve its repairs for ever.
const MOST_READS_PER_NODE: u32 = 1024;

impl Coordinator<'_> {
    pub(super) fn begin_read(&mut self, chunk: Chunk, client: NodeId) {
        let Some(reads) = &self.setup.config.reads else {
            return;
        };
        let Chunk { stripe, index } = chunk;
        let goal = |served| Goal::Read { index, client, served };
        let direct = (Route::Direct(index), Served::Normally);
        let (route, served) = if self.is_live(chunk) {
            self.quicker_route(chunk, goal(Served::Normally), reads.spread).unwrap_or(direct)
        } else if let Some(route) = self.detour(chunk, goal(Served::Degraded)) {
            (route, Served::Degraded)
        } else {
            return self.note(Note::ReadFailed);
        };
        let is_full = |&index: &usize| {
            self.disks.serving(self.layout.disk_of(Chunk { stripe, index })) >= MOST_READS_PER_NODE
        };
        if route.helpers().iter().any(is_full) {
            return self.note(Note::ReadFailed);
        }
        let id = self.jobs.insert(Job::new(stripe, goal(served), self.now, route));
        self.begin_gathering(id);
    }

    fn detour(&mut self, chunk: Chunk, goal: Goal) -> Option<Route> {
        let mut usable = self.live_chunks(chunk.stripe);
        usable.remove(chunk.index);
        let choice =
            Choice { stripe: chunk.stripe, goal, usable: &usable, held: &ChunkSet::default() };
        self.route(&[chunk.index], choice)
    }

    /// A copy costs nothing extra, so the less busy one is always read. A larger set is read only
    /// for a hot chunk, and only if it should be done sooner: its helpers share the client's link,
    /// and each shares its own with the reads that it already serves.
    fn quicker_route(
        &mut self,
        chunk: Chunk,
        goal: Goal,
        hot: Option<u32>,
    ) -> Option<(Route, Served)> {
        let holder = self.layout.disk_of(chunk);
        let sets = self.setup.code.local_sets(chunk.index);
        let has_copies = sets.first().is_some_and(|set| set.helpers().len() == 1);
        let queue = self.disks.serving(holder);
        let is_hot = hot.is_some_and(|hot| queue >= hot);
        if !(is_hot || has_copies && self.disks.load(holder) > 0) {
            return None;
        }
        let route = self.detour(chunk, goal)?;
        let disk_of = |&index: &usize| self.layout.disk_of(Chunk { index, ..chunk });
        let helpers = route.helpers().iter().map(disk_of);
        let quicker = if has_copies {
            helpers.map(|disk| self.disks.load(disk)).sum::<u32>() < self.disks.load(holder)
        } else {
            let slowest = helpers.map(|disk| self.disks.serving(disk) + 1).max()?;
            slowest.max(route.helpers().len() as u32) < queue + 1
        };
        quicker.then_some((route, Served::Spread))
    }

    /// A read whose chunk has gone away since it began counts as degraded.
    pub(super) fn mark_degraded(&mut self, id: JobId) {
        let stripe = self.jobs[id].stripe;
        if let Goal::Read { index, client, .. } = self.jobs[id].goal
            && !self.is_live(Chunk { stripe, index })
        {
            self.jobs[id].goal = Goal::Read { index, client, served: Served::Degraded };
        }
    }
}
