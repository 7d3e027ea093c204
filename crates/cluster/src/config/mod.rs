//! What to simulate. Fields are named after the scenario keys that set them.

mod check;
mod check_data;
mod check_failure;
mod cluster;
mod data;
mod error;
mod experiment;
mod failure;
mod group_map;
mod inventory;
mod policy;
mod require;

pub(crate) use check::check;
pub use cluster::{Cluster, Sharing};
pub use data::{Amount, Data, Groups, MinSize, Placement};
pub use error::ConfigError;
pub use experiment::Config;
pub use failure::{
    Burst, Failure, FailureKind, Scope, Trace, TraceInterval, TracePlace, TraceUnit, When,
};
pub use group_map::{GroupMap, MappedGroup};
pub use inventory::{Inventory, InventoryDisk};
pub use policy::{Choose, Destination, Order, Plan, Popularity, Reads, Repair, Route};
pub(crate) use require::LONGEST_TRIAL;
