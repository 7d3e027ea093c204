//! Quantities as people type and read them.

mod bytes;
mod distribution;
mod format;
mod number;
#[cfg(test)]
mod tests;
mod time;

pub use bytes::{parse_bandwidth, parse_size};
pub use distribution::{parse_distribution, parse_popularity};
pub use format::{format_bytes, format_count, format_number, format_seconds};
pub use number::{parse_number, parse_share};
pub use time::{parse_duration, parse_rate};

/// Why some text is not the quantity that was wanted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{problem}; {fix}")]
pub struct UnitError {
    pub problem: String,
    pub fix: String,
}

impl UnitError {
    pub fn new(problem: impl Into<String>, fix: impl Into<String>) -> Self {
        Self { problem: problem.into(), fix: fix.into() }
    }
}
