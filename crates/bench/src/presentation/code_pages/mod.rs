//! The pages that `lrcsim code` and `lrcsim find` print.

mod candidates;
mod costs;
mod json;
mod named;
mod near;
mod page;
mod paper;
mod profile;
mod search;
mod steps;
mod table;
mod words;

pub use candidates::FAMILIES;
pub use json::{as_json, found_as_json, matches_as_json};
pub use named::Named;
pub use near::{Match, closest_codes};
pub use page::page;
pub use paper::paper_tables;
pub use profile::profile_table;
pub use search::{Found, Limits, best_codes};
pub use steps::Repair;
pub use table::{found_table, matches_table, side_by_side};
