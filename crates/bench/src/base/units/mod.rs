//! Quantities as people type and read them.

mod bytes;
mod distribution;
mod error;
mod format;
mod number;
#[cfg(test)]
mod tests;
mod time;
mod width;

pub use bytes::{parse_bandwidth, parse_size};
pub use distribution::{parse_distribution, parse_popularity};
pub use error::UnitError;
pub use format::{format_bytes, format_count, format_number, format_seconds};
pub use number::{parse_number, parse_share};
pub use time::{parse_duration, parse_rate};
pub use width::{in_ascii_width, to_ascii_width};

type Parser = fn(&str) -> Option<f64>;

/// Each kind of quantity: how the name of a column of its numbers ends, and how its text is read.
pub const QUANTITIES: [(&str, Parser); 5] = [
    ("_share", |text| parse_share(text).ok()),
    ("_s", |text| Some(parse_duration(text).ok()?.as_secs_f64())),
    ("_bytes", |text| Some(parse_size(text).ok()?.0 as f64)),
    ("_bytes_per_s", |text| Some(parse_bandwidth(text).ok()?.0)),
    ("_per_s", |text| parse_rate(text).ok()),
];
