//! Checks that settings of many kinds share.

use std::time::Duration;

use super::ConfigError;
use crate::base::Distribution;

/// The clock counts nanoseconds in 64 bits.
pub(crate) const LONGEST_TRIAL: Duration = Duration::from_secs(500 * 365 * 86_400);

pub(super) type Checked = Result<(), ConfigError>;

pub(super) fn require(
    holds: bool,
    key: &str,
    problem: impl Into<String>,
    fix: impl Into<String>,
) -> Checked {
    if holds { Ok(()) } else { Err(ConfigError::new(key, problem, fix)) }
}

pub(super) fn distribution(key: &str, distribution: Distribution) -> Checked {
    let positive = |time: Duration, name| {
        require(!time.is_zero(), key, format!("has a {name} of zero"), "make it longer")
    };
    match distribution {
        Distribution::Constant(_) => Ok(()),
        Distribution::Exponential(mean) => positive(mean, "mean"),
        Distribution::Uniform(low, high) => require(
            low <= high,
            key,
            "has its ends the wrong way round",
            "put the shorter time first",
        ),
        Distribution::LogNormal { median, sigma } => {
            positive(median, "median")?;
            require(
                sigma > 0.0 && sigma <= 10.0,
                key,
                format!("has sigma {sigma}"),
                "give one above 0 and at most 10",
            )
        }
        Distribution::Weibull { scale, shape }
        | Distribution::ShiftedWeibull { scale, shape, .. } => {
            positive(scale, "scale")?;
            require(
                (0.1..=100.0).contains(&shape),
                key,
                format!("has shape {shape}"),
                "give one from 0.1 to 100",
            )
        }
    }
}
