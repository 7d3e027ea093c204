//! Collects a job's helpers, for repairs and reads alike: fetching and re-planning.

use lrcsim_codec::ChunkSet;
use smallvec::SmallVec;

use super::Jobs;
use super::job::{Fetch, Goal};
use super::routed::is_routed;
use crate::coordinator::helpers::{Choice, Source, local_cost};
use crate::coordinator::plan::coming_chunks;
use crate::coordinator::state::State;
use crate::protocol::{Action, JobId, Note, Step};

impl Jobs {
    pub(super) fn begin_gathering(&mut self, state: &mut State, id: JobId) {
        self.schedule_hedge(state, id);
        self.fetch_helpers(state, id);
    }

    /// Makes the fetches match the job's sources, and moves on if a source needs none.
    pub(super) fn fetch_helpers(&mut self, state: &mut State, id: JobId) {
        let job = &mut self.running[id];
        if !job.arrived.is_empty() && self.finish_if_gathered(state, id) {
            return;
        }
        let job = &self.running[id];
        let (stripe, goal) = (job.stripe, job.goal);
        let sources = std::iter::once(&job.source)
            .chain(&job.rivals)
            .filter(|source| !is_routed(state, source));
        let mut needed: ChunkSet =
            sources.flat_map(|source| source.helpers().iter().copied()).collect();
        if !job.fetches.is_empty() || !job.arrived.is_empty() {
            self.cancel_fetches(state, id, |_, fetch| {
                fetch.via.is_none() && !needed.contains(fetch.index)
            });
            let job = &self.running[id];
            let plain = job.fetches.iter().filter(|fetch| fetch.via.is_none());
            for index in job.arrived.iter().chain(plain.map(|fetch| fetch.index)) {
                needed.remove(index);
            }
        }
        for index in needed.iter() {
            let from = state.disk_of(stripe.chunk(index));
            let step = match goal {
                Goal::Repair { worker } => Step::Fetch { from, to: worker.disk },
                Goal::Read { client, .. } => Step::Serve { from, client },
            };
            let transfer = state.orders.start(id, stripe.chunk(index), step);
            self.running[id].fetches.push(Fetch {
                index,
                transfer,
                from: state.beliefs.lease(from),
                via: None,
            });
        }
        if state.setup.reads_in_streams() {
            self.fetch_by_route(state, id);
        }
    }

    /// Answers whether it cancelled any.
    pub(super) fn cancel_fetches(
        &mut self,
        state: &mut State,
        id: JobId,
        unwanted: impl Fn(&State, &Fetch) -> bool,
    ) -> bool {
        let before = self.running[id].fetches.len();
        for at in (0..before).rev() {
            if unwanted(state, &self.running[id].fetches[at]) {
                let fetch = self.running[id].fetches.remove(at);
                state.orders.cancel(fetch.transfer);
            }
        }
        let fetches = &mut self.running[id].fetches;
        fetches.retain(|fetch| fetch.via.is_none() || state.orders.awaits(fetch.transfer));
        fetches.len() < before
    }

    pub(super) fn helper_arrived(&mut self, state: &mut State, id: JobId, index: usize) {
        let job = &mut self.running[id];
        job.forget_fetch(index);
        job.arrived.insert(index);
        if job.fetches.is_empty() || !job.rivals.is_empty() {
            self.finish_if_gathered(state, id);
        }
    }

    pub(super) fn helper_refused(&mut self, state: &mut State, id: JobId, index: usize) {
        let job = &mut self.running[id];
        job.forget_fetch(index);
        job.shunned.insert(index);
        self.replan(state, id);
    }

    fn finish_if_gathered(&mut self, state: &mut State, id: JobId) -> bool {
        let job = &mut self.running[id];
        if !job.has_all_of(&job.source) {
            let Some(winner) = job.rivals.iter().position(|rival| job.has_all_of(rival)) else {
                return false;
            };
            job.source = job.rivals.swap_remove(winner);
        }
        job.rivals.clear();
        job.decoded = true;
        self.cancel_fetches(state, id, |_, _| true);
        let job = &self.running[id];
        if let Some(recipe) = job.source.recipe().cloned() {
            state.orders.send(Action::Decode { job: id, group: job.stripe.group, recipe });
        }
        match job.goal {
            Goal::Repair { .. } => self.store_outputs(state, id),
            Goal::Read { .. } => self.finish_read(state, id),
        }
        true
    }

    /// Finds the jobs that rely on a disk or a chunk that has failed, and mends or ends them.
    pub fn review(&mut self, state: &mut State) {
        let ids: SmallVec<[JobId; 8]> = self.running.keys().collect();
        for id in ids {
            if let Goal::Repair { worker } = self.running[id].goal {
                if !state.beliefs.holds(worker) {
                    state.orders.note(Note::Replanned);
                    self.end_job(state, id);
                    continue;
                }
                self.redirect_outputs(state, id);
            }
            let stripe = self.running[id].stripe;
            let broken = |state: &State, fetch: &Fetch| {
                let chunk = stripe.chunk(fetch.index);
                !fetch.via.iter().chain([&fetch.from]).all(|&lease| state.beliefs.holds(lease))
                    || !state.is_live(chunk)
                    || !state.holds(chunk.member(), fetch.from.disk, &stripe.alone())
            };
            if self.cancel_fetches(state, id, broken) {
                self.replan(state, id);
            }
        }
    }

    /// Keeps whatever helpers can still be used.
    pub(super) fn replan(&mut self, state: &mut State, id: JobId) {
        let job = &mut self.running[id];
        let held = job.held();
        let intact = |source: &Source| source.helpers().iter().all(|&helper| held.contains(helper));
        // Of several racing sources, some may be untouched.
        job.rivals.retain(intact);
        if !intact(&job.source) && !job.rivals.is_empty() {
            job.source = job.rivals.remove(0);
        }
        if intact(&job.source) {
            self.mark_degraded(state, id);
            return self.fetch_helpers(state, id);
        }
        let (stripe, goal, wanted) = (job.stripe, job.goal, job.wanted());
        let usable = self.usable_for(state, id, &held, &ChunkSet::default());
        let choice =
            Choice { stripe, receiver: goal.receiver(state), usable: &usable, held: &held };
        let source = match (goal, &wanted[..]) {
            (Goal::Read { index, .. }, _) if usable.contains(index) => Some(Source::Itself(index)),
            (Goal::Repair { .. }, &[index])
                if local_cost(&state.setup.code, index, &usable).is_none()
                    && coming_chunks(state, stripe.group, &usable, &wanted).contains(index) =>
            {
                None
            }
            _ => choice.best(state, &wanted),
        };
        match (goal, &source) {
            (Goal::Repair { .. }, _) => state.orders.note(Note::Replanned),
            (Goal::Read { .. }, None) => state.orders.note(Note::ReadFailed),
            (Goal::Read { .. }, Some(_)) => self.mark_degraded(state, id),
        }
        let Some(source) = source else {
            return self.end_job(state, id);
        };
        self.running[id].source = source;
        self.fetch_helpers(state, id);
    }

    pub(super) fn usable_for(
        &self,
        state: &State,
        id: JobId,
        held: &ChunkSet,
        avoided: &ChunkSet,
    ) -> ChunkSet {
        let job = &self.running[id];
        let live = state.live_chunks(job.stripe);
        let wanted = |&index: &usize| !job.shunned.contains(index) && !avoided.contains(index);
        live.iter().chain(held.iter()).filter(wanted).collect()
    }
}
