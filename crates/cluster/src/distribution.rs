//! Random lengths of time.

use std::time::Duration;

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
}

impl Distribution {
    /// The exponential lifetime that ends within 365 days with probability `afr`.
    /// `None` unless `afr` lies strictly between 0 and 1.
    pub fn from_afr(afr: f64) -> Option<Self> {
        let mean = 365.0 * 86_400.0 / -libm::log1p(-afr);
        let mean = Duration::try_from_secs_f64(mean).ok()?;
        (afr > 0.0 && afr < 1.0).then_some(Self::Exponential(mean))
    }
}
