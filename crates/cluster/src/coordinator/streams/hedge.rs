//! Hedging: a stream that takes too long over a stripe races other helpers for it. The one that
//! delivers it first goes on.

use lrcsim_codec::ChunkSet;

use super::Streams;
use crate::coordinator::decode_cache::Indices;
use crate::coordinator::helpers::Choice;
use crate::coordinator::state::State;
use crate::protocol::{JobId, Note};

impl Streams {
    /// Races a local set that shares no helper with those so far, or else a decode around the
    /// helpers that are `late`. If none is to blame, it goes around the busiest.
    pub fn hedge(&mut self, state: &mut State, job: JobId, late: &ChunkSet) {
        let repair = &mut self.repairs[job];
        let hedges = repair.attempts.len() as u32 - 1;
        if repair.stopping || hedges >= state.setup.config.repair.max_hedges {
            return;
        }
        let helpers = || repair.attempts.iter().flat_map(|attempt| &attempt.stream.helpers);
        let in_use: ChunkSet = helpers().map(|helper| helper.index).collect();
        let unblamed =
            helpers().filter(|helper| late.is_empty() && !repair.late.contains(helper.index));
        let busiest = unblamed
            .max_by_key(|helper| state.orders.load.on(helper.disk))
            .map(|helper| helper.index);
        let avoided: ChunkSet = repair.late.iter().chain(late.iter()).chain(busiest).collect();
        if avoided.is_subset(&repair.late) {
            return;
        }
        repair.late = avoided;

        let (stripe, live) = (repair.group.stripe(repair.stripes.start), repair.usable(state));
        let wanted: Indices = repair.outputs.iter().map(|output| output.index).collect();
        let (disjoint, around) = (live.difference(&in_use), live.difference(&repair.late));
        let (receiver, none) =
            (state.setup.topology.node_of(repair.outputs[0].disk), ChunkSet::default());
        let choice = |usable| Choice { stripe, receiver, usable, held: &none };
        let local =
            if let [index] = wanted[..] { choice(&disjoint).local(state, index) } else { None };
        if let Some(rival) = local.or_else(|| choice(&around).decode(state, &wanted)) {
            if hedges == 0 {
                state.orders.note(Note::RepairHedged);
            }
            self.attempt(state, job, &rival);
        }
    }
}
