//! For `repair-local`: gives each part of a stripe a site, and each of its bundles a rack.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use super::allocator::{Allocator, Batch};
use super::units::Units;
use crate::base::{RackId, Random, SiteId};
use crate::config::Scope;
use crate::setup::Setup;

const HAS_ROOM: &str = "the larger sets went first, and the setup found room for all";

pub(super) struct Bundled<'a> {
    setup: &'a Setup,
    sites: Units,
    racks: Units,
    /// By rack, the largest bundle that it takes.
    rooms: Vec<usize>,
    random: Random,
}

impl<'a> Bundled<'a> {
    pub fn new(setup: &'a Setup, random: Random) -> Self {
        let [sites, racks] = [Scope::Site, Scope::Rack].map(|scope| Units::new(setup, scope));
        let rooms =
            (0..setup.topology.racks()).map(|rack| setup.spread.capacity(Scope::Rack, rack));
        Self { setup, sites, racks, rooms: rooms.collect(), random }
    }

    pub fn allocate(
        &mut self,
        allocator: &mut Allocator,
        groups: Range<u32>,
        bytes: u64,
    ) -> Option<()> {
        let Self { setup, sites, racks, rooms, random } = self;
        let (topology, site_parts) = (&setup.topology, &setup.site_parts);
        let mut batches: Vec<BTreeMap<usize, Batch>> =
            vec![BTreeMap::new(); topology.racks() as usize];
        let mut bundles = Vec::new();
        let weight = |chunks: &[usize]| chunks.len() as f64 * bytes as f64;
        for group in groups {
            for (number, part) in site_parts.splits()[0].parts.iter().enumerate() {
                let suits = |site| site_parts.bundles(SiteId(site), number).is_some();
                let site = SiteId(
                    sites
                        .take(number..topology.sites() as usize, weight(part), suits, random)
                        .expect(HAS_ROOM),
                );
                bundles.extend(site_parts.bundles(site, number).into_iter().flatten());
                bundles.sort_by_key(|bundle| Reverse(bundle.len()));
                let Range { start, end } = topology.racks_in(site);
                for (first, bundle) in (start as usize..).zip(bundles.drain(..)) {
                    let suits = |rack| rooms[rack as usize] >= bundle.len();
                    let rack = racks
                        .take(first..end as usize, weight(bundle), suits, random)
                        .expect(HAS_ROOM);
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
