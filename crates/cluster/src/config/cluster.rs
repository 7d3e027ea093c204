//! The hardware.

use std::sync::Arc;
use std::time::Duration;

use super::{Inventory, Scope};
use crate::base::{Bandwidth, ByteSize};

/// Racks of nodes with disks. Nodes are numbered from 0 rack by rack, and disks node by node.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cluster {
    /// Racks in the cluster.
    pub racks: u32,
    /// Nodes in each rack.
    pub nodes_per_rack: u32,
    /// Disks in each node.
    pub disks_per_node: u32,
    /// A node's link, in each direction.
    pub node_bandwidth: Bandwidth,
    /// A rack's uplink, in each direction. `None`: unlimited.
    pub rack_bandwidth: Option<Bandwidth>,
    /// Shared by a disk's reads and writes. `None`: unlimited.
    pub disk_bandwidth: Option<Bandwidth>,
    /// The delay before a transfer's first byte.
    pub latency: Duration,
    /// How closely rates follow max-min fairness.
    pub sharing: Sharing,
    /// The racks are split among this many sites, in order and as evenly as can be.
    pub sites: u32,
    /// A site's link, in each direction. `None`: unlimited.
    pub site_bandwidth: Option<Bandwidth>,
    /// What a disk holds, unless the inventory says. `None`: disks never fill.
    pub disk_size: Option<ByteSize>,
    /// Named, uneven hardware. It takes the place of the four counts.
    pub inventory: Option<Arc<Inventory>>,
    /// A request costs a disk one second over this, besides its bytes. `None`: nothing.
    pub disk_iops: Option<u32>,
    /// Repairs and rebalancing fill no disk beyond this share of its size. `None`: all of it.
    pub full_ratio: Option<f64>,
}

impl Cluster {
    /// One disk per node, and only the nodes' links limited.
    pub fn new(racks: u32, nodes_per_rack: u32, node_bandwidth: Bandwidth) -> Self {
        Self {
            racks,
            nodes_per_rack,
            disks_per_node: 1,
            node_bandwidth,
            rack_bandwidth: None,
            disk_bandwidth: None,
            latency: Duration::ZERO,
            sharing: Sharing::default(),
            sites: 1,
            site_bandwidth: None,
            disk_size: None,
            inventory: None,
            disk_iops: None,
            full_ratio: None,
        }
    }

    /// The inventory's hardware, with only the nodes' links limited. `nodes_per_rack` and
    /// `disks_per_node` are set to the averages, rounded up.
    pub fn from_inventory(inventory: Arc<Inventory>, node_bandwidth: Bandwidth) -> Self {
        let [sites, racks, nodes, disks] = [Scope::Site, Scope::Rack, Scope::Node, Scope::Disk]
            .map(|scope| inventory.names(scope).len() as u32);
        Self {
            sites,
            disks_per_node: disks.div_ceil(nodes),
            inventory: Some(inventory),
            ..Self::new(racks, nodes.div_ceil(racks), node_bandwidth)
        }
    }

    /// Nodes in the cluster.
    pub fn nodes(&self) -> u64 {
        self.count(Scope::Node)
    }

    /// The units of a scope. Chunks are no hardware, and count as none.
    pub fn count(&self, scope: Scope) -> u64 {
        let nodes = u64::from(self.racks) * u64::from(self.nodes_per_rack);
        match (&self.inventory, scope) {
            (Some(inventory), _) => inventory.names(scope).len() as u64,
            (_, Scope::Site) => self.sites.into(),
            (_, Scope::Rack) => self.racks.into(),
            (_, Scope::Node) => nodes,
            (_, Scope::Disk) => nodes.saturating_mul(self.disks_per_node.into()),
            (_, Scope::Chunk) => 0,
        }
    }

    /// The rack that a node lies in, if there is such a node.
    pub fn rack_of(&self, node: u32) -> Option<u32> {
        match &self.inventory {
            Some(inventory) => inventory.parents(Scope::Node).get(node as usize).copied(),
            None => (u64::from(node) < self.nodes()).then(|| node / self.nodes_per_rack),
        }
    }

    /// The time that a disk takes over so many requests and bytes.
    pub(crate) fn disk_seconds(&self, requests: f64, bytes: f64) -> f64 {
        self.disk_iops.map_or(0.0, |iops| requests / f64::from(iops))
            + self.disk_bandwidth.map_or(0.0, |rate| bytes / rate.0)
    }

    pub(crate) fn size_of(&self, disk: u32) -> Option<ByteSize> {
        self.inventory.as_ref().and_then(|inventory| inventory.disk_size(disk)).or(self.disk_size)
    }

    /// The bytes that all disks together can hold, if each has a size.
    pub(crate) fn capacity(&self) -> Option<f64> {
        let disks = 0..self.count(Scope::Disk) as u32;
        let bytes: Option<u128> = disks.map(|disk| Some(u128::from(self.size_of(disk)?.0))).sum();
        bytes.map(|bytes| bytes as f64)
    }
}

/// When the rates of transfers are worked out again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sharing {
    /// At every change while transfers are few, and in batches when they are many.
    #[default]
    Batched,
    /// At every change.
    Exact,
}
