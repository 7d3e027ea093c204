//! Scenario files: what to simulate, with which codes, over which sweep.

mod assumptions;
mod builder;
mod cases;
mod check;
mod codes;
mod completion;
mod config;
mod edit;
mod failures;
mod idle;
mod inputs;
mod keys;
mod kind;
mod layers;
mod loader;
mod numbers;
mod own_cluster;
mod resolved;
mod schema;
mod section;
mod suggest;
mod sweep;
mod targets;
#[cfg(test)]
mod tests;
mod traces;
mod tree;
mod vary;

pub use assumptions::Assumption;
pub use builder::ScenarioBuilder;
pub use cases::{Case, NamedCode, Scenario};
pub use completion::Completed;
pub use inputs::INPUTS_FOLDER;
pub use keys::FORMAT;
pub use schema::json_schema;
pub use vary::VARIED;
