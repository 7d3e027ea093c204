//! What the columns of results mean.

use crate::input::simplified;
use crate::units::{format_bytes, format_number, format_seconds};

/// Not a column: `repairs_local` over `chunks_repaired`.
pub const LOCAL_SHARE: &str = "local_share";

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

pub struct Measure {
    pub column: &'static str,
    /// Names its plot's files.
    pub slug: &'static str,
    pub title: &'static str,
    pub axis: &'static str,
    pub quantity: Quantity,
}

const fn measure(words: [&'static str; 4], quantity: Quantity) -> Measure {
    let [column, slug, title, axis] = words;
    Measure { column, slug, title, axis, quantity }
}

/// The measures that get a plot and a verdict. Less is better in all but [`LOCAL_SHARE`].
#[rustfmt::skip]
pub const MEASURES: [Measure; 15] = {
    use Quantity::{Bytes, Plain, Probability, Seconds, Share};
    [
        measure(["repair_read_bytes", "repair-traffic", "Repair traffic",
                 "Read for repairs, per trial"], Bytes),
        measure(["reads_per_repair", "reads-per-repair", "Chunks read per repair",
                 "Chunks read per chunk rebuilt"], Plain),
        measure([LOCAL_SHARE, "local-repairs", "Repairs from a local set",
                 "Share of repairs"], Share),
        measure(["cross_rack_bytes", "cross-rack-traffic", "Cross-rack traffic",
                 "Moved between racks, per trial"], Bytes),
        measure(["wasted_bytes", "wasted-traffic", "Wasted traffic",
                 "Read and not used, per trial"], Bytes),
        measure(["repair_p99_s", "repair-p99", "Repair time, 99th percentile",
                 "Failure to rebuilt chunk"], Seconds),
        measure(["service_p99_s", "service-p99", "Service time, 99th percentile",
                 "First read to rebuilt chunk"], Seconds),
        measure(["recovery_s", "recovery", "Recovery time",
                 "First failure to last rebuilt chunk"], Seconds),
        measure(["read_p50_s", "read-p50", "Read latency, median",
                 "Time to serve a read"], Seconds),
        measure(["read_p99_s", "read-p99", "Read latency, 99th percentile",
                 "Time to serve a read"], Seconds),
        measure(["read_p999_s", "read-p999", "Read latency, 99.9th percentile",
                 "Time to serve a read"], Seconds),
        measure(["reads_failed", "failed-reads", "Failed reads",
                 "Reads not served, per trial"], Plain),
        measure(["unavailable_stripe_s", "unavailability", "Unavailable stripe-seconds",
                 "Stripe-seconds, per trial"], Plain),
        measure(["stripes_lost", "stripes-lost", "Stripes lost",
                 "Stripes lost per trial"], Plain),
        measure(["loss_probability", "loss-probability", "Chance of data loss",
                 "Probability of any loss"], Probability),
    ]
};

impl Measure {
    /// The column that counts the work left undone, which this measure does not see.
    pub fn flattered_by(&self) -> Option<&'static str> {
        match self.column {
            "read_p50_s" | "read_p99_s" | "read_p999_s" => Some("reads_failed"),
            "reads_failed" | "unavailable_stripe_s" | "stripes_lost" | "loss_probability" => None,
            _ => Some("stripes_lost"),
        }
    }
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
            Self::Share => format!("{}%", format_number(100.0 * value)),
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
            Self::Share => ("%".into(), 0.01),
            Self::Plain | Self::Whole | Self::Probability => (String::new(), 1.0),
        }
    }
}
