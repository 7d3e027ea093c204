//! With `choose = "balanced"`: the disk whose links have the least work ahead of them.

use std::ops::Range;

use super::Home;
use super::vacancies::Vacancies;
use crate::base::{DiskId, Member, NodeId, Random, rotated};
use crate::config::Route;
use crate::coordinator::state::State;
use crate::protocol::{Link, LinkKind, LinkKind::*};
use crate::setup::estimate::helpers_per_repair;

/// Of more nodes than this, a random run is compared.
const MOST_NODES: usize = 256;

/// Among the nodes that keep the placement rule as well as `node` does, which is free itself: a
/// free disk, or a busy node that is worth queueing for. `None` if the rule's own choice should stand.
pub(super) fn home(state: &mut State, member: Member, node: NodeId) -> Option<Home> {
    // A group that is nearer to loss takes the first slot that there is.
    let may_queue = state.backlog.of(member.group).len() == 1;
    let (vacancies, random) = Vacancies::of(state, member);
    let (allowed, arrival) = (allowed(&vacancies, node), Arrival::of(&vacancies));
    let (total, disk) = arrival.cheapest_disk(free_nodes(&vacancies, &allowed, random))?;
    let free = vacancies.setup.topology.node_of(disk);
    let ports_matter = may_queue && 2.0 * arrival.toll_of_ports(free) >= total;
    let sooner = ports_matter.then(|| arrival.sooner_than(free, &allowed, random)).flatten();
    Some(sooner.map_or(Home::Disk(disk), Home::Node))
}

fn allowed(vacancies: &Vacancies, node: NodeId) -> Vec<Range<u32>> {
    let &Vacancies { setup, rule, others, member, own, .. } = vacancies;
    let usable = |node| vacancies.is_usable(node);
    let has_usable = |nodes: Range<u32>| nodes.map(NodeId).any(usable);
    let preferred = rule.preferred(member, setup.topology.node_of(own), others, usable, has_usable);
    if preferred.contains(&node.0) {
        return vec![preferred];
    }
    let (zones, breach) = (vacancies.zones().into_iter(), rule.breach(member, node, others));
    zones.filter(|zone| zone.breach == breach).map(|zone| zone.nodes).collect()
}

fn free_nodes(vacancies: &Vacancies, allowed: &[Range<u32>], random: &mut Random) -> Vec<NodeId> {
    let (slots, free) = (vacancies.slots, vacancies.slots.free_nodes());
    let mut nodes: Vec<NodeId> = match allowed.iter().map(Range::len).sum::<usize>() {
        few if few < free.len().min(4 * MOST_NODES) => {
            let all = allowed.iter().cloned().flatten().map(NodeId);
            all.filter(|&node| slots.is_free(node)).collect()
        }
        _ => {
            let all = rotated(free.len(), random).map(|at| free[at]);
            let is_allowed = |node: &NodeId| allowed.iter().any(|zone| zone.contains(&node.0));
            all.filter(is_allowed).take(MOST_NODES).collect()
        }
    };
    let first = rotated(nodes.len(), random).next().unwrap_or(0);
    nodes.rotate_left(first);
    nodes
}

/// What the member asks of the links that it arrives by.
struct Arrival<'a> {
    vacancies: &'a Vacancies<'a>,
    bytes: f64,
    /// The chunks that reach its node for each one that is rebuilt.
    chunks: f64,
}

impl<'a> Arrival<'a> {
    fn of(vacancies: &'a Vacancies<'a>) -> Self {
        let &Vacancies { setup, member, .. } = vacancies;
        let local = setup.code.local_sets(member.index).first();
        let chunks = match setup.config.repair.route {
            Route::Direct | Route::RackSums => {
                local.map_or_else(|| helpers_per_repair(setup), |set| set.helpers().len() as f64)
            }
            Route::Primary | Route::Chain => 1.0,
        };
        let bytes = (setup.stripes_in(member.group) * setup.config.data.chunk.0) as f64;
        Self { vacancies, bytes, chunks }
    }

    fn toll(&self, kind: LinkKind, unit: u32, weight: f64) -> f64 {
        weight * self.vacancies.outlook.toll(Link { kind, unit }, weight * self.bytes)
    }

    fn toll_of_ports(&self, node: NodeId) -> f64 {
        self.toll(NodeIn, node.0, self.chunks) + self.toll(ThrottleIn, node.0, self.chunks)
    }

    /// With its toll.
    fn cheapest_disk(&self, nodes: Vec<NodeId>) -> Option<(f64, DiskId)> {
        let Vacancies { setup, slots, space, .. } = self.vacancies;
        let (topology, is_led) = (&setup.topology, setup.config.repair.route == Route::Primary);
        let writing = if is_led { &[Disk, DiskThrottle][..] } else { &[Disk, DiskThrottle, Sleep] };
        let mut best: Option<((f64, u64), DiskId)> = None;
        for node in nodes {
            let rack = topology.rack_of(node);
            let inwards = self.toll_of_ports(node)
                + self.toll(RackIn, rack.0, self.chunks)
                + self.toll(SiteIn, topology.site_of(rack).0, self.chunks);
            if best.is_some_and(|((least, _), _)| inwards > least) {
                continue;
            }
            for disk in topology.disks_in(node) {
                let written: f64 = writing.iter().map(|&kind| self.toll(kind, disk.0, 1.0)).sum();
                let rank = (inwards + written, space.fullness(disk));
                if best.is_none_or(|(least, _)| rank < least)
                    && slots.is_open(disk)
                    && self.vacancies.takes(disk)
                {
                    best = Some((rank, disk));
                }
            }
        }
        best.map(|((toll, _), disk)| (toll, disk))
    }

    /// In members like this one, what the node has yet to take in, those that queue for it too.
    fn members_ahead(&self, node: NodeId) -> f64 {
        let Vacancies { outlook, slots, .. } = self.vacancies;
        let bytes = outlook.bytes_ahead(Link { kind: NodeIn, unit: node.0 });
        bytes / (self.bytes * self.chunks) + slots.queueing(node) as f64
    }

    /// A node may have a free slot only because one of its many streams was quick. The member is
    /// then done sooner on a busy node whose streams are all about to end.
    fn sooner_than(
        &self,
        free: NodeId,
        allowed: &[Range<u32>],
        random: &mut Random,
    ) -> Option<NodeId> {
        let (mut least, mut best) = (self.members_ahead(free) - 0.5, None);
        let count = if least > 0.0 { allowed.iter().map(Range::len).sum() } else { 0 };
        let first = rotated(count, random).next()?;
        let all = allowed.iter().cloned().flatten().cycle().skip(first);
        let nodes = all.take(count.min(MOST_NODES)).map(NodeId);
        for node in nodes.filter(|&node| !self.vacancies.slots.is_free(node)) {
            let ahead = self.members_ahead(node);
            if ahead < least && self.vacancies.is_usable(node) {
                (least, best) = (ahead, Some(node));
            }
        }
        best
    }
}
