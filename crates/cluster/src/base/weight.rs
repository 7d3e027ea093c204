//! How much of a link a byte of work takes.

use std::ops::{Add, AddAssign, Mul};

/// A fixed-point number, so that weights which are added and taken away leave exactly zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Weight(i64);

impl Weight {
    const FRACTION_BITS: u32 = 24;
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1 << Self::FRACTION_BITS);

    /// The nearest that is above zero.
    pub fn new(value: f64) -> Self {
        Self(((value * Self::ONE.0 as f64 + 0.5) as i64).max(1))
    }

    pub fn value(self) -> f64 {
        self.0 as f64 / Self::ONE.0 as f64
    }

    /// So many bytes, weighted. It saturates.
    pub fn of(self, bytes: u64) -> u64 {
        let weighted =
            (u128::from(bytes) * self.0 as u128 + Self::ONE.0 as u128 / 2) >> Self::FRACTION_BITS;
        weighted.try_into().unwrap_or(u64::MAX)
    }
}

impl Add for Weight {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl AddAssign for Weight {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl Mul<i64> for Weight {
    type Output = Self;

    fn mul(self, times: i64) -> Self {
        Self(self.0 * times)
    }
}
