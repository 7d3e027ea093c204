//! From news of disks and chunks to the members that must be rebuilt.

use super::backlog::{Missing, Stage};
use super::beliefs::{Belief, Lease};
use super::jobs::Jobs;
use super::state::{State, Timer};
use super::streams::Streams;
use crate::base::{Chunk, DiskId, Member};
use crate::protocol::Note;

pub(super) fn disk_down(state: &mut State, disk: DiskId) {
    if state.beliefs.is_up(disk) {
        believe(state, disk, Belief::Awaited);
        state.timers.add(state.now + state.setup.wait, Timer::GiveUp(state.beliefs.lease(disk)));
        state.backlog.wake_waiters(disk);
    }
}

pub(super) fn wait_over(state: &mut State, streams: &mut Streams, lease: Lease) {
    if !state.beliefs.holds(lease) {
        return;
    }
    state.beliefs.set(lease.disk, Belief::GivenUp);
    state.orders.note(Note::DiskLost { disk: lease.disk, empty: false });
    match state.setup.repairs_in_streams() {
        true => streams.disk_changed(state, lease.disk, false),
        false => {
            for_members_on(state, lease.disk, |state, member| declare_missing(state, member, false))
        }
    }
}

pub(super) fn disk_up(
    state: &mut State,
    jobs: &mut Jobs,
    streams: &mut Streams,
    disk: DiskId,
    empty: bool,
) {
    state.backlog.wake_waiters(disk);
    let was = state.beliefs.of(disk);
    if was == Belief::Up && !empty {
        return;
    }
    if empty {
        state.orders.note(Note::DiskLost { disk, empty });
    } else if was == Belief::GivenUp {
        state.orders.note(Note::DiskBack { disk, stranded: stranded_chunks(state, disk) });
    }
    believe(state, disk, Belief::Up);
    match (empty, was) {
        (false, Belief::Up | Belief::Awaited) => {}
        _ if state.setup.repairs_in_streams() => streams.disk_changed(state, disk, empty),
        // There is nothing left to wait for.
        (true, _) => {
            for_members_on(state, disk, |state, member| declare_missing(state, member, true))
        }
        (false, _) => {
            for_members_on(state, disk, |state, member| welcome_back(state, jobs, member))
        }
    }
    streams.helper_returned(state, disk);
    state.backlog.retry_destinations();
    state.origins.retry_after(disk);
}

fn stranded_chunks(state: &State, disk: DiskId) -> u64 {
    let mut members = Vec::from_iter(state.layout.members_on(disk));
    members.retain(|&member| state.backlog.is_stranded(member));
    members.sort_unstable();
    members.dedup();
    let chunks = |member| match state.holdings.get(member) {
        Some(holding) => {
            holding.missing(&state.beliefs).iter().map(|run| run.end - run.start).sum()
        }
        None => 1,
    };
    members.into_iter().map(chunks).sum()
}

pub(super) fn chunk_corrupt(state: &mut State, streams: &mut Streams, chunk: Chunk, disk: DiskId) {
    if state.layout.disk_of(chunk.member()) != disk {
        return;
    }
    match state.setup.repairs_in_streams() {
        true => streams.chunk_corrupt(state, chunk),
        false => declare_missing(state, chunk.member(), true),
    }
    state.needs_review = true;
    state.backlog.flag(chunk.stripe.group);
}

fn believe(state: &mut State, disk: DiskId, belief: Belief) {
    state.beliefs.set(disk, belief);
    state.slots.set_up(disk, belief == Belief::Up);
    // An outage of an idle node must not cost a look at everything under way.
    let (load, node) = (&state.orders.load, state.setup.topology.node_of(disk));
    state.needs_review |=
        load.is_busy(disk) || load.is_rebuilding(disk) || state.slots.is_engaged(node);
}

fn for_members_on(state: &mut State, disk: DiskId, mut visit: impl FnMut(&mut State, Member)) {
    for place in 0..state.layout.places_on(disk) {
        if let Some(member) = state.layout.member_at(disk, place) {
            visit(state, member);
        }
    }
}

fn declare_missing(state: &mut State, member: Member, destroyed: bool) {
    let group = member.group;
    state.list_missing(member, destroyed);
    if !state.backlog.trigger(group, state.setup.config.repair.lazy) {
        return;
    }
    for at in 0..state.backlog.of(group).len() {
        if let Missing { stage: Stage::Deferred, index, .. } = state.backlog.of(group)[at] {
            state.stop_deferring(Member { group, index });
        }
    }
    if state.backlog.of(group).iter().any(|missing| missing.stage != Stage::Timed) {
        state.backlog.flag(group);
    }
}

fn welcome_back(state: &mut State, jobs: &mut Jobs, member: Member) {
    if let Some(&Missing { destroyed: false, stage, .. }) = state.backlog.find(member) {
        if let Stage::In(job) = stage {
            jobs.drop_output(state, job, member.index);
        }
        state.unlist_missing(member);
    }
}
