//! What comes out of a trial: its measurements, its records, or an error.

mod error;
mod observer;

use std::time::Duration;

use serde::{Deserialize, Serialize};

pub use error::RunError;
pub use observer::{Observer, RepairRecord};

/// The measurements of one trial.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// Events and bytes.
    pub counts: Counts,
    /// How long the trial lasted on its own clock.
    pub elapsed: Duration,
    /// From the first failure to the last rebuilt chunk. `None` if nothing was rebuilt.
    pub recovery: Option<Duration>,
    /// When a stripe was first lost.
    pub first_loss: Option<Duration>,
    /// Seconds that stripes could not be decoded from reachable chunks, summed over stripes.
    pub unavailable_stripe_seconds: f64,
    /// From a chunk's failure until it was rebuilt.
    pub repair: Latencies,
    /// From a repair's first read until the chunk was rebuilt.
    pub service: Latencies,
    /// Foreground reads that succeeded.
    pub read: Latencies,
    /// Present if the [`Observer`](crate::Observer) asked for it.
    pub detail: Option<Detail>,
    /// Live engine only: whether the machine, not the shaping, held transfers back.
    pub machine_bound: Option<bool>,
    /// The mean over failures of the time from the start of a failure's first repair to its last
    /// rebuilt chunk. An unfinished rebuild counts until the end of the trial.
    pub rebuild: Option<Duration>,
    /// The share of user data, averaged over time, that could be neither read nor rebuilt from
    /// reachable chunks.
    pub unreadable_share: f64,
    /// How long the chunks that were still pending at the end had been so. Those of lost stripes
    /// are left out.
    pub unfinished_repairs: Latencies,
    /// How long the reads that were still under way at the end had been so.
    pub unfinished_reads: Latencies,
    /// The share of all chunks by which the disks that are up at the end fall short of what they
    /// began with. Without rebalancing it grows, as replacements stay nearly empty.
    pub drift: f64,
    /// The share of stripes, averaged over time, that reachable chunks could not decode, or that
    /// had fewer of them than [`Data::min_size`](crate::Data::min_size).
    pub unavailable_share: f64,
    /// The share that was in use of the fullest disk at any time. `None` if disks have no size.
    pub peak_fill: Option<f64>,
    /// When a chunk first had to wait because every disk that it might go to was full.
    pub first_full: Option<Duration>,
    /// A time that no scheduler could have beaten, to set beside [`rebuild`](Self::rebuild). It is
    /// worked out with groups, if every rebuild was that of a scripted crash and was finished.
    pub rebuild_floor: Option<Duration>,
    /// `None` if no repair used a link.
    pub bottleneck: Option<Bottleneck>,
}

/// The one link that had the most seconds of repair work.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bottleneck {
    /// What kind of link it is.
    pub resource: Resource,
    /// Its work over the mean of all links of its kind and direction.
    pub imbalance: f64,
}

/// A kind of link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Resource {
    /// A disk's time, for bytes and requests.
    Disk,
    /// A node's link.
    Node,
    /// A node's repair throttle.
    Throttle,
    /// A rack's uplink.
    Rack,
    /// A site's link.
    Site,
    /// A disk's repair throttle.
    DiskThrottle,
    /// The sleep of a disk that leads repairs.
    Sleep,
    /// The slots of a disk that leads repairs which do not overlap their steps.
    Slots,
}

impl Resource {
    /// The word for it in the column `bottleneck`.
    pub fn name(self) -> &'static str {
        ["disk", "node", "throttle", "rack", "site", "disk-throttle", "sleep", "slots"]
            [self as usize]
    }
}

