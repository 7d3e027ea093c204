//! Random lengths of time.

use std::time::Duration;

use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};

use super::{Random, Time};

/// How long something takes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Distribution {
    /// Always this long.
    Constant(Duration),
    /// Memoryless, with this mean.
    Exponential(Duration),
    /// Evenly between these two.
    Uniform(Duration, Duration),
    /// The logarithm is normal.
    LogNormal {
        /// Half of all draws are shorter.
        median: Duration,
        /// The standard deviation of the natural logarithm.
        sigma: f64,
    },
    /// Outlasts `t` with probability `exp(-(t / scale)^shape)`.
    Weibull {
        /// 63% of all draws are shorter.
        scale: Duration,
        /// Below 1 the young fail most; above 1, the old.
        shape: f64,
    },
    /// A Weibull time that begins only after `location`. With a shape of 1 it is exponential.
    ShiftedWeibull {
        /// No draw is shorter.
        location: Duration,
        /// 63% of all draws exceed the location by less.
        scale: Duration,
        /// As without a location.
        shape: f64,
    },
}

impl Distribution {
    /// The exponential lifetime that ends within 365 days with probability `afr`.
    /// `None` unless `afr` lies strictly between 0 and 1.
    pub fn from_afr(afr: f64) -> Option<Self> {
        let mean = 365.0 * 86_400.0 / -libm::log1p(-afr);
        let mean = Duration::try_from_secs_f64(mean).ok()?;
        (afr > 0.0 && afr < 1.0).then_some(Self::Exponential(mean))
    }

    pub(crate) fn sample(self, random: &mut Random) -> Time {
        Time::from_seconds(match self {
            Self::Constant(time) => return time.into(),
            Self::Exponential(mean) => mean.as_secs_f64() * random.sample::<f64, _>(Exp1),
            Self::Uniform(low, high) => {
                low.as_secs_f64() + (high - low).as_secs_f64() * random.random::<f64>()
            }
            Self::LogNormal { median, sigma } => {
                median.as_secs_f64() * libm::exp(sigma * random.sample::<f64, _>(StandardNormal))
            }
            Self::Weibull { scale, shape } => {
                scale.as_secs_f64() * libm::pow(random.sample(Exp1), 1.0 / shape)
            }
            Self::ShiftedWeibull { location, scale, shape } => {
                return Time::from(location) + Self::Weibull { scale, shape }.sample(random);
            }
        })
    }

    /// The chance of a draw longer than this.
    pub(crate) fn survival(self, seconds: f64) -> f64 {
        libm::exp(-self.cumulative_hazard(seconds))
    }

    /// Minus the logarithm of the survival, which keeps its digits when the survival is near 1.
    pub(crate) fn cumulative_hazard(self, seconds: f64) -> f64 {
        let outlasts = |time: Duration| {
            if seconds < time.as_secs_f64() { 0.0 } else { f64::INFINITY }
        };
        match self {
            Self::Constant(time) => outlasts(time),
            Self::Exponential(mean) => seconds / mean.as_secs_f64(),
            Self::Uniform(low, high) if low == high => outlasts(low),
            Self::Uniform(low, high) => {
                let passed = (seconds - low.as_secs_f64()) / (high - low).as_secs_f64();
                -libm::log1p(-passed.clamp(0.0, 1.0))
            }
            Self::LogNormal { median, sigma } => {
                let z =
                    libm::log(seconds / median.as_secs_f64()) / sigma / std::f64::consts::SQRT_2;
                if z < 0.0 {
                    -libm::log1p(-libm::erfc(-z) / 2.0)
                } else {
                    -libm::log(libm::erfc(z) / 2.0)
                }
            }
            Self::Weibull { scale, shape } => libm::pow(seconds / scale.as_secs_f64(), shape),
            Self::ShiftedWeibull { location, scale, shape } => {
                let past = (seconds - location.as_secs_f64()).max(0.0);
                Self::Weibull { scale, shape }.cumulative_hazard(past)
            }
        }
    }

    /// The rate of ending at this age, for a draw that has lasted so long. `None` if all draws
    /// are the same.
    pub(crate) fn hazard(self, seconds: f64) -> Option<f64> {
        match self {
            Self::Constant(_) => None,
            Self::Uniform(low, high) => {
                let range = low.as_secs_f64()..high.as_secs_f64();
                let rate = if range.contains(&seconds) { 1.0 / (range.end - seconds) } else { 0.0 };
                (low < high).then_some(rate)
            }
            Self::Exponential(mean) => Some(1.0 / mean.as_secs_f64()),
            Self::Weibull { shape, .. } => Some(shape * self.cumulative_hazard(seconds) / seconds),
            Self::ShiftedWeibull { location, scale, shape } => {
                match seconds - location.as_secs_f64() {
                    ..=0.0 => Some(0.0),
                    past => Self::Weibull { scale, shape }.hazard(past),
                }
            }
            Self::LogNormal { median, sigma } => {
                let z = libm::log(seconds / median.as_secs_f64()) / sigma;
                let density =
                    libm::exp(-z * z / 2.0) / (seconds * sigma * std::f64::consts::TAU.sqrt());
                Some(density / self.survival(seconds).max(f64::MIN_POSITIVE))
            }
        }
    }

    /// The age, at most `limit`, at which the cumulative hazard reaches this.
    pub(crate) fn age_at(self, cumulative_hazard: f64, limit: f64) -> f64 {
        match self {
            Self::Exponential(mean) => return limit.min(cumulative_hazard * mean.as_secs_f64()),
            Self::Weibull { scale, shape } => {
                return limit.min(scale.as_secs_f64() * libm::pow(cumulative_hazard, 1.0 / shape));
            }
            Self::ShiftedWeibull { location, scale, shape } => {
                let past = Self::Weibull { scale, shape }.age_at(cumulative_hazard, limit);
                return limit.min(location.as_secs_f64() + past);
            }
            _ => {}
        }
        let (mut low, mut high) = (0.0, limit);
        for _ in 0..64 {
            let middle = (low + high) / 2.0;
            *(if self.cumulative_hazard(middle) < cumulative_hazard {
                &mut low
            } else {
                &mut high
            }) = middle;
        }
        high
    }

    pub(crate) fn mean_seconds(self) -> f64 {
        match self {
            Self::Constant(time) | Self::Exponential(time) => time.as_secs_f64(),
            Self::Uniform(low, high) => (low.as_secs_f64() + high.as_secs_f64()) / 2.0,
            Self::LogNormal { median, sigma } => {
                median.as_secs_f64() * libm::exp(sigma * sigma / 2.0)
            }
            Self::Weibull { scale, shape } => scale.as_secs_f64() * libm::tgamma(1.0 + 1.0 / shape),
            Self::ShiftedWeibull { location, scale, shape } => {
                location.as_secs_f64() + Self::Weibull { scale, shape }.mean_seconds()
            }
        }
    }

    pub(crate) fn median_seconds(self) -> f64 {
        match self {
            Self::Constant(_) | Self::Uniform(..) => self.mean_seconds(),
            Self::Exponential(mean) => mean.as_secs_f64() * std::f64::consts::LN_2,
            Self::LogNormal { median, .. } => median.as_secs_f64(),
            Self::Weibull { scale, shape } => {
                scale.as_secs_f64() * libm::pow(std::f64::consts::LN_2, 1.0 / shape)
            }
            Self::ShiftedWeibull { location, scale, shape } => {
                location.as_secs_f64() + Self::Weibull { scale, shape }.median_seconds()
            }
        }
    }
}
