//! Locality, availability, and each chunk's repair sets.

use std::sync::OnceLock;

use super::basis::Basis;
use super::packing::pack;
use super::search::Search;
use super::short_sets::Index;
use super::smallest::{self, Smallest, others, search_for};
use super::{Helpers, Recipe};
use crate::algebra::weight;
use crate::budget::Budget;
use crate::{Code, Figure};

/// For listing, and again for packing, the repair sets of all chunks together.
const WORK: u64 = 1 << 29;
/// The most sets listed for one chunk. It exceeds the number of disjoint sets of any chunk.
const MAX_LISTED: usize = 4096;
/// The most local sets kept for all chunks together, which bounds a code's memory.
const MAX_KEPT: usize = 1 << 21;

pub(crate) struct LocalCache {
    index: OnceLock<Index>,
    smallest: OnceLock<Vec<Option<Smallest>>>,
    locality: OnceLock<(Option<Figure>, usize)>,
    availability: OnceLock<Figure>,
    chunks: Vec<ChunkCache>,
}

#[derive(Default)]
struct ChunkCache {
    /// With whether the list is complete.
    local_sets: OnceLock<(Vec<Recipe>, bool)>,
    repair_sets: OnceLock<Vec<Recipe>>,
    availability: OnceLock<Figure>,
}

