//! How many repairs each node and disk receives, and the groups that queue for a busy one.

use std::collections::{BTreeMap, BinaryHeap};
use std::ops::Range;

use super::backlog::Ticket;
use crate::base::{DiskId, MinTree, NodeId};
use crate::setup::{Setup, Topology};

/// A node's rank is its demand, plus this if it has no free slot. One that is down ranks last.
const BUSY: u32 = 1 << 31;

#[derive(Clone, Debug, Default)]
struct Node {
    up: bool,
    repairs: u32,
    /// Its place in `Slots::free`.
    free_at: Option<u32>,
    /// Waiting here, not in the main queue, spares a search of that queue for each freed slot.
    parked: BinaryHeap<Ticket>,
}

#[derive(Clone, Copy, Debug)]
struct Disk {
    up: bool,
    repairs: u32,
}

#[derive(Clone)]
pub(super) struct Slots<'a> {
    topology: &'a Topology,
    per_node: u32,
    per_disk: u32,
    disks: Vec<Disk>,
    /// Groups that need one particular disk, which is busy.
    parked_at_disks: BTreeMap<DiskId, Vec<Ticket>>,
    /// Those of them whose disk has changed since.
    let_go: Vec<Ticket>,
    nodes: Vec<Node>,
    ranks: MinTree,
    /// Nodes that are up and can take another repair.
    free: Vec<NodeId>,
    /// Nodes that may be able to let a parked group go.
    freed: Vec<NodeId>,
    any_freed: bool,
}

