//! The durability methods over all of a scenario's codes and sweep points.

mod answer;
mod cheapest;
mod csv;
mod estimate;
mod kinds;
mod limits;
mod saved;
mod searches;
mod table;

pub use cheapest::Choice;
pub use estimate::{cost, estimate};

use crate::execution::options::Method;
use answer::Answer;
use kinds::kinds_counted;
use limits::Limits;
use saved::Saved;
