//! The disks that hold, or are about to hold, the other chunks of one stripe.

use std::sync::Arc;

use crate::base::{DiskId, NodeId, RackId, SiteId};
use crate::config::Scope;
use crate::setup::{Limit, Setup, Topology};

#[derive(Clone, Copy, Debug)]
pub(super) struct Occupant {
    pub index: usize,
    disk: DiskId,
    domain: u32,
    node: NodeId,
    pub rack: RackId,
    pub site: SiteId,
    /// How many were added to its rack, and to its site, before it.
    pub before_in_rack: usize,
    pub before_in_site: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Occupancy {
    topology: Arc<Topology>,
    limit: Limit,
    chunks: Vec<Occupant>,
    reserved: Vec<(usize, DiskId)>,
    /// By failure domain, the chunks that count towards its limit.
    domains: Vec<u16>,
    racks: Vec<u16>,
    sites: Vec<u16>,
}

impl Occupancy {
    pub fn new(setup: &Setup) -> Self {
        let (topology, limit) = (setup.topology.clone(), setup.limit);
        Self {
            chunks: Vec::new(),
            reserved: Vec::new(),
            domains: vec![0; setup.units(limit.domain) as usize],
            racks: vec![0; topology.racks() as usize],
            sites: vec![0; topology.sites() as usize],
            topology,
            limit,
        }
    }

    pub fn domain_of(&self, disk: DiskId) -> usize {
        self.topology.unit_of(self.limit.domain, disk) as usize
    }

    pub fn clear(&mut self) {
        while let Some((_, disk)) = self.reserved.pop() {
            let domain = self.domain_of(disk);
            self.domains[domain] = 0;
        }
        for chunk in self.chunks.drain(..) {
            self.domains[chunk.domain as usize] = 0;
            self.racks[chunk.rack.index()] = 0;
            self.sites[chunk.site.index()] = 0;
        }
    }

    #[inline]
    pub fn add(&mut self, index: usize, disk: DiskId) {
        let node = self.topology.node_of(disk);
        let rack = self.topology.rack_of(node);
        let site = self.topology.site_of(rack);
        let domain =
            if self.limit.domain == Scope::Node { node.index() } else { self.domain_of(disk) };
        let (before_in_rack, before_in_site) = (self.in_rack(rack), self.in_site(site));
        self.chunks.push(Occupant {
            index,
            disk,
            domain: domain as u32,
            node,
            rack,
            site,
            before_in_rack,
            before_in_site,
        });
        self.domains[domain] += 1;
        self.racks[rack.index()] += 1;
        self.sites[site.index()] += 1;
    }

    /// A chunk that has been added may yet turn up on this disk too. There it counts towards the
    /// limit, but not towards evenness.
    pub fn reserve(&mut self, index: usize, disk: DiskId) {
        let domain = self.domain_of(disk);
        let is_counted = self.claims().any(|(of, on)| of == index && self.domain_of(on) == domain);
        self.domains[domain] += u16::from(!is_counted);
        self.reserved.push((index, disk));
    }

    pub(super) fn claims(&self) -> impl Iterator<Item = (usize, DiskId)> {
        let added = self.chunks().map(|chunk| (chunk.index, chunk.disk));
        added.chain(self.reserved.iter().copied())
    }

    pub fn has(&self, disk: DiskId) -> bool {
        self.claims().any(|(_, claimed)| claimed == disk)
    }

    /// The chunks in the disk's failure domain.
    pub fn beside(&self, disk: DiskId) -> usize {
        self.domains[self.domain_of(disk)].into()
    }

    /// Whether one more chunk may lie on this disk.
    pub fn admits(&self, disk: DiskId) -> bool {
        self.beside(disk) < self.limit.chunks && (self.limit.chunks == 1 || !self.has(disk))
    }

    /// Whether the limit keeps one more chunk off all of the node's disks.
    pub fn bars(&self, node: NodeId) -> bool {
        let domain = match self.limit.domain {
            Scope::Node => node.index(),
            Scope::Rack => self.topology.rack_of(node).index(),
            Scope::Site => self.topology.site_of(self.topology.rack_of(node)).index(),
            _ => return false,
        };
        usize::from(self.domains[domain]) >= self.limit.chunks
    }

    /// Of a node that the limit does not bar.
    pub fn on_node(&self, node: NodeId) -> usize {
        match self.limit.shares_nodes() {
            true => self.chunks().filter(|chunk| chunk.node == node).count(),
            false => 0,
        }
    }

    pub(super) fn in_rack(&self, rack: RackId) -> usize {
        self.racks[rack.index()].into()
    }

    pub(super) fn in_site(&self, site: SiteId) -> usize {
        self.sites[site.index()].into()
    }

    pub(super) fn chunks(&self) -> impl Iterator<Item = &Occupant> + Clone {
        self.chunks.iter()
    }

    pub(super) fn chunks_in(&self, rack: RackId) -> impl Iterator<Item = usize> + Clone {
        self.chunks().filter(move |chunk| chunk.rack == rack).map(|chunk| chunk.index)
    }
}
