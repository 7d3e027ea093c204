//! Counts that outgrow machine integers.

use std::fmt;

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

/// An exact count of any size. It prints in decimal.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Count(pub(super) BigInt);

impl Count {
    /// The number of ways to choose `k` of `n`.
    pub fn choose(n: usize, k: usize) -> Self {
        Self(choose(n, k))
    }

    /// Whether there are none.
    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    /// The count, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        self.0.to_u64()
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

pub(super) fn choose(n: usize, k: usize) -> BigInt {
    match n.checked_sub(k) {
        Some(rest) => (0..k.min(rest)).fold(BigInt::from(1), |ways, i| ways * (n - i) / (i + 1)),
        None => BigInt::ZERO,
    }
}

/// `choose(n, k)` for every `k`.
pub(super) fn binomials(n: usize) -> Vec<BigInt> {
    let mut row = vec![BigInt::from(1)];
    for k in 0..n {
        row.push(&row[k] * (n - k) / (k + 1));
    }
    row
}

/// Infinite beyond the range of an `f64`.
pub(super) fn roughly(count: &BigInt) -> f64 {
    count.to_f64().unwrap_or(f64::INFINITY)
}

/// `part / whole`, also where both are beyond the range of an `f64`.
pub(super) fn ratio(part: &BigInt, whole: &BigInt) -> f64 {
    let (over, under) = (part.bits().saturating_sub(64), whole.bits().saturating_sub(64));
    roughly(&(part >> over)) / roughly(&(whole >> under)) * (over as f64 - under as f64).exp2()
}

/// Turns p(x) into p(x + 1). If entry `m` counts some sets of size `m`, entry `s` then counts
/// their subsets of size `s`.
pub(super) fn to_subset_counts(polynomial: &mut [BigInt]) {
    shift(polynomial, |low, high| *low += high);
}

/// Undoes [`to_subset_counts`].
pub(super) fn from_subset_counts(polynomial: &mut [BigInt]) {
    shift(polynomial, |low, high| *low -= high);
}

fn shift(polynomial: &mut [BigInt], step: impl Fn(&mut BigInt, &BigInt)) {
    let degree = polynomial.iter().rposition(|coefficient| !coefficient.is_zero()).unwrap_or(0);
    for done in 0..degree {
        for place in (done..degree).rev() {
            let (low, high) = polynomial.split_at_mut(place + 1);
            step(&mut low[place], &high[0]);
        }
    }
}
