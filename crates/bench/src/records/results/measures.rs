//! Every measure: its column, its names, its unit and how trials are pooled. A new one is one
//! entry here.

use super::quantity::Quantity::{self, Bytes, Plain, Probability, Seconds, Share};
use super::times::Times;
use super::trial::{Layout, READ, REPAIR, SERVICE, Trial};

/// The sizes of a case, in bytes, that some measures are relative to.
#[derive(Clone, Copy)]
pub struct Scale {
    pub chunk: f64,
    pub user: f64,
}

pub struct Measure {
    pub column: &'static str,
    pub title: &'static str,
    /// Within a sentence.
    pub noun: &'static str,
    pub quantity: Quantity,
    pub rule: Rule,
    /// Whether summary.csv has `COLUMN_ci95`.
    pub has_interval: bool,
    pub undone: Undone,
    /// Over its column in the terminal, in one or two lines.
    pub heading: &'static str,
    /// Names its plot's files.
    pub slug: &'static str,
    pub axis: &'static str,
}

/// What makes a mean over trials a lower bound. Distributions of times tell for themselves.
#[derive(Clone, Copy)]
pub enum Undone {
    Nothing,
    /// Incidents that the trial's end cut short.
    Incidents,
    /// Rebuilds that it cut short.
    Rebuilds,
    /// Incidents cut short, with many chunks still to rebuild.
    Repairs,
}

/// How a trial gives a figure, and how those of many trials become one.
#[derive(Clone, Copy)]
pub enum Rule {
    /// The mean over the trials that have it.
    Mean(fn(&Trial) -> Option<f64>),
    /// A trial's mean over its rebuilds, pooled over all trials' rebuilds.
    PerRebuild(fn(&Trial) -> Option<f64>),
    /// The total of the first over the total of the second.
    Ratio(fn(&Trial, Scale) -> (f64, f64)),
    /// The mean of one kind of time, over all trials' samples.
    MeanTime(usize),
    /// A quantile of one kind of time, from the merged histogram.
    Quantile(usize, f64, fn(&Times) -> f64),
    /// One column as a share of another.
    Share(&'static str, &'static str),
    /// The share of trials that lost a stripe.
    Loss,
}

impl Rule {
    /// One trial's part, as a numerator and a denominator.
    pub fn of(self, trial: &Trial, scale: Scale) -> Option<(f64, f64)> {
        match self {
            Self::Mean(value) => Some((value(trial)?, 1.0)),
            Self::PerRebuild(mean) => {
                let rebuilds = mean(trial).map_or(0.0, |_| trial.rebuilds().0);
                Some((mean(trial).unwrap_or(0.0) * rebuilds, rebuilds))
            }
            Self::Ratio(parts) => Some(parts(trial, scale)),
            Self::MeanTime(kind) => Some(total_time(trial, kind)),
            Self::Quantile(kind, _, value) => Some((value(trial.times[kind].as_ref()?), 1.0)),
            Self::Share(..) | Self::Loss => None,
        }
    }
}

impl Measure {
    pub fn find(column: &str) -> Option<&'static Self> {
        MEASURES.iter().chain(DERIVED).find(|measure| measure.column == column)
    }

    /// For a column that the code names, which must exist.
    pub const fn named(column: &str) -> &'static Self {
        let mut at: usize = 0;
        loop {
            let measure = match at.checked_sub(MEASURES.len()) {
                None => &MEASURES[at],
                Some(past) => &DERIVED[past],
            };
            if measure.column.eq_ignore_ascii_case(column) {
                return measure;
            }
            at += 1;
        }
    }

    /// The column that counts the work left undone, which this measure does not see.
    pub fn flattered_by(&self) -> Option<&'static str> {
        match self.column {
            "read_p50_s" | "read_p99_s" | "read_p999_s" => Some("reads_failed"),
            "reads_failed" | "failed_share" | "unreadable_share" | "unavailable_share" => None,
            "stripes_lost" | "loss_probability" => None,
            _ => Some("stripes_lost"),
        }
    }

    /// Whether it is a total of repair traffic or time.
    pub fn grows_with_repairs(&self) -> bool {
        !matches!(self.undone, Undone::Nothing)
    }

    const fn with_interval(self) -> Self {
        Self { has_interval: true, ..self }
    }

    const fn short_of(self, undone: Undone) -> Self {
        Self { undone, ..self }
    }

    const fn called(self, noun: &'static str) -> Self {
        Self { noun, ..self }
    }

    const fn headed(self, heading: &'static str) -> Self {
        Self { heading, ..self }
    }

    const fn plotted(self, slug: &'static str, axis: &'static str) -> Self {
        Self { slug, axis, ..self }
    }
}

