//! For `random` with racks or sites as failure domains: any nodes that the limit allows.

use super::units::Units;
use crate::base::{NodeId, Random};
use crate::config::Scope;
use crate::placement::Occupancy;
use crate::setup::Setup;

pub(super) struct Scattered<'a> {
    setup: &'a Setup,
    nodes: Units,
    placed: Occupancy,
    random: Random,
}

impl<'a> Scattered<'a> {
    pub fn new(setup: &'a Setup, random: Random) -> Self {
        Self { setup, nodes: Units::new(setup, Scope::Node), placed: Occupancy::new(setup), random }
    }

    /// The node of a group's next member. None takes a second while another could take a first.
    pub fn next(&mut self, index: usize, bytes: u64) -> NodeId {
        let Self { setup, nodes, placed, random } = self;
        if index == 0 {
            placed.clear();
        }
        let topology = &setup.topology;
        let free_disk = |node| topology.disks_in(NodeId(node)).find(|&disk| placed.admits(disk));
        let node = (0..=index).find_map(|held| {
            let suits = |node| {
                let id = NodeId(node);
                !placed.bars(id) && placed.on_node(id) == held && free_disk(node).is_some()
            };
            nodes.take(0..topology.nodes(), bytes as f64, suits, random)
        });
        let disk = node.and_then(free_disk).expect("the setup found a place for every chunk");
        placed.add(index, disk);
        topology.node_of(disk)
    }
}
