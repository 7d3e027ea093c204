//! Chances of loss too small for plain trials to see.

mod answer;
mod footprint;
mod hindrance;
mod homes;
mod magnitude;
mod markov;
mod rare;
mod room;
mod steadiness;
mod stopwatch;

pub use answer::{Bound, Durability, Status};
pub use magnitude::Magnitude;
pub(crate) use markov::markov;
pub use rare::{Findings, Search};
pub(crate) use rare::{events as search_events, memory as search_memory};
