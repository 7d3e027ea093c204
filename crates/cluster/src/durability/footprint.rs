//! What one failure, or one burst, takes, and how many of a group's chunks that may be.

use super::magnitude::ln_choose;
use crate::base::{DiskId, GroupId};
use crate::config::{Config, Failure, FailureKind, Placement, Scope, When};
use crate::placement::Layout;
use crate::setup::Setup;

/// Groups that are looked at to learn how a layout spreads them.
const SAMPLE: u32 = 256;

/// The units that one failure or one burst takes together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Footprint {
    pub scope: Scope,
    pub size: u32,
    pub same_rack: bool,
}

impl Footprint {
    pub fn of(failure: &Failure) -> Self {
        let first = match &failure.when {
            When::Targets(_, targets) => targets.len() as u32,
            When::Count(_, count) => *count,
            _ => 1,
        };
        let burst = failure.burst.filter(|burst| burst.size > 1);
        Self {
            scope: failure.scope,
            size: first.saturating_mul(burst.map_or(1, |burst| burst.size)),
            same_rack: burst.is_some_and(|burst| burst.same_rack),
        }
    }

    /// Whether it can take more than one chunk of a stripe.
    pub fn is_wide(self) -> bool {
        self.size > 1 || self.takes_racks()
    }

    pub fn takes_racks(self) -> bool {
        !matches!(self.scope, Scope::Node | Scope::Disk | Scope::Chunk)
    }

    /// As many nodes or disks from anywhere. Where chunks lie with no regard to racks, that meets
    /// them with the same chances. `None` if the placement does tell nodes apart.
    pub fn scattered(self, setup: &Setup) -> Option<Self> {
        let topology = &setup.topology;
        let racks_are_moot = topology.racks() == 1 || topology.racks() as usize == topology.nodes();
        let alike = match setup.config.data.placement {
            Placement::Random => true,
            Placement::Fixed => false,
            _ => racks_are_moot,
        };
        let each = if self.takes_racks() { nodes_per(setup, self.scope) } else { 1 };
        (alike && is_regular(setup) && !(self.takes_racks() && self.size > 1)).then_some(Self {
            scope: if self.takes_racks() { Scope::Node } else { self.scope },
            size: self.size * each,
            same_rack: false,
        })
    }

    /// Entry k is the chance that it covers k of a given group's disks, if its units are random.
    pub fn coverage(self, setup: &Setup, layout: &Layout) -> Vec<f64> {
        let n = setup.code.n();
        let footprint = self.scattered(setup).unwrap_or(self);
        let units = setup.units(footprint.scope) as f64;
        let size = f64::from(footprint.size).min(units);
        let mut coverage = vec![0.0; n + 1];
        if !footprint.takes_racks() && !footprint.same_rack {
            return (0..=n).map(|k| hypergeometric(units, n as f64, size, k as f64)).collect();
        }
        let (sampled, pools) = (
            setup.groups.min(SAMPLE),
            if footprint.same_rack { Scope::Rack } else { footprint.scope },
        );
        for group in (0..sampled).map(GroupId) {
            let disks = layout.group(group);
            let mut held: Vec<(u32, DiskId)> =
                disks.iter().map(|&disk| (setup.topology.unit_of(pools, disk), disk)).collect();
            held.sort_unstable();
            let together: Vec<_> = held.chunk_by(|a, b| a.0 == b.0).collect();
            if footprint.same_rack {
                for chunks in &together {
                    let unit = setup.topology.unit_of(footprint.scope, chunks[0].1);
                    let pool = setup.topology.rack_mates(footprint.scope, unit).len() as f64;
                    for (k, chance) in coverage.iter_mut().enumerate().skip(1) {
                        let taken = size.min(pool);
                        *chance += pool / units
                            * hypergeometric(pool, chunks.len() as f64, taken, k as f64);
                    }
                }
            } else if footprint.size == 1 {
                together.iter().for_each(|chunks| coverage[chunks.len()] += 1.0 / units);
            } else {
                let holding = together.len();
                for hit in 1..=holding {
                    coverage[(hit * n).div_ceil(holding)] +=
                        hypergeometric(units, holding as f64, size, hit as f64);
                }
            }
        }
        coverage.iter_mut().for_each(|chance| *chance /= f64::from(sampled));
        coverage[0] = (1.0 - coverage.iter().sum::<f64>()).max(0.0);
        coverage
    }
}

/// Whether all racks and all nodes are alike, and the layout is drawn and not given.
pub(super) fn is_regular(setup: &Setup) -> bool {
    let Config { cluster, data, .. } = &setup.config;
    cluster.inventory.is_none() && data.map.is_none() && setup.topology.sites() == 1
}

/// The nodes that fall silent with one such unit; a disk counts only if it is its node's only one.
pub(super) fn nodes_per(setup: &Setup, scope: Scope) -> u32 {
    match scope {
        Scope::Chunk => 0,
        scope => (setup.topology.nodes() as u64 / setup.units(scope)) as u32,
    }
}

/// How often a recurring source strikes within the duration, per second and over all its units.
pub(super) fn frequency(setup: &Setup, failure: &Failure) -> Option<f64> {
    let When::Every(every) = failure.when else { return None };
    let (duration, mean) = (setup.horizon.seconds(), every.mean_seconds());
    let rate = match every.cumulative_hazard(duration) {
        hazard if hazard < 1.0 => hazard / duration,
        _ => 1.0 / mean.min(duration),
    };
    Some(setup.units(failure.scope) as f64 * rate)
}

/// The rate per second at which a recurring source corrupts one chunk.
pub(super) fn corruption_rate(setup: &Setup, failure: &Failure) -> Option<f64> {
    let strikes = frequency(setup, failure).filter(|_| failure.kind == FailureKind::Corruption)?;
    // A unit that holds nothing has nothing to corrupt.
    Some(strikes * failure.burst_size() / setup.chunks().max(setup.units(failure.scope)) as f64)
}

/// From a footprint's coverage: entry k is the chance that it takes k chunks when `gone` already are.
pub(super) fn among_the_live(coverage: &[f64], gone: usize) -> Vec<f64> {
    let n = coverage.len() - 1;
    let mut hits = vec![0.0; n - gone + 1];
    for (covered, &chance) in coverage.iter().enumerate().filter(|(_, chance)| **chance > 0.0) {
        for (taken, sum) in hits.iter_mut().enumerate().take(covered + 1) {
            let [all, live, covered, live_covered] =
                [n, n - gone, covered, taken].map(|x| x as f64);
            *sum += chance * hypergeometric(all, live, covered, live_covered);
        }
    }
    hits
}

/// The chance that `drawn` of `all`, taken at random, include `hit` of the `marked`.
pub(super) fn hypergeometric(all: f64, marked: f64, drawn: f64, hit: f64) -> f64 {
    if hit > marked || hit > drawn || drawn - hit > all - marked {
        return 0.0;
    }
    // It is symmetric in these two, and products over the smaller keep their digits.
    let (few, many) = (marked.min(drawn), marked.max(drawn));
    let ln_ratio = |step: u32| {
        let step = f64::from(step);
        libm::log(if step < hit { many - step } else { all - many - (step - hit) } / (all - step))
    };
    libm::exp(ln_choose(few, hit) + (0..few as u32).map(ln_ratio).sum::<f64>())
}
