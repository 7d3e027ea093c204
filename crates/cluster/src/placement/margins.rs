//! What a placement can lose, and how full the disks may be for it to be rebuilt.

use std::collections::BTreeSet;

use super::{Layout, Rule};
use crate::base::{DiskId, GroupId, Seed};
use crate::config::{Destination, Scope};
use crate::setup::Setup;

/// The layouts of so many trials are looked at, as one may be lucky.
const LAYOUTS: u64 = 3;
/// The most patterns of loss that are decoded for one scope.
const MOST_PATTERNS: u64 = 200_000;

/// What follows from where the chunks lie, without simulating a failure.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Margins {
    /// The highest fill at which the largest failure domain can be lost, and its chunks rebuilt within
    /// the full ratio, if they are spread as well as can be. `None` if there is no such fill, or if
    /// the disks have no size.
    pub safe_fill: Option<f64>,
    /// The highest fill at which a lost disk can be rebuilt too, and the domain only if it can at all.
    pub workable_fill: Option<f64>,
    /// From sites down to disks.
    scopes: [Margin; 4],
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Margin {
    survives: u32,
    is_exact: bool,
    largest: u32,
}

impl Margins {
    pub(crate) fn of(setup: &Setup) -> Self {
        let trials = 0..if setup.config.data.map.is_some() { 1 } else { LAYOUTS };
        let seeds = trials.map(|trial| Seed::of_trial(setup.config.seed, trial));
        let layouts: Vec<Layout> = seeds.map(|seed| Rule::new(setup, seed).place(seed)).collect();
        let used = bytes_by_disk(setup, &layouts[0]);
        let scopes = Scope::NESTED.map(|scope| {
            let (survives, is_exact) = survives(setup, &layouts, scope);
            Margin { survives, is_exact, largest: largest(setup, &used, scope) }
        });
        let margins = Self { safe_fill: None, workable_fill: None, scopes };
        let Some(fill) = setup.fill() else { return margins };

        let (config, topology) = (&setup.config, &setup.topology);
        let (domain, full) = (config.data.failure_domain, config.cluster.full_ratio.unwrap_or(1.0));
        let shares = (0..).zip(&used).map(|(disk, used)| used / topology.weight(Scope::Disk, disk));
        let at_first = full * fill / shares.fold(0.0, f64::max);
        let after_domain = match config.repair.destination {
            _ if margins.survives(domain) == 0 => None,
            Destination::Replacement => Some(full),
            _ => share_without(setup, domain, margins.largest(domain)).map(|share| full * share),
        };
        let safe_fill = after_domain.map(|fill| fill.min(at_first));
        let after_disk = match config.repair.destination {
            Destination::Replacement => 1.0,
            Destination::Crush if setup.code.k() > 1 => share_at_home(setup),
            _ if after_domain.is_none() => share_at_home(setup),
            _ => 1.0,
        };
        let workable_fill = Some(safe_fill.unwrap_or(1.0).min(at_first * after_disk));
        Self { safe_fill, workable_fill, ..margins }
    }

    fn of_scope(&self, scope: Scope) -> Margin {
        self.scopes[scope.depth().unwrap_or(Scope::NESTED.len() - 1)]
    }

    /// How many units can be lost at once without losing data, whichever they are.
    pub fn survives(&self, scope: Scope) -> u32 {
        self.of_scope(scope).survives
    }

    /// False if the code is too large to try every pattern, so that it may survive more.
    pub fn is_exact(&self, scope: Scope) -> bool {
        self.of_scope(scope).is_exact
    }

    /// The number of the unit with the most room, or with a map the most data.
    pub fn largest(&self, scope: Scope) -> u32 {
        self.of_scope(scope).largest
    }
}

fn bytes_by_disk(setup: &Setup, layout: &Layout) -> Vec<f64> {
    let mut used = vec![0.0; setup.topology.disks()];
    for group in (0..setup.groups).map(GroupId) {
        let bytes = setup.stripes_in(group) as f64 * setup.config.data.chunk.0 as f64;
        layout.group(group).iter().for_each(|disk| used[disk.index()] += bytes);
    }
    used
}

fn largest(setup: &Setup, used: &[f64], scope: Scope) -> u32 {
    let size = |unit| match setup.config.data.map {
        Some(_) => setup.topology.disks_of(scope, unit).map(|disk| used[disk.index()]).sum(),
        None => setup.topology.weight(scope, unit),
    };
    let sizes = (0..setup.units(scope) as u32).rev().map(|unit| (size(unit), unit));
    sizes.max_by(|one, other| one.0.total_cmp(&other.0)).map_or(0, |(_, unit)| unit)
}

