//! How busy the coordinator has made each disk and node.

use crate::base::{DiskId, Weight};
use crate::protocol::{Link, LinkKind, Purpose, Work};
use crate::setup::Setup;

#[derive(Clone, Copy, Debug, Default)]
struct Disk {
    transfers: i32,
    /// Repairs whose helpers are gathered here.
    repairs: i32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    sending: Weight,
    serving: i32,
}

#[derive(Clone)]
pub(super) struct Load<'a> {
    setup: &'a Setup,
    disks: Vec<Disk>,
    nodes: Vec<Node>,
}

impl<'a> Load<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        Self {
            setup,
            disks: vec![Disk::default(); setup.topology.disks()],
            nodes: vec![Node::default(); setup.topology.nodes()],
        }
    }

    pub fn add(&mut self, work: &impl Work, change: i32) {
        let serving = if work.purpose() == Purpose::Read { change } else { 0 };
        work.price(self.setup, |Link { kind, unit }, weight| match kind {
            LinkKind::Disk => self.disks[unit as usize].transfers += change,
            LinkKind::NodeOut => {
                self.nodes[unit as usize].sending += weight * change.into();
                self.nodes[unit as usize].serving += serving;
            }
            _ => {}
        });
    }

    pub fn add_repair(&mut self, worker: DiskId, change: i32) {
        self.disks[worker.index()].repairs += change;
    }

    pub fn is_rebuilding(&self, disk: DiskId) -> bool {
        self.disks[disk.index()].repairs > 0
    }

    /// Transfers on the disk plus those leaving its node: either may be what slows a helper.
    pub fn on(&self, disk: DiskId) -> Weight {
        let sending = self.nodes[self.setup.topology.node_of(disk).index()].sending;
        Weight::ONE * self.disks[disk.index()].transfers.into() + sending
    }

    pub fn is_busy(&self, disk: DiskId) -> bool {
        self.on(disk) > Weight::ZERO
    }

    /// Foreground reads leaving the disk's node.
    pub fn serving(&self, disk: DiskId) -> u32 {
        self.nodes[self.setup.topology.node_of(disk).index()].serving as u32
    }
}
