//! Rough sizes for the risk that the placement leaves a rebuilt chunk no place, or a bad one.

use super::footprint::{Footprint, frequency, most_in_a_rack};
use super::hindrance::{active_units, given_up, mean_length};
use super::magnitude::ln_choose;
use crate::config::{Destination, Failure, FailureKind, Scope};
use crate::setup::Setup;

/// The failure domains that a stripe's chunks can go to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Homes {
    /// Disks, if a stripe may use every disk of a domain.
    pub scope: Scope,
    pub count: usize,
    /// The places for one stripe's chunks in each, on average, and those left over in all.
    each: f64,
    free: usize,
}

impl Homes {
    pub fn of(setup: &Setup) -> Self {
        let (places, limit) = (setup.limit.places(&setup.topology), setup.limit);
        let scope = if places == setup.topology.disks() { Scope::Disk } else { limit.domain };
        let count = setup.units(scope) as usize;
        let free = match setup.config.repair.destination {
            Destination::Replacement => 0,
            _ => places.saturating_sub(setup.code.n()),
        };
        Self { scope, count, each: places as f64 / count as f64, free }
    }

    /// So many can be down while every chunk has a place.
    pub fn spare(self) -> usize {
        (self.free as f64 / self.each) as usize
    }

    /// The fewest that hold so many of a stripe's chunks.
    pub fn holding(self, chunks: usize) -> usize {
        (chunks as f64 / self.each).ceil() as usize
    }

    /// Those that fall silent with one such unit.
    pub fn per(self, setup: &Setup, scope: Scope) -> usize {
        if scope == Scope::Chunk { 0 } else { self.count / setup.units(scope) as usize }
    }

    /// Whether a source silences whole domains for a while, which other chunks could have gone to.
    pub fn are_taken_by(self, setup: &Setup, failure: &Failure) -> bool {
        matches!(failure.kind, FailureKind::Crash | FailureKind::Outage)
            && setup.config.repair.destination != Destination::Replacement
            && self.per(setup, failure.scope) > 0
            && mean_length(setup, failure) > 0.0
    }

    /// Whether the chunks of one of its units must wait for that unit's replacement.
    pub fn are_lacking_after(self, setup: &Setup, failure: &Failure) -> bool {
        setup.config.repair.destination == Destination::Replacement
            || (self.spare() == 0 && self.are_taken_by(setup, failure))
    }

    /// Failures smaller than a domain can together leave it too few disks. This is the share of
    /// crashes whose chunks then have no place, and the seconds for which they wait.
    pub fn worn_out(self, setup: &Setup) -> (f64, f64) {
        let is_inside = |failure: &&Failure| {
            given_up(setup, failure) > 0.0 && self.per(setup, failure.scope) == 0
        };
        let (mut down, mut longest, mut largest) = (0.0, 0.0_f64, 0.0_f64);
        let disks = setup.topology.disks() as f64;
        for failure in setup.config.failures.iter().filter(is_inside) {
            let units = setup.units(failure.scope) as f64;
            down += active_units(setup, failure) / units;
            longest = longest.max(mean_length(setup, failure));
            largest = largest.max(disks / units);
        }
        if down == 0.0 {
            return (0.0, 0.0);
        }
        let disks = disks / self.count as f64;
        let (units, needed) = (disks / largest, ((disks - self.each) / largest).floor() + 1.0);
        let all_down = |of: f64, count: f64| {
            libm::exp(ln_choose(of.max(count), count) + count * libm::log(down.min(1.0))).min(1.0)
        };
        // The crash's own domain must be short, and as many others as have a place to spare.
        let others = all_down(units, needed) * self.count as f64;
        let share = all_down(units - 1.0, needed - 1.0) * others.min(1.0).powi(self.free as i32);
        (share, longest / needed)
    }

    /// Roughly by what share of itself that raises the chance of loss.
    pub fn risk_of_wearing_out(self, setup: &Setup, repair: f64) -> f64 {
        let (share, wait) = self.worn_out(setup);
        libm::pow(1.0 + share * wait / repair, setup.distance as f64 - 1.0) - 1.0
    }
}

/// With few spare domains, a chunk may find no home until one is back.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shortage {
    pub homes: Homes,
    /// With this many domains down at once, a stripe has d chunks without a home.
    pub fatal: usize,
    /// Crashes per domain and second.
    pub crash_rate: f64,
    /// The share of the time for which a domain is down.
    pub down: f64,
}

impl Shortage {
    pub fn of(setup: &Setup) -> Self {
        let homes = Homes::of(setup);
        let fatal = homes.holding(homes.free + setup.distance);
        let mut shortage = Self { homes, fatal, crash_rate: 0.0, down: 0.0 };
        for failure in setup.config.failures.iter().filter(|it| homes.are_taken_by(setup, it)) {
            let share = homes.per(setup, failure.scope) as f64 / homes.count as f64;
            shortage.down += share * active_units(setup, failure);
            if failure.kind == FailureKind::Crash {
                let strikes = frequency(setup, failure).unwrap_or(0.0) * failure.burst_size();
                shortage.crash_rate += share * strikes;
            }
        }
        shortage
    }

    /// Roughly the chance that enough others follow when this many domains are down.
    pub fn nearness(self, down: usize) -> f64 {
        let more = self.fatal.saturating_sub(down) as f64;
        let ln_ways = ln_choose(self.homes.count.saturating_sub(down) as f64, more)
            - ln_choose(down.max(1) as f64 + more - 1.0, more);
        if more == 0.0 { 1.0 } else { libm::exp(ln_ways + more * libm::log(self.down)).min(1.0) }
    }
}

/// `crush` sends some chunks to any rack. Entry k is then the chance that a random rack has come
/// to hold k of a group's chunks, from the `coverage` at the start. `None` if none can gain any.
pub(super) fn after_crush(setup: &Setup, coverage: &[f64]) -> Option<Vec<f64>> {
    let hardest = coverage.iter().rposition(|&chance| chance > 0.0)?;
    let (policy, n, most) = (&setup.config.repair, setup.code.n(), most_in_a_rack(setup));
    let leaves_domain = |failure: &&Failure| {
        setup.code.k() == 1 || setup.units(failure.scope) <= setup.units(setup.limit.domain)
    };
    let moved_by = |failure: &Failure| {
        let stays = if policy.rebalance { mean_length(setup, failure) } else { f64::INFINITY };
        let seconds = stays.min(setup.horizon.seconds() / 2.0);
        let strikes = frequency(setup, failure).map_or(1.0, |rate| rate * seconds);
        let units = f64::from(Footprint::of(failure).size) / setup.units(failure.scope) as f64;
        given_up(setup, failure) * strikes * units
    };
    let moved: f64 = setup.config.failures.iter().filter(leaves_domain).map(moved_by).sum();
    if policy.destination != Destination::Crush || moved == 0.0 || most <= hardest {
        return None;
    }
    let ln_arrives = libm::log(moved.min(1.0) / f64::from(setup.topology.racks()));
    let gained = (1..=most - hardest).map(|more| {
        let ln_ways = ln_choose((n - hardest) as f64, more as f64);
        coverage[hardest] * libm::exp(ln_ways + more as f64 * ln_arrives).min(1.0)
    });
    Some(coverage[..=hardest].iter().copied().chain(gained).collect())
}
