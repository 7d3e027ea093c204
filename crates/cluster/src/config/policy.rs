//! How repairs and reads behave.

use std::time::Duration;

use crate::base::{Bandwidth, ByteSize, Distribution};

/// The repair policy.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Repair {
    /// Until the coordinator notices a silence.
    pub detect: Duration,
    /// Further, before it rebuilds; or [`Repair::NEVER`].
    pub wait: Duration,
    /// Which helpers it takes when there is a choice.
    pub choose: Choose,
    /// Whether a stripe's repairs may share one read.
    pub plan: Plan,
    /// Race a second set of helpers after this long. `None`: never.
    pub hedge: Option<Duration>,
    /// How often to do so, each time after as long again.
    pub max_hedges: u32,
    /// Which stripe goes first.
    pub order: Order,
    /// Rebuild once this many of a stripe's chunks are missing.
    pub lazy: u32,
    /// Repairs into one node at a time.
    pub max_per_node: u32,
    /// The most repair traffic that a node sends, and that it receives. `None`: no throttle.
    pub bandwidth: Option<Bandwidth>,
    /// Textbook mode: each chunk is rebuilt on its own in this time, with no network.
    pub time: Option<Distribution>,
    /// Every chunk is checked for corruption this often. `None`: only when read.
    pub scrub: Option<Duration>,
    /// The way that helpers' bytes take, for repairs and for reads through other chunks.
    pub route: Route,
    /// Repairs into one disk at a time, and with [`Route::Primary`] as many more that it leads.
    /// `None`: no limit.
    pub max_per_disk: Option<u32>,
    /// Whether chunks go back to the disks that they began on, once those are up again.
    pub rebalance: bool,
    /// The most that repairs read and write on one disk. `None`: no throttle.
    pub bandwidth_per_disk: Option<Bandwidth>,
    /// The disk that leads repairs does at most one stripe in this time, over all its streams.
    pub sleep: Duration,
    /// Which disk a rebuilt chunk goes to.
    pub destination: Destination,
    /// Whether a stream reads its next stripes while it writes the last. If not, a stripe takes one
    /// of its leader's slots for as long as its steps and the sleep take one after another.
    pub overlap: bool,
}

impl Repair {
    /// As a [`wait`](Self::wait): only a unit that comes back empty is rebuilt.
    pub const NEVER: Duration = Duration::MAX;
}

impl Default for Repair {
    fn default() -> Self {
        Self {
            detect: Duration::ZERO,
            wait: Duration::ZERO,
            choose: Choose::default(),
            plan: Plan::default(),
            hedge: None,
            max_hedges: 1,
            order: Order::default(),
            lazy: 1,
            max_per_node: 4,
            bandwidth: None,
            time: None,
            scrub: None,
            route: Route::default(),
            max_per_disk: None,
            rebalance: false,
            bandwidth_per_disk: None,
            sleep: Duration::ZERO,
            destination: Destination::default(),
            overlap: true,
        }
    }
}

/// How helpers are picked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Choose {
    /// Those with the fewest transfers under way.
    #[default]
    LeastLoaded,
    /// Any.
    Random,
    /// Those in the receiver's site and rack, then the least loaded.
    RackLocal,
    /// The lowest chunk numbers.
    First,
    /// Those, and the destinations, that let the busiest link finish as early as it can. A stream
    /// chooses again as it goes. Reads and hedges take the least loaded.
    Balanced,
}

/// Which disk a rebuilt chunk goes to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Destination {
    /// The least busy one that keeps the placement rule.
    #[default]
    Idlest,
    /// One drawn by lot, as in Ceph. An erasure code's chunk stays in its failure domain if it can.
    Crush,
    /// The one that takes the dead disk's place.
    Replacement,
}

/// The way that helpers' bytes take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// From each helper to the receiver.
    #[default]
    Direct,
    /// To the node of the first live chunk, which decodes and sends the result on.
    Primary,
    /// From helper to helper, each adding its term, and from the last to the receiver.
    Chain,
    /// Within each other rack to one helper, which sends their sum on.
    RackSums,
}

impl Route {
    /// Whether helpers add up their terms on the way.
    pub(crate) fn sums(self) -> bool {
        matches!(self, Self::Chain | Self::RackSums)
    }
}

/// How several missing chunks of one stripe are rebuilt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Plan {
    /// Each from its own local set, where it has one.
    #[default]
    Local,
    /// All from one read, when that moves fewer bytes.
    Joint,
}

/// The order of the repair queue.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// Stripes nearest to loss first.
    #[default]
    Risk,
    /// As they came.
    Fifo,
}

/// Foreground reads, arriving as a Poisson process.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reads {
    /// Reads per second over the whole cluster.
    pub rate: f64,
    /// Bytes per read; at most a chunk.
    pub size: ByteSize,
    /// Which data chunks are asked for.
    pub popularity: Popularity,
    /// Race other helpers after this long. `None`: never.
    pub hedge: Option<Duration>,
    /// How often to do so, each time after as long again.
    pub max_hedges: u32,
    /// A chunk is hot, and may be read through a repair set, while its node serves this many
    /// reads. `None`: never.
    pub spread: Option<u32>,
    /// Whether a read stays in its client's site if a copy or a local set there can serve it.
    pub nearest: bool,
}

impl Reads {
    /// Uniform and unhedged; a chunk is hot from four reads on its node.
    pub fn new(rate: f64, size: ByteSize) -> Self {
        Self {
            rate,
            size,
            popularity: Popularity::default(),
            hedge: None,
            max_hedges: 1,
            spread: Some(4),
            nearest: false,
        }
    }
}

/// How reads are shared among the data chunks.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Popularity {
    /// Equally.
    #[default]
    Uniform,
    /// The r-th most popular chunk in proportion to r to the minus this power.
    Zipf(f64),
}
