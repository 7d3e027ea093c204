//! `destination = "idlest"`: the least busy node that keeps the placement rule, and its idlest disk.

use std::cell::LazyCell;

use super::vacancies::Vacancies;
use crate::base::{DiskId, Member, NodeId, Random, below, rotated};
use crate::config::{Placement, Scope};
use crate::coordinator::state::State;
use crate::setup::Limit;

/// Random nodes tried before a search goes through the zones.
const PROBES: usize = 24;
/// The least busy of this many suitable nodes is taken.
const CANDIDATES: usize = 4;

/// The node may be busy. `None`: the limit bars every live node that has room.
pub(super) fn node(vacancies: &Vacancies, random: &mut Random) -> Option<NodeId> {
    let &Vacancies { setup, rule, others, slots, member, own, .. } = vacancies;
    let (topology, free) = (&setup.topology, slots.free_nodes());
    let (usable, skip) = (|node| vacancies.is_usable(node), |node| vacancies.skip_full(node));
    let suits = |node| usable(node) && rule.breach(member, node, others) == 0;
    let zones = LazyCell::new(|| vacancies.zones());
    let demand = |&node: &NodeId| slots.demand(node);

    let has_usable = |nodes| slots.least_busy(std::iter::once(nodes), skip, usable).is_some();
    let preferred = rule.preferred(member, topology.node_of(own), others, usable, has_usable);
    let preferred = rotated(preferred.len(), random).map(|at| NodeId(preferred.start + at as u32));
    (preferred
        .filter(|&node| usable(node))
        .min_by_key(|node| (others.on_node(*node), demand(node))))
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
        let found = zones.flat_map(|zone| slots.free_among(zone.nodes.clone(), skip));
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
            slots.least_busy(after.chain(before), skip, usable)
        })
    })
}

/// A shortcut for the millions of short trials that textbook studies run.
pub(super) fn has_seat_to_itself(state: &State, member: Member) -> bool {
    let seat = NodeId(member.index as u32);
    let disks = state.layout.group(member.group);
    let is_seated = |disk: &DiskId| state.setup.topology.node_of(*disk) == seat;
    state.setup.config.data.placement == Placement::Fixed
        && state.setup.limit == Limit::ONE_PER_NODE
        && !state.space.is_limited()
        && !state.setup.repairs_in_streams()
        && state.slots.is_up(seat)
        && !state.slots.is_engaged(seat)
        && is_seated(&disks[member.index])
        && disks.iter().filter(|disk| is_seated(disk)).count() == 1
}

pub(super) fn disk(state: &mut State, member: Member, node: NodeId) -> DiskId {
    let (disks, load) = (state.setup.topology.disk_range(Scope::Node, node.0), &state.orders.load);
    if disks.len() == 1 {
        return DiskId(disks.start);
    }
    rotated(disks.len(), &mut state.policy)
        .map(|at| DiskId(disks.start + at as u32))
        .filter(|&disk| state.beliefs.is_up(disk))
        .filter(|&disk| !state.setup.limit.shares_nodes() || state.others.admits(disk))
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