/// The share of all capacity that stripes can fill when a domain is gone. A domain takes at most
/// its limit of each stripe's chunks, so a large one cannot always be filled.
fn share_without(setup: &Setup, domain: Scope, lost: u32) -> Option<f64> {
    let (topology, n) = (&setup.topology, setup.code.n() as f64);
    let limit = f64::from(setup.config.data.chunks_per_domain);
    let others = || (0..setup.units(domain) as u32).filter(move |&unit| unit != lost);
    let held = |stripes: f64| -> f64 {
        let of_disk = |disk: DiskId| topology.weight(Scope::Disk, disk.0).min(stripes);
        let of_unit = |unit| topology.disks_of(domain, unit).map(of_disk).sum::<f64>();
        others().map(|unit| of_unit(unit).min(limit * stripes)).sum()
    };
    // With one byte of stripes, every disk has room, and only the limits count.
    if held(1.0) < n {
        return None;
    }
    let capacity: f64 = others().chain([lost]).map(|unit| topology.weight(domain, unit)).sum();
    let (mut low, mut high) = (1.0, capacity / n);
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        *(if held(middle) >= n * middle * (1.0 - 1e-12) { &mut low } else { &mut high }) = middle;
    }
    Some((low * n / capacity * 1e9).round() / 1e9)
}

/// The least share of a domain that is left without its largest disk, for chunks that are rebuilt
/// in their own domain.
fn share_at_home(setup: &Setup) -> f64 {
    let (topology, domain) = (&setup.topology, setup.config.data.failure_domain);
    let left = |unit| {
        let sizes =
            topology.disks_of(domain, unit).map(|disk| topology.weight(Scope::Disk, disk.0));
        1.0 - sizes.fold(0.0, f64::max) / topology.weight(domain, unit)
    };
    (0..setup.units(domain) as u32).map(left).filter(|&left| left > 0.0).fold(1.0, f64::min)
}

/// A group's chunks by the unit that holds them, from the fullest unit down.
fn parts(setup: &Setup, disks: &[DiskId], scope: Scope) -> Vec<Vec<usize>> {
    let unit = |&chunk: &usize| setup.topology.unit_of(scope, disks[chunk]);
    let mut chunks: Vec<usize> = (0..disks.len()).collect();
    chunks.sort_by_key(unit);
    let mut parts: Vec<_> = chunks.chunk_by(|a, b| unit(a) == unit(b)).map(<[_]>::to_vec).collect();
    parts.sort_unstable_by(|one, other| other.len().cmp(&one.len()).then(one.cmp(other)));
    parts
}

/// Also says whether one more unit is known to be fatal.
fn survives(setup: &Setup, layouts: &[Layout], scope: Scope) -> (u32, bool) {
    let distance = setup.code.distance();
    if scope == Scope::Disk {
        return (distance.at_least() as u32 - 1, distance.exact().is_some());
    }
    let groups =
        layouts.iter().flat_map(|layout| (0..setup.groups).map(|g| layout.group(GroupId(g))));
    let patterns: BTreeSet<_> = groups.map(|disks| parts(setup, disks, scope)).collect();
    let mut search = Search { setup, lost: Vec::new(), budget: MOST_PATTERNS };
    for count in 1.. {
        let parities = setup.code.n() - setup.code.k();
        let is_too_many = |parts: &Vec<Vec<usize>>| chunks_in(parts, count) > parities;
        if patterns.iter().any(is_too_many) || patterns.iter().any(|p| search.is_fatal(p, count)) {
            return (count as u32 - 1, true);
        }
        if search.budget == 0 {
            return (count as u32 - 1, false);
        }
    }
    unreachable!("losing every unit is fatal")
}

fn chunks_in(parts: &[Vec<usize>], count: usize) -> usize {
    parts.iter().take(count).map(Vec::len).sum()
}

struct Search<'a> {
    setup: &'a Setup,
    lost: Vec<usize>,
    budget: u64,
}

impl Search<'_> {
    /// Whether some `count` of these parts, with the chunks already lost, lose data.
    fn is_fatal(&mut self, parts: &[Vec<usize>], count: usize) -> bool {
        if self.budget == 0 || self.lost.len() + chunks_in(parts, count) < self.setup.distance {
            return false;
        }
        if count == 0 {
            self.budget -= 1;
            return !self.setup.survives_losing(self.lost.iter().copied());
        }
        (0..parts.len()).any(|first| {
            self.lost.extend(&parts[first]);
            let is_fatal = self.is_fatal(&parts[first + 1..], count - 1);
            self.lost.truncate(self.lost.len() - parts[first].len());
            is_fatal
        })
    }
}
