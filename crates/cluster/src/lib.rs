//! A storage cluster whose nodes fail.

mod config;
mod distribution;
mod observer;
mod outcome;
mod units;

pub use config::*;
pub use distribution::Distribution;
pub use observer::{Observer, RepairRecord};
pub use outcome::{Counts, Detail, Latencies, NodeLoad, Outcome, TimelineBin};
pub use units::{Bandwidth, ByteSize};
