//! Rough sizes for what holds a repair up: silent helpers and slow units.

use super::footprint::{Footprint, frequency};
use crate::base::Distribution;
use crate::config::{Destination, Failure, FailureKind, Repair};
use crate::setup::Setup;

/// How long a source's failures last on average, within the duration.
pub(super) fn mean_length(setup: &Setup, failure: &Failure) -> f64 {
    let mean = failure.lasts.map_or(f64::INFINITY, Distribution::mean_seconds);
    mean.min(setup.horizon.seconds())
}

/// How many of a recurring source's units are in a failure at one time, on average.
pub(super) fn active_units(setup: &Setup, failure: &Failure) -> f64 {
    frequency(setup, failure).unwrap_or(0.0) * failure.burst_size() * mean_length(setup, failure)
}

/// For how long an outage or a slowdown can hold up a repair that would take `repair` seconds.
pub(super) fn hold_up(setup: &Setup, failure: &Failure, repair: f64) -> Option<f64> {
    // A repair is more likely to meet a long one.
    let met = match failure.lasts {
        Some(Distribution::LogNormal { sigma, .. }) => libm::exp(sigma * sigma),
        Some(Distribution::Weibull { shape, .. } | Distribution::ShiftedWeibull { shape, .. }) => {
            libm::tgamma(1.0 + 2.0 / shape) / libm::tgamma(1.0 + 1.0 / shape).powi(2)
        }
        Some(Distribution::Exponential(_)) => 2.0,
        _ => 1.0,
    };
    let length = (met * mean_length(setup, failure)).min(setup.horizon.seconds());
    match failure.kind {
        FailureKind::Outage => Some(length),
        FailureKind::Slow(factor) if setup.config.repair.time.is_none() => {
            Some(length.min(repair * (1.0 / factor - 1.0)))
        }
        _ => None,
    }
}

/// Roughly by what share of itself a recurring outage or slowdown raises the chance of loss.
pub(super) fn added_risk(setup: &Setup, failure: &Failure, repair: f64) -> f64 {
    let Some(held) = hold_up(setup, failure, repair) else { return 0.0 };
    let (n, further) = (setup.code.n() as f64, setup.distance as f64 - 1.0);
    let share_hit = (active_units(setup, failure) / setup.units(failure.scope) as f64).min(1.0);
    // Each silent chunk brings the stall one crash sooner; a slow one delays every step.
    let steps = match (failure.kind, Footprint::of(failure).is_wide(setup)) {
        (FailureKind::Outage, false) => 1.0,
        _ => further,
    };
    n * share_hit * (libm::pow(1.0 + held / repair, steps.min(further)) - 1.0)
}

/// The share of a source's failures whose chunks are given up and rebuilt elsewhere.
pub(super) fn given_up(setup: &Setup, failure: &Failure) -> f64 {
    let Repair { wait, destination, .. } = setup.config.repair;
    let silences = matches!(failure.kind, FailureKind::Crash | FailureKind::Outage);
    if !silences || wait == Repair::NEVER || destination == Destination::Replacement {
        return 0.0;
    }
    failure.lasts.map_or(1.0, |lasts| lasts.survival((setup.detect + setup.wait).seconds()))
}
