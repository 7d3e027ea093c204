//! What every other part uses: errors, quantities with their units, and the terminal.

pub mod console;
pub mod error;
pub mod output;
pub mod units;
