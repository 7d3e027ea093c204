//! The ways in which one member can be rebuilt: its helpers and its destinations.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::base::{DiskId, NodeId};
use crate::protocol::{DiskUse, Endpoint, Endpoints, Gathering, Link, Stream};
use crate::setup::Setup;

/// Destinations that are all equally far from each helper, as runs of disks.
pub(super) type Homes = SmallVec<[Range<u32>; 2]>;

#[derive(Clone, Debug)]
pub(super) struct Options {
    pub index: usize,
    pub bytes: f64,
    /// The group's members that the crash has left, in order. A silent one may come back in time.
    pub live: Vec<Endpoint>,
    /// How many of the live members it reads if it may take any of them.
    pub any: Option<usize>,
    /// The members that may share such a read, itself included.
    pub sharers: usize,
    pub reading: Arc<DiskUse>,
    pub homes: Vec<Homes>,
    /// Whether its options are exactly those of a stream, and not a relaxation of them.
    pub is_exact: bool,
}

impl Options {
    pub fn gathering<'a>(
        &'a self,
        setup: &'a Setup,
        receiver: NodeId,
        is_shared: bool,
    ) -> Gathering<'a> {
        let primary = self.live.first().map_or(DiskId(0), |first| first.disk);
        Gathering { setup, reading: &self.reading, receiver, primary, is_shared }
    }

    fn helper(&self, index: usize) -> Option<Endpoint> {
        let below =
            self.live.get(index - usize::from(index > self.index)).filter(|it| it.index == index);
        below.or_else(|| self.live.iter().find(|it| it.index == index)).copied()
    }

    /// Gives the live helpers of each local set. One that must itself be rebuilt first costs nothing.
    pub fn for_each_local(&self, setup: &Setup, mut visit: impl FnMut(&[Endpoint])) {
        let mut helpers = Endpoints::new();
        for set in setup.code.local_sets(self.index) {
            helpers.clear();
            set.helpers().iter().filter_map(|&it| self.helper(it)).for_each(|it| helpers.push(it));
            visit(&helpers);
        }
    }

    /// Its cheapest local set, and that set's toll.
    pub fn local(
        &self,
        setup: &Setup,
        receiver: NodeId,
        toll: impl Fn(Link) -> f64,
    ) -> Option<(f64, Endpoints)> {
        let gathering = self.gathering(setup, receiver, false);
        let (mut least, mut best) = (None, Endpoints::new());
        self.for_each_local(setup, |helpers| {
            let toll = gathering.toll(helpers, &toll);
            if least.is_none_or(|least| toll < least) {
                least = Some(toll);
                best.clear();
                best.extend_from_slice(helpers);
            }
        });
        Some((least?, best))
    }

    /// Its cheapest decode, and that whole read's toll.
    pub fn decode(
        &self,
        setup: &Setup,
        receiver: NodeId,
        toll: impl Fn(Link) -> f64,
    ) -> Option<(f64, Endpoints)> {
        Some(
            self.gathering(setup, receiver, self.sharers > 1).cheapest(&self.live, self.any?, toll),
        )
    }

    /// Whether the stream is one of its options.
    pub fn include(&self, setup: &Setup, stream: &Stream) -> bool {
        let (Some(recipe), [output], true) = (&stream.recipe, &stream.outputs[..], self.is_exact)
        else {
            return false;
        };
        let sets = setup.code.local_sets(self.index);
        let is_smallest = match self.any {
            Some(count) => {
                (count, self.reading.portion) == (recipe.helpers().len(), recipe.portion())
            }
            None => sets.binary_search_by(|set| set.helpers().cmp(recipe.helpers())).is_ok(),
        };
        is_smallest
            && stream.helpers.iter().all(|&helper| self.helper(helper.index) == Some(helper))
            && stream.relay.is_none_or(|relay| relay == self.live[0].disk)
            && self.homes.iter().flatten().any(|disks| disks.contains(&output.disk.0))
    }
}
