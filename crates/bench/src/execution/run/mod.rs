//! Running a scenario's trials: in parallel, in shards, and on after an interruption.

mod engine;
mod events;
mod finish;
mod job;
mod journal;
mod merge;
mod queue;
mod shard;
mod worker;

pub use engine::EVENTS_PER_CPU_SECOND;
pub use finish::write_results;
pub use job::run_trials;
pub use journal::this_build;
pub use merge::{Shards, gather};
pub use shard::Shard;
