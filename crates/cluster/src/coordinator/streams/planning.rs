//! Turns the runs of a group into streams.

use lrcsim_codec::ChunkSet;
use smallvec::SmallVec;

use super::due::Run;
use super::{Repair, Streams};
use crate::base::{GroupId, Member};
use crate::config::{Choose, Order, Plan, Route};
use crate::coordinator::backlog::{Stage, Ticket};
use crate::coordinator::balance::Need;
use crate::coordinator::decode_cache::{Indices, fewest_helpers};
use crate::coordinator::destinations::{self, Parked};
use crate::coordinator::helpers::{Choice, Source};
use crate::coordinator::plan::{self, Split};
use crate::coordinator::state::State;
use crate::protocol::Endpoint;

/// One run of a group that is being planned.
#[derive(Clone, Copy)]
struct Task<'a> {
    ticket: Ticket,
    run: &'a Run,
    runs: &'a [Run],
}

impl Task<'_> {
    /// Where a stream ends. A local one goes on through the runs that follow, while its helpers
    /// are there, as what else those lack is nothing to it.
    fn reach(self, state: &State, index: usize, source: &Source) -> u64 {
        let (first, mut end) =
            (self.ticket.group.stripe(self.run.stripes.start), self.run.stripes.end);
        let serves = |run: &Run| {
            let mut helpers = source.helpers().iter().map(|&helper| first.chunk(helper));
            run.missing.contains(&index)
                && helpers
                    .all(|chunk| state.holds(chunk.member(), state.disk_of(chunk), &run.stripes))
        };
        while matches!(source, Source::Local(_))
            && state.setup.config.repair.plan == Plan::Local
            && let Some(next) =
                self.runs.iter().find(|run| run.stripes.start == end).filter(|run| serves(run))
        {
            end = next.stripes.end;
        }
        end
    }
}

impl Streams {
    /// `None` if there is nothing to start.
    pub fn urgency(&mut self, state: &State, group: GroupId) -> Option<u32> {
        state.backlog.of(group).iter().find(|missing| missing.stage == Stage::Ready)?;
        let away = |run: &Run| {
            state.setup.code.n() - state.live_chunks(group.stripe(run.stripes.start)).len()
        };
        match state.setup.config.repair.order {
            Order::Risk => {
                self.due.runs(state, group).iter().map(away).max().map(|away| away as u32)
            }
            Order::Fifo => Some(0),
        }
    }

    /// Starts what can be started for one group. A member is in one stream at a time.
    pub fn advance(&mut self, state: &mut State, ticket: Ticket) -> Result<(), Parked> {
        let started = self.advance_runs(state, ticket);
        // A stream with several outputs keeps the slots that it has while it waits for the rest.
        // Otherwise each would go to a group that needs only one, and the worst off would go last.
        if !matches!(started, Err(Parked { is_behind_a_repair: true })) {
            self.release_unused(state, ticket.group);
        }
        started
    }

    fn advance_runs(&mut self, state: &mut State, ticket: Ticket) -> Result<(), Parked> {
        if state.backlog.jobs_of(ticket.group).any(|job| self.repairs[job].stopping) {
            return Ok(());
        }
        let runs = self.due.runs(state, ticket.group);
        runs.iter().try_for_each(|run| self.advance_run(state, Task { ticket, run, runs: &runs }))
    }

    fn advance_run(&mut self, state: &mut State, task: Task) -> Result<(), Parked> {
        let (group, run, setup) = (task.ticket.group, task.run, state.setup);
        let mut ready: Indices = run.missing.clone();
        ready.retain(|&mut index| is_ready(state, Member { group, index }));
        if ready.is_empty() {
            return Ok(());
        }
        let live = state.live_chunks(group.stripe(run.stripes.start));
        // In textbook mode each member is rebuilt on its own. So is one that needs only copying.
        for index in ready.clone() {
            if setup.config.repair.time.is_some() || live.contains(index) {
                ready.retain(|other| *other != index);
                match live.contains(index) || fewest_helpers(setup, &[index], &live).is_some() {
                    true => self.start(state, task, &[index], &live)?,
                    false => state.wait_for_disks(group),
                }
            }
        }
        let Split::Apart { local, rest } = plan::split(setup, &ready, &live) else {
            return self.start(state, task, &ready, &live);
        };
        for index in local {
            self.start(state, task, &[index], &live)?;
        }
        let rest = plan::to_decode(state, group, rest, &live);
        if rest.is_empty() || self.can_share_later(state, group, run) {
            return Ok(());
        }
        self.start(state, task, &rest, &live)
    }

