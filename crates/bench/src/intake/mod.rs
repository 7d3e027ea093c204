//! What comes in: scenarios, and the tables, listings and traces that they name.

#[cfg(test)]
mod fuzz;
pub mod input;
pub mod listings;
pub mod scenario;
pub mod trace;
