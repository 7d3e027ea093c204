//! Names for racks, nodes, disks and chunks, and which lies in which.

use std::ops::Range;

use crate::config::{Cluster, Scope};

macro_rules! numbered {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

numbered!(NodeId, DiskId, StripeId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RackId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Chunk {
    pub stripe: StripeId,
    pub index: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Topology {
    pub racks: u32,
    pub nodes_per_rack: u32,
    pub disks_per_node: u32,
}

impl Topology {
    pub fn new(cluster: &Cluster) -> Self {
        let Cluster { racks, nodes_per_rack, disks_per_node, .. } = *cluster;
        Self { racks, nodes_per_rack, disks_per_node }
    }

    pub fn nodes(self) -> usize {
        self.racks as usize * self.nodes_per_rack as usize
    }

    pub fn disks(self) -> usize {
        self.nodes() * self.disks_per_node as usize
    }

    pub fn node_of(self, disk: DiskId) -> NodeId {
        // The usual case spares a division on every hot path.
        if self.disks_per_node == 1 { NodeId(disk.0) } else { NodeId(disk.0 / self.disks_per_node) }
    }

    pub fn rack_of(self, node: NodeId) -> RackId {
        RackId(node.0 / self.nodes_per_rack)
    }

    pub fn rack_of_disk(self, disk: DiskId) -> RackId {
        self.rack_of(self.node_of(disk))
    }

    pub fn nodes_in(self, rack: RackId) -> Range<u32> {
        rack.0 * self.nodes_per_rack..(rack.0 + 1) * self.nodes_per_rack
    }

    pub fn disks_in(self, node: NodeId) -> impl Iterator<Item = DiskId> + Clone + use<> {
        self.disks_of(Scope::Node, node.0)
    }

    /// A chunk is no piece of hardware, so its scope has no disks.
    fn disks_per(self, scope: Scope) -> u32 {
        match scope {
            Scope::Chunk => 0,
            Scope::Disk => 1,
            Scope::Node => self.disks_per_node,
            Scope::Rack => self.disks_per_node * self.nodes_per_rack,
        }
    }

    pub fn disks_of(self, scope: Scope, unit: u32) -> impl Iterator<Item = DiskId> + Clone + use<> {
        let size = self.disks_per(scope);
        (unit * size..(unit + 1) * size).map(DiskId)
    }

    /// The rack, node or disk that a disk is part of.
    pub fn unit_of(self, scope: Scope, disk: DiskId) -> u32 {
        disk.0 / self.disks_per(scope)
    }

    pub fn units_per_rack(self, scope: Scope) -> u32 {
        self.disks_per(Scope::Rack) / self.disks_per(scope)
    }
}
