//! A probability that is exact, or sampled and marked so.

use num_bigint::BigInt;

use super::counting::{Count, ratio};
use crate::interval::wilson;

/// A share of all the ways to lose some number of chunks.
#[derive(Debug, Clone, PartialEq)]
pub struct Share {
    value: f64,
    /// `None` if the value is exact.
    interval: Option<(f64, f64)>,
    count: Option<Count>,
}

impl Share {
    pub(super) fn exactly(value: f64) -> Self {
        Self { value, interval: None, count: None }
    }

    pub(super) fn counted(count: BigInt, all: &BigInt) -> Self {
        Self { value: ratio(&count, all), interval: None, count: Some(Count(count)) }
    }

    /// The mean of samples that each lie between 0 and 1, with Wilson's interval.
    pub(super) fn sampled(sum: f64, samples: usize) -> Self {
        let (low, high) = wilson(sum, samples as u64);
        Self::estimated(sum / samples as f64, low, high)
    }

    pub(super) fn estimated(value: f64, low: f64, high: f64) -> Self {
        let value = value.clamp(0.0, 1.0);
        Self { value, interval: Some((low.clamp(0.0, value), high.clamp(value, 1.0))), count: None }
    }

    /// An exact share plus weighted estimates. Their intervals add up, which errs on the wide side.
    pub(super) fn sum<'a>(exact: f64, terms: impl Iterator<Item = (f64, &'a Self)>) -> Self {
        let (mut value, mut low, mut high) = (exact, exact, exact);
        for (weight, term) in terms {
            value += weight * term.value;
            low += weight * term.interval().0;
            high += weight * term.interval().1;
        }
        Self::estimated(value, low, high)
    }

    /// Lifts an estimate to a proven floor, and its value to another estimate that it cannot be under.
    pub(super) fn raise(&mut self, floor: f64, estimate: f64) {
        if let Some((low, high)) = self.interval {
            *self = Self::estimated(self.value.max(floor).max(estimate), low.max(floor), high);
        }
    }

    /// The share, or its estimate. One below 1e-308 reads as 0; [`count`](Self::count) still has it.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// Whether it was counted or computed, and not sampled.
    pub fn is_exact(&self) -> bool {
        self.interval.is_none()
    }

    /// A 95% interval for a sampled share. Both ends of an exact one are its value.
    pub fn interval(&self) -> (f64, f64) {
        self.interval.unwrap_or((self.value, self.value))
    }

    /// The number of patterns, for an exact entry of any profile but the local repair profile.
    pub fn count(&self) -> Option<&Count> {
        self.count.as_ref()
    }
}

/// Per number of lost chunks, the share that is settled so far.
pub(super) type Partial = Vec<Option<Share>>;
