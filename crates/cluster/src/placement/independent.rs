//! Draws each stripe's disks on its own, on one site of equal racks whose disks never fill.

use super::copysets::Copysets;
use crate::base::{
    DiskId, GroupId, Member, NodeId, RackId, Random, Seed, SiteId, Subsystem, below, deal,
};
use crate::config::{Placement, Scope};
use crate::setup::{Setup, Topology};

/// By member.
pub(super) fn disks(setup: &Setup, copysets: Option<&Copysets>, trial: Seed) -> Vec<DiskId> {
    let (topology, n) = (&setup.topology, setup.code.n());
    let mut placer = StripePlacer {
        topology,
        random: trial.of(Subsystem::Placement).child(0).random(),
        racks: (0..topology.racks()).collect(),
        nodes: (0..topology.nodes() as u32).collect(),
    };
    let mut disks = Vec::with_capacity(setup.groups as usize * n);
    let mut nodes: Vec<NodeId> = (0..n as u32).map(NodeId).collect();
    for group in (0..setup.groups).map(GroupId) {
        match (setup.config.data.placement, copysets) {
            (_, Some(copysets)) => {
                for (index, node) in nodes.iter_mut().enumerate() {
                    *node = copysets.node(Member { group, index });
                }
            }
            (Placement::Fixed, _) => {}
            (Placement::Random, _) => placer.anywhere(&mut nodes),
            (Placement::RepairLocal, _) => placer
                .by_bundles(setup.site_parts.bundles(SiteId(0), 0).unwrap_or_default(), &mut nodes),
            _ => placer.over_racks(&mut nodes),
        }
        disks.extend(nodes.iter().map(|&node| placer.disk_in(node)));
    }
    disks
}

/// Draws without replacement from lists that stay shuffled from one stripe to the next.
struct StripePlacer<'a> {
    topology: &'a Topology,
    random: Random,
    racks: Vec<u32>,
    nodes: Vec<u32>,
}

impl StripePlacer<'_> {
    fn anywhere(&mut self, nodes: &mut [NodeId]) {
        for (position, node) in nodes.iter_mut().enumerate() {
            *node = NodeId(deal(&mut self.random, &mut self.nodes, position));
        }
    }

    fn over_racks(&mut self, nodes: &mut [NodeId]) {
        for (round, nodes) in nodes.chunks_mut(self.racks.len()).enumerate() {
            for (position, node) in nodes.iter_mut().enumerate() {
                if round == 0 {
                    deal(&mut self.random, &mut self.racks, position);
                }
                *node = self.node_in(self.racks[position], round);
            }
        }
    }

    fn by_bundles(&mut self, bundles: &[Vec<usize>], nodes: &mut [NodeId]) {
        for (position, bundle) in bundles.iter().enumerate() {
            let rack = deal(&mut self.random, &mut self.racks, position);
            for (taken, &index) in bundle.iter().enumerate() {
                nodes[index] = self.node_in(rack, taken);
            }
        }
    }

    fn node_in(&mut self, rack: u32, taken: usize) -> NodeId {
        let range = self.topology.nodes_in(RackId(rack));
        let nodes = &mut self.nodes[range.start as usize..range.end as usize];
        NodeId(deal(&mut self.random, nodes, taken))
    }

    fn disk_in(&mut self, node: NodeId) -> DiskId {
        let disks = self.topology.disk_range(Scope::Node, node.0);
        match disks.len() {
            1 => DiskId(disks.start),
            count => DiskId(disks.start + below(&mut self.random, count) as u32),
        }
    }
}