const fn measure(
    column: &'static str,
    title: &'static str,
    quantity: Quantity,
    rule: Rule,
) -> Measure {
    let has_interval = false;
    Measure {
        column,
        title,
        noun: column,
        quantity,
        rule,
        has_interval,
        undone: Undone::Nothing,
        heading: column,
        slug: column,
        axis: title,
    }
}

macro_rules! count {
    ($field:ident, $title:literal, $quantity:ident) => {
        measure(
            stringify!($field),
            $title,
            $quantity,
            Rule::Mean(|trial| Some(trial.counts.$field as f64)),
        )
    };
}

/// A count that the trials of a release lack.
macro_rules! later_count {
    ($field:ident, $title:literal, $quantity:ident) => {
        measure(
            stringify!($field),
            $title,
            $quantity,
            Rule::Mean(|trial| trial.since(Layout::Third, trial.counts.$field as f64)),
        )
    };
}

fn total_time(trial: &Trial, kind: usize) -> (f64, f64) {
    trial.times[kind]
        .map_or((0.0, 0.0), |times| (times.mean * times.count as f64, times.count as f64))
}

/// The columns of trials.csv and summary.csv, in their order. New ones go last.
#[rustfmt::skip]
pub const MEASURES: &[Measure] = &[
    count!(crashes, "Crashes", Plain),
    count!(outages, "Outages", Plain),
    count!(corruptions, "Corrupted chunks", Plain),
    count!(chunks_repaired, "Chunks rebuilt", Plain).with_interval(),
    count!(repairs_local, "Local repairs", Plain).with_interval(),
    count!(repairs_decoded, "Repairs by decoding", Plain).with_interval(),
    count!(repairs_verified, "Verified repairs", Plain),
    count!(repairs_hedged, "Hedged repairs", Plain),
    count!(repairs_replanned, "Replanned repairs", Plain),
    count!(chunks_pending, "Chunks left unrepaired", Plain),
    count!(chunks_without_home, "Chunks with no disk to go to", Plain),
    count!(repair_read_bytes, "Repair traffic", Bytes).with_interval().short_of(Undone::Repairs)
        .called("repair traffic").headed("repair\nread").plotted("repair-traffic", "Read for repairs, per trial"),
    count!(wasted_bytes, "Wasted traffic", Bytes).with_interval()
        .plotted("wasted-traffic", "Read and not used, per trial"),
    count!(network_bytes, "Network traffic", Bytes).with_interval().short_of(Undone::Repairs),
    count!(cross_rack_bytes, "Cross-rack traffic", Bytes).with_interval().short_of(Undone::Repairs)
        .called("cross-rack traffic").headed("cross\nrack").plotted("cross-rack-traffic", "Moved between racks, per trial"),
    measure("reads_per_repair", "Chunks read per repair", Plain, Rule::Ratio(|trial, scale| {
        (trial.counts.repair_read_bytes as f64 / scale.chunk, trial.counts.chunks_repaired as f64)
    })).with_interval()
        .headed("reads/\nrepair").plotted("reads-per-repair", "Chunks read per chunk rebuilt"),
    measure("repair_read_per_user_byte", "Repair traffic per user byte", Plain,
        Rule::Ratio(|trial, scale| (trial.counts.repair_read_bytes as f64, scale.user)))
        .with_interval().short_of(Undone::Repairs),
    measure("repair_mean_s", "Repair time, mean", Seconds, Rule::MeanTime(REPAIR)).with_interval(),
    measure("repair_p50_s", "Repair time, median", Seconds,
        Rule::Quantile(REPAIR, 0.5, |times| times.p50)).with_interval(),
    measure("repair_p99_s", "Repair time, 99th percentile", Seconds,
        Rule::Quantile(REPAIR, 0.99, |times| times.p99)).with_interval()
        .headed("repair\np99").plotted("repair-p99", "Failure to rebuilt chunk"),
    measure("repair_max_s", "Repair time, longest", Seconds,
        Rule::Quantile(REPAIR, 1.0, |times| times.max)),
    measure("service_p50_s", "Service time, median", Seconds,
        Rule::Quantile(SERVICE, 0.5, |times| times.p50)).with_interval(),
    measure("service_p99_s", "Service time, 99th percentile", Seconds,
        Rule::Quantile(SERVICE, 0.99, |times| times.p99)).with_interval()
        .called("p99 service time").headed("service\np99").plotted("service-p99", "First read to rebuilt chunk"),
    measure("recovery_s", "First failure to last rebuilt chunk", Seconds,
        Rule::Mean(|trial| trial.recovery)).with_interval().short_of(Undone::Incidents),
    count!(stripes_lost, "Stripes lost", Plain).with_interval()
        .headed("stripes\nlost").plotted("stripes-lost", "Stripes lost per trial"),
    measure("first_loss_s", "Time of the first loss", Seconds,
        Rule::Mean(|trial| trial.first_loss)),
    measure("unavailable_stripe_s", "Unavailable stripe-seconds", Plain,
        Rule::Mean(|trial| Some(trial.unavailable_stripe_seconds))).with_interval(),
    count!(reads, "Reads", Plain),
    count!(reads_degraded, "Degraded reads", Plain).with_interval(),
    count!(reads_failed, "Failed reads", Plain).with_interval()
        .plotted("failed-reads", "Reads not served, per trial"),
    count!(reads_hedged, "Hedged reads", Plain),
    count!(reads_spread, "Reads spread from a busy chunk", Plain),
    count!(reads_unfinished, "Unfinished reads", Plain),
    count!(read_bytes, "Read traffic", Bytes).with_interval(),
    measure("read_mean_s", "Read latency, mean", Seconds, Rule::MeanTime(READ)).with_interval(),
    measure("read_p50_s", "Read latency, median", Seconds,
        Rule::Quantile(READ, 0.5, |times| times.p50)).with_interval()
        .called("median read latency").headed("read\np50").plotted("read-p50", "Time to serve a read"),
    measure("read_p99_s", "Read latency, 99th percentile", Seconds,
        Rule::Quantile(READ, 0.99, |times| times.p99)).with_interval()
        .called("p99 read latency").headed("read\np99").plotted("read-p99", "Time to serve a read"),
    measure("read_p999_s", "Read latency, 99.9th percentile", Seconds,
        Rule::Quantile(READ, 0.999, |times| times.p999)).with_interval()
        .headed("read\np99.9").plotted("read-p999", "Time to serve a read"),
    measure("elapsed_s", "Length of a trial", Seconds, Rule::Mean(|trial| Some(trial.elapsed))),
    measure("machine_bound", "Trials that the machine held back", Share,
        Rule::Mean(|trial| trial.machine_bound.map(f64::from))),
    measure("rebuild_s", "Rebuild time", Seconds, Rule::PerRebuild(|trial| trial.rebuild))
        .with_interval().short_of(Undone::Rebuilds).called("rebuild time")
        .headed("rebuild\ntime").plotted("rebuild-time", "First repair's start to last one's end"),
    measure("unreadable_share", "Unreadable share", Share,
        Rule::Mean(|trial| trial.since(Layout::Second, trial.unreadable_share)))
        .with_interval().called("unreadable share")
        .headed("unread-\nable").plotted("unreadable-share", "User data out of reach, over time"),
    count!(cross_site_bytes, "Cross-site traffic", Bytes).with_interval().short_of(Undone::Repairs)
        .called("cross-site traffic")
        .headed("cross\nsite").plotted("cross-site-traffic", "Moved between sites, per trial"),
    count!(rebalance_bytes, "Rebalancing traffic", Bytes).with_interval()
        .headed("moved\nback").plotted("rebalancing-traffic", "Moved back, per trial"),
    measure("incidents", "Incidents", Plain,
        Rule::Mean(|trial| trial.since(Layout::Second, trial.counts.incidents as f64))),
    measure("incidents_unfinished", "Unfinished incidents", Plain,
        Rule::Mean(|trial| trial.since(Layout::Second, trial.counts.incidents_unfinished as f64))),
    measure("drift", "Drift onto old disks", Share,
        Rule::Mean(|trial| trial.since(Layout::Second, trial.drift))),
    later_count!(rebuilds, "Rebuilds", Plain),
    later_count!(rebuilds_unfinished, "Unfinished rebuilds", Plain),
    later_count!(chunks_stranded, "Chunks that could not be rebuilt while away", Plain),
    measure("unavailable_share", "Unavailable share", Share,
        Rule::Mean(|trial| trial.since(Layout::Third, trial.unavailable_share)))
        .with_interval().called("unavailable share")
        .headed("unavail-\nable").plotted("unavailable-share", "Stripes out of reach, over time"),
    measure("peak_fill", "Fill of the fullest disk, at its peak", Share, Rule::Mean(|trial| trial.peak_fill)),
    measure("first_full_s", "Time when a chunk first found no room", Seconds, Rule::Mean(|trial| trial.first_full)),
    later_count!(chunks_doubled_up, "Chunks that doubled up on a rack", Plain),
    measure("rebuild_floor_s", "Floor of the rebuild time", Seconds,
        Rule::PerRebuild(|trial| trial.rebuild_floor)).with_interval().headed("floor"),
    measure("imbalance", "Busiest link's work over the mean of its kind", Plain,
        Rule::Mean(|trial| Some(trial.bottleneck?.imbalance))),
];