/// Totals over one trial.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Counts {
    /// Crashes of a unit.
    pub crashes: u64,
    /// Outages of a unit.
    pub outages: u64,
    /// Chunks corrupted.
    pub corruptions: u64,
    /// Chunks rebuilt and stored.
    pub chunks_repaired: u64,
    /// Of those, from a local set.
    pub repairs_local: u64,
    /// Of those, by decoding.
    pub repairs_decoded: u64,
    /// Of those, run through the codec and found equal to the original.
    pub repairs_verified: u64,
    /// Repairs that raced a second set of helpers.
    pub repairs_hedged: u64,
    /// Times that a repair under way had to change helpers or start again.
    pub repairs_replanned: u64,
    /// Chunks destroyed or given up on, and not rebuilt by the end.
    pub chunks_pending: u64,
    /// Of those, the ones waiting because no live disk may take them, or has room.
    pub chunks_without_home: u64,
    /// Read from helpers for repairs, waste included.
    pub repair_read_bytes: u64,
    /// Read for repairs and not used.
    pub wasted_bytes: u64,
    /// Sent between nodes for repairs, over every hop.
    pub network_bytes: u64,
    /// Of those, between racks.
    pub cross_rack_bytes: u64,
    /// Stripes whose remaining chunks have rank below k.
    pub stripes_lost: u64,
    /// Foreground reads begun.
    pub reads: u64,
    /// Of those, served from other chunks because theirs was away.
    pub reads_degraded: u64,
    /// Of those, the ones that the reachable chunks could not serve.
    pub reads_failed: u64,
    /// Of those, the ones that raced other helpers.
    pub reads_hedged: u64,
    /// Of those, served from other chunks because theirs was busy.
    pub reads_spread: u64,
    /// Of those, still under way at the end.
    pub reads_unfinished: u64,
    /// Moved for foreground reads.
    pub read_bytes: u64,
    /// Of the network bytes, those between sites.
    pub cross_site_bytes: u64,
    /// Moved back by rebalancing, which is no part of the repair traffic.
    pub rebalance_bytes: u64,
    /// Stretches from the start of a repair until nothing was left to repair.
    pub incidents: u64,
    /// Of those, the one that the end of the trial cut short, if any.
    pub incidents_unfinished: u64,
    /// Failures whose chunks were all rebuilt. Those at one instant count once, and corruptions
    /// not at all.
    pub rebuilds: u64,
    /// Failures whose rebuild the end of the trial cut short.
    pub rebuilds_unfinished: u64,
    /// Chunks given up on whose repair could not start, for want of helpers or of a disk to go to,
    /// until their own disk came back.
    pub chunks_stranded: u64,
    /// Chunks rebuilt in another rack that then held more of their stripe than the placement rule
    /// means it to, as no [`Data::failure_domain`](crate::Data::failure_domain) forbade it.
    pub chunks_doubled_up: u64,
}

/// A distribution of times, in a form that is cheap to store and to merge.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Latencies {
    pub(crate) nanos_and_counts: Vec<(u64, u64)>,
    pub(crate) max_nanos: u64,
    pub(crate) total_nanos: u128,
}

impl Latencies {
    /// Times, shortest first, each with how often it occurred. Exact for a few thousand samples,
    /// and to three significant digits beyond.
    pub fn iter(&self) -> impl Iterator<Item = (Duration, u64)> + '_ {
        self.nanos_and_counts.iter().map(|&(nanos, count)| (Duration::from_nanos(nanos), count))
    }

    /// The number of samples.
    pub fn count(&self) -> u64 {
        self.nanos_and_counts.iter().map(|&(_, count)| count).sum()
    }

    /// The longest time, exactly.
    pub fn max(&self) -> Option<Duration> {
        (!self.nanos_and_counts.is_empty()).then(|| Duration::from_nanos(self.max_nanos))
    }

    /// The mean time, exactly.
    pub fn mean(&self) -> Option<Duration> {
        let nanos = self.total_nanos.checked_div(u128::from(self.count()))?;
        Some(Duration::from_nanos(nanos as u64))
    }

    /// The shortest time that at least this share of the samples do not exceed.
    pub fn quantile(&self, share: f64) -> Option<Duration> {
        let rank = (share * self.count() as f64).ceil() as u64;
        let mut seen = 0;
        self.iter().find_map(|(time, count)| {
            seen += count;
            (seen >= rank).then_some(time)
        })
    }
}

/// How one trial unfolded, over time and over the nodes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Detail {
    /// At most 1,024 consecutive bins, from the start of the trial to its end.
    pub timeline: Vec<TimelineBin>,
    /// By node number.
    pub nodes: Vec<NodeLoad>,
}

/// A stretch of one trial.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TimelineBin {
    /// When it begins.
    pub start: Duration,
    /// When it ends.
    pub end: Duration,
    /// Repair traffic within it.
    pub repair_bytes: f64,
    /// Foreground traffic within it.
    pub read_bytes: f64,
    /// The mean number of stripes with a chunk destroyed or given up on.
    pub degraded_stripes: f64,
    /// The mean number of stripes that reachable chunks cannot decode.
    pub unavailable_stripes: f64,
    /// The mean number of unreachable nodes; a disk counts as its share of a node.
    pub nodes_down: f64,
}

/// The bytes that one node moved.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NodeLoad {
    /// Sent for repairs.
    pub repair_sent_bytes: u64,
    /// Received for repairs.
    pub repair_received_bytes: u64,
    /// Sent for foreground reads.
    pub read_sent_bytes: u64,
}
