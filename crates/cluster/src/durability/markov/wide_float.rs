//! Arithmetic on chances as small as 1e-400, quick enough for products of matrices.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul};

/// 2^256. Scaling by it is exact, and the product of two numbers within it is still a float.
const STEP: f64 = 1.157920892373162e77;

/// A number of at least 0: `digits` times `STEP` to the power `steps`.
#[derive(Clone, Copy, Debug)]
pub(super) struct WideFloat {
    digits: f64,
    steps: i32,
}

impl WideFloat {
    pub const ZERO: Self = Self { digits: 0.0, steps: i32::MIN / 4 };

    pub fn of(value: f64) -> Self {
        Self::scaled(value, 0)
    }

    fn scaled(mut digits: f64, mut steps: i32) -> Self {
        if digits <= 0.0 {
            return Self::ZERO;
        }
        while digits > 1.0 && digits.is_finite() {
            (digits, steps) = (digits / STEP, steps + 1);
        }
        while digits <= 1.0 / STEP {
            (digits, steps) = (digits * STEP, steps - 1);
        }
        Self { digits, steps }
    }

    pub fn is_zero(self) -> bool {
        self.digits == 0.0
    }

    pub fn ln(self) -> f64 {
        libm::log(self.digits) + f64::from(self.steps) * libm::log(STEP)
    }
}

impl Add for WideFloat {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (large, small) = if self.steps >= other.steps { (self, other) } else { (other, self) };
        match large.steps - small.steps {
            0 => Self::scaled(large.digits + small.digits, large.steps),
            1 => Self::scaled(large.digits + small.digits / STEP, large.steps),
            _ => large,
        }
    }
}

impl AddAssign for WideFloat {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul for WideFloat {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::scaled(self.digits * other.digits, self.steps + other.steps)
    }
}

impl Div for WideFloat {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        Self::scaled(self.digits / other.digits, self.steps - other.steps)
    }
}

impl Sum for WideFloat {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
