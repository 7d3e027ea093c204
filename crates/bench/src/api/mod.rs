//! What other programs and the commands call: running a scenario, and its results.

mod advice;
mod calls;
mod results;
mod table;

pub use advice::{advise, advise_then};
pub use calls::{durability, durability_then, load_code, merge_then, parse_time, run, run_then};
pub use results::Results;
pub use table::{Column, Table};
