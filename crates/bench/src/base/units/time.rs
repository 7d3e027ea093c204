//! Lengths of time, and events per length of time.

use std::time::Duration;

use super::number::{missing_unit, split_number, too_large};
use super::{UnitError, in_ascii_width};

const SECOND: u64 = 1_000_000_000;
const DAY: u64 = 86_400 * SECOND;

/// Nanoseconds in the named unit.
fn unit_nanos(unit: &str) -> Result<u64, UnitError> {
    let lower = unit.to_lowercase();
    if unit == "M" || matches!(lower.as_str(), "mo" | "month" | "months") {
        return Err(UnitError::new(
            format!("`{unit}` may mean months, which differ in length"),
            "write days (\"30d\"), or \"min\" for minutes",
        ));
    }
    Ok(match lower.as_str() {
        "ns" | "nsec" | "nanosecond" | "nanoseconds" => 1,
        "us" | "µs" | "μs" | "usec" | "microsecond" | "microseconds" => 1_000,
        "ms" | "msec" | "millisecond" | "milliseconds" => 1_000_000,
        "s" | "sec" | "secs" | "second" | "seconds" => SECOND,
        "m" | "min" | "mins" | "minute" | "minutes" => 60 * SECOND,
        "h" | "hr" | "hrs" | "hour" | "hours" => 3_600 * SECOND,
        "d" | "day" | "days" => DAY,
        "w" | "wk" | "week" | "weeks" => 7 * DAY,
        "y" | "yr" | "yrs" | "year" | "years" => 365 * DAY,
        _ => {
            return Err(UnitError::new(
                format!("`{unit}` is not a unit of time"),
                "use ns, us, ms, s, min, h, d, w or y",
            ));
        }
    })
}

/// `2:03:04`, or with days in front as Slurm's `1-02:03:04` and `1-02:03`, in nanoseconds.
fn clock_nanos(text: &str) -> Option<u128> {
    let (days, clock) =
        text.split_once('-').map_or((None, text), |(days, rest)| (Some(days), rest));
    let whole = |digits: &str| digits.parse::<u32>().ok().map(u128::from);
    let (hours, minutes, seconds) = match clock.split(':').collect::<Vec<_>>()[..] {
        [hours, minutes, seconds] => (hours, minutes, seconds),
        [hours, minutes] if days.is_some() => (hours, minutes, "0"),
        _ => return None,
    };
    let hours = whole(hours).filter(|&hours| days.is_none() || hours < 24)?;
    let minutes = whole(minutes).filter(|&minutes| minutes < 60)?;
    let seconds =
        seconds.replace(',', ".").parse().ok().filter(|s: &f64| (0.0..60.0).contains(s))?;
    let minutes = (days.map_or(Some(0), whole)? * 24 + hours) * 60 + minutes;
    Some(minutes * 60 * u128::from(SECOND) + (seconds * 1e9).round() as u128)
}

/// `200us`, `15 minutes`, `1h30m`, `1-02:03:04`, `10y`. A year is 365 days.
pub fn parse_duration(text: &str) -> Result<Duration, UnitError> {
    let text = &in_ascii_width(text);
    let mut nanos = 0_u128;
    let mut rest = text.trim();
    loop {
        // Python writes `1 day, 2:03:04`.
        if let Some(clock) = clock_nanos(rest) {
            nanos = nanos.saturating_add(clock);
            break;
        }
        let (number, after) = split_number(rest, "15min")?;
        let letters = after.find(|c: char| !c.is_alphabetic());
        let (unit, after) = after.split_at(letters.unwrap_or(after.len()));
        if unit.is_empty() && after.contains(':') {
            return Err(UnitError::new(
                format!("`{text}` is not hours:minutes:seconds"),
                "write all three, as in 1:30:00 or with days 1-02:30:00; or use units, as in 1h30m",
            ));
        }
        if unit.is_empty() {
            return Err(missing_unit(text, "\"30s\", \"15min\" or \"1h30m\""));
        }
        // Apart, because years of nanoseconds do not fit in a float exactly.
        let unit = unit_nanos(unit)?;
        let whole = (number as u128).saturating_mul(unit.into());
        let fraction = (number.fract() * unit as f64).round() as u128;
        if number > 0.0 && whole == 0 && fraction == 0 {
            return Err(UnitError::new(
                format!("`{text}` is shorter than the clock's step"),
                "use \"1ns\" or more",
            ));
        }
        nanos = nanos.saturating_add(whole).saturating_add(fraction);
        rest = after.trim_start_matches(|c: char| c.is_whitespace() || c == ',');
        if rest.is_empty() {
            break;
        }
    }
    let seconds = u64::try_from(nanos / u128::from(SECOND)).map_err(|_| too_large(text))?;
    Ok(Duration::new(seconds, (nanos % u128::from(SECOND)) as u32))
}

/// Splits `10 GB/s` or `10 GB per second` into `GB` and the seconds in the unit of time.
pub(super) fn split_per_time(unit: &str) -> Result<Option<(&str, f64)>, UnitError> {
    let Some((what, time)) = unit.split_once('/').or_else(|| unit.split_once("per ")) else {
        return Ok(None);
    };
    let seconds = unit_nanos(time.trim())? as f64 / SECOND as f64;
    Ok(Some((what.trim(), seconds)))
}

/// `50/s`, `3000 per minute` or `50 Hz`, as events per second.
pub fn parse_rate(text: &str) -> Result<f64, UnitError> {
    let text = &in_ascii_width(text);
    let (number, unit) = split_number(text, "50/s")?;
    match split_per_time(unit)? {
        Some(("" | "reads" | "ops" | "req" | "requests", seconds)) => {
            Some(number / seconds).filter(|rate| rate.is_finite()).ok_or_else(|| too_large(text))
        }
        None if matches!(unit.to_lowercase().as_str(), "hz" | "iops") => Ok(number),
        None if unit.is_empty() => Err(missing_unit(text, "\"50/s\"")),
        _ => Err(UnitError::new(
            format!("`{text}` is not a number of reads per unit of time"),
            "write it like \"50/s\" or \"3000/min\"",
        )),
    }
}
