//! Sizes and bandwidths.

use lrcsim_cluster::{Bandwidth, ByteSize};

use super::number::{missing_unit, split_number, too_large};
use super::time::split_per_time;
use super::{UnitError, in_ascii_width};

const PREFIXES: [(&str, &str); 6] = [
    ("kilo", "kibi"),
    ("mega", "mebi"),
    ("giga", "gibi"),
    ("tera", "tebi"),
    ("peta", "pebi"),
    ("exa", "exbi"),
];

/// The factor that a prefix such as `m`, `mi` or `mega` stands for.
fn prefix_factor(prefix: &str) -> Option<f64> {
    if prefix.is_empty() {
        return Some(1.0);
    }
    (1..).zip(PREFIXES).find_map(|(power, (decimal, binary))| {
        let letter = &decimal[..1];
        if prefix == letter || prefix == decimal {
            Some(1000_u64.pow(power) as f64)
        } else if prefix.strip_suffix('i') == Some(letter) || prefix == binary {
            Some(1024_u64.pow(power) as f64)
        } else {
            None
        }
    })
}

/// Bytes in the named unit. Only the case of a lone `b` matters.
fn unit_bytes(unit: &str) -> Result<f64, UnitError> {
    let lower = unit.to_lowercase();
    let singular = lower.strip_suffix('s').unwrap_or(&lower);
    let with = |word| singular.strip_suffix(word).and_then(prefix_factor);
    if let Some(factor) = with("byte") {
        return Ok(factor);
    }
    if let Some(factor) = with("bit") {
        return Ok(factor / 8.0);
    }
    match lower.strip_suffix('b').and_then(prefix_factor) {
        Some(factor) if unit.ends_with('B') => Ok(factor),
        // Someone who types no capitals at all may mean either.
        Some(_) if unit == lower => {
            let prefix = unit[..unit.len() - 1].to_uppercase().replace('I', "i");
            Err(bits_or_bytes(unit, &prefix, ""))
        }
        Some(factor) => Ok(factor / 8.0),
        None if unit.len() == 1 && prefix_factor(&lower).is_some() => {
            let letter = unit.to_uppercase();
            Err(UnitError::new(
                format!("`{unit}` may count in powers of 1000 or of 1024"),
                format!("write {letter}B for 1000 or {letter}iB for 1024"),
            ))
        }
        None => Err(UnitError::new(
            format!("`{unit}` is not a unit of size"),
            "use B, kB, MB, GB, TB, PB (powers of 1000), KiB, MiB, GiB, TiB, PiB (of 1024), \
             or Mbit, Gbit",
        )),
    }
}

fn bits_or_bytes(unit: &str, prefix: &str, suffix: &str) -> UnitError {
    UnitError::new(
        format!("`{unit}` may mean bits or bytes"),
        format!("write {prefix}B{suffix} for bytes or {prefix}bit{suffix} for bits"),
    )
}

/// `64MiB`, `100 MB`, `1.5 terabytes`.
pub fn parse_size(text: &str) -> Result<ByteSize, UnitError> {
    let text = &in_ascii_width(text);
    let (number, unit) = split_number(text, "64 MiB")?;
    if unit.is_empty() {
        return Err(missing_unit(text, "\"64 MiB\" or \"10 TB\""));
    }
    let bytes = (number * unit_bytes(unit)?).round();
    if bytes >= u64::MAX as f64 {
        return Err(too_large(text));
    }
    Ok(ByteSize(bytes as u64))
}

/// `10Gbps`, `10 Gbit/s`, `25 GbE`, `1.25GB/s`, `2 TB/day`.
pub fn parse_bandwidth(text: &str) -> Result<Bandwidth, UnitError> {
    let text = &in_ascii_width(text);
    let (number, unit) = split_number(text, "10 Gbit/s")?;
    let examples = "\"10 Gbit/s\" or \"200 MB/s\"";
    let per_second = if let Some((size, seconds)) = split_per_time(unit)? {
        unit_bytes(size)? / seconds
    } else if ["gbe", "gige", "ge"].contains(&unit.to_lowercase().as_str()) {
        unit_bytes("Gbit")?
    } else if let Some(prefix) = unit.strip_suffix("bps") {
        unit_bytes(&format!("{prefix}bit"))?
    } else if let Some(size) = unit.strip_suffix("ps") {
        unit_bytes(size)?
    } else if let Some(prefix) = unit.strip_suffix("BPS") {
        return Err(bits_or_bytes(unit, prefix, "/s"));
    } else if unit.is_empty() {
        return Err(missing_unit(text, examples));
    } else {
        return Err(UnitError::new(
            format!("`{text}` is not a size per unit of time"),
            format!("write it like {examples}"),
        ));
    };
    Some(Bandwidth(number * per_second))
        .filter(|bandwidth| bandwidth.0.is_finite())
        .ok_or_else(|| too_large(text))
}