/// So many of [`MEASURES`] come before the other columns that releases wrote. The rest follow those.
pub const RELEASED: usize = 47;

/// The measures that follow from other columns.
#[rustfmt::skip]
const DERIVED: &[Measure] = &[
    measure("local_share", "Repairs from a local set", Share,
        Rule::Share("repairs_local", "chunks_repaired"))
        .headed("local").plotted("local-repairs", "Share of repairs"),
    measure("degraded_share", "Share of reads degraded", Share,
        Rule::Share("reads_degraded", "reads")).headed("reads\ndegraded"),
    measure("failed_share", "Share of reads failed", Share, Rule::Share("reads_failed", "reads"))
        .called("share of failed reads").headed("reads\nfailed"),
    measure("loss_probability", "Chance of data loss", Probability, Rule::Loss)
        .called("chance of data loss").headed("loss").plotted("loss-probability", "Probability of any loss"),
];

/// The measures that get a plot, and a column in the report's table.
pub const MAIN_MEASURES: &[&Measure] = &[
    Measure::named("repair_read_bytes"),
    Measure::named("reads_per_repair"),
    Measure::named("local_share"),
    Measure::named("cross_rack_bytes"),
    Measure::named("cross_site_bytes"),
    Measure::named("wasted_bytes"),
    Measure::named("rebalance_bytes"),
    Measure::named("repair_p99_s"),
    Measure::named("service_p99_s"),
    Measure::named("rebuild_s"),
    Measure::named("read_p50_s"),
    Measure::named("read_p99_s"),
    Measure::named("read_p999_s"),
    Measure::named("reads_failed"),
    Measure::named("unreadable_share"),
    Measure::named("stripes_lost"),
    Measure::named("loss_probability"),
];

/// The measures by which codes are judged, the most telling first. Less is better in each, and
/// each means the same for every code.
pub const ANSWER_MEASURES: &[&Measure] = &[
    Measure::named("read_p99_s"),
    Measure::named("repair_read_bytes"),
    Measure::named("rebuild_s"),
    Measure::named("unreadable_share"),
    Measure::named("cross_rack_bytes"),
    Measure::named("cross_site_bytes"),
    Measure::named("service_p99_s"),
    Measure::named("read_p50_s"),
    Measure::named("failed_share"),
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_count_has_a_column() {
        let counts = serde_json::to_value(lrcsim_cluster::Counts::default()).unwrap();
        for field in counts.as_object().unwrap().keys() {
            assert!(Measure::find(field).is_some(), "{field}");
        }
    }
}
