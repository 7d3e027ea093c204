//! Running a scenario's trials: in parallel, in shards, and on after an interruption.

mod args;
mod engine;
mod events;
mod finish;
mod journal;
mod memory;
mod merge;
mod notes;
mod pool;
mod progress;
mod queue;
mod shard;
mod stop;
mod worker;

pub use args::{WorkArgs, cores};
pub use engine::{EVENTS_PER_CPU_SECOND, Engine};
pub use finish::{Showing, present, write_results};
pub use journal::{Plan, this_build};
pub use merge::gather;
pub use notes::Notes;
pub use pool::Job;
pub use progress::{Meter, Progress};
pub use shard::Shard;
pub use stop::{is_requested as is_interrupted, request as interrupt, watch_for_ctrl_c};
