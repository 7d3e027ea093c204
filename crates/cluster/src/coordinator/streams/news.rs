//! From news of disks and chunks to the members that streams must rebuild.

use lrcsim_codec::{ChunkSet, Portion};

use super::{Repair, Streams};
use crate::base::{Chunk, DiskId, GroupId, Member};
use crate::coordinator::backlog::{Missing, Stage};
use crate::coordinator::decode_cache::fewest_helpers;
use crate::coordinator::helpers::local_cost;
use crate::coordinator::state::State;
use crate::protocol::Endpoint;

impl Streams {
    /// The disk has been given up on, or is back: with what it had, or `empty`.
    pub fn disk_changed(&mut self, state: &mut State, disk: DiskId, empty: bool) {
        let in_part =
            state.layout.incoming_on(disk).filter(|&member| state.holdings.get(member).is_some());
        let members: Vec<Member> = state.layout.members_on(disk).chain(in_part).collect();
        for &member in &members {
            let stripes = state.setup.stripes_in(member.group);
            // One that is listed only for its lost stripes has new work from now.
            if state.backlog.find(member).is_some_and(|missing| missing.started.is_none()) {
                state.backlog.set_due(member, state.now);
            }
            let holding = state.holding(member);
            if empty {
                holding.remove(disk, 0..stripes);
                state.free_room(member, disk);
            }
            self.reconsider(state, member);
        }
    }

    pub fn chunk_corrupt(&mut self, state: &mut State, chunk: Chunk) {
        let (member, disk) = (chunk.member(), state.layout.disk_of(chunk.member()));
        state.holding(member).remove(disk, chunk.stripe.alone());
        self.reconsider(state, member);
    }

    /// Brings the backlog into line with what the disks now hold of a member.
    pub(super) fn reconsider(&mut self, state: &mut State, member: Member) {
        self.release_unused(state, member.group);
        let Some(holding) = state.holdings.get(member) else { return };
        let best = holding.destination(&state.beliefs);
        let is_whole = holding.missing(&state.beliefs).is_empty();
        let exists = holding.holders().any(|disk| !state.beliefs.is_up(disk));
        if let Some(&Missing { stage: Stage::In(job), destination, .. }) =
            state.backlog.find(member)
            && (is_whole || best.is_some() && best != destination)
        {
            return self.end(state, job);
        }
        match best {
            Some(disk) if is_whole => settle(state, member, disk),
            _ => state.list_missing(member, !exists),
        }
        self.release_due(state, member.group);
    }

    /// Lets go of the deferred members that have stripes to rebuild, and defers the others.
    fn release_due(&mut self, state: &mut State, group: GroupId) {
        let runs = self.due.runs(state, group);
        for at in 0..state.backlog.of(group).len() {
            let Missing { index, stage, .. } = state.backlog.of(group)[at];
            let mut runs = runs.iter().filter(|run| run.missing.contains(&index)).peekable();
            match (stage, runs.peek()) {
                (Stage::Deferred, Some(_)) => {
                    state.stop_deferring(Member { group, index });
                    runs.for_each(|run| self.stop_decodes(state, group, &run.stripes));
                }
                (Stage::Ready | Stage::Timed, None) => {
                    state.backlog.set_stage(Member { group, index }, Stage::Deferred)
                }
                _ => {}
            }
        }
        state.backlog.flag(group);
    }

    /// A later loss shares the read of a decode that has yet to reach its stripes.
    fn stop_decodes(&mut self, state: &mut State, group: GroupId, stripes: &std::ops::Range<u64>) {
        if state.setup.config.repair.time.is_some() {
            return;
        }
        for at in 0..state.backlog.of(group).len() {
            let Stage::In(job) = state.backlog.of(group)[at].stage else { continue };
            let repair = &mut self.repairs[job];
            let ahead = repair.stripes.start + 1..repair.stripes.end;
            let overlaps = ahead.start.max(stripes.start) < ahead.end.min(stripes.end);
            if overlaps && repair.is_decode() {
                repair.stop(state);
            }
        }
    }

    /// A stream that fell back on decoding goes back to a local set, or to a repair from portions,
    /// as soon as its helpers are there again.
    pub fn helper_returned(&mut self, state: &mut State, disk: DiskId) {
        for repair in self.repairs.values_mut() {
            let Repair { group, ref stripes, .. } = *repair;
            if stripes.end - stripes.start > 1
                && repair.is_decode()
                && state.layout.disks_holding(group).any(|other| other == disk)
            {
                let live = state.live_chunks(group.stripe(stripes.start));
                let is_local = |output: &Endpoint| {
                    local_cost(&state.setup.code, output.index, &live).is_some()
                };
                if repair.outputs.iter().any(is_local) || could_read_portions(state, repair, &live)
                {
                    repair.stop(state);
                }
            }
        }
    }
}

fn could_read_portions(state: &State, repair: &Repair, live: &ChunkSet) -> bool {
    let [Endpoint { index, .. }] = repair.outputs[..] else { return false };
    state.setup.code.sub_chunks() > 1
        && repair.attempts.iter().all(|attempt| attempt.stream.portion() == Portion::WHOLE)
        && fewest_helpers(state.setup, &[index], live)
            .is_some_and(|recipe| recipe.portion() != Portion::WHOLE)
}

/// The disk has the whole member, so what others have of it is dropped.
fn settle(state: &mut State, member: Member, disk: DiskId) {
    let holding = state.holdings.close(member);
    for other in holding.iter().flat_map(|holding| holding.holders()).filter(|&other| other != disk)
    {
        state.free_room(member, other);
        state.needs_review |= state.orders.load.is_busy(other) && state.beliefs.is_up(other);
    }
    state.settle(member, disk);
    state.unlist_missing(member);
}
