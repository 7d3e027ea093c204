//! Which helpers a repair or a read takes: the `choose` policy.

use std::cmp::Reverse;

use lrcsim_codec::{ChunkSet, Code, Recipe};
use rand::RngExt;
use smallvec::SmallVec;

use super::decode_cache::fewest_helpers;
use super::state::State;
use crate::base::{NodeId, RackId, SiteId, Stripe, Weight, rotated};
use crate::config::Choose;

/// The helpers to read, and what is made of them.
#[derive(Clone, Debug)]
pub(super) enum Source {
    /// The chunk itself.
    Itself(usize),
    Local(Recipe),
    Decode(Recipe),
}

impl Source {
    pub fn helpers(&self) -> &[usize] {
        match self {
            Self::Itself(index) => std::slice::from_ref(index),
            Self::Local(recipe) | Self::Decode(recipe) => recipe.helpers(),
        }
    }

    pub fn recipe(&self) -> Option<&Recipe> {
        match self {
            Self::Itself(_) => None,
            Self::Local(recipe) | Self::Decode(recipe) => Some(recipe),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Choice<'a> {
    pub stripe: Stripe,
    pub receiver: NodeId,
    pub usable: &'a ChunkSet,
    /// Helpers already read or being read, which cost nothing more.
    pub held: &'a ChunkSet,
}

/// A helper in another site is farther than all of a stripe's in other racks.
const ANOTHER_SITE: u32 = lrcsim_codec::MAX_CHUNKS as u32;

/// What speaks against a helper, most important first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    to_read: u32,
    far: u32,
    /// The sites and the racks that a whole set lies in, where each sends one sum.
    scatter: (usize, usize),
    /// A repair is as slow as its slowest helper.
    worst_load: Weight,
    load: Weight,
}

impl Cost {
    fn and(self, other: Self) -> Self {
        Self {
            to_read: self.to_read + other.to_read,
            far: self.far + other.far,
            worst_load: self.worst_load.max(other.worst_load),
            load: self.load + other.load,
            ..self
        }
    }
}

fn gathers_sums(state: &State) -> bool {
    let policy = &state.setup.config.repair;
    policy.choose == Choose::RackLocal && policy.route.sums()
}

fn is_usable(set: &Recipe, usable: &ChunkSet) -> bool {
    set.helpers().iter().all(|&helper| usable.contains(helper))
}

/// The size of the chunk's local sets, if one of them is usable.
pub(super) fn local_cost(code: &Code, index: usize, usable: &ChunkSet) -> Option<usize> {
    code.local_sets(index).iter().find(|set| is_usable(set, usable)).map(|set| set.helpers().len())
}

impl Choice<'_> {
    /// A local set for a single chunk that has one, and else a decode.
    pub fn best(self, state: &mut State, wanted: &[usize]) -> Option<Source> {
        let local = match wanted {
            &[index] => self.local(state, index),
            _ => None,
        };
        local.or_else(|| self.decode(state, wanted))
    }

    pub fn local(self, state: &mut State, index: usize) -> Option<Source> {
        let sets = state.setup.code.local_sets(index);
        if sets.is_empty() {
            return None;
        }
        let mut usable: SmallVec<[&Recipe; 16]> =
            sets.iter().filter(|set| is_usable(set, self.usable)).collect();
        if state.setup.config.repair.choose != Choose::First {
            let start = rotated(usable.len(), &mut state.policy).next()?;
            usable.rotate_left(start);
        }
        let best = usable.into_iter().min_by_key(|set| self.cost_of(state, set))?;
        Some(Source::Local(best.clone()))
    }

