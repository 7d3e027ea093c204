//! Distributions of times. What was unfinished when a trial ended counts with its age then, so
//! that no figure is higher than the truth.

use std::sync::LazyLock;

use hdrhistogram::Histogram;
use lrcsim_cluster::Latencies;
use serde::{Deserialize, Serialize};

/// Below this many, a pass over a histogram's buckets costs more than it saves.
const WORTH_COMPACTING: usize = 4096;
/// A histogram grows up to half the range, which is 292 years.
const LONGEST_NANOS: u64 = u64::MAX / 2;

fn histogram() -> Histogram<u64> {
    Histogram::new(3).expect("three digits are allowed")
}

/// Nanoseconds and how often they occurred, in any order.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Samples(pub(super) Vec<(u64, u64)>);

impl Samples {
    pub fn of_no_time(count: u64) -> Self {
        Self(Vec::from_iter((count > 0).then_some((0, count))))
    }

    pub fn add(&mut self, latencies: &Latencies) {
        self.0.extend(latencies.iter().map(|(time, count)| (time.as_nanos() as u64, count)));
    }

    /// Stays within a few times the number of buckets, however much is added.
    pub fn join(&mut self, other: &Self) {
        if self.0.len() + other.0.len() > self.0.capacity() {
            self.compact();
            self.0.reserve(self.0.len() + other.0.len());
        }
        self.0.extend(&other.0);
    }

    /// Saves room. Every sample stays in its bucket, so no result depends on when this is done.
    pub fn compact(&mut self) {
        if self.0.len() > WORTH_COMPACTING {
            let mut histogram = histogram();
            for (nanos, count) in self.0.drain(..) {
                let recorded = histogram.record_n(nanos.min(LONGEST_NANOS), count);
                recorded.expect("the histogram grows as needed");
            }
            self.0.extend(histogram.iter_recorded().map(|bucket| {
                (histogram.median_equivalent(bucket.value_iterated_to()), bucket.count_at_value())
            }));
        }
    }

    pub fn into_cumulative(mut self) -> Cumulative {
        static BUCKETS: LazyLock<Histogram<u64>> = LazyLock::new(histogram);
        self.compact();
        self.0.sort_unstable();
        let (mut steps, mut seen) = (Vec::new(), 0);
        for (nanos, count) in self.0 {
            let middle = BUCKETS.median_equivalent(nanos.min(LONGEST_NANOS));
            seen += count;
            steps.pop_if(|&mut (last, _)| last == middle);
            steps.push((middle, seen));
        }
        Cumulative(steps)
    }
}

/// The middle of each bucket in use, in nanoseconds, and how many samples are no longer.
pub struct Cumulative(Vec<(u64, u64)>);

impl Cumulative {
    pub fn count(&self) -> u64 {
        self.0.last().map_or(0, |&(_, seen)| seen)
    }

    /// Of all samples together.
    pub fn seconds(&self) -> f64 {
        let mut before = 0;
        let bucket =
            |(nanos, seen)| nanos as f64 * (seen - std::mem::replace(&mut before, seen)) as f64;
        self.steps().map(bucket).sum::<f64>() / 1e9
    }

    pub fn steps(&self) -> impl Iterator<Item = (u64, u64)> {
        self.0.iter().copied()
    }

    pub fn up_to(&self, nanos: u64) -> u64 {
        let after = self.0.partition_point(|&(middle, _)| middle <= nanos);
        after.checked_sub(1).map_or(0, |last| self.0[last].1)
    }

    /// The sample at this rank from 1, once the samples of `without` are taken out.
    pub fn ranked(&self, rank: u64, without: Option<&Self>) -> Option<u64> {
        let left_out = |nanos| without.map_or(0, |part| part.up_to(nanos));
        let place = self.0.partition_point(|&(nanos, seen)| seen - left_out(nanos) < rank.max(1));
        Some(self.0.get(place)?.0)
    }
}

/// The rank, from 1, of the sample that this share of `count` samples do not exceed.
pub fn rank(share: f64, count: u64) -> u64 {
    // The nudge keeps 0.07 of 100 from being rounded up to 8.
    (share * count as f64 * (1.0 - 1e-15)).ceil() as u64
}

/// One trial's distribution in a few figures, in seconds.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Times {
    pub count: u64,
    pub mean: f64,
    pub min: f64,
    pub max: f64,
    pub p50: f64,
    pub p99: f64,
    pub p999: f64,
}

impl Times {
    /// `None` without samples.
    pub fn of(finished: &Latencies, unfinished: &Latencies) -> Option<Self> {
        let max = finished.max().max(unfinished.max())?.as_secs_f64();
        let count = finished.count() + unfinished.count();
        let part_of_mean = |part: &Latencies| {
            part.mean()
                .map_or(0.0, |mean| mean.as_secs_f64() * (part.count() as f64 / count as f64))
        };
        let mut parts = [finished.iter().peekable(), unfinished.iter().peekable()];
        let (mut seen, mut latest) = (0, 0.0);
        let [min, p50, p99, p999] = [0.0, 0.5, 0.99, 0.999].map(|share| {
            let (wanted, mut reached) = (rank(share, count).max(1), None);
            while seen < wanted {
                let [first, second] = &mut parts;
                let is_earlier = |next: &_| second.peek().is_none_or(|other| next <= other);
                let Some((time, times)) = first.next_if(is_earlier).or_else(|| second.next())
                else {
                    break;
                };
                (seen, reached) = (seen + times, Some(time));
            }
            latest = reached.map_or(latest, |time| time.as_secs_f64().min(max));
            latest
        });
        let mean = part_of_mean(finished) + part_of_mean(unfinished);
        Some(Self { count, mean, min, max, p50, p99, p999 })
    }
}
