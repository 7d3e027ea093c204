//! A stream: stripe after stripe of one group is read, combined and delivered, all at one pace.

use std::ops::Range;

use lrcsim_codec::{ChunkSet, Portion, Recipe};
use smallvec::SmallVec;

use super::Link;
use crate::base::{DiskId, GroupId, NodeId, Time, Weight};
use crate::config::Config;

/// A repair stream reports its progress at least so many times, evenly over its group.
pub(crate) const MILESTONES: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Repair,
    Rebalance,
    /// Part of one chunk for a client, made from other chunks.
    Read,
}

/// A member of the stream's group, and the disk on which it is read or written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Endpoint {
    pub index: usize,
    pub disk: DiskId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Receiver {
    Node(NodeId),
    /// The client that stands beside this node.
    Client(NodeId),
}

impl Receiver {
    pub fn node(self) -> NodeId {
        let (Self::Node(node) | Self::Client(node)) = self;
        node
    }
}

/// What crosses a hop for each stripe.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cargo {
    /// These helpers, as they are stored.
    Helpers(ChunkSet),
    /// For each chunk that the recipe makes, the sum of these helpers' terms.
    Sums(ChunkSet),
    /// This chunk, whole.
    Rebuilt(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Hop {
    pub from: NodeId,
    pub to: Receiver,
    pub cargo: Cargo,
}

#[derive(Clone, Debug)]
pub(crate) struct Stream {
    pub purpose: Purpose,
    pub group: GroupId,
    /// Positions in the group, taken in order.
    pub stripes: Range<u64>,
    /// `None`: its one helper is copied.
    pub recipe: Option<Recipe>,
    /// In the recipe's order.
    pub helpers: SmallVec<[Endpoint; 4]>,
    /// In the recipe's order; none for a read.
    pub outputs: SmallVec<[Endpoint; 1]>,
    /// A hop comes after all that lead to its sender, and none stays within a node.
    pub hops: Vec<Hop>,
    /// A disk of the node that decodes, where that is neither a helper's nor an output's.
    pub relay: Option<DiskId>,
    /// If a stripe takes longer than this, the engine says so. The first is then reported alone.
    pub patience: Option<Time>,
    /// See [`Work::price`](super::Work::price).
    pub price: Vec<(Link, Weight)>,
}

impl Stream {
    /// It stalls while any of these is silent.
    pub fn disks(&self) -> impl Iterator<Item = DiskId> {
        self.helpers.iter().chain(&self.outputs).map(|end| end.disk).chain(self.relay)
    }

    /// The disk that `repair.sleep` holds back.
    pub fn leader(&self) -> DiskId {
        self.relay.unwrap_or_else(|| self.outputs[0].disk)
    }

    /// The part of its chunk that each helper sends.
    pub fn portion(&self) -> Portion {
        self.recipe.as_ref().map_or(Portion::WHOLE, Recipe::portion)
    }

    /// More than 1 if its recipe works only on whole chunks.
    pub fn sub_chunks(&self) -> usize {
        self.recipe.as_ref().map_or(1, Recipe::sub_chunks)
    }

    /// What it makes of each chunk that it is for.
    pub fn chunk_bytes(&self, config: &Config) -> u64 {
        match (self.purpose, &config.reads) {
            (Purpose::Read, Some(reads)) if self.sub_chunks() == 1 => reads.size.0,
            _ => config.data.chunk.0,
        }
    }

    /// The chunks that cross the hop for each stripe.
    pub fn weight(&self, hop: &Hop, config: &Config) -> Weight {
        Weight::new(match &hop.cargo {
            Cargo::Helpers(helpers) => helpers.len() as f64 * self.portion().share(),
            Cargo::Sums(_) => self.outputs.len().max(1) as f64,
            Cargo::Rebuilt(_) => self.share_delivered(config),
        })
    }

    /// A client gets only the part that it asked for, even of a chunk that was rebuilt whole.
    pub fn share_delivered(&self, config: &Config) -> f64 {
        match (self.purpose, &config.reads) {
            (Purpose::Read, Some(reads)) => reads.size.0 as f64 / self.chunk_bytes(config) as f64,
            _ => 1.0,
        }
    }

    /// The wait before its first byte: the cluster's latency for each hop in a row.
    pub fn latency(&self, config: &Config) -> Time {
        match Time::from(config.cluster.latency) {
            Time::ZERO => Time::ZERO,
            Time(each) => Time(each.saturating_mul(self.depth())),
        }
    }

    /// The most hops that a byte takes one after the other.
    pub fn depth(&self) -> u64 {
        let mut depths: SmallVec<[u64; 16]> = SmallVec::new();
        for hop in &self.hops {
            let before = self
                .hops
                .iter()
                .zip(&depths)
                .filter(|(earlier, _)| earlier.to == Receiver::Node(hop.from));
            depths.push(1 + before.map(|(_, &depth)| depth).max().unwrap_or(0));
        }
        depths.into_iter().max().unwrap_or(0)
    }
}
