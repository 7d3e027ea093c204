//! What every other part uses: errors, the monitor, quantities with their units, and files.

pub mod console;
pub mod error;
pub mod monitor;
pub mod output;
pub mod units;
