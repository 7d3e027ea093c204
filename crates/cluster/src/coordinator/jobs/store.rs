//! The second half of a repair: rebuilt chunks go to their destinations, and the job ends.

use super::Jobs;
use super::job::{Goal, Output};
use crate::base::{DiskId, GroupId, Member};
use crate::coordinator::backlog::{Stage, Ticket};
use crate::coordinator::destinations::{self, Parked};
use crate::coordinator::helpers::Source;
use crate::coordinator::state::State;
use crate::protocol::{Action, JobId, Note, Rebuilt, Step};

impl Jobs {
    /// Writes the worker's own chunk, and queues the others for destinations.
    pub(super) fn store_outputs(&mut self, state: &mut State, id: JobId) {
        let job = &self.running[id];
        let group = job.stripe.group;
        let own = job.outputs.iter().find_map(|output| Some((output.index, output.destination?)));
        if job.awaits_destinations() {
            state.backlog.flag(group);
        }
        if let Some((index, destination)) = own {
            self.write(state, id, Member { group, index }, destination.disk);
        }
    }

    pub(super) fn forward_outputs(
        &mut self,
        state: &mut State,
        ticket: Ticket,
    ) -> Result<(), Parked> {
        while let Some((id, index)) = self.undirected_output(state, ticket.group) {
            let Some(destination) = destinations::claim(state, ticket, index)? else {
                self.drop_output(state, id, index);
                continue;
            };
            let Goal::Repair { worker } = self.running[id].goal else {
                continue;
            };
            let (member, topology) = (Member { group: ticket.group, index }, &state.setup.topology);
            self.output(id, index).destination = Some(destination);
            if topology.node_of(destination.disk) == topology.node_of(worker.disk) {
                self.write(state, id, member, destination.disk);
            } else {
                let step = Step::Forward { from: worker.disk, to: destination.disk };
                self.output(id, index).transfer =
                    Some(state.orders.start(id, member.group.stripe(0).chunk(member.index), step));
            }
        }
        Ok(())
    }

    fn undirected_output(&self, state: &State, group: GroupId) -> Option<(JobId, usize)> {
        let id = state.backlog.jobs_of(group).find(|&id| self.running[id].awaits_destinations())?;
        Some((
            id,
            self.running[id].outputs.iter().find(|output| output.destination.is_none())?.index,
        ))
    }

    fn output(&mut self, id: JobId, index: usize) -> &mut Output {
        let outputs = &mut self.running[id].outputs;
        outputs
            .iter_mut()
            .find(|output| output.index == index)
            .expect("the job rebuilds this chunk")
    }

    pub(super) fn write(&mut self, state: &mut State, id: JobId, member: Member, to: DiskId) {
        self.output(id, member.index).transfer = Some(state.orders.start(
            id,
            member.group.stripe(0).chunk(member.index),
            Step::Write { to },
        ));
    }

    pub(super) fn stored(&mut self, state: &mut State, id: JobId, member: Member, to: DiskId) {
        let job = &mut self.running[id];
        job.stored_any = true;
        let recipe = job.source.recipe().cloned();
        let (started, local) = (job.started, matches!(job.source, Source::Local(_)));
        let from = state.layout.disk_of(member);
        state.relocate(member, to);
        let (stripes, since, verified) = (0..1, state.now, false);
        let rebuilt =
            Rebuilt { member, from, to, started, stripes, since, recipe, local, verified };
        state.orders.send(Action::Stored(id, rebuilt));
        state.unlist_missing(member);
        self.drop_output(state, id, member.index);
    }

    /// Chunks on their way to a destination that has failed are still in the worker's memory.
    pub(super) fn redirect_outputs(&mut self, state: &mut State, id: JobId) {
        for output in self.running[id].outputs.clone() {
            if output.destination.is_some_and(|destination| !state.beliefs.holds(destination)) {
                vacate(state, self.running[id].stripe.group, output);
                *self.output(id, output.index) =
                    Output { destination: None, transfer: None, ..output };
                state.orders.note(Note::Replanned);
                state.backlog.flag(self.running[id].stripe.group);
            }
        }
    }

    /// Takes a chunk out of a job. If it is still missing, it queues again.
    pub fn drop_output(&mut self, state: &mut State, id: JobId, index: usize) {
        let output = *self.output(id, index);
        let job = &mut self.running[id];
        job.outputs.retain(|output| output.index != index);
        let (group, is_over) = (job.stripe.group, job.outputs.is_empty());
        give_back(state, group, output);
        if is_over {
            self.end_job(state, id);
        }
    }

    pub(super) fn end_job(&mut self, state: &mut State, id: JobId) {
        self.cancel_fetches(state, id, |_, _| true);
        let job = &mut self.running[id];
        if let Goal::Repair { worker } = job.goal {
            let used = if job.stored_any { job.source.helpers().len() } else { 0 };
            let (group, unused) = (job.stripe.group, job.arrived.len() - used);
            for output in std::mem::take(&mut job.outputs) {
                give_back(state, group, output);
            }
            if unused > 0 {
                state.orders.note(Note::Unused { chunks: unused });
            }
            self.repairs -= 1;
            state.orders.load.add_repair(worker.disk, -1);
        }
        self.running.remove(id);
        state.orders.send(Action::Release(id));
    }
}

fn vacate(state: &mut State, group: GroupId, output: Output) {
    if let Some(transfer) = output.transfer {
        state.orders.cancel(transfer);
    }
    if let Some(destination) = output.destination {
        destinations::release(state, Member { group, index: output.index }, destination.disk);
    }
}

fn give_back(state: &mut State, group: GroupId, output: Output) {
    vacate(state, group, output);
    let member = Member { group, index: output.index };
    if state.backlog.find(member).is_some() {
        state.backlog.set_stage(member, Stage::Ready);
        state.backlog.flag(group);
    }
}
