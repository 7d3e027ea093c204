//! `choose = "balanced"`: helpers and destinations that let the busiest link finish as early as it can.
//!
//! Each link has so many seconds of work ahead of it. Its toll is a high power of those, so that
//! the cheapest way keeps off the busiest links, and still spares the others where it can.

use std::ops::Range;

use lrcsim_codec::{ChunkSet, Recipe};
use smallvec::SmallVec;

use super::decode_cache::fewest_helpers;
use super::helpers::Source;
use super::state::State;
use crate::base::{DiskId, GroupId};
use crate::config::Choose;
use crate::protocol::{DiskUse, Endpoint, Endpoints, Gathering, Link, PerLink, Stream};
use crate::setup::Setup;

const POWER: i32 = 7;
/// A stream changes helpers only for a toll below this share of its own, as a change costs latency.
const WORTH_CHANGING: f64 = 0.9;

/// The seconds of work that the running repairs have yet to do on each link.
#[derive(Clone, Debug, Default)]
pub(super) struct Outlook(Option<Box<PerLink>>);

impl Outlook {
    pub fn new(setup: &Setup) -> Self {
        Self(
            (setup.config.repair.choose == Choose::Balanced)
                .then(|| Box::new(PerLink::zeros(setup))),
        )
    }

    /// Adds so many bytes of the stream's work, or takes them away.
    pub fn add(&mut self, stream: &Stream, bytes: f64) {
        if let Some(ahead) = &mut self.0 {
            stream
                .price
                .iter()
                .for_each(|&(link, weight)| ahead.add_work(link, weight.value() * bytes));
        }
    }

    /// The link must have a bandwidth.
    pub fn bytes_ahead(&self, link: Link) -> f64 {
        self.0.as_ref().map_or(0.0, |ahead| ahead.get(link) / ahead.seconds_per_byte(link.kind))
    }

    /// For a byte of work that comes to so many `bytes` on each link.
    #[inline]
    pub fn toll(&self, link: Link, bytes: f64) -> f64 {
        let Some(ahead) = &self.0 else { return 0.0 };
        let pace = ahead.seconds_per_byte(link.kind);
        (ahead.get(link) + bytes * pace / 2.0).powi(POWER) * pace
    }
}

/// Stripes of a group that are to be rebuilt on these disks.
pub(super) struct Need<'a> {
    pub group: GroupId,
    pub stripes: &'a Range<u64>,
    pub outputs: &'a [Endpoint],
    pub usable: &'a ChunkSet,
}

impl Need<'_> {
    fn helper(&self, state: &State, index: usize) -> Endpoint {
        Endpoint { index, disk: state.disk_of(self.group.stripe(self.stripes.start).chunk(index)) }
    }

    fn bytes(&self, setup: &Setup) -> f64 {
        ((self.stripes.end - self.stripes.start) * setup.config.data.chunk.0) as f64
    }

    fn gathering<'a>(&self, state: &State<'a>, reading: &'a DiskUse) -> Gathering<'a> {
        let primary = self.usable.iter().next().map_or(DiskId(0), |it| self.helper(state, it).disk);
        let receiver = state.setup.topology.node_of(self.outputs[0].disk);
        Gathering { setup: state.setup, reading, receiver, primary, is_shared: false }
    }

    fn toll(&self, state: &State, gathering: &Gathering, recipe: &Recipe) -> f64 {
        let helpers: Endpoints =
            recipe.helpers().iter().map(|&it| self.helper(state, it)).collect();
        let bytes = self.bytes(state.setup);
        gathering.toll(&helpers, |link| state.orders.outlook.toll(link, bytes))
    }

    /// The smallest repair set with the least toll, and that toll.
    pub fn cheapest(&self, state: &State) -> Option<(f64, Source)> {
        let (setup, code) = (state.setup, &state.setup.code);
        let wanted: SmallVec<[usize; 4]> = self.outputs.iter().map(|output| output.index).collect();
        let sets = if let [index] = wanted[..] { code.local_sets(index) } else { &[] };
        let mut sets = sets
            .iter()
            .filter(|set| set.helpers().iter().all(|&it| self.usable.contains(it)))
            .peekable();
        if let Some(first) = sets.peek() {
            let reading = DiskUse::new(&setup.config, first.portion());
            let gathering = self.gathering(state, &reading);
            let tolls = sets.map(|set| (self.toll(state, &gathering, set), set));
            return tolls
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map(|(toll, set)| (toll, Source::Local(set.clone())));
        }
        let fewest = fewest_helpers(setup, &wanted, self.usable)?;
        let (reading, bytes) = (DiskUse::new(&setup.config, fewest.portion()), self.bytes(setup));
        let (gathering, toll) =
            (self.gathering(state, &reading), |link| state.orders.outlook.toll(link, bytes));
        let all: Endpoints = self.usable.iter().map(|index| self.helper(state, index)).collect();
        let (_, cheapest) = gathering.cheapest(&all, fewest.helpers().len(), toll);
        // The others stand by, in case those cannot make the chunks.
        let mut candidates: SmallVec<[usize; 32]> = cheapest.iter().map(|it| it.index).collect();
        if setup.distance <= code.n() - code.k() || fewest.portion().share() < 1.0 {
            let others = all
                .iter()
                .filter(|it| !cheapest.contains(it))
                .map(|&it| (gathering.toll(&[it], toll), it.index));
            let mut others = Vec::from_iter(others);
            others.sort_by(|a, b| a.0.total_cmp(&b.0));
            candidates.extend(others.into_iter().map(|(_, index)| index));
        }
        let favourite = code.recipe_preferring(&wanted, &candidates).ok();
        let recipe = favourite.filter(|it| it.reads() <= fewest.reads()).unwrap_or(fewest);
        Some((self.toll(state, &gathering, &recipe), Source::Decode(recipe)))
    }

    /// Helpers that are enough cheaper than those of a running stream, and no more of them.
    pub fn better_than(&self, state: &mut State, stream: &Stream) -> Option<Source> {
        let (own, bytes) = (stream.recipe.as_ref()?, self.bytes(state.setup));
        let reading = DiskUse::new(&state.setup.config, own.portion());
        state.orders.outlook.add(stream, -bytes);
        let (toll, best) =
            (self.toll(state, &self.gathering(state, &reading), own), self.cheapest(state));
        state.orders.outlook.add(stream, bytes);
        let (least, source) = best?;
        (least < WORTH_CHANGING * toll && source.recipe()?.reads() <= own.reads()).then_some(source)
    }
}
