//! The `rare-event` method: splitting with forced failures, on the simulation itself.
//!
//! A lost stripe has a *story*: the failures that hit it since it was last out of trouble. The
//! chance of any loss is a sum over stories. A round runs a plain trial and forces first failures
//! on copies of it (`roots`). Each copy runs on until the stripes that they hit are mended
//! (`episode`, `trial`). A further failure is forced into that stretch, weighted by how likely it
//! really was (`windows`, `aim`, `unit_sampler`), and so on, each time keeping more copies of the branches
//! that are nearer to loss (`splitting`). The `guide` to nearness changes the variance only.
//! docs/durability.md has the argument.

mod aim;
mod blind_spots;
mod corrections;
mod cost;
mod episode;
mod explorer;
mod guide;
mod odds;
mod pick;
mod roles;
mod root_times;
mod roots;
mod search;
mod splitting;
mod tally;
mod trial;
mod unit_sampler;
mod windows;

pub(crate) use cost::{events, memory};
pub use search::{Findings, Search};
