//! Reads through other chunks by a route other than the direct one, or of a code with sub-chunks.
//! Each source is one stream, whose helpers arrive together.

use std::sync::Arc;

use lrcsim_codec::ChunkSet;

use super::Jobs;
use super::job::{Fetch, Goal};
use crate::coordinator::helpers::Source;
use crate::coordinator::routes::{self, Delivery};
use crate::coordinator::state::State;
use crate::protocol::{JobId, Purpose, TransferId};

/// A copy is read from where it is.
pub(super) fn is_routed(state: &State, source: &Source) -> bool {
    state.setup.reads_in_streams() && source.helpers().len() > 1
}

impl Jobs {
    /// Makes the read's streams match its routed sources.
    pub(super) fn fetch_by_route(&mut self, state: &mut State, id: JobId) {
        let job = &mut self.running[id];
        let Goal::Read { index, client, .. } = job.goal else { return };
        let mut kept = Vec::new();
        for source in std::iter::once(&job.source).chain(&job.rivals) {
            if !is_routed(state, source) {
                continue;
            }
            let brings_it = |transfer: &TransferId| {
                let brought = job.fetches.iter().filter(|fetch| fetch.transfer == *transfer);
                brought.map(|fetch| fetch.index).eq(source.helpers().iter().copied())
            };
            let running = job.fetches.iter().map(|fetch| fetch.transfer).find(brings_it);
            kept.push(running.unwrap_or_else(|| {
                let (stripes, delivery) =
                    ((job.stripe, job.stripe.alone()), Delivery::Client { beside: client, index });
                let mut stream = routes::stream(state, Purpose::Read, stripes, source, delivery);
                stream.patience =
                    state.setup.config.reads.as_ref().and_then(|reads| reads.hedge).map(Into::into);
                let stream = Arc::new(stream);
                let transfer = state.orders.start_stream(id, stream.clone());
                let via = Some(state.beliefs.lease(stream.relay.unwrap_or(stream.helpers[0].disk)));
                job.fetches.extend(stream.helpers.iter().map(|helper| Fetch {
                    index: helper.index,
                    transfer,
                    from: state.beliefs.lease(helper.disk),
                    via,
                }));
                transfer
            }));
        }
        self.cancel_fetches(state, id, |_, fetch| {
            fetch.via.is_some() && !kept.contains(&fetch.transfer)
        });
    }

    /// A stream is refused for a helper that the coordinator has just been told is corrupt.
    pub fn stream_ended(
        &mut self,
        state: &mut State,
        id: JobId,
        transfer: TransferId,
        usable: bool,
    ) {
        let job = &mut self.running[id];
        let brought: ChunkSet = job
            .fetches
            .iter()
            .filter(|fetch| fetch.transfer == transfer)
            .map(|fetch| fetch.index)
            .collect();
        job.fetches.retain(|fetch| fetch.transfer != transfer);
        if usable {
            self.finish_read(state, id);
        } else {
            // With no helper to blame, another try at the same ones could fail without end.
            if brought.iter().all(|index| state.is_live(job.stripe.chunk(index))) {
                job.shunned = job.shunned.iter().chain(brought.iter().take(1)).collect();
            }
            self.replan(state, id);
        }
    }
}
