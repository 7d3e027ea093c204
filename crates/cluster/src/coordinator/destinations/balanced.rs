//! With `choose = "balanced"`: the disk whose links have the least work ahead of them.

use std::ops::Range;

use super::vacancies::Vacancies;
use crate::base::{DiskId, Member, NodeId, rotated};
use crate::config::Route;
use crate::coordinator::state::State;
use crate::protocol::{Link, LinkKind::*};

/// Of more free nodes than this, a random run is compared.
const MOST_NODES: usize = 256;

/// Among the disks with a free slot that keep the placement rule as well as `node` does, which is
/// free itself. `None` if the rule's own choice should stand.
pub(super) fn disk(state: &mut State, member: Member, node: NodeId) -> Option<DiskId> {
    let (vacancies, random) = Vacancies::of(state, member);
    let Vacancies { setup, rule, others, slots, space, outlook, own, .. } = vacancies;
    let (topology, free, usable) =
        (&setup.topology, slots.free_nodes(), |node| vacancies.is_usable(node));
    let has_usable = |nodes: Range<u32>| nodes.map(NodeId).any(usable);
    let preferred = rule.preferred(member, topology.node_of(own), others, usable, has_usable);
    let mut allowed = vec![preferred];
    if !allowed[0].contains(&node.0) {
        let (zones, breach) = (vacancies.zones().into_iter(), rule.breach(member, node, others));
        allowed = zones.filter(|zone| zone.breach == breach).map(|zone| zone.nodes).collect();
    }
    let mut nodes: Vec<NodeId> = match allowed.iter().map(Range::len).sum::<usize>() {
        few if few < free.len().min(4 * MOST_NODES) => {
            allowed.into_iter().flatten().map(NodeId).filter(|&node| slots.is_free(node)).collect()
        }
        _ => {
            let all = rotated(free.len(), random).map(|at| free[at]);
            all.filter(|node| allowed.iter().any(|zone| zone.contains(&node.0)))
                .take(MOST_NODES)
                .collect()
        }
    };
    let first = rotated(nodes.len(), random).next()?;
    nodes.rotate_left(first);

    let (bytes, route) = (
        (setup.stripes_in(member.group) * setup.config.data.chunk.0) as f64,
        setup.config.repair.route,
    );
    let helpers = setup
        .code
        .local_sets(member.index)
        .first()
        .map_or(setup.code.k(), |set| set.helpers().len());
    let arriving =
        if matches!(route, Route::Direct | Route::RackSums) { helpers as f64 } else { 1.0 };
    let toll = |kind, unit, weight| weight * outlook.toll(Link { kind, unit }, weight * bytes);
    let mut best: Option<((f64, u64), DiskId)> = None;
    for node in nodes {
        let rack = topology.rack_of(node);
        let inwards = [
            (NodeIn, node.0),
            (ThrottleIn, node.0),
            (RackIn, rack.0),
            (SiteIn, topology.site_of(rack).0),
        ];
        let inwards: f64 = inwards.into_iter().map(|(kind, unit)| toll(kind, unit, arriving)).sum();
        if best.is_some_and(|((least, _), _)| inwards > least) {
            continue;
        }
        for disk in topology.disks_in(node) {
            let writing = [Disk, DiskThrottle, Sleep]
                .into_iter()
                .filter(|&kind| kind != Sleep || route != Route::Primary);
            let total = inwards + writing.map(|kind| toll(kind, disk.0, 1.0)).sum::<f64>();
            if best.is_some_and(|((least, _), _)| total > least) {
                continue;
            }
            let rank = (total, space.fullness(disk));
            if best.is_none_or(|(least, _)| rank < least)
                && slots.is_open(disk)
                && vacancies.takes(disk)
            {
                best = Some((rank, disk));
            }
        }
    }
    best.map(|(_, disk)| disk)
}
