//! The kinds of number in results, and how each is written.

use crate::base::units::{format_bytes, format_count, format_number, format_seconds};
use crate::intake::input::simplified;

/// Below this, a percentage has too many zeros to read.
const SMALL_SHARE: f64 = 1e-4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Quantity {
    #[default]
    Plain,
    /// Only whole numbers get ticks.
    Whole,
    Seconds,
    Bytes,
    BytesPerSecond,
    Overhead,
    Probability,
    /// From 0 to 1, shown as a percentage.
    Share,
}

impl Quantity {
    /// Reads the unit off a column's name, and gives the name without it.
    pub fn of_column(name: &str) -> (&str, Self) {
        let snake_case = name.to_ascii_lowercase().replace(' ', "_");
        let is_other_rate = ["per", "stripe", "kb", "mb", "gb", "mib", "gib", "bytes"]
            .map(|unit| format!("_{unit}_s"));
        let suffixes = [
            ("_bytes_per_s", Self::BytesPerSecond),
            ("_bytes", Self::Bytes),
            ("_s", Self::Seconds),
        ];
        for (suffix, quantity) in suffixes {
            if quantity == Self::Seconds
                && is_other_rate.iter().any(|unit| snake_case.ends_with(unit))
            {
                break;
            }
            if let Some(bare) = snake_case.strip_suffix(suffix) {
                return (&name[..bare.len()], quantity);
            }
        }
        let quantity = match simplified(name).as_str() {
            "overhead" => Self::Overhead,
            "seconds" => Self::Seconds,
            "lossprobability" | "fatalshare" => Self::Probability,
            "n" | "k" | "d" | "locality" | "availability" | "trial" | "node" | "rack"
            | "lostchunks" => Self::Whole,
            _ => Self::Plain,
        };
        (name, quantity)
    }

    pub fn format(self, value: f64) -> String {
        match self {
            Self::Seconds => format_seconds(value),
            Self::Bytes => format_bytes(value),
            Self::BytesPerSecond => format!("{}/s", format_bytes(value)),
            Self::Overhead => format!("{}×", format_number(value)),
            Self::Share if value > 0.0 && value < SMALL_SHARE => one_in_many(value),
            Self::Share => match format_number(100.0 * value).as_str() {
                "100" if value < 1.0 => ">99.9%".into(),
                number => format!("{number}%"),
            },
            Self::Plain | Self::Whole | Self::Probability => format_number(value),
        }
    }

    /// The unit for an axis with values of this size, and how large the unit is.
    pub fn unit_for(self, size: f64) -> (String, f64) {
        const TIMES: [(&str, f64); 7] = [
            ("µs", 1e-6),
            ("ms", 1e-3),
            ("s", 1.0),
            ("min", 60.0),
            ("h", 3_600.0),
            ("days", 86_400.0),
            ("years", 365.0 * 86_400.0),
        ];
        const SIZES: [(&str, f64); 6] =
            [("B", 1.0), ("kB", 1e3), ("MB", 1e6), ("GB", 1e9), ("TB", 1e12), ("PB", 1e15)];
        let pick = |units: &[(&str, f64)], per: &str| {
            let fitting = units.iter().rfind(|(_, unit)| size >= 2.0 * unit);
            let (name, unit) = fitting.unwrap_or(&units[0]);
            (format!("{name}{per}"), *unit)
        };
        match self {
            Self::Seconds if size == 0.0 => ("s".into(), 1.0),
            Self::Seconds => pick(&TIMES, ""),
            Self::Bytes => pick(&SIZES, ""),
            Self::BytesPerSecond => pick(&SIZES, "/s"),
            Self::Overhead => ("bytes stored per user byte".into(), 1.0),
            Self::Share => match size {
                1e-7..SMALL_SHARE => ("per million".into(), 1e-6),
                f64::MIN_POSITIVE..1e-7 => ("per billion".into(), 1e-9),
                _ => ("%".into(), 0.01),
            },
            Self::Plain | Self::Whole | Self::Probability => (String::new(), 1.0),
        }
    }
}

/// `5 in 100,000`, `2 in 100 million`.
fn one_in_many(share: f64) -> String {
    let rounded = format!("{share:.0e}");
    let (count, zeros) = rounded.split_once("e-").expect("the share is small");
    let zeros: u32 = zeros.parse().expect("an exponent is a whole number");
    let many = match (zeros / 3, zeros % 3) {
        (..2, _) => format_count(10_u64.pow(zeros)),
        (thousands @ 2..5, rest) => {
            let name = ["million", "billion", "trillion"][thousands as usize - 2];
            format!("{} {name}", ["a", "10", "100"][rest as usize])
        }
        _ => format!("10^{zeros}"),
    };
    format!("{count} in {many}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_share_is_so_many_in_a_round_number() {
        for (share, text) in [
            (0.0, "0%"),
            (2.5e-4, "0.025%"),
            (5e-5, "5 in 100,000"),
            (9.7e-7, "1 in a million"),
            (1.88e-8, "2 in 100 million"),
            (3e-13, "3 in 10 trillion"),
            (4e-20, "4 in 10^20"),
        ] {
            assert_eq!(Quantity::Share.format(share), text);
        }
    }
}
