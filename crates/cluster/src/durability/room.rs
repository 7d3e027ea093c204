//! A rough size for the risk of running out of room, which neither method seeks out.

use super::footprint::{Footprint, frequency};
use super::hindrance::{given_up, mean_length};
use super::homes::Homes;
use crate::base::{DiskId, GroupId};
use crate::config::Failure;
use crate::placement::Layout;
use crate::setup::Setup;

/// The free room is counted in this many parts.
const PARTS: usize = 256;
/// Repairs take the first disk that will do, so some room is left where no chunk may go.
const USABLE: f64 = 0.9;

/// Failures after which some chunks find no disk with room.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Overflow {
    /// How many there are within the duration: all, and those that need other units to be down.
    pub expected: f64,
    pub by_coincidence: f64,
    /// The share of all failures that the latter are.
    pub share: f64,
    /// The chance that a stripe is lost before there is room again.
    pub fatality: f64,
}

/// The chunks that each disk holds, and the further ones that it could take in whole members.
fn used_and_free(setup: &Setup, layout: &Layout) -> Option<Vec<(f64, f64)>> {
    let mut used = vec![0; setup.topology.disks()];
    for group in (0..setup.groups).map(GroupId) {
        layout.group(group).iter().for_each(|disk| used[disk.index()] += setup.stripes_in(group));
    }
    let member = setup.stripes().div_ceil(setup.groups.into());
    let of_disk = |(disk, used): (u32, u64)| {
        let most = setup.most_chunks_on(DiskId(disk))?;
        Some((used as f64, (most.saturating_sub(used) / member * member) as f64))
    };
    (0..).zip(used).map(of_disk).collect()
}

impl Overflow {
    pub fn of(setup: &Setup, layout: &Layout) -> Self {
        let Some(disks) = used_and_free(setup, layout) else { return Self::default() };
        let (topology, duration) = (&setup.topology, setup.horizon.seconds());
        let homes = Homes::of(setup);
        let (domains, spares) = (homes.count, homes.spare());
        let free_in =
            |home| topology.disks_of(homes.scope, home).map(|disk| disks[disk.index()].1).sum();
        let free: Vec<f64> = (0..domains as u32).map(free_in).collect();
        // With no spare domain, a disk's chunks stay in theirs, and a domain's wait for it anyway.
        let (mut room, pools) = match spares {
            0 => (free.iter().copied().fold(f64::INFINITY, f64::min), domains as f64),
            _ => (free.iter().sum(), 1.0),
        };
        let counts = |failure: &&Failure| {
            given_up(setup, failure) > 0.0 && (spares > 0 || homes.per(setup, failure.scope) == 0)
        };
        let (mut recurring, mut scripted, mut longest) = (Vec::new(), 0.0, 0.0_f64);
        for failure in setup.config.failures.iter().filter(counts) {
            let size_of = |unit| -> f64 {
                let held = topology.disks_of(failure.scope, unit).map(|disk| disks[disk.index()]);
                held.map(|(used, free)| used + free).sum()
            };
            let largest = (0..setup.units(failure.scope) as u32).map(size_of).fold(0.0, f64::max);
            let size = largest * f64::from(Footprint::of(failure).size);
            let length = mean_length(setup, failure);
            longest = longest.max(length);
            match frequency(setup, failure) {
                Some(rate) => recurring.push((rate * given_up(setup, failure), length, size)),
                None => scripted += size,
            }
        }
        // Without rebalancing, free room gathers on replaced disks, of which a stripe may use few.
        if spares > 0 && (!setup.config.repair.rebalance || (setup.groups as usize) < domains) {
            let moved: f64 = recurring.iter().map(|(rate, _, size)| rate * duration * size).sum();
            let is_even = setup.groups as usize >= domains;
            let gathered = if is_even { moved.min(room) } else { room };
            room -= gathered * (1.0 - (spares + 1) as f64 / domains as f64);
        }
        let (room, fatality) = (USABLE * room - scripted, fatality(setup, layout, longest));
        let failures: f64 = recurring.iter().map(|(rate, ..)| rate * duration).sum();
        let load: f64 = recurring.iter().map(|(rate, length, size)| rate * length * size).sum();
        if room <= load / pools {
            let expected = failures + f64::from(scripted > 0.0);
            return Self { expected, fatality, ..Self::default() };
        }
        // What is smaller than a part is taken as a rarer failure of a whole part.
        let in_parts = |&(rate, length, size): &(f64, f64, f64)| {
            let exact = size / room * PARTS as f64;
            let parts = exact.round().clamp(1.0, PARTS as f64 + 1.0);
            (rate * exact.min(1.0), length, parts as usize)
        };
        let recurring: Vec<_> = recurring.iter().map(in_parts).collect();
        let under_way =
            recurring.iter().map(|&(rate, length, parts)| (parts, rate * length / pools));
        let taken = compound_poisson(&under_way.collect::<Vec<_>>(), PARTS);
        let overflows = |least: usize| -> f64 {
            let by_source = recurring.iter().map(|&(rate, _, parts)| {
                rate * duration * taken[(PARTS + 1 - parts).max(least)..].iter().sum::<f64>()
            });
            by_source.sum()
        };
        let by_coincidence = overflows(1);
        Self { expected: overflows(0), by_coincidence, share: by_coincidence / failures, fatality }
    }
}

/// Roughly the chance that one of a disk's groups loses d - 1 more chunks within these seconds.
fn fatality(setup: &Setup, layout: &Layout, seconds: f64) -> f64 {
    let mut hits = Vec::new();
    for failure in setup.config.failures.iter().filter(|failure| failure.destroys()) {
        let count = frequency(setup, failure).map_or(1.0, |rate| rate * seconds);
        let coverage = Footprint::of(failure).coverage(setup, layout).into_iter().enumerate();
        hits.extend(coverage.skip(1).map(|(chunks, chance)| (chunks, count * chance)));
    }
    let (n, more) = (setup.code.n(), setup.distance - 1);
    let chances = compound_poisson(&hits, 2 * n);
    let (fewer, enough): (f64, f64) = (chances[..more].iter().sum(), chances[more..].iter().sum());
    let groups = f64::from(setup.groups) * n as f64 / setup.topology.disks() as f64;
    if fewer < 0.5 { 1.0 } else { (groups.max(1.0) * enough).min(1.0) }
}

/// The chances of each total up to `most`, when terms of each size come in Poisson numbers with
/// the given means. This is Panjer's recursion.
fn compound_poisson(terms: &[(usize, f64)], most: usize) -> Vec<f64> {
    let mut chances = vec![libm::exp(-terms.iter().map(|(_, mean)| mean).sum::<f64>())];
    for total in 1..=most {
        let fitting = terms.iter().filter(|&&(size, _)| size <= total);
        let sum: f64 =
            fitting.map(|&(size, mean)| mean * size as f64 * chances[total - size]).sum();
        chances.push(sum / total as f64);
    }
    chances
}