impl LocalCache {
    pub fn new(n: usize) -> Self {
        Self {
            index: OnceLock::new(),
            smallest: OnceLock::new(),
            locality: OnceLock::new(),
            availability: OnceLock::new(),
            chunks: std::iter::repeat_with(ChunkCache::default)
                .take(n)
                .collect(),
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

    /// How many disjoint repair sets every chunk has, each no larger than the code's locality.
    pub fn availability(&self) -> Figure {
        *self.local.availability.get_or_init(|| {
            let chunks = 0..self.n();
            match chunks
                .clone()
                .map(|chunk| self.most_disjoint_sets(chunk))
                .min()
            {
                Some(most @ (0 | 1)) => Figure::exactly(most),
                _ => chunks
                    .map(|chunk| self.chunk_availability(chunk))
                    .fold(Figure::exactly(self.n()), Figure::min),
            }
        })
    }

    /// How many disjoint repair sets this chunk has, each no larger than the code's locality.
    pub fn chunk_availability(&self, chunk: usize) -> Figure {
        *self.local.chunks[chunk]
            .availability
            .get_or_init(|| self.disjoint_sets(chunk).1)
    }

    /// The disjoint repair sets that [`chunk_availability`](Self::chunk_availability) counts,
    /// smallest first.
    pub fn repair_sets(&self, chunk: usize) -> &[Recipe] {
        self.local.chunks[chunk]
            .repair_sets
            .get_or_init(|| self.recipes(chunk, &self.disjoint_sets(chunk).0))
    }

    /// The helpers of [`repair_sets`](Self::repair_sets), computed afresh and not kept. The longest
    /// codes have millions in all.
    pub fn repair_set_helpers(&self, chunk: usize) -> Vec<Vec<usize>> {
        self.disjoint_sets(chunk)
            .0
            .into_iter()
            .map(Helpers::into_vec)
            .collect()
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
        self.smallest(chunk).map_or(0, |smallest| {
            smallest.at_least + usize::from(*complete && !sets.is_empty())
        })
    }

    /// The helpers of the local sets, and whether these are all of them.
    pub(crate) fn local_helpers(&self, chunk: usize) -> (Vec<Helpers>, bool) {
        let is_local = |smallest: &&Smallest| smallest.helpers.len() < self.k().max(2);
        match self.smallest(chunk).filter(is_local) {
            Some(smallest) => self.list_sets(chunk, smallest, smallest.helpers.len()),
            None => (
                Vec::new(),
                self.smallest(chunk)
                    .is_none_or(|smallest| smallest.at_least >= self.k()),
            ),
        }
    }

    /// The pairs of chunks that repair this one, whatever else does.
    pub(crate) fn repair_pairs(&self, chunk: usize) -> Vec<Helpers> {
        self.index().pairs(self, chunk, MAX_LISTED)
    }

    /// One of the chunk's smallest repair sets, local or not.
    pub(crate) fn smallest_recipe(&self, chunk: usize) -> Option<Recipe> {
        self.recipe_preferring(&[chunk], &self.smallest(chunk)?.helpers)
            .ok()
    }

    /// Whether the chunks were found to split into groups of `locality + 1`, in each of which every
    /// chunk is repaired by the others.
    pub(crate) fn has_disjoint_groups(&self, locality: usize) -> bool {
        let mut groups = Vec::new();
        for chunk in 0..self.n() {
            let Some(smallest) = self.smallest(chunk) else {
                return false;
            };
            let sets = self.list_sets(chunk, smallest, locality).0.into_iter();
            let needs_all = |set: &Helpers| {
                smallest.at_least == locality
                    || self.recipe_from(chunk, set).helpers().len() == locality
            };
            let led = sets
                .filter(|set| set[0] > chunk && set.len() == locality && needs_all(set))
                .take(MAX_KEPT / 8 / self.n());
            groups.extend(led.map(|set| std::iter::once(chunk).chain(set).collect::<Helpers>()));
        }
        let needed = self.n() / (locality + 1);
        self.n().is_multiple_of(locality + 1)
            && pack(&groups, self.n(), needed, &mut Budget::new(WORK / 4))
                .0
                .len()
                == needed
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

    fn index(&self) -> &Index {
        self.local.index.get_or_init(|| Index::new(self))
    }

    fn smallest(&self, chunk: usize) -> Option<&Smallest> {
        self.local
            .smallest
            .get_or_init(|| smallest::of_every_chunk(self, self.index()))[chunk]
            .as_ref()
    }

    /// The locality, and the size within which every chunk that can be repaired has a known set.
    fn locality_and_reach(&self) -> (Option<Figure>, usize) {
        *self.local.locality.get_or_init(|| {
            let sizes = (0..self.n()).map(|chunk| self.chunk_locality(chunk));
            let largest = sizes.clone().flatten().reduce(Figure::max);
            (
                largest.filter(|_| sizes.clone().all(|size| size.is_some())),
                largest.map_or(0, Figure::at_most),
            )
        })
    }

    fn recipe_from(&self, chunk: usize, set: &[usize]) -> Recipe {
        Basis::greedy(self, set)
            .recipe(&[chunk])
            .expect("a repair set spans its chunk")
    }

    fn recipes(&self, chunk: usize, sets: &[Helpers]) -> Vec<Recipe> {
        sets.iter()
            .map(|set| self.recipe_from(chunk, set))
            .collect()
    }

    fn share_of_work(&self) -> Budget {
        Budget::new(WORK / self.n() as u64)
    }

    /// Repair sets of at most `size` helpers, and whether all the minimal ones are among them.
    /// A list that is cut short starts with disjoint sets, so that it does not lean on one helper.
    fn list_sets(&self, chunk: usize, smallest: &Smallest, size: usize) -> (Vec<Helpers>, bool) {
        let (index, mut budget) = (self.index(), self.share_of_work());
        let looked_up = match size {
            _ if size > smallest.at_least => None,
            1 => Some(index.copies(self, chunk)),
            2 => Some(index.pairs(self, chunk, MAX_LISTED)),
            3 => index.triples(self, chunk, MAX_LISTED, false, &mut budget),
            _ => None,
        };
        let (sets, complete) = match looked_up {
            Some(sets) => {
                let complete = sets.len() < MAX_LISTED && !budget.is_spent();
                (sets, complete)
            }
            None => search_for(self, chunk, &mut budget)
                .map_or((Vec::new(), false), |search| search.every(size, MAX_LISTED)),
        };
        if complete {
            return (sets, true);
        }
        let mut spread = self.greedy_disjoint_sets(chunk, smallest, size);
        spread.extend(sets);
        spread.truncate(MAX_LISTED);
        (spread, false)
    }

    fn greedy_disjoint_sets(&self, chunk: usize, smallest: &Smallest, size: usize) -> Vec<Helpers> {
        let mut budget = self.share_of_work();
        if size == 3 && smallest.at_least == 3 {
            let triples = self
                .index()
                .triples(self, chunk, MAX_LISTED, true, &mut budget);
            if let Some(triples) = triples.filter(|triples| !triples.is_empty()) {
                return triples;
            }
        }
        let mut sets = vec![smallest.helpers.clone()];
        let mut free: Vec<_> = others(self, chunk).collect();
        while !budget.is_spent() {
            free.retain(|helper| !sets[sets.len() - 1].contains(helper));
            let basis = Basis::greedy(self, &free);
            let search = basis
                .recipe(&[chunk])
                .ok()
                .and_then(|_| Search::new(self, &basis, &[chunk], &free, &mut budget));
            match search.and_then(|search| search.fewest(size, size)) {
                Some(set) => sets.push(set),
                None => break,
            }
        }
        sets
    }

    /// A quick upper bound on a chunk's availability.
    fn most_disjoint_sets(&self, chunk: usize) -> usize {
        let Some(smallest) = self.smallest(chunk) else {
            return 0;
        };
        let mut fitting = (self.n() - 1) / smallest.at_least;
        if let Some(packed) = self
            .packed
            .as_ref()
            .filter(|_| fitting * smallest.at_least == self.n() - 1)
        {
            // That many sets would use every other chunk, and each adds up to this one.
            let sum = others(self, chunk).fold(0, |sum, other| sum ^ packed[other]);
            fitting -= usize::from(sum != packed[chunk] * (fitting as u64 % 2));
        }
        // Every repair set meets every codeword that is not zero at the chunk.
        let through_chunk = self.generator.rows().filter(|row| row[chunk] != 0).take(4);
        through_chunk
            .map(|row| weight(row) - 1)
            .fold(fitting, usize::min)
    }

    fn disjoint_sets(&self, chunk: usize) -> (Vec<Helpers>, Figure) {
        let Some(smallest) = self.smallest(chunk) else {
            return (Vec::new(), Figure::exactly(0));
        };
        if self.reed_solomon {
            let others: Vec<_> = others(self, chunk).collect();
            let sets: Vec<_> = others
                .chunks_exact(self.k())
                .map(Helpers::from_slice)
                .collect();
            let count = Figure::exactly(sets.len());
            return (sets, count);
        }
        let ceiling = self.most_disjoint_sets(chunk);
        if ceiling == 1 {
            return (vec![smallest.helpers.clone()], Figure::exactly(1));
        }
        let (mut sets, complete) = self.list_sets(chunk, smallest, self.locality_and_reach().1);
        sets.sort_by_key(Helpers::len);
        let (mut packed, at_most) = pack(&sets, self.n(), ceiling, &mut self.share_of_work());
        for set in packed
            .iter_mut()
            .filter(|set| set.len() > smallest.at_least)
        {
            *set = Helpers::from_slice(self.recipe_from(chunk, set).helpers());
        }
        packed.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        let count = Figure::between(packed.len(), if complete { at_most } else { ceiling });
        (packed, count)
    }
}
