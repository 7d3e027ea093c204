//! What the coordinator has asked of its engine, and has not yet heard the end of.

use std::collections::VecDeque;
use std::sync::Arc;

use slotmap::SlotMap;

use super::balance::Outlook;
use super::load::Load;
use crate::base::Chunk;
use crate::protocol::{Action, JobId, Note, Purpose, Shipment, Step, Stream, Transfer, TransferId};
use crate::setup::Setup;

#[derive(Clone)]
pub(super) struct Orders<'a> {
    open: SlotMap<TransferId, (JobId, Shipment)>,
    unsent: VecDeque<Action>,
    pub load: Load<'a>,
    pub outlook: Outlook,
}

impl<'a> Orders<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        Self {
            open: SlotMap::with_key(),
            unsent: VecDeque::new(),
            load: Load::new(setup),
            outlook: Outlook::new(setup),
        }
    }

    pub fn send(&mut self, action: Action) {
        self.unsent.push_back(action);
    }

    pub fn note(&mut self, note: Note) {
        self.send(Action::Note(note));
    }

    pub fn poll(&mut self) -> Option<Action> {
        self.unsent.pop_front()
    }

    pub fn awaits(&self, id: TransferId) -> bool {
        self.open.contains_key(id)
    }

    pub fn start(&mut self, job: JobId, chunk: Chunk, step: Step) -> TransferId {
        let transfer = |id| Transfer {
            id,
            job,
            member: chunk.member(),
            position: chunk.stripe.position,
            step,
        };
        let id = self.open.insert_with_key(|id| (job, Shipment::Transfer(transfer(id))));
        self.load.add(&step, 1);
        self.send(Action::Start(transfer(id)));
        id
    }

    pub fn start_stream(&mut self, job: JobId, stream: Arc<Stream>) -> TransferId {
        self.load.add(&*stream, 1);
        let id = self.open.insert((job, Shipment::Stream(stream.clone())));
        self.send(Action::Stream(id, stream));
        id
    }

    /// What a stream that is still wanted belongs to.
    pub fn owner_of(&self, id: TransferId) -> Option<(Purpose, JobId)> {
        match self.open.get(id)? {
            (job, Shipment::Stream(stream)) => Some((stream.purpose, *job)),
            (_, Shipment::Transfer(_)) => None,
        }
    }

    pub fn cancel(&mut self, id: TransferId) {
        if self.finish(id).is_some() {
            self.send(Action::Cancel(id));
        }
    }

    /// `None` if it has been cancelled since.
    pub fn finish(&mut self, id: TransferId) -> Option<(JobId, Shipment)> {
        let order = self.open.remove(id)?;
        match &order.1 {
            Shipment::Transfer(transfer) => self.load.add(&transfer.step, -1),
            Shipment::Stream(stream) => self.load.add(&**stream, -1),
        }
        Some(order)
    }
}