impl<'a> Slots<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        let policy = &setup.config.repair;
        let all = 0..setup.topology.nodes() as u32;
        let node = |at| Node { up: true, free_at: Some(at), ..Node::default() };
        Self {
            topology: &setup.topology,
            // Without a network, repairs do not get in each other's way.
            per_node: if policy.time.is_some() { u32::MAX } else { policy.max_per_node },
            per_disk: policy.max_per_disk.unwrap_or(u32::MAX),
            disks: vec![Disk { up: true, repairs: 0 }; setup.topology.disks()],
            parked_at_disks: BTreeMap::new(),
            let_go: Vec::new(),
            nodes: all.clone().map(node).collect(),
            ranks: MinTree::new(all.len()),
            free: all.map(NodeId).collect(),
            freed: Vec::new(),
            any_freed: false,
        }
    }

    pub fn free_nodes(&self) -> &[NodeId] {
        &self.free
    }

    pub fn is_up(&self, node: NodeId) -> bool {
        self.nodes[node.index()].up
    }

    pub fn is_free(&self, node: NodeId) -> bool {
        self.nodes[node.index()].free_at.is_some()
    }

    pub fn is_engaged(&self, node: NodeId) -> bool {
        self.nodes[node.index()].repairs > 0
    }

    /// The repairs that the node receives, and those that queue for it.
    pub fn demand(&self, node: NodeId) -> usize {
        let node = &self.nodes[node.index()];
        node.repairs as usize + node.parked.len()
    }

    pub fn queueing(&self, node: NodeId) -> usize {
        self.nodes[node.index()].parked.len()
    }

    /// The free nodes among these, each with its place in `free_nodes`.
    /// `skip` gives the first node from one on that is worth a look.
    pub fn free_among(
        &self,
        mut nodes: Range<u32>,
        skip: impl Fn(u32) -> u32,
    ) -> impl Iterator<Item = (usize, NodeId)> {
        std::iter::from_fn(move || {
            let node = NodeId(self.ranks.first_below(skip(nodes.start)..nodes.end, BUSY)?);
            nodes.start = node.0 + 1;
            Some((self.nodes[node.index()].free_at? as usize, node))
        })
    }

    /// Of the usable nodes in these ranges, the first with the least demand. Free ones come first.
    pub fn least_busy(
        &self,
        ranges: impl Iterator<Item = Range<u32>>,
        skip: impl Fn(u32) -> u32,
        usable: impl Fn(NodeId) -> bool,
    ) -> Option<NodeId> {
        let (mut best, mut bound) = (None, u32::MAX);
        for mut nodes in ranges {
            while let Some(node) = self.ranks.first_below(skip(nodes.start)..nodes.end, bound) {
                nodes.start = node + 1;
                if usable(NodeId(node)) {
                    (best, bound) = (Some(NodeId(node)), self.ranks.get(node));
                }
            }
        }
        best
    }

    fn rerank(&mut self, node: NodeId) {
        let rank = self.demand(node) as u32 | if self.is_free(node) { 0 } else { BUSY };
        self.ranks.set(node.0, if self.is_up(node) { rank } else { u32::MAX });
    }

    /// Whether the disk is up, and below `max_per_disk`.
    pub fn is_open(&self, disk: DiskId) -> bool {
        let disk = self.disks[disk.index()];
        disk.up && disk.repairs < self.per_disk
    }

    pub fn set_up(&mut self, disk: DiskId, up: bool) {
        let node = self.topology.node_of(disk);
        self.disks[disk.index()].up = up;
        self.nodes[node.index()].up =
            self.topology.disks_in(node).any(|disk| self.disks[disk.index()].up);
        self.disk_changed(disk);
    }

    pub fn release(&mut self, disk: DiskId) {
        self.disks[disk.index()].repairs -= 1;
        self.nodes[self.topology.node_of(disk).index()].repairs -= 1;
        self.disk_changed(disk);
    }

    fn disk_changed(&mut self, disk: DiskId) {
        if let Some(tickets) = self.parked_at_disks.remove(&disk) {
            self.let_go.extend(tickets);
            self.any_freed = true;
        }
        self.refile(self.topology.node_of(disk));
    }

    fn refile(&mut self, id: NodeId) {
        let has_open_disk =
            self.per_disk == u32::MAX || self.topology.disks_in(id).any(|disk| self.is_open(disk));
        let node = &mut self.nodes[id.index()];
        let is_free = node.up && node.repairs < self.per_node && has_open_disk;
        if (is_free || !node.up) && !node.parked.is_empty() {
            self.freed.push(id);
            self.any_freed = true;
        }
        match node.free_at {
            None if is_free => {
                node.free_at = Some(self.free.len() as u32);
                self.free.push(id);
                self.any_freed = true;
            }
            Some(at) if !is_free => {
                node.free_at = None;
                self.free.swap_remove(at as usize);
                if let Some(moved) = self.free.get(at as usize) {
                    self.nodes[moved.index()].free_at = Some(at);
                }
            }
            _ => {}
        }
        self.rerank(id);
    }

    /// Whether room has come up since `settle`.
    pub fn has_freed(&self) -> bool {
        self.any_freed
    }

    pub fn settle(&mut self) {
        self.any_freed = false;
    }

    /// Takes a slot on the disk. If it has none, the group waits there.
    pub fn take_or_park(&mut self, disk: DiskId, ticket: Ticket) -> bool {
        let node = self.topology.node_of(disk);
        if !self.is_open(disk) {
            self.parked_at_disks.entry(disk).or_default().push(ticket);
            return false;
        }
        self.disks[disk.index()].repairs += 1;
        self.nodes[node.index()].repairs += 1;
        self.refile(node);
        true
    }

    pub fn park(&mut self, node: NodeId, ticket: Ticket) {
        self.nodes[node.index()].parked.push(ticket);
        self.rerank(node);
    }

    /// Lets go of the first group parked at each node with room, and of all that are parked at a
    /// node that is down. Answers whether there were any.
    pub fn unpark(&mut self, mut rejoin: impl FnMut(Ticket)) -> bool {
        let mut any = !self.let_go.is_empty();
        self.let_go.drain(..).for_each(&mut rejoin);
        let mut freed = std::mem::take(&mut self.freed);
        freed.sort_unstable();
        freed.dedup();
        freed.retain(|&id| {
            let node = &mut self.nodes[id.index()];
            if !node.up {
                any |= !node.parked.is_empty();
                node.parked.drain().for_each(&mut rejoin);
            }
            let ticket = node.free_at.and_then(|_| node.parked.pop());
            any |= ticket.is_some();
            self.rerank(id);
            ticket.map(&mut rejoin).is_some()
        });
        self.freed = freed;
        any
    }
}
