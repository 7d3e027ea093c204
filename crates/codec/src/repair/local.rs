//! Locality, local sets, and what is kept of them.

use std::sync::OnceLock;

use super::basis::Basis;
use super::listing::MAX_LISTED;
use super::short_sets::Index;
use super::smallest::{self, Smallest};
use super::{Helpers, Recipe};
use crate::{Code, Figure};

/// The most local sets kept for all chunks together, which bounds a code's memory.
const MAX_KEPT: usize = 1 << 21;

pub(crate) struct LocalCache {
    index: OnceLock<Index>,
    smallest: OnceLock<Vec<Option<Smallest>>>,
    locality: OnceLock<(Option<Figure>, usize)>,
    pub(super) availability: OnceLock<Figure>,
    pub(super) chunks: Vec<ChunkCache>,
}

#[derive(Default)]
pub(super) struct ChunkCache {
    /// With whether the list is complete.
    local_sets: OnceLock<(Vec<Recipe>, bool)>,
    pub(super) repair_sets: OnceLock<Vec<Recipe>>,
    pub(super) availability: OnceLock<Figure>,
}

impl LocalCache {
    pub fn new(n: usize) -> Self {
        Self {
            index: OnceLock::new(),
            smallest: OnceLock::new(),
            locality: OnceLock::new(),
            availability: OnceLock::new(),
            chunks: std::iter::repeat_with(ChunkCache::default).take(n).collect(),
        }
    }
}

/// The methods that take a chunk number panic if it is not below `n`, as indexing does.
impl Code {
    /// The most helpers that any one lost chunk needs. `None` if some chunk cannot be repaired.
    pub fn locality(&self) -> Option<Figure> {
        self.locality_and_reach().0
    }

    /// The fewest helpers that repair this chunk. `None` if the other chunks cannot.
    pub fn chunk_locality(&self, chunk: usize) -> Option<Figure> {
        self.smallest(chunk).map(Smallest::size)
    }

    /// All of a chunk's smallest repair sets, overlapping or not, sorted by their helpers, provided
    /// that they are single copies or have fewer than `k` helpers. Reed-Solomon has none.
    ///
    /// At most 4,096 are listed, and fewer for codes longer than 512 chunks: 2^21 / n.
    pub fn local_sets(&self, chunk: usize) -> &[Recipe] {
        &self.kept_local_sets(chunk).0
    }

    /// A proven floor for a repair when none of the listed local sets is live.
    pub(super) fn fewest_helpers_without_local_set(&self, chunk: usize) -> usize {
        let (sets, complete) = self.kept_local_sets(chunk);
        self.smallest(chunk)
            .map_or(0, |smallest| smallest.at_least + usize::from(*complete && !sets.is_empty()))
    }

    /// The helpers of the local sets, and whether these are all of them.
    pub(crate) fn local_helpers(&self, chunk: usize) -> (Vec<Helpers>, bool) {
        let is_local = |smallest: &&Smallest| smallest.helpers.len() < self.k().max(2);
        match self.smallest(chunk).filter(is_local) {
            Some(smallest) => self.list_sets(chunk, smallest, smallest.helpers.len()),
            None => (
                Vec::new(),
                self.smallest(chunk).is_none_or(|smallest| smallest.at_least >= self.k()),
            ),
        }
    }

    /// The pairs of chunks that repair this one, whatever else does.
    pub(crate) fn repair_pairs(&self, chunk: usize) -> Vec<Helpers> {
        self.index().pairs(self, chunk, MAX_LISTED)
    }

    /// One of the chunk's smallest repair sets, local or not.
    pub(crate) fn smallest_set(&self, chunk: usize) -> Option<&[usize]> {
        Some(&self.smallest(chunk)?.helpers)
    }

    fn kept_local_sets(&self, chunk: usize) -> &(Vec<Recipe>, bool) {
        self.local.chunks[chunk].local_sets.get_or_init(|| {
            let (mut sets, mut complete) = self.local_helpers(chunk);
            complete &= sets.len() <= MAX_KEPT / self.n();
            sets.truncate(MAX_KEPT / self.n());
            sets.sort_unstable();
            sets.dedup();
            (self.recipes(chunk, &sets), complete)
        })
    }

    pub(super) fn index(&self) -> &Index {
        self.local.index.get_or_init(|| Index::new(self))
    }

    pub(super) fn smallest(&self, chunk: usize) -> Option<&Smallest> {
        self.local.smallest.get_or_init(|| smallest::of_every_chunk(self, self.index()))[chunk]
            .as_ref()
    }

    /// The locality, and the size within which every chunk that can be repaired has a known set.
    pub(super) fn locality_and_reach(&self) -> (Option<Figure>, usize) {
        *self.local.locality.get_or_init(|| {
            let sizes = (0..self.n()).map(|chunk| self.chunk_locality(chunk));
            let largest = sizes.clone().flatten().reduce(Figure::max);
            (
                largest.filter(|_| sizes.clone().all(|size| size.is_some())),
                largest.map_or(0, Figure::at_most),
            )
        })
    }

    pub(crate) fn recipe_from(&self, chunk: usize, set: &[usize]) -> Recipe {
        Basis::greedy(self, set).recipe(&[chunk]).expect("a repair set spans its chunk")
    }

    pub(super) fn recipes(&self, chunk: usize, sets: &[Helpers]) -> Vec<Recipe> {
        sets.iter().map(|set| self.recipe_from(chunk, set)).collect()
    }
}
