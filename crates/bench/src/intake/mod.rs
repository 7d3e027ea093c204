//! What comes in: scenarios, and the tables, listings and traces that they name.

pub mod bundled;
#[cfg(test)]
mod fuzz;
pub mod input;
pub mod listings;
pub mod scenario;
pub mod system;
pub mod trace;
