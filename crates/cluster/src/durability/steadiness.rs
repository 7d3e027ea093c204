//! Whether data is lost at a constant rate, without which one duration says nothing of the mean
//! time to loss.

use super::hindrance::mean_length;
use crate::base::Distribution;
use crate::config::{Failure, FailureKind, When};
use crate::setup::Setup;

/// What takes less than this share of the duration has settled early within it.
const BRIEF: f64 = 0.2;

/// Whether every failure keeps coming at one rate, and its units come back.
pub(super) fn failures_are_steady(setup: &Setup) -> bool {
    let is_steady = |failure: &Failure| match failure.when {
        When::Every(_) if failure.kind == FailureKind::Corruption => {
            matches!(failure.when, When::Every(Distribution::Exponential(_)))
        }
        When::Every(every) => {
            (matches!(every, Distribution::Exponential(_)) || is_brief(setup, every.mean_seconds()))
                && is_brief(setup, mean_length(setup, failure))
        }
        _ => false,
    };
    setup.config.failures.iter().all(is_steady)
}

/// Whether no damage builds up over the duration, if a repair takes this many seconds.
pub(super) fn damage_is_brief(setup: &Setup, repair: f64, crash_rate: f64) -> bool {
    let policy = &setup.config.repair;
    let corrupts = setup.config.failures.iter().any(|it| it.kind == FailureKind::Corruption);
    let until_lazy = f64::from(policy.lazy - 1) / (setup.code.n() as f64 * crash_rate);
    is_brief(setup, 2.0 * repair)
        && (policy.lazy == 1 || is_brief(setup, until_lazy))
        && (!corrupts || policy.scrub.is_some_and(|period| is_brief(setup, period.as_secs_f64())))
}

fn is_brief(setup: &Setup, seconds: f64) -> bool {
    seconds < BRIEF * setup.horizon.seconds()
}
