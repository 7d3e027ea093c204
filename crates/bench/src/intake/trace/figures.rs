//! What a trace holds, in a few numbers.

use std::collections::BTreeSet;

use lrcsim_cluster::FailureKind;

use super::failure::{End, Failure};

/// Those about time down are `None` if the trace records no ends.
#[derive(Clone, Debug, PartialEq)]
pub struct Figures {
    /// Units that ever fail, of any level.
    pub failing_units: usize,
    /// Of any kind, after merging.
    pub failures: usize,
    /// Those that the trace itself calls crashes.
    pub crashes: usize,
    pub peak_down: Option<usize>,
    pub down_unit_hours: Option<f64>,
    /// The median, the 99th percentile and the longest of the failures that end, in seconds.
    pub lengths: Option<[f64; 3]>,
}

impl Figures {
    /// A unit that never returns counts as down until `last`.
    pub(super) fn of(failures: &[Failure], last: i128) -> Self {
        let mut lengths: Vec<i128> = (failures.iter())
            .filter_map(|failure| Some(failure.end.time()? - failure.start))
            .collect();
        lengths.sort_unstable();
        let percentile = |percent: usize| lengths[(percent * lengths.len()).div_ceil(100) - 1];
        let has_ends = failures.iter().all(|failure| failure.end != End::Unknown);
        let down = has_ends.then(|| time_down(failures, last));
        Self {
            failing_units: failures.iter().map(|f| f.unit).collect::<BTreeSet<_>>().len(),
            failures: failures.len(),
            crashes: failures.iter().filter(|f| f.kind == Some(FailureKind::Crash)).count(),
            peak_down: down.as_deref().map(peak),
            down_unit_hours: down.map(|spans| {
                spans.iter().map(|(_, start, end)| end - start).sum::<i128>() as f64 / 3.6e12
            }),
            lengths: (!lengths.is_empty())
                .then(|| [50, 99, 100].map(|p| percentile(p) as f64 / 1e9)),
        }
    }
}

/// Each unit's stretches of being unreachable, for whatever cause.
fn time_down(failures: &[Failure], last: i128) -> Vec<(u32, i128, i128)> {
    let mut spans: Vec<_> = (failures.iter())
        .filter(|f| matches!(f.kind, None | Some(FailureKind::Crash | FailureKind::Outage)))
        .map(|failure| (failure.unit, failure.start, failure.end.time().unwrap_or(last)))
        .filter(|(_, start, end)| start < end)
        .collect();
    spans.sort_unstable();
    spans.dedup_by(|later, earlier| {
        let joins = later.0 == earlier.0 && later.1 <= earlier.2;
        if joins {
            earlier.2 = earlier.2.max(later.2);
        }
        joins
    });
    spans
}

/// At equal times, recoveries go first.
fn peak(spans: &[(u32, i128, i128)]) -> usize {
    let mut steps: Vec<(i128, isize)> =
        (spans.iter()).flat_map(|&(_, start, end)| [(start, 1), (end, -1)]).collect();
    steps.sort_unstable();
    let down = steps.iter().scan(0, |down, (_, step)| {
        *down += step;
        Some(*down as usize)
    });
    down.max().unwrap_or(0)
}
