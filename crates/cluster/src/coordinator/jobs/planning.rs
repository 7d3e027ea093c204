//! Turns stripes with missing chunks into repair jobs.

use lrcsim_codec::ChunkSet;

use super::Jobs;
use super::job::{Goal, Job, Output};
use crate::base::{GroupId, Member};
use crate::config::Order;
use crate::coordinator::backlog::{Stage, Ticket};
use crate::coordinator::decode_cache::Indices;
use crate::coordinator::destinations::{self, Parked};
use crate::coordinator::helpers::{Choice, Source};
use crate::coordinator::plan::{self, Split};
use crate::coordinator::state::State;
use crate::protocol::JobId;

impl Jobs {
    /// `None` if there is nothing to start.
    pub fn urgency(&self, state: &State, group: GroupId) -> Option<u32> {
        // Rebuilt chunks that sit in memory go first.
        if state.backlog.jobs_of(group).any(|job| self.running[job].awaits_destinations()) {
            return Some(u32::MAX);
        }
        let ready = state.backlog.of(group).iter().any(|missing| missing.stage == Stage::Ready);
        ready.then(|| match state.setup.config.repair.order {
            Order::Risk => (state.setup.code.n() - state.live_chunks(group.stripe(0)).len()) as u32,
            Order::Fifo => 0,
        })
    }

    /// Starts what can be started for one stripe.
    pub fn advance(&mut self, state: &mut State, ticket: Ticket) -> Result<(), Parked> {
        let group = ticket.group;
        self.forward_outputs(state, ticket)?;
        let ready = state.backlog.of(group).iter().filter(|missing| missing.stage == Stage::Ready);
        let mut ready: Indices = ready.map(|missing| missing.index).collect();
        ready.sort_unstable();
        let live = state.live_chunks(group.stripe(0));
        let Split::Apart { local, rest } = plan::split(state.setup, &ready, &live) else {
            return self.start_repair(state, ticket, &ready, &live);
        };
        for index in local {
            self.start_repair(state, ticket, &[index], &live)?;
        }
        let rest = plan::to_decode(state, group, rest, &live);
        if rest.is_empty() || self.join_shared_read(state, group, &rest) {
            return Ok(());
        }
        self.start_repair(state, ticket, &rest, &live)
    }

    /// Adds chunks to a decode that is still reading, if its helpers yield them too.
    fn join_shared_read(&mut self, state: &mut State, group: GroupId, chunks: &[usize]) -> bool {
        let joined = state.backlog.jobs_of(group).find_map(|id| {
            let job = &self.running[id];
            let (Source::Decode(recipe), false, []) = (&job.source, job.decoded, &job.rivals[..])
            else {
                return None;
            };
            let mut wanted = job.wanted();
            wanted.extend_from_slice(chunks);
            wanted.sort_unstable();
            Some((id, state.setup.code.recipe_preferring(&wanted, recipe.helpers()).ok()?))
        });
        let Some((id, recipe)) = joined else {
            return false;
        };
        self.running[id].source = Source::Decode(recipe);
        self.add_outputs(state, id, chunks);
        self.fetch_helpers(state, id);
        true
    }

    /// The chunks must be in the span of the live ones. The first to find a destination is
    /// rebuilt there.
    fn start_repair(
        &mut self,
        state: &mut State,
        ticket: Ticket,
        chunks: &[usize],
        live: &ChunkSet,
    ) -> Result<(), Parked> {
        let group = ticket.group;
        let mut claims = chunks.iter().enumerate().filter_map(|(at, &index)| {
            destinations::claim(state, ticket, index).map(|lease| Some((at, lease?))).transpose()
        });
        let Some((own, worker)) = claims.next().transpose()? else { return Ok(()) };
        let goal = Goal::Repair { worker };
        let choice = Choice {
            stripe: group.stripe(0),
            receiver: goal.receiver(state),
            usable: live,
            held: &ChunkSet::default(),
        };
        let source = choice.best(state, chunks).expect("the caller found these chunks repairable");
        let id = self.running.insert(Job::new(group.stripe(0), goal, state.now, source));
        self.repairs += 1;
        state.orders.load.add_repair(worker.disk, 1);
        self.add_outputs(state, id, chunks);
        self.running[id].outputs[own].destination = Some(worker);
        self.begin_gathering(state, id);
        Ok(())
    }

    fn add_outputs(&mut self, state: &mut State, id: JobId, chunks: &[usize]) {
        let job = &mut self.running[id];
        for &index in chunks {
            job.outputs.push(Output { index, destination: None, transfer: None });
            state.begin(Member { group: job.stripe.group, index }, Stage::In(id));
        }
    }
}
