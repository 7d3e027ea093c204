//! The durability methods over all of a scenario's codes and sweep points.

mod answer;
mod believed;
mod cheapest;
mod csv;
mod estimate;
mod limits;
mod saved;
mod searches;
mod table;

pub(super) use believed::believed;
pub use cheapest::Choice;
pub use estimate::{cost, estimate};

use crate::execution::options::Method;
use answer::Answer;
pub(super) use limits::DEFAULT_TIME;
use limits::Limits;
use saved::Saved;
