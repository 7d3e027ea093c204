//! What one failure, or one burst, takes, and how many of a group's chunks that may be.

use std::collections::BTreeMap;

use super::magnitude::ln_choose;
use crate::base::{DiskId, GroupId, RackId};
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
    pub fn is_wide(self, setup: &Setup) -> bool {
        self.size > 1 || self.unit_is_wide(setup)
    }

    /// Whether one of its units can hold more than one chunk of a stripe.
    pub fn unit_is_wide(self, setup: &Setup) -> bool {
        self.takes_racks() || (self.scope == Scope::Node && crowds_nodes(setup))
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
            Placement::Fixed => false,
            _ => racks_are_moot || ignores_racks(setup),
        };
        let nodes = (topology.nodes() as u64 / setup.units(self.scope)) as u32;
        let each = if self.takes_racks() { nodes } else { 1 };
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
        if !footprint.unit_is_wide(setup) && !footprint.same_rack {
            return (0..=n).map(|k| hypergeometric(units, n as f64, size, k as f64)).collect();
        }
        // One crowded group of a map can outweigh all the others.
        let sampled =
            if setup.config.data.map.is_some() { setup.groups } else { setup.groups.min(SAMPLE) };
        let pool = |unit: u32| match footprint.same_rack {
            true => setup.topology.rack_mates(footprint.scope, unit),
            false => 0..units as u32,
        };
        // How often a pool of so many units has these numbers of a group's chunks in them.
        let mut shapes: BTreeMap<(usize, Vec<usize>), f64> = BTreeMap::new();
        for group in (0..sampled).map(GroupId) {
            let unit_of = |&disk: &DiskId| setup.topology.unit_of(footprint.scope, disk);
            let mut holders: Vec<u32> = layout.group(group).iter().map(unit_of).collect();
            holders.sort_unstable();
            for holders in holders.chunk_by(|&a, &b| pool(a) == pool(b)) {
                let mut held: Vec<usize> = holders.chunk_by(u32::eq).map(<[u32]>::len).collect();
                held.sort_unstable();
                *shapes.entry((pool(holders[0]).len(), held)).or_default() += 1.0;
            }
        }
        let mut coverage = vec![0.0; n + 1];
        for ((pool, held), count) in shapes {
            let chances = chunks_covered(&held, pool as f64, size.min(pool as f64));
            for (sum, chance) in coverage.iter_mut().zip(chances).skip(1) {
                *sum += count * pool as f64 / units * chance;
            }
        }
        coverage.iter_mut().for_each(|chance| *chance /= f64::from(sampled));
        coverage[0] = (1.0 - coverage.iter().sum::<f64>()).max(0.0);
        coverage
    }
}

/// Entry k is the chance that `drawn` random units of a pool hold k chunks, if some of the pool's
/// units hold these numbers and the others none.
fn chunks_covered(held: &[usize], pool: f64, drawn: f64) -> Vec<f64> {
    let chunks: usize = held.iter().sum();
    // The sets of holders, by their size and then by their chunks.
    let mut sets = vec![vec![0.0; chunks + 1]; held.len().min(drawn as usize) + 1];
    sets[0][0] = 1.0;
    for &more in held {
        for size in (1..sets.len()).rev() {
            (more..=chunks).for_each(|sum| sets[size][sum] += sets[size - 1][sum - more]);
        }
    }
    let mut chances = vec![0.0; chunks + 1];
    for (size, sets) in sets.iter().enumerate() {
        let each =
            hypergeometric(pool, held.len() as f64, drawn, size as f64) / sets.iter().sum::<f64>();
        chances.iter_mut().zip(sets).for_each(|(chance, sets)| *chance += each * sets);
    }
    chances
}

/// Whether some node holds several chunks of a stripe, or may after a few failures.
pub(super) fn crowds_nodes(setup: &Setup) -> bool {
    let (topology, n) = (&setup.topology, setup.code.n());
    let per_rack = n.div_ceil(topology.racks() as usize);
    let may_share = setup.limit.shares_nodes()
        && topology.disks() > topology.nodes()
        && (topology.nodes() < n + setup.distance
            || setup.config.data.placement == Placement::RepairLocal
            || (0..topology.racks()).any(|rack| topology.nodes_in(RackId(rack)).len() <= per_rack));
    may_share
        || setup.config.data.map.iter().flat_map(|map| map.groups()).any(|group| {
            let disks = group.disks.iter().flatten();
            let mut nodes: Vec<_> =
                disks.map(|&disk| setup.topology.node_of(DiskId(disk))).collect();
            nodes.sort_unstable();
            nodes.windows(2).any(|pair| pair[0] == pair[1])
        })
}

/// Whether all racks and all nodes are alike, and the layout is drawn and not given.
pub(super) fn is_regular(setup: &Setup) -> bool {
    let Config { cluster, data, .. } = &setup.config;
    cluster.inventory.is_none() && data.map.is_none() && setup.topology.sites() == 1
}

/// Whether chunks lie with no regard to racks.
pub(super) fn ignores_racks(setup: &Setup) -> bool {
    setup.config.data.placement == Placement::Random && !setup.limit.spans_nodes()
}

/// The most chunks of a stripe that the limit lets one rack hold.
pub(super) fn most_in_a_rack(setup: &Setup) -> usize {
    let capacity = |rack| setup.limit.capacity(&setup.topology, Scope::Rack, rack);
    (0..setup.topology.racks()).map(capacity).max().unwrap_or(0).min(setup.code.n())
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

/// The rate per second at which recurring crashes take one chunk.
pub(super) fn crash_rate(setup: &Setup) -> f64 {
    let crashes = setup.config.failures.iter().filter(|it| it.kind == FailureKind::Crash);
    let per_unit =
        |it: &Failure| Some(frequency(setup, it)? * it.burst_size() / setup.units(it.scope) as f64);
    crashes.filter_map(per_unit).sum()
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
