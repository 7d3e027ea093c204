//! Units of time, on their own and in the names of columns.

use crate::base::units::parse_duration;
use crate::intake::input::bracketed;

/// Splits a header such as `start (h)` or `downtime_minutes` into its name and its unit.
pub fn split_unit(header: &str) -> Option<(&str, i128)> {
    let with_unit = |(name, unit): (_, &str)| Some((name, unit_nanos(&unit.to_lowercase())?));
    let (bare, inside) = bracketed(header).unwrap_or((header, ""));
    let suffixed = bare.rsplit_once(['_', ' ', '-']).and_then(with_unit);
    let name = suffixed.map_or(bare, |(name, _)| name);
    with_unit((name, inside)).or(suffixed)
}

pub fn unit_nanos(unit: &str) -> Option<i128> {
    let unit = unit.trim();
    let one = parse_duration(&format!("1{unit}")).ok()?;
    unit.chars().all(char::is_alphabetic).then_some(one.as_nanos() as i128)
}
