//! The measured columns of trials.csv and summary.csv. A new metric is one line here.

use super::times::Times;
use super::trial::{READ, REPAIR, SERVICE, Trial};

/// The sizes of a case, in bytes, that some measures are relative to.
#[derive(Clone, Copy)]
pub struct Scale {
    pub chunk: f64,
    pub user: f64,
}

pub struct Measure {
    pub name: &'static str,
    pub rule: Rule,
    /// Whether summary.csv has `NAME_ci95`.
    pub has_interval: bool,
}

/// How a trial gives a figure, and how those of many trials become one.
#[derive(Clone, Copy)]
pub enum Rule {
    /// The mean over the trials that have it.
    Mean(fn(&Trial) -> Option<f64>),
    /// The total of the first over the total of the second.
    Ratio(fn(&Trial, Scale) -> (f64, f64)),
    /// A quantile of one kind of time, from the merged histogram.
    Quantile(usize, f64, fn(&Times) -> f64),
}

impl Rule {
    /// One trial's part, as a numerator and a denominator.
    pub fn of(self, trial: &Trial, scale: Scale) -> Option<(f64, f64)> {
        match self {
            Self::Mean(value) => Some((value(trial)?, 1.0)),
            Self::Ratio(parts) => Some(parts(trial, scale)),
            Self::Quantile(kind, _, value) => Some((value(trial.times[kind].as_ref()?), 1.0)),
        }
    }
}

const fn main(name: &'static str, rule: Rule) -> Measure {
    Measure { name, rule, has_interval: true }
}

const fn minor(name: &'static str, rule: Rule) -> Measure {
    Measure { name, rule, has_interval: false }
}

macro_rules! count {
    ($rank:ident, $field:ident) => {
        $rank(stringify!($field), Rule::Mean(|trial| Some(trial.counts.$field as f64)))
    };
}

fn total_time(trial: &Trial, kind: usize) -> (f64, f64) {
    trial.times[kind]
        .map_or((0.0, 0.0), |times| (times.mean * times.count as f64, times.count as f64))
}

#[rustfmt::skip]
pub const MEASURES: &[Measure] = &[
    count!(minor, crashes),
    count!(minor, outages),
    count!(minor, corruptions),
    count!(main, chunks_repaired),
    count!(main, repairs_local),
    count!(main, repairs_decoded),
    count!(minor, repairs_verified),
    count!(minor, repairs_hedged),
    count!(minor, repairs_replanned),
    count!(minor, chunks_pending),
    count!(minor, chunks_without_home),
    count!(main, repair_read_bytes),
    count!(main, wasted_bytes),
    count!(main, network_bytes),
    count!(main, cross_rack_bytes),
    main("reads_per_repair", Rule::Ratio(|trial, scale| {
        (trial.counts.repair_read_bytes as f64 / scale.chunk, trial.counts.chunks_repaired as f64)
    })),
    main("repair_read_per_user_byte", Rule::Ratio(|trial, scale| {
        (trial.counts.repair_read_bytes as f64, scale.user)
    })),
    main("repair_mean_s", Rule::Ratio(|trial, _| total_time(trial, REPAIR))),
    main("repair_p50_s", Rule::Quantile(REPAIR, 0.5, |times| times.p50)),
    main("repair_p99_s", Rule::Quantile(REPAIR, 0.99, |times| times.p99)),
    minor("repair_max_s", Rule::Quantile(REPAIR, 1.0, |times| times.max)),
    main("service_p50_s", Rule::Quantile(SERVICE, 0.5, |times| times.p50)),
    main("service_p99_s", Rule::Quantile(SERVICE, 0.99, |times| times.p99)),
    main("recovery_s", Rule::Mean(|trial| trial.recovery)),
    count!(main, stripes_lost),
    minor("first_loss_s", Rule::Mean(|trial| trial.first_loss)),
    main("unavailable_stripe_s", Rule::Mean(|trial| Some(trial.unavailable_stripe_seconds))),
    count!(minor, reads),
    count!(main, reads_degraded),
    count!(main, reads_failed),
    count!(minor, reads_hedged),
    count!(minor, reads_spread),
    count!(minor, reads_unfinished),
    count!(main, read_bytes),
    main("read_mean_s", Rule::Ratio(|trial, _| total_time(trial, READ))),
    main("read_p50_s", Rule::Quantile(READ, 0.5, |times| times.p50)),
    main("read_p99_s", Rule::Quantile(READ, 0.99, |times| times.p99)),
    main("read_p999_s", Rule::Quantile(READ, 0.999, |times| times.p999)),
    minor("elapsed_s", Rule::Mean(|trial| Some(trial.elapsed))),
    minor("machine_bound", Rule::Mean(|trial| trial.machine_bound.map(f64::from))),
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_count_has_a_column() {
        let counts = serde_json::to_value(lrcsim_cluster::Counts::default()).unwrap();
        for field in counts.as_object().unwrap().keys() {
            assert!(MEASURES.iter().any(|measure| measure.name == field), "{field}");
        }
    }
}
