//! The second half of a repair: rebuilt chunks go to their homes, and the job ends.

use super::housing::Parked;
use super::job::{Goal, Output, Route};
use super::missing::Stage;
use super::queue::Ticket;
use super::{Action, Coordinator, JobId, Note, Rebuilt, Step};
use crate::topology::{Chunk, DiskId, StripeId};

impl Coordinator<'_> {
    /// Writes the worker's own chunk, and queues the others for homes.
    pub(super) fn store_outputs(&mut self, id: JobId) {
        let job = &self.jobs[id];
        let stripe = job.stripe;
        let own = job.outputs.iter().find_map(|output| Some((output.index, output.home?)));
        if job.awaits_homes() {
            self.stir(stripe);
        }
        if let Some((index, home)) = own {
            self.write(id, Chunk { stripe, index }, home.disk);
        }
    }

    pub(super) fn forward_outputs(&mut self, ticket: Ticket) -> Result<(), Parked> {
        while let Some((id, index)) = self.unhoused_output(ticket.stripe) {
            let Some(home) = self.claim_home(ticket, index)? else {
                self.drop_output(id, index);
                continue;
            };
            let Goal::Repair { worker } = self.jobs[id].goal else {
                continue;
            };
            let (chunk, topology) = (Chunk { stripe: ticket.stripe, index }, self.setup.topology);
            self.output(id, index).home = Some(home);
            if topology.node_of(home.disk) == topology.node_of(worker.disk) {
                self.write(id, chunk, home.disk);
            } else {
                let step = Step::Forward { from: worker.disk, to: home.disk };
                self.output(id, index).transfer = Some(self.start_transfer(id, chunk, step));
            }
        }
        Ok(())
    }

    fn unhoused_output(&self, stripe: StripeId) -> Option<(JobId, usize)> {
        let id = self.work.get(stripe)?.jobs().find(|&id| self.jobs[id].awaits_homes())?;
        Some((id, self.jobs[id].outputs.iter().find(|output| output.home.is_none())?.index))
    }

    fn output(&mut self, id: JobId, index: usize) -> &mut Output {
        let outputs = &mut self.jobs[id].outputs;
        outputs
            .iter_mut()
            .find(|output| output.index == index)
            .expect("the job rebuilds this chunk")
    }

    pub(super) fn write(&mut self, id: JobId, chunk: Chunk, to: DiskId) {
        self.output(id, chunk.index).transfer =
            Some(self.start_transfer(id, chunk, Step::Write { to }));
    }

    pub(super) fn stored(&mut self, id: JobId, chunk: Chunk, to: DiskId) {
        let job = &mut self.jobs[id];
        job.stored_any = true;
        let recipe = job.route.recipe().expect("a repair has a recipe").clone();
        let (started, local) = (job.started, matches!(job.route, Route::Local(_)));
        let from = self.layout.disk_of(chunk);
        self.layout.relocate(chunk, to);
        self.actions
            .push_back(Action::Stored(id, Rebuilt { chunk, from, to, started, recipe, local }));
        self.no_longer_missing(chunk);
        self.drop_output(id, chunk.index);
    }

    /// Chunks on their way to a home that has failed are still in the worker's memory.
    pub(super) fn rehouse_outputs(&mut self, id: JobId) {
        for output in self.jobs[id].outputs.clone() {
            if output.home.is_some_and(|home| !self.disks.holds(home)) {
                self.vacate(output);
                *self.output(id, output.index) = Output { home: None, transfer: None, ..output };
                self.note(Note::Replanned);
                self.stir(self.jobs[id].stripe);
            }
        }
    }

    fn vacate(&mut self, output: Output) {
        if let Some(transfer) = output.transfer {
            self.cancel_transfer(transfer);
        }
        if let Some(home) = output.home {
            self.homes.free_slot(self.setup.topology.node_of(home.disk));
        }
    }

    /// Takes a chunk out of a job. If it is still missing, it queues again.
    pub(super) fn drop_output(&mut self, id: JobId, index: usize) {
        let output = *self.output(id, index);
        let job = &mut self.jobs[id];
        job.outputs.retain(|output| output.index != index);
        let (stripe, is_over) = (job.stripe, job.outputs.is_empty());
        self.give_back(stripe, output);
        if is_over {
            self.end_job(id);
        }
    }

    fn give_back(&mut self, stripe: StripeId, output: Output) {
        self.vacate(output);
        if let Some(missing) = self.missing_mut(Chunk { stripe, index: output.index }) {
            missing.stage = Stage::Ready;
            self.stir(stripe);
        }
    }

    pub(super) fn end_job(&mut self, id: JobId) {
        self.cancel_fetches(id, |_, _| true);
        let job = &mut self.jobs[id];
        if let Goal::Repair { worker } = job.goal {
            let used = if job.stored_any { job.route.helpers().len() } else { 0 };
            let (stripe, unused) = (job.stripe, job.arrived.len() - used);
            for output in std::mem::take(&mut job.outputs) {
                self.give_back(stripe, output);
            }
            if unused > 0 {
                self.note(Note::Unused { chunks: unused });
            }
            self.repair_jobs -= 1;
            self.disks.add_job(worker.disk, -1);
        }
        self.jobs.remove(id);
        self.actions.push_back(Action::Release(id));
    }
}
