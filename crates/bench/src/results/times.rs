//! Distributions of times, merged over trials.

use hdrhistogram::Histogram;
use lrcsim_cluster::Latencies;
use serde::{Deserialize, Serialize};

/// Below this many, a pass over a histogram's buckets costs more than it saves.
const WORTH_COMPACTING: usize = 4096;

fn histogram() -> Histogram<u64> {
    Histogram::new(3).expect("three digits are allowed")
}

fn record(histogram: &mut Histogram<u64>, samples: &Samples) {
    for &(nanos, count) in &samples.0 {
        // A histogram grows up to half the range, which is 292 years.
        let recorded = histogram.record_n(nanos.min(u64::MAX / 2), count);
        recorded.expect("the histogram grows as needed");
    }
}

/// The middle of each bucket in use, with its count.
fn buckets(histogram: &Histogram<u64>) -> impl Iterator<Item = (u64, u64)> {
    histogram.iter_recorded().map(|bucket| {
        (histogram.median_equivalent(bucket.value_iterated_to()), bucket.count_at_value())
    })
}

/// Nanoseconds and how often they occurred, on their way into a [`Merged`].
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Samples(Vec<(u64, u64)>);

impl Samples {
    pub fn add(&mut self, latencies: &Latencies) {
        self.0.extend(latencies.iter().map(|(time, count)| (time.as_nanos() as u64, count)));
    }

    /// Saves room. Every sample stays in its bucket, so no result depends on when this is done.
    pub fn compact(&mut self) {
        if self.0.len() > WORTH_COMPACTING {
            let mut histogram = histogram();
            record(&mut histogram, self);
            self.0 = buckets(&histogram).collect();
        }
    }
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
    pub fn of(latencies: &Latencies) -> Option<Self> {
        let max = latencies.max()?.as_secs_f64();
        let quantile = |share| Some(latencies.quantile(share)?.as_secs_f64().min(max));
        Some(Self {
            count: latencies.count(),
            mean: latencies.mean()?.as_secs_f64(),
            min: quantile(0.0)?,
            max,
            p50: quantile(0.5)?,
            p99: quantile(0.99)?,
            p999: quantile(0.999)?,
        })
    }
}

/// All trials' samples of one kind.
pub struct Merged {
    histogram: Histogram<u64>,
    min: f64,
    max: f64,
}

impl Default for Merged {
    fn default() -> Self {
        Self { histogram: histogram(), min: f64::INFINITY, max: 0.0 }
    }
}

impl Merged {
    pub fn add_samples(&mut self, samples: &Samples) {
        record(&mut self.histogram, samples);
    }

    pub fn add_extremes(&mut self, times: &Times) {
        self.min = self.min.min(times.min);
        self.max = self.max.max(times.max);
    }

    pub fn quantiles(&self) -> Quantiles {
        let running = buckets(&self.histogram).scan(0, |seen, (nanos, count)| {
            *seen += count;
            Some((nanos, *seen))
        });
        Quantiles { cumulative: running.collect(), min: self.min, max: self.max }
    }
}

pub struct Quantiles {
    /// Nanoseconds, and how many samples are no longer.
    cumulative: Vec<(u64, u64)>,
    min: f64,
    max: f64,
}

impl Quantiles {
    pub fn samples(&self) -> u64 {
        self.cumulative.last().map_or(0, |&(_, seen)| seen)
    }

    /// The seconds that this share of the samples do not exceed: to 0.1%, and exact at the ends.
    pub fn at(&self, share: f64) -> Option<f64> {
        // The nudge keeps 0.07 of 100 from being rounded up to 8.
        let rank = (share * self.samples() as f64 * (1.0 - 1e-15)).ceil() as u64;
        let place = self.cumulative.partition_point(|&(_, seen)| seen < rank);
        let (nanos, _) = self.cumulative.get(place)?;
        Some(if rank == self.samples() {
            self.max
        } else if rank <= 1 {
            self.min
        } else {
            let step = 10_u64.pow(nanos.checked_ilog10().unwrap_or(0).saturating_sub(3));
            let four_digits = (nanos + step / 2) / step * step;
            (four_digits as f64 / 1e9).clamp(self.min, self.max)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One sample at each millisecond from 1 to 100,000, in parts of this size.
    fn merged(part: usize) -> Quantiles {
        let all: Vec<_> = (1..=100_000).map(|millis| (millis * 1_000_000, 1)).collect();
        let mut merged = Merged { min: 0.001, max: 100.0, ..Merged::default() };
        for part in all.chunks(part) {
            let mut samples = Samples(part.to_vec());
            samples.compact();
            merged.add_samples(&samples);
        }
        merged.quantiles()
    }

    #[test]
    fn quantiles_are_within_a_thousandth() {
        let quantiles = merged(30_000);
        assert_eq!(quantiles.samples(), 100_000);
        for percent in 1..=100 {
            let seconds = quantiles.at(f64::from(percent) / 100.0).unwrap();
            assert!((seconds / f64::from(percent) - 1.0).abs() < 1e-3);
        }
        assert_eq!(quantiles.at(0.0), Some(0.001));
        assert_eq!(Merged::default().quantiles().at(0.5), None);
    }

    #[test]
    fn how_samples_were_batched_changes_nothing() {
        assert_eq!(merged(7).cumulative, merged(30_000).cumulative);
    }
}
