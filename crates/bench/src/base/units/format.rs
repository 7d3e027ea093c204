//! Quantities to three significant digits, for people to read.

/// `0.0734`, `2`, `12.3`, `1,234`, `3.1e-12`.
pub fn format_number(value: f64) -> String {
    let size = value.abs();
    if value == 0.0 {
        "0".into()
    } else if !(1e-3..1e9).contains(&size) {
        let scientific = format!("{value:.2e}");
        match scientific.split_once('e') {
            Some((mantissa, exponent)) => format!("{}e{exponent}", trim_zeros(mantissa)),
            None => scientific,
        }
    } else if size >= 99.95 {
        let sign = if value < 0.0 { "-" } else { "" };
        format!("{sign}{}", format_count(size.round() as u64))
    } else {
        let decimals = (2.0 - size.log10().floor()) as usize;
        trim_zeros(&format!("{value:.decimals$}")).into()
    }
}

fn trim_zeros(decimal: &str) -> &str {
    decimal.trim_end_matches('0').trim_end_matches('.')
}

/// `1,234,567`.
pub fn format_count(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", format_count(count / 1000), count % 1000),
    }
}

/// In the first unit that keeps the number below that unit's ceiling.
fn in_units(value: f64, units: &[(&str, f64, f64)], last: (&str, f64)) -> String {
    let (name, size) = units
        .iter()
        .find(|(_, size, ceiling)| value.abs() / size < *ceiling)
        .map_or(last, |&(name, size, _)| (name, size));
    format!("{} {name}", format_number(value / size))
}

/// `250 us`, `61.5 s`, `15 min`, `3.2 d`.
pub fn format_seconds(seconds: f64) -> String {
    if seconds == 0.0 {
        return "0 s".into();
    }
    let units = [
        ("ns", 1e-9, 999.5),
        ("us", 1e-6, 999.5),
        ("ms", 1e-3, 999.5),
        ("s", 1.0, 120.0),
        ("min", 60.0, 120.0),
        ("h", 3_600.0, 48.0),
        ("d", 86_400.0, 365.0),
    ];
    in_units(seconds, &units, ("y", 365.0 * 86_400.0))
}

/// `200 MB`, `1.5 TB`: in powers of 1000.
pub fn format_bytes(bytes: f64) -> String {
    let units = [
        ("B", 1.0, 999.5),
        ("kB", 1e3, 999.5),
        ("MB", 1e6, 999.5),
        ("GB", 1e9, 999.5),
        ("TB", 1e12, 999.5),
        ("PB", 1e15, 999.5),
    ];
    in_units(bytes, &units, ("EB", 1e18))
}
