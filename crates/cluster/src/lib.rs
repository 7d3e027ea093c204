//! A storage cluster whose nodes crash and go away at any moment, under any linear code.
//!
//! Describe the experiment in a [`Config`], pair it with a code in a [`Simulation`], and run
//! trials. [`Simulation::run_live`] runs one on real sockets; [`Simulation::markov`] and
//! [`Simulation::rare_event`] find chances of loss too small for trials to see.
//!
//! ```
//! use std::{sync::Arc, time::Duration};
//! use lrcsim_cluster::*;
//! use lrcsim_codec::Code;
//!
//! // One stripe of 100 MB chunks on nodes 0 to 9 of a rack of 20. Node 0 crashes.
//! let mut data = Data::new(Amount::Stripes(1), ByteSize::megabytes(100));
//! data.placement = Placement::Fixed;
//! let mut config = Config::new(Cluster::new(1, 20, Bandwidth::megabytes_per_second(100.0)), data);
//! config.failures.push(Failure::new(FailureKind::Crash, When::Targets(Duration::ZERO, vec![0])));
//!
//! let code = Arc::new(Code::from_spec("bent:m=4,weight=high")?);
//! let outcome = Simulation::new(config, code)?.run(0)?;
//!
//! // A pair of helpers, at a second each on the receiver's link.
//! assert_eq!(outcome.counts.repair_read_bytes, 200_000_000);
//! assert_eq!(outcome.recovery, Some(Duration::from_secs(2)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod base;
mod config;
mod coordinator;
mod durability;
mod failures;
mod live;
mod outcome;
mod placement;
mod protocol;
mod setup;
mod sim;
mod simulation;
mod world;

pub use base::{Bandwidth, ByteSize, Distribution};
pub use config::*;
pub use durability::{Bound, Durability, Findings, Magnitude, Search, Status};
pub use outcome::{
    Bottleneck, Counts, Detail, Latencies, NodeLoad, Observer, Outcome, RepairRecord, Resource,
    RunError, TimelineBin,
};
pub use placement::Margins;
pub use simulation::Simulation;
