//! For `repair-local`: gives each part of a stripe a site, and each of its bundles a rack.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use super::allocator::{Allocator, Batch};
use crate::base::{RackId, Random, SiteId, deal};
use crate::config::Scope;
use crate::setup::Setup;

/// The emptiest of so many random units is taken. The emptiest of all would put the same racks
/// together time after time.
const CANDIDATES: usize = 8;

/// Sites or racks, with what they hold.
struct Units {
    /// Shuffled as units are drawn.
    order: Vec<u32>,
    weights: Vec<f64>,
    used: Vec<f64>,
}

impl Units {
    fn new(setup: &Setup, scope: Scope) -> Self {
        let order: Vec<u32> = (0..setup.units(scope) as u32).collect();
        let weights = order.iter().map(|&unit| setup.topology.weight(scope, unit)).collect();
        Self { used: vec![0.0; order.len()], weights, order }
    }

    /// Takes a unit that suits from these places of `order`, and moves it to the first of them.
    fn take(
        &mut self,
        places: Range<usize>,
        bytes: f64,
        suits: impl Fn(u32) -> bool,
        random: &mut Random,
    ) -> u32 {
        let order = &mut self.order[places];
        let drawn = (0..order.len()).map(|place| (place, deal(random, order, place)));
        let fill = |unit: u32| self.used[unit as usize] / self.weights[unit as usize];
        let (place, unit) = (drawn.filter(|&(_, unit)| suits(unit)).take(CANDIDATES))
            .min_by(|one, other| fill(one.1).total_cmp(&fill(other.1)))
            .expect("the larger sets went first, and the setup found room for all");
        order.swap(0, place);
        self.used[unit as usize] += bytes;
        unit
    }
}

pub(super) struct Bundled<'a> {
    setup: &'a Setup,
    sites: Units,
    racks: Units,
    random: Random,
}

impl<'a> Bundled<'a> {
    pub fn new(setup: &'a Setup, random: Random) -> Self {
        let [sites, racks] = [Scope::Site, Scope::Rack].map(|scope| Units::new(setup, scope));
        Self { setup, sites, racks, random }
    }

    pub fn allocate(
        &mut self,
        allocator: &mut Allocator,
        groups: Range<u32>,
        bytes: u64,
    ) -> Option<()> {
        let Self { setup, sites, racks, random } = self;
        let (topology, site_parts) = (&setup.topology, &setup.site_parts);
        let mut batches: Vec<BTreeMap<usize, Batch>> =
            vec![BTreeMap::new(); topology.racks() as usize];
        let mut bundles = Vec::new();
        let weight = |chunks: &[usize]| chunks.len() as f64 * bytes as f64;
        for group in groups {
            for (number, part) in site_parts.splits()[0].parts.iter().enumerate() {
                let suits = |site| site_parts.bundles(SiteId(site), number).is_some();
                let site = SiteId(sites.take(
                    number..topology.sites() as usize,
                    weight(part),
                    suits,
                    random,
                ));
                bundles.extend(site_parts.bundles(site, number).into_iter().flatten());
                bundles.sort_by_key(|bundle| Reverse(bundle.len()));
                let Range { start, end } = topology.racks_in(site);
                for (first, bundle) in (start as usize..).zip(bundles.drain(..)) {
                    let suits = |rack| topology.nodes_in(RackId(rack)).len() >= bundle.len();
                    let rack = racks.take(first..end as usize, weight(bundle), suits, random);
                    let batch = batches[rack as usize].entry(bundle.len()).or_default();
                    allocator.add(batch, group..group + 1, bundle.iter().copied());
                }
            }
        }
        for (rack, batches) in (0..).map(RackId).zip(batches) {
            // The small bundles come last, as they are the freest to even the nodes out.
            for batch in batches.into_values().rev() {
                allocator.allocate(
                    batch,
                    bytes,
                    &[Scope::Node, Scope::Disk],
                    topology.nodes_in(rack),
                )?;
            }
        }
        Some(())
    }
}
