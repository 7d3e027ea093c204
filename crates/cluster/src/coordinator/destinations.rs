//! Finds the disk that a rebuilt member goes to, within the placement rule and the slots.

use std::cell::LazyCell;

use lrcsim_codec::ChunkSet;
use smallvec::SmallVec;

use super::backlog::{Missing, Stage, Ticket};
use super::beliefs::Lease;
use super::state::State;
use crate::base::{DiskId, GroupId, Member, NodeId, below, rotated};
use crate::config::{Placement, Scope};

/// Random nodes tried before a search goes through the zones.
const PROBES: usize = 24;
/// The least busy of this many suitable nodes is taken.
const CANDIDATES: usize = 4;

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
    let disk = match begun.ok_or_else(|| find_node(state, member)) {
        Ok(disk) => disk,
        Err(Some(node)) if state.slots.is_free(node) => idlest_disk(state, member, node),
        Err(Some(busy)) => {
            state.slots.park(busy, ticket);
            return Err(Parked::at(state, busy, None));
        }
        Err(None) => {
            state.backlog.wait_for_destination(member.group);
            return Ok(None);
        }
    };
    if !state.slots.take_or_park(disk, ticket) {
        let node = state.setup.topology.node_of(disk);
        return Err(Parked::at(state, node, state.slots.is_free(node).then_some(disk)));
    }
    state.keep_room(member, disk);
    state.backlog.set_destination(member, Some(disk));
    Ok(Some(state.beliefs.lease(disk)))
}

pub(super) fn release(state: &mut State, member: Member, disk: DiskId) {
    state.slots.release(disk);
    state.backlog.set_destination(member, None);
    state.free_room(member, disk);
}

/// Gives back the slots that the group has gathered for a stream that has not started.
pub(super) fn release_unused(state: &mut State, group: GroupId) {
    let unused = |missing: &Missing| {
        let disk = missing.destination.filter(|_| !matches!(missing.stage, Stage::In(_)))?;
        Some((missing.index, disk))
    };
    while let Some((index, disk)) = state.backlog.of(group).iter().find_map(unused) {
        release(state, Member { group, index }, disk);
    }
}

/// The node may be busy. `None`: every live node holds a member of the group, or is full.
pub(super) fn find_node(state: &mut State, member: Member) -> Option<NodeId> {
    if state.setup.config.data.placement == Placement::Fixed && has_seat_to_itself(state, member) {
        return Some(NodeId(member.index as u32));
    }
    survey_others(state, member);
    let State { setup, rule, others, slots, policy: random, layout, beliefs, space, .. } = state;
    let (topology, free) = (&setup.topology, slots.free_nodes());
    let own = layout.disk_of(member);
    let takes_it =
        |disk| beliefs.is_up(disk) && (disk == own || space.has_room(disk, member.group));
    let has_room = |node| !space.is_limited() || topology.disks_in(node).any(takes_it);
    let usable = |node: NodeId| slots.is_up(node) && !others.has(node) && has_room(node);
    let suits = |node| usable(node) && rule.breach(member, topology.rack_of(node), others) == 0;
    let zones = LazyCell::new(|| rule.zones(member, others));
    let demand = |&node: &NodeId| slots.demand(node);

    let old = topology.node_of(own);
    let has_usable = |nodes| slots.least_busy(std::iter::once(nodes), usable).is_some();
    let preferred = rule.preferred(member, old, others, usable, has_usable);
    let preferred = rotated(preferred.len(), random).map(|at| NodeId(preferred.start + at as u32));
    (preferred.filter(|&node| usable(node)).min_by_key(demand))
        .or_else(|| {
            let probes = if free.len() > PROBES { PROBES } else { 0 };
            let probed = (0..probes).map(|_| free[below(random, free.len())]);
            probed.filter(|&node| suits(node)).take(CANDIDATES).min_by_key(demand)
        })
        .or_else(|| {
            let mut places = rotated(free.len(), random);
            if free.len() <= PROBES {
                let found = places.map(|at| free[at]).filter(|&node| suits(node));
                return found.take(CANDIDATES).min_by_key(demand);
            }
            let (start, zones) = (places.next()?, zones.iter().filter(|zone| zone.breach == 0));
            let found = zones.flat_map(|zone| slots.free_among(zone.nodes.clone()));
            let mut found = Vec::from_iter(found.filter(|&(_, node)| usable(node)));
            found.sort_unstable_by_key(|&(at, _)| (at < start, at));
            found.into_iter().map(|(_, node)| node).take(CANDIDATES).min_by_key(demand)
        })
        .or_else(|| {
            let probed = (0..PROBES).map(|_| NodeId(below(random, topology.nodes()) as u32));
            let mut found = probed.filter(|&node| suits(node));
            // With fewer hits the suitable nodes are few, and must be filled evenly.
            let enough = [found.next()?, found.next()?, found.next()?, found.next()?];
            enough.into_iter().min_by_key(demand)
        })
        .or_else(|| {
            let start = rotated(topology.nodes(), random).next()? as u32;
            zones.chunk_by(|one, other| one.breach == other.breach).find_map(|alike| {
                let after = alike.iter().map(|zone| zone.nodes.start.max(start)..zone.nodes.end);
                let before = alike.iter().map(|zone| zone.nodes.start..zone.nodes.end.min(start));
                slots.least_busy(after.chain(before), usable)
            })
        })
}

/// A shortcut for the millions of short trials that textbook studies run.
fn has_seat_to_itself(state: &State, member: Member) -> bool {
    let seat = NodeId(member.index as u32);
    let disks = state.layout.group(member.group);
    let is_seated = |disk: &DiskId| state.setup.topology.node_of(*disk) == seat;
    !state.space.is_limited()
        && !state.setup.repairs_in_streams()
        && state.slots.is_up(seat)
        && !state.slots.is_engaged(seat)
        && is_seated(&disks[member.index])
        && disks.iter().filter(|disk| is_seated(disk)).count() == 1
}

pub(super) fn idlest_disk(state: &mut State, member: Member, node: NodeId) -> DiskId {
    let (disks, load) = (state.setup.topology.disk_range(Scope::Node, node.0), &state.orders.load);
    if disks.len() == 1 {
        return DiskId(disks.start);
    }
    rotated(disks.len(), &mut state.policy)
        .map(|at| DiskId(disks.start + at as u32))
        .filter(|&disk| state.beliefs.is_up(disk))
        .filter(|&disk| {
            disk == state.layout.disk_of(member) || state.space.has_room(disk, member.group)
        })
        .min_by_key(|&disk| {
            (
                !state.slots.is_open(disk),
                load.is_rebuilding(disk),
                load.on(disk),
                state.space.fullness(disk),
            )
        })
        .expect("the node was chosen for having such a disk")
}

/// Each other member counts where it is going to end up. One that is only silent may come back,
/// so it also keeps the node that it is on; a destroyed one does not.
pub(super) fn survey_others(state: &mut State, Member { group, index: own }: Member) {
    let (topology, others) = (&state.setup.topology, &mut state.others);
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
        if let Some(disk) = missing.destination.or(begun).or(holders.first().copied()) {
            others.add(missing.index, topology.node_of(disk));
        }
        holders.into_iter().for_each(|disk| others.reserve(topology.node_of(disk)));
    }
    for (index, &disk) in state.layout.group(group).iter().enumerate() {
        if !listed.contains(index) {
            others.add(index, topology.node_of(disk));
        }
    }
}
