//! What is stored, and by which rule it is placed.

use std::sync::Arc;

use lrcsim_codec::Code;

use super::{GroupMap, Scope};
use crate::base::ByteSize;

/// The stored data.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Data {
    /// How much there is.
    pub amount: Amount,
    /// The size of one chunk.
    pub chunk: ByteSize,
    /// Where chunks go.
    pub placement: Placement,
    /// With [`Placement::Copyset`], how many copysets a node belongs to.
    pub copysets_per_node: u32,
    /// The stripes of a group share their disks. `None`: every stripe is placed on its own.
    pub groups: Option<Groups>,
    /// The groups as they lie in a real cluster. It takes the place of `amount` and `groups`, and
    /// `placement` then says only where rebuilt chunks go.
    pub map: Option<Arc<GroupMap>>,
    /// The unit of hardware that `chunks_per_domain` counts in.
    pub failure_domain: Scope,
    /// The most chunks of one stripe that a failure domain may hold. No disk ever holds two.
    pub chunks_per_domain: u32,
    /// With fewer live chunks a stripe serves no reads, though it is repaired.
    pub min_size: Option<MinSize>,
}

impl Data {
    /// Placed rack-aware, with at most one chunk of a stripe on a node.
    pub fn new(amount: Amount, chunk: ByteSize) -> Self {
        Self {
            amount,
            chunk,
            placement: Placement::default(),
            copysets_per_node: 1,
            groups: None,
            map: None,
            failure_domain: Scope::Node,
            chunks_per_domain: 1,
            min_size: None,
        }
    }

    /// As much as the map says, and where it says.
    pub fn from_map(map: Arc<GroupMap>, chunk: ByteSize) -> Self {
        let bytes = map.groups().iter().map(|group| group.bytes.0).fold(0, u64::saturating_add);
        Self { map: Some(map), ..Self::new(Amount::Size(ByteSize(bytes)), chunk) }
    }

    /// The key that says how much there is.
    pub(crate) fn amount_key(&self) -> &'static str {
        match (&self.map, self.amount) {
            (Some(_), _) => "data.map",
            (_, Amount::Size(_)) => "data.size",
            (_, Amount::Stripes(_)) => "data.stripes",
            (_, Amount::Fill(_)) => "data.fill",
        }
    }

    pub(crate) fn stripes_for(&self, user_data: ByteSize, code: &Code) -> u64 {
        user_data.0.div_ceil(self.chunk.0 * code.k() as u64)
    }
}

/// How much data is stored.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Amount {
    /// User data, the same for every code, rounded up to whole stripes.
    Size(ByteSize),
    /// Stripes, whatever each holds.
    Stripes(u64),
    /// This share of the disks' raw capacity, rounded down to whole stripes.
    Fill(f64),
}

// No simulation accepts a fill that is not a number.
impl Eq for Amount {}

/// How many groups the stripes are divided among. There are never more groups than stripes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Groups {
    /// So many in all.
    Total(u32),
    /// As many as put this number on the average disk.
    PerDisk(u32),
}

/// The fewest live chunks with which a stripe serves reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MinSize {
    /// So many, whatever the code.
    Chunks(u32),
    /// So many more than the code's k.
    AboveK(u32),
}

impl MinSize {
    pub(crate) fn chunks(self, code: &Code) -> usize {
        match self {
            Self::Chunks(chunks) => chunks as usize,
            Self::AboveK(more) => code.k() + more as usize,
        }
    }
}

/// Which nodes hold a stripe. Every rule keeps to [`Data::chunks_per_domain`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Placement {
    /// As evenly over the racks as can be.
    #[default]
    RackAware,
    /// Any nodes.
    Random,
    /// One of a few fixed, rack-aware sets of nodes.
    Copyset,
    /// Repair sets within a rack, while the stripe still survives that rack's loss.
    RepairLocal,
    /// Chunk i on node i, going round the nodes again if they are too few.
    Fixed,
}
