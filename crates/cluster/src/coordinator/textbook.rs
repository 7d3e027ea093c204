//! Textbook mode: each chunk waits out its own repair time, and is then rebuilt in an instant.

use lrcsim_codec::ChunkSet;

use super::backlog::Stage;
use super::decode_cache::fewest_helpers;
use super::destinations;
use super::helpers::{Choice, Source};
use super::state::{State, Timer};
use crate::base::{DiskId, Distribution, GroupId, Member, Seed, Time};
use crate::protocol::{Action, Rebuilt};

pub(super) fn repair_time_over(state: &mut State, member: Member, began: Time) {
    let missing = state.backlog.find(member);
    if missing
        .is_some_and(|missing| (missing.stage, missing.started) == (Stage::Timed, Some(began)))
    {
        state.backlog.set_stage(member, Stage::Ready);
        state.backlog.flag(member.group);
    }
}

/// Asks for at most one chunk of a stripe, as the next must know where that one went, and answers
/// whether it did. The engine's reply flags the stripe again.
pub(super) fn rebuild_one(state: &mut State, group: GroupId) -> bool {
    for at in 0..state.backlog.of(group).len() {
        let missing = state.backlog.of(group)[at];
        if missing.stage == Stage::Ready
            && let Some(rebuilt) = plan(
                state,
                Member { group, index: missing.index },
                missing.started.unwrap_or(state.now),
            )
        {
            state.orders.send(Action::RebuildAtOnce(rebuilt));
            return true;
        }
    }
    false
}

fn plan(state: &mut State, member: Member, started: Time) -> Option<Rebuilt> {
    let (group, wanted) = (member.group, [member.index]);
    let live = state.live_chunks(group.stripe(0));
    let Some(to) = destinations::find_disk(state, member) else {
        match fewest_helpers(state.setup, &wanted, &live) {
            Some(_) => state.backlog.wait_for_destination(group),
            None => state.wait_for_disks(group),
        }
        return None;
    };
    let receiver = state.setup.topology.node_of(to);
    let choice =
        Choice { stripe: group.stripe(0), receiver, usable: &live, held: &ChunkSet::default() };
    let (recipe, local) = match choice.best(state, &wanted) {
        Some(Source::Local(recipe)) => (recipe, true),
        Some(Source::Decode(recipe)) => (recipe, false),
        _ => {
            state.wait_for_disks(group);
            return None;
        }
    };
    Some(Rebuilt {
        member,
        from: state.layout.disk_of(member),
        to,
        started,
        stripes: 0..1,
        since: state.now,
        recipe: Some(recipe),
        local,
        verified: false,
    })
}

pub(super) fn rebuilt(state: &mut State, member: Member, to: DiskId) {
    state.relocate(member, to);
    state.unlist_missing(member);
}

/// As a transfer would, it waits until the silence is noticed or over.
pub(super) fn stall(state: &mut State, member: Member, disk: DiskId) {
    if state.backlog.find(member).is_some() {
        state.backlog.set_stage(member, Stage::Stalled);
        state.backlog.wait_for_disk(member.group, disk);
        state.backlog.flag(member.group);
    }
}

/// Exponential repair times that are still running have no memory, so they are drawn again.
pub(super) fn redraw_times(state: &mut State, now: Time, seed: Seed) {
    state.repair_times = seed.random();
    if let Some(time @ Distribution::Exponential(_)) = state.setup.config.repair.time {
        state.timers.reschedule(|at, timer| match timer {
            Timer::Rebuild { .. } if at > now => now + time.sample(&mut state.repair_times),
            _ => at,
        });
    }
}
