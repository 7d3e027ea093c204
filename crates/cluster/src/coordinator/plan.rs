//! Which of a stripe's missing chunks are rebuilt on their own, which share a read, and which wait.

use lrcsim_codec::ChunkSet;

use super::backlog::Stage;
use super::decode_cache::{Indices, fewest_helpers};
use super::helpers::local_cost;
use super::state::State;
use crate::base::GroupId;
use crate::config::Plan;
use crate::setup::Setup;

pub(super) enum Split {
    /// All share one read.
    Joint,
    Apart {
        local: Indices,
        rest: Indices,
    },
}

pub(super) fn split(setup: &Setup, ready: &[usize], live: &ChunkSet) -> Split {
    if setup.config.repair.plan == Plan::Joint && joint_is_cheaper(setup, ready, live) {
        return Split::Joint;
    }
    let (local, rest): (Indices, Indices) =
        ready.iter().copied().partition(|&index| local_cost(&setup.code, index, live).is_some());
    Split::Apart { local, rest }
}

/// Those of the chunks without a local set that should be decoded now. The others wait for a
/// repair that reopens such a set, or for a disk.
pub(super) fn to_decode(
    state: &mut State,
    group: GroupId,
    mut rest: Indices,
    live: &ChunkSet,
) -> Indices {
    if rest.is_empty() {
        return rest;
    }
    if fewest_helpers(state.setup, &rest, live).is_none() {
        state.wait_for_disks(group);
    }
    let coming = coming_chunks(state, group, live, &rest);
    rest.retain(|index| !coming.contains(*index));
    if fewest_helpers(state.setup, &rest, live).is_none() {
        // A stripe that cannot be decoded whole may still yield some of its chunks.
        rest.retain(|index| fewest_helpers(state.setup, &[*index], live).is_some());
    }
    rest
}

/// The live chunks, those being rebuilt, and those of `waiting` that a local set will then
/// reach, directly or through each other.
pub(super) fn coming_chunks(
    state: &State,
    group: GroupId,
    live: &ChunkSet,
    waiting: &[usize],
) -> ChunkSet {
    let mut coming = live.clone();
    for missing in state.backlog.of(group) {
        if matches!(missing.stage, Stage::In(_)) && !waiting.contains(&missing.index) {
            coming.insert(missing.index);
        }
    }
    while let Some(&index) = waiting.iter().find(|&&index| {
        !coming.contains(index) && local_cost(&state.setup.code, index, &coming).is_some()
    }) {
        coming.insert(index);
    }
    coming
}

/// Compares chunks moved: one read and its forwards, against the local plan's reads.
fn joint_is_cheaper(setup: &Setup, ready: &[usize], live: &ChunkSet) -> bool {
    let shared = |chunks: &[usize]| match chunks.len() {
        0 => Some(0.0),
        count => Some(fewest_helpers(setup, chunks, live)?.reads() + (count - 1) as f64),
    };
    if ready.len() < 2 {
        return false;
    }
    let (mut have, mut rest, mut local) = (live.clone(), Indices::from_slice(ready), 0);
    while let Some((at, cost)) = (rest.iter().enumerate())
        .find_map(|(at, &index)| Some((at, local_cost(&setup.code, index, &have)?)))
    {
        have.insert(rest.remove(at));
        local += cost;
    }
    matches!((shared(ready), shared(&rest)), (Some(joint), Some(decoded)) if joint < local as f64 + decoded)
}
