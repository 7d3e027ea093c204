//! A storage cluster whose nodes fail.

mod agenda;
mod arrivals;
mod books;
mod config;
mod coordinator;
mod distribution;
mod durability;
mod error;
mod estimate;
mod failures;
mod links;
mod live;
mod observer;
mod outcome;
mod payload;
mod placement;
mod random;
mod scrub;
mod sim;
mod simulation;
mod stripe_table;
mod time;
mod topology;
mod units;

pub use config::*;
pub use distribution::Distribution;
pub use durability::{Durability, Magnitude, Status};
pub use error::RunError;
pub use observer::{Observer, RepairRecord};
pub use outcome::{Counts, Detail, Latencies, NodeLoad, Outcome, TimelineBin};
pub use simulation::Simulation;
pub use units::{Bandwidth, ByteSize};
