//! What it means for a stripe to lie as evenly as can be over the sites, racks and nodes.

use std::sync::Arc;

use crate::base::{RackId, SiteId};
use crate::config::Scope;

use super::{Limit, Topology};

/// How many of a stripe's chunks a unit holds: `least`, or one more if `most` allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub least: usize,
    pub most: usize,
}

/// A stripe is even if and only if every site, rack and node is within its bounds.
#[derive(Debug)]
pub(crate) struct Spread {
    sites: Vec<Bounds>,
    racks: Vec<Bounds>,
    /// Empty if no node holds two chunks.
    nodes: Vec<Bounds>,
    /// The scenario's, or a looser one if only its map fits the cluster.
    limit: Limit,
    topology: Arc<Topology>,
    places: usize,
    /// By site, what is left of its least when each of its racks has its own least.
    spare_in_site: Vec<usize>,
    spare: usize,
}

impl Spread {
    pub fn new(topology: &Arc<Topology>, limit: Limit, n: usize) -> Self {
        let limit = limit.loosened(topology, n);
        let room = |scope, unit| limit.capacity(topology, scope, unit);
        let sites = level(n, (0..topology.sites()).map(|site| room(Scope::Site, site)));
        let (mut racks, mut spare_in_site) = (Vec::new(), Vec::new());
        for (site, bounds) in (0..).map(SiteId).zip(&sites) {
            let own =
                level(bounds.least, topology.racks_in(site).map(|rack| room(Scope::Rack, rack)));
            spare_in_site.push(bounds.least - least(&own));
            racks.extend(own);
        }
        let mut nodes = Vec::new();
        for (rack, bounds) in (0..).map(RackId).zip(&racks).filter(|_| limit.shares_nodes()) {
            let rooms = topology.nodes_in(rack).map(|node| room(Scope::Node, node));
            nodes.extend(level(bounds.least, rooms));
        }
        let (spare, places, topology) =
            (n - least(&sites), limit.places(topology), topology.clone());
        Self { spare, sites, racks, nodes, limit, topology, places, spare_in_site }
    }

    /// The most chunks of one stripe that the unit can hold.
    pub fn capacity(&self, scope: Scope, unit: u32) -> usize {
        self.limit.capacity(&self.topology, scope, unit)
    }

    /// The same for the whole cluster: at least n.
    pub fn places(&self) -> usize {
        self.places
    }

    pub fn shares_nodes(&self) -> bool {
        self.limit.shares_nodes()
    }

    /// The most that any even stripe has in this rack.
    pub fn most_in(&self, rack: RackId) -> usize {
        let (site, bounds) = (self.topology.site_of(rack), self.of_rack(rack));
        let site_may_rise = self.spare > 0 && self.of_site(site).most > self.of_site(site).least;
        if self.spare_in(site) > 0 || site_may_rise { bounds.most } else { bounds.least }
    }

    pub fn of_site(&self, site: SiteId) -> Bounds {
        self.sites[site.index()]
    }

    pub fn of_rack(&self, rack: RackId) -> Bounds {
        self.racks[rack.index()]
    }

    pub fn of(&self, scope: Scope, unit: u32) -> Bounds {
        match scope {
            Scope::Site => self.of_site(SiteId(unit)),
            Scope::Rack => self.of_rack(RackId(unit)),
            Scope::Node if self.shares_nodes() => self.nodes[unit as usize],
            _ => Bounds { least: 0, most: 1 },
        }
    }

    /// How many sites hold one more than their least.
    pub fn spare(&self) -> usize {
        self.spare
    }

    /// How many of a site's racks hold one more than their least, while the site does not.
    pub fn spare_in(&self, site: SiteId) -> usize {
        self.spare_in_site[site.index()]
    }
}

fn least(bounds: &[Bounds]) -> usize {
    bounds.iter().map(|bounds| bounds.least).sum()
}

/// Pours chunks into units with room for so many each, to a common level.
pub(crate) fn level(chunks: usize, rooms: impl Iterator<Item = usize> + Clone) -> Vec<Bounds> {
    let held = |level: usize| rooms.clone().map(|room| room.min(level)).sum::<usize>();
    let level = (1..=chunks).take_while(|&level| held(level) <= chunks).count();
    rooms.map(|room| Bounds { least: room.min(level), most: room.min(level + 1) }).collect()
}

/// How many chunks the units with room for so many each hold of an even stripe: from the most down,
/// and without those that hold none.
pub(super) fn even_counts(chunks: usize, rooms: impl Iterator<Item = usize> + Clone) -> Vec<usize> {
    let bounds = level(chunks, rooms);
    let mut spare = chunks - least(&bounds);
    let count = |bounds: Bounds| {
        let more = spare.min(bounds.most - bounds.least);
        spare -= more;
        bounds.least + more
    };
    let mut counts: Vec<usize> = bounds.into_iter().map(count).filter(|&count| count > 0).collect();
    counts.sort_unstable_by(|one, other| other.cmp(one));
    counts
}