    /// Whether a member that this run lacks is being decoded in another, and can then share a read.
    fn can_share_later(&self, state: &State, group: GroupId, run: &Run) -> bool {
        state.backlog.jobs_of(group).map(|job| &self.repairs[job]).any(|repair| {
            !repair.stripes.contains(&run.stripes.start)
                && repair.is_decode()
                && repair.outputs.iter().any(|output| run.missing.contains(&output.index))
        })
    }

    /// The chunks must be in the span of the live ones. Those that find no destination are left.
    fn start(
        &mut self,
        state: &mut State,
        task: Task,
        chunks: &[usize],
        live: &ChunkSet,
    ) -> Result<(), Parked> {
        let (ticket, group, run) = (task.ticket, task.ticket.group, task.run);
        let (policy, stripe) = (&state.setup.config.repair, group.stripe(run.stripes.start));
        let is_led = policy.route == Route::Primary && !live.contains(chunks[0]);
        if let (true, Some(most), Some(primary)) = (is_led, policy.max_per_disk, live.iter().next())
        {
            let disk = state.disk_of(stripe.chunk(primary));
            if !self.leaders.claim(state, group, disk, most) {
                return Err(Parked { is_behind_a_repair: false });
            }
        }
        let mut outputs: SmallVec<[Endpoint; 1]> = SmallVec::new();
        for &index in chunks {
            let ticket = if outputs.is_empty() { ticket } else { ticket.at_the_front() };
            let lease = destinations::claim(state, ticket, index)?;
            outputs.extend(lease.map(|lease| Endpoint { index, disk: lease.disk }));
        }
        let Some(first) = outputs.first() else { return Ok(()) };
        let wanted: Indices = outputs.iter().map(|output| output.index).collect();
        let receiver = state.setup.topology.node_of(first.disk);
        let choice = Choice { stripe, receiver, usable: live, held: &ChunkSet::default() };
        let source = if live.contains(first.index) {
            Some(Source::Itself(first.index))
        } else if policy.choose == Choose::Balanced {
            let need = Need { group, stripes: &run.stripes, outputs: &outputs, usable: live };
            need.cheapest(state).map(|(_, source)| source)
        } else {
            choice.best(state, &wanted)
        };
        let source = source.expect("the caller found these chunks repairable");
        let job = self.repairs.insert(Repair {
            group,
            stripes: run.stripes.start..task.reach(state, first.index, &source),
            outputs: outputs.clone(),
            attempts: SmallVec::new(),
            leader: self.leaders.hand_over(group),
            late: ChunkSet::default(),
            stopping: false,
            was_raced: false,
        });
        for Endpoint { index, disk } in outputs {
            let member = Member { group, index };
            let started = state.backlog.find(member).and_then(|missing| missing.started);
            state.backlog.set_started(member, started.or(Some(state.now)));
            state.begin(member, Stage::In(job));
            state.orders.load.add_repair(disk, 1);
        }
        self.attempt(state, job, &source);
        Ok(())
    }
}

/// A member of which a silent disk has a part waits for that disk, until it is given up on.
fn is_ready(state: &mut State, member: Member) -> bool {
    if state.backlog.find(member).is_none_or(|missing| missing.stage != Stage::Ready) {
        return false;
    }
    let destination =
        state.holdings.get(member).and_then(|holding| holding.destination(&state.beliefs));
    let silent = destination.filter(|&disk| !state.beliefs.is_up(disk));
    silent.inspect(|&disk| state.backlog.wait_for_disk(member.group, disk)).is_none()
}
