//! Rough sizes for what holds a repair up: silent helpers, slow units, and no node to go to.

use super::footprint::{Footprint, frequency, nodes_per};
use super::magnitude::ln_choose;
use crate::base::Distribution;
use crate::config::{Failure, FailureKind};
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
        Some(Distribution::Weibull { shape, .. }) => {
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

/// With few spare nodes, a chunk may find no home until a node is back.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shortage {
    nodes: usize,
    /// With this many nodes down at once, a stripe has d chunks without a home.
    pub fatal: usize,
    /// Crashes per node and second.
    pub crash_rate: f64,
    /// The share of the time for which a node is down.
    pub down: f64,
}

impl Shortage {
    pub fn of(setup: &Setup) -> Self {
        let nodes = setup.topology.nodes();
        let mut shortage = Self {
            nodes,
            fatal: nodes.saturating_sub(setup.code.n()) + setup.distance,
            crash_rate: 0.0,
            down: 0.0,
        };
        for failure in setup.config.failures.iter().filter(|failure| takes_homes(setup, failure)) {
            let share = f64::from(nodes_per(setup, failure.scope)) / nodes as f64;
            shortage.down += share * active_units(setup, failure);
            if failure.kind == FailureKind::Crash {
                let strikes = frequency(setup, failure).unwrap_or(0.0) * failure.burst_size();
                shortage.crash_rate += share * strikes;
            }
        }
        shortage
    }

    /// Roughly the chance that enough others follow when this many nodes are down.
    pub fn nearness(self, down: usize) -> f64 {
        let more = self.fatal.saturating_sub(down) as f64;
        let ln_ways = ln_choose(self.nodes.saturating_sub(down) as f64, more)
            - ln_choose(down.max(1) as f64 + more - 1.0, more);
        if more == 0.0 { 1.0 } else { libm::exp(ln_ways + more * libm::log(self.down)).min(1.0) }
    }
}

/// Whether a source silences whole nodes for a while.
pub(super) fn takes_homes(setup: &Setup, failure: &Failure) -> bool {
    matches!(failure.kind, FailureKind::Crash | FailureKind::Outage)
        && nodes_per(setup, failure.scope) > 0
        && mean_length(setup, failure) > 0.0
}
