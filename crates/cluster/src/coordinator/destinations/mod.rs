//! Finds the disk that a rebuilt member goes to, within the placement rule and the slots.

mod balanced;
mod crush;
mod idlest;
mod vacancies;

use lrcsim_codec::ChunkSet;
use smallvec::SmallVec;

use super::backlog::{Missing, Stage, Ticket};
use super::beliefs::Lease;
use super::state::State;
use crate::base::{DiskId, GroupId, Member, NodeId};
use crate::config::{Choose, Destination};
use vacancies::Vacancies;

/// Where a member is to go. It may have to queue there.
enum Home {
    Disk(DiskId),
    /// Whichever of its disks is the idlest when it has a free slot.
    Node(NodeId),
}

/// The group waits at a busy node or disk, and nothing more starts for it until then.
pub(super) struct Parked {
    /// Whether a running repair will make room there. If not, only other waiting groups have its
    /// slots, and they could be waiting for those that this one has.
    pub is_behind_a_repair: bool,
}

impl Parked {
    fn at(state: &State, node: NodeId, disk: Option<DiskId>) -> Self {
        let mut awaited =
            state.setup.topology.disks_in(node).filter(|&other| disk.is_none_or(|it| it == other));
        Self { is_behind_a_repair: awaited.any(|disk| state.orders.load.is_rebuilding(disk)) }
    }
}

/// Takes a slot on the destination. `None`: there is none until a disk comes back or makes room.
pub(super) fn claim(
    state: &mut State,
    ticket: Ticket,
    index: usize,
) -> Result<Option<Lease>, Parked> {
    let member = Member { group: ticket.group, index };
    match state.backlog.find(member).and_then(|missing| missing.destination) {
        Some(held) if state.beliefs.is_up(held) => return Ok(Some(state.beliefs.lease(held))),
        Some(silent) => release(state, member, silent),
        None => {}
    }
    let begun = state.holdings.get(member).and_then(|holding| holding.destination(&state.beliefs));
    let is_balanced = state.setup.config.repair.choose == Choose::Balanced;
    let home = begun.map(Home::Disk).or_else(|| match find(state, member)? {
        Home::Node(node) if is_balanced && state.slots.is_free(node) => {
            balanced::home(state, member, node).or(Some(Home::Node(node)))
        }
        home => Some(home),
    });
    let disk = match home {
        Some(Home::Disk(disk)) => disk,
        Some(Home::Node(node)) if takes_more(state, member.group, node) => {
            idlest::disk(state, member, node)
        }
        Some(Home::Node(busy)) => {
            state.slots.park(busy, ticket);
            return Err(Parked::at(state, busy, None));
        }
        None => {
            state.backlog.wait_for_destination(member.group);
            return Ok(None);
        }
    };
    let node = state.setup.topology.node_of(disk);
    if !takes_more(state, member.group, node) {
        state.slots.park(node, ticket);
        return Err(Parked::at(state, node, None));
    }
    if !state.slots.take_or_park(disk, ticket) {
        return Err(Parked::at(state, node, Some(disk)));
    }
    state.keep_room(member, disk);
    state.backlog.set_destination(member, Some(disk));
    Ok(Some(state.beliefs.lease(disk)))
}

/// A stream that writes to several disks of one node may pass `max_per_node` if no running repair
/// would make room there, as it would otherwise wait for its own slots.
fn takes_more(state: &State, group: GroupId, node: NodeId) -> bool {
    let waits_there = |missing: &Missing| {
        unused_slot(missing).is_some_and(|disk| state.setup.topology.node_of(disk) == node)
    };
    state.slots.is_free(node)
        || state.backlog.of(group).iter().any(waits_there)
            && !Parked::at(state, node, None).is_behind_a_repair
}

fn unused_slot(missing: &Missing) -> Option<DiskId> {
    missing.destination.filter(|_| !matches!(missing.stage, Stage::In(_)))
}

pub(super) fn release(state: &mut State, member: Member, disk: DiskId) {
    state.slots.release(disk);
    state.backlog.set_destination(member, None);
    state.free_room(member, disk);
}

/// Gives back the slots that the group has gathered for a stream that has not started.
pub(super) fn release_unused(state: &mut State, group: GroupId) {
    let unused = |missing: &Missing| Some((missing.index, unused_slot(missing)?));
    while let Some((index, disk)) = state.backlog.of(group).iter().find_map(unused) {
        release(state, Member { group, index }, disk);
    }
}

/// For textbook mode, where no node is ever busy.
pub(super) fn find_disk(state: &mut State, member: Member) -> Option<DiskId> {
    Some(match find(state, member)? {
        Home::Disk(disk) => disk,
        Home::Node(node) => idlest::disk(state, member, node),
    })
}

fn find(state: &mut State, member: Member) -> Option<Home> {
    let (destination, own) = (state.setup.config.repair.destination, state.layout.disk_of(member));
    if destination == Destination::Replacement {
        return state.beliefs.is_up(own).then_some(Home::Disk(own));
    }
    if destination == Destination::Idlest && idlest::has_seat_to_itself(state, member) {
        return Some(Home::Node(NodeId(member.index as u32)));
    }
    survey_others(state, member);
    let (now, drawn) = (state.now, state.backlog.find(member).and_then(|missing| missing.drawn));
    let (vacancies, random) = Vacancies::of(state, member);
    let home = match destination {
        Destination::Crush => {
            let drawn = drawn.filter(|&disk| vacancies.takes(disk));
            drawn.or_else(|| crush::draw(&vacancies, random)).map(Home::Disk)
        }
        _ => idlest::node(&vacancies, random).map(Home::Node),
    };
    let is_first = vacancies.space.is_limited() && vacancies.space.first_full.is_none();
    if home.is_none() && is_first && vacancies.any_but_for_room() {
        state.space.first_full = Some(now);
    }
    match home {
        Some(Home::Disk(disk)) => state.backlog.set_drawn(member, disk),
        // A member that can no longer be rebuilt must not keep the last place from this one.
        None if state.backlog.drop_lots(member.group) => return find(state, member),
        _ => {}
    }
    home
}

/// Each other member counts where it is going to end up. One that is only silent may come back,
/// so it also keeps the disk that it is on; a destroyed one does not.
pub(super) fn survey_others(state: &mut State, Member { group, index: own }: Member) {
    let others = &mut state.others;
    others.clear();
    let mut listed = ChunkSet::default();
    listed.insert(own);
    for missing in state.backlog.of(group).iter().filter(|missing| missing.index != own) {
        let member = Member { group, index: missing.index };
        listed.insert(missing.index);
        let (holders, begun): (SmallVec<[DiskId; 2]>, _) = match state.holdings.get(member) {
            Some(holding) => (holding.holders().collect(), holding.destination(&state.beliefs)),
            None => (
                (!missing.destroyed).then(|| state.layout.disk_of(member)).into_iter().collect(),
                None,
            ),
        };
        let drawn = missing.drawn.filter(|&disk| state.beliefs.is_up(disk));
        if let Some(disk) = missing.destination.or(begun).or(drawn).or(holders.first().copied()) {
            others.add(missing.index, disk);
        }
        holders.into_iter().for_each(|disk| others.reserve(missing.index, disk));
    }
    for (index, &disk) in state.layout.group(group).iter().enumerate() {
        if !listed.contains(index) {
            others.add(index, disk);
        }
    }
}
