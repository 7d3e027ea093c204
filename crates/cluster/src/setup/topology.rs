//! Which disks lie in which node, which nodes in which rack, and which racks in which site.

use std::ops::Range;

use crate::base::{DiskId, NodeId, RackId, SiteId};
use crate::config::{Cluster, Scope};

/// Parts that are numbered whole by whole: disks node by node, say.
#[derive(Debug)]
struct Nesting {
    whole_of: Vec<u32>,
    /// The first part of each whole, and then the number of parts.
    starts: Vec<u32>,
}

impl Nesting {
    fn new(sizes: impl Iterator<Item = u32>) -> Self {
        let mut nesting = Self { whole_of: Vec::new(), starts: vec![0] };
        for (whole, size) in (0..).zip(sizes) {
            nesting.whole_of.extend(std::iter::repeat_n(whole, size as usize));
            nesting.starts.push(nesting.whole_of.len() as u32);
        }
        nesting
    }

    fn parts_of(&self, wholes: Range<u32>) -> Range<u32> {
        self.starts[wholes.start as usize]..self.starts[wholes.end as usize]
    }
}

#[derive(Debug)]
pub(crate) struct Topology {
    racks: Nesting,
    nodes: Nesting,
    disks: Nesting,
    /// By disk; empty if disks never fill.
    sizes: Vec<u64>,
    largest: u64,
}

impl Topology {
    pub fn new(cluster: &Cluster) -> Self {
        let even = |size, wholes| Nesting::new(std::iter::repeat_n(size, wholes as usize));
        let [racks, nodes, disks] = match &cluster.inventory {
            Some(inventory) => [Scope::Rack, Scope::Node, Scope::Disk].map(|scope| {
                let wholes = inventory.parents(scope).chunk_by(u32::eq);
                Nesting::new(wholes.map(|parts| parts.len() as u32))
            }),
            None => [
                Nesting::new(
                    (0..cluster.sites).map(|site| (cluster.racks - site).div_ceil(cluster.sites)),
                ),
                even(cluster.nodes_per_rack, cluster.racks.into()),
                even(cluster.disks_per_node, cluster.nodes()),
            ],
        };
        let sizes = (0..disks.whole_of.len() as u32).map_while(|disk| cluster.size_of(disk));
        let sizes = Vec::from_iter(sizes.map(|size| size.0));
        Self { largest: sizes.iter().copied().max().unwrap_or(1), sizes, racks, nodes, disks }
    }

    pub fn sites(&self) -> u32 {
        self.racks.starts.len() as u32 - 1
    }

    pub fn site_of(&self, rack: RackId) -> SiteId {
        SiteId(self.racks.whole_of[rack.index()])
    }

    pub fn racks_in(&self, site: SiteId) -> Range<u32> {
        self.racks.parts_of(site.0..site.0 + 1)
    }

    /// In bytes. Either every disk has a size, or none has.
    pub fn disk_size(&self, disk: DiskId) -> Option<u64> {
        self.sizes.get(disk.index()).copied()
    }

    pub fn has_sizes(&self) -> bool {
        !self.sizes.is_empty()
    }

    /// What a unit's share of the data is in proportion to: its bytes, or else its disks.
    pub fn weight(&self, scope: Scope, unit: u32) -> f64 {
        self.disks_of(scope, unit).map(|disk| self.disk_size(disk).unwrap_or(1) as f64).sum()
    }

    pub fn heaviest_disk(&self) -> f64 {
        self.largest as f64
    }

    pub fn racks(&self) -> u32 {
        self.nodes.starts.len() as u32 - 1
    }

    pub fn nodes(&self) -> usize {
        self.nodes.whole_of.len()
    }

    pub fn disks(&self) -> usize {
        self.disks.whole_of.len()
    }

    pub fn node_of(&self, disk: DiskId) -> NodeId {
        NodeId(self.disks.whole_of[disk.index()])
    }

    pub fn rack_of(&self, node: NodeId) -> RackId {
        RackId(self.nodes.whole_of[node.index()])
    }

    pub fn rack_of_disk(&self, disk: DiskId) -> RackId {
        self.rack_of(self.node_of(disk))
    }

    pub fn nodes_in(&self, rack: RackId) -> Range<u32> {
        self.nodes.starts[rack.index()]..self.nodes.starts[rack.index() + 1]
    }

    pub fn disks_in(&self, node: NodeId) -> impl Iterator<Item = DiskId> + Clone + use<> {
        self.disks_of(Scope::Node, node.0)
    }

    /// A chunk is no piece of hardware, so its scope has no disks.
    #[inline]
    pub fn disk_range(&self, scope: Scope, unit: u32) -> Range<u32> {
        match scope {
            Scope::Chunk => 0..0,
            Scope::Disk => unit..unit + 1,
            Scope::Node => self.disks.parts_of(unit..unit + 1),
            Scope::Rack => self.disks.parts_of(self.nodes_in(RackId(unit))),
            Scope::Site => self.disks.parts_of(self.nodes.parts_of(self.racks_in(SiteId(unit)))),
        }
    }

    pub fn disks_of(
        &self,
        scope: Scope,
        unit: u32,
    ) -> impl Iterator<Item = DiskId> + Clone + use<> {
        self.disk_range(scope, unit).map(DiskId)
    }

    /// The site, rack, node or disk that a disk is part of.
    #[inline]
    pub fn unit_of(&self, scope: Scope, disk: DiskId) -> u32 {
        match scope {
            Scope::Chunk | Scope::Disk => disk.0,
            Scope::Node => self.node_of(disk).0,
            Scope::Rack => self.rack_of_disk(disk).0,
            Scope::Site => self.site_of(self.rack_of_disk(disk)).0,
        }
    }

    /// The units of the inner scope that make up one unit of the outer.
    pub fn units_in(&self, outer: Scope, unit: u32, inner: Scope) -> Range<u32> {
        let disks = self.disk_range(outer, unit);
        self.unit_of(inner, DiskId(disks.start))..self.unit_of(inner, DiskId(disks.end - 1)) + 1
    }

    /// The units of this scope that share a rack with the given one, itself included.
    pub fn rack_mates(&self, scope: Scope, unit: u32) -> Range<u32> {
        let first = DiskId(self.disk_range(scope, unit).start);
        self.units_in(Scope::Rack, self.rack_of_disk(first).0, scope)
    }
}