    /// The policy's favourite helpers, unless others would be fewer.
    pub fn decode(self, state: &mut State, wanted: &[usize]) -> Option<Source> {
        let fewest = fewest_helpers(state.setup, wanted, self.usable)?;
        let policy = &state.setup.config.repair;
        // Without a network there is no load to weigh.
        if policy.time.is_some() && policy.choose == Choose::LeastLoaded && self.held.is_empty() {
            return Some(Source::Decode(fewest));
        }
        let mut ranked: SmallVec<[(Cost, u32, usize); 32]> = SmallVec::new();
        for index in self.usable.iter() {
            let lot = if policy.choose == Choose::First { 0 } else { state.policy.random() };
            ranked.push((self.cost(state, index), lot, index));
        }
        ranked.sort_unstable();
        let mut candidates: SmallVec<[usize; 32]> =
            ranked.iter().map(|&(_, _, index)| index).collect();
        if gathers_sums(state) {
            self.bunch(state, &mut candidates, fewest.helpers().len());
        }
        if state.setup.route_forgoes_portions() {
            candidates.truncate(state.setup.code.k());
        }
        let to_read = |recipe: &Recipe| self.cost_of(state, recipe).to_read;
        Some(Source::Decode(match state.setup.code.recipe_preferring(wanted, &candidates) {
            Ok(favourite) if to_read(&favourite) <= to_read(&fewest) => favourite,
            _ => fewest,
        }))
    }

    /// A rack sends one sum however many helpers it has, and in a chain so does a site. So after
    /// the receiver's rack and site come the sites, and in them the racks, that have most of the
    /// `needed` helpers.
    fn bunch(self, state: &State, candidates: &mut [usize], needed: usize) {
        let topology = &state.setup.topology;
        let (own, home) = (topology.rack_of(self.receiver), self.site(state));
        let racks: SmallVec<[_; 32]> = candidates.iter().map(|&it| self.rack(state, it)).collect();
        let mates = |rack| racks.iter().filter(|&&other| other == rack).count();
        let in_site = |site| racks.iter().filter(move |&&rack| topology.site_of(rack) == site);
        let needed_abroad = needed.saturating_sub(in_site(home).count());
        let site_rank = |site| {
            let mut fullest: SmallVec<[_; 32]> =
                in_site(site).map(|&rack| (Reverse(mates(rack)), rack)).collect();
            fullest.sort_unstable();
            fullest.truncate(needed_abroad);
            let first = racks.iter().position(|&rack| topology.site_of(rack) == site);
            (site != home, Reverse(fullest.len()), fullest.chunk_by(|a, b| a == b).count(), first)
        };
        candidates.sort_by_cached_key(|&index| {
            let rack = self.rack(state, index);
            (
                rack != own && !self.held.contains(index),
                (topology.sites() > 1).then(|| site_rank(topology.site_of(rack))),
                Reverse(mates(rack)),
                racks.iter().position(|&other| other == rack),
            )
        });
    }

    fn rack(self, state: &State, index: usize) -> RackId {
        state.setup.topology.rack_of_disk(state.disk_of(self.stripe.chunk(index)))
    }

    fn site(self, state: &State) -> SiteId {
        state.setup.topology.site_of(state.setup.topology.rack_of(self.receiver))
    }

    fn cost_of(self, state: &State, recipe: &Recipe) -> Cost {
        let costs = recipe.helpers().iter().map(|&helper| self.cost(state, helper));
        let mut cost = costs.fold(Cost::default(), Cost::and);
        if gathers_sums(state) {
            let mut racks: SmallVec<[_; 16]> =
                recipe.helpers().iter().map(|&helper| self.rack(state, helper)).collect();
            racks.sort_unstable();
            racks.dedup();
            let site = |rack: &RackId| state.setup.topology.site_of(*rack);
            cost.scatter = (racks.chunk_by(|a, b| site(a) == site(b)).count(), racks.len());
        }
        cost
    }

    fn cost(self, state: &State, index: usize) -> Cost {
        if self.held.contains(index) {
            return Cost::default();
        }
        let (topology, load) = (&state.setup.topology, &state.orders.load);
        let disk = state.disk_of(self.stripe.chunk(index));
        let (rack, own) = (topology.rack_of_disk(disk), topology.rack_of(self.receiver));
        let (far, load) = match state.setup.config.repair.choose {
            Choose::First | Choose::Random => (0, Weight::ZERO),
            Choose::LeastLoaded | Choose::Balanced => (0, load.on(disk)),
            Choose::RackLocal if topology.site_of(rack) != topology.site_of(own) => {
                (ANOTHER_SITE, load.on(disk))
            }
            Choose::RackLocal => (u32::from(rack != own), load.on(disk)),
        };
        Cost { to_read: 1, far, worst_load: load, load, ..Cost::default() }
    }
}
