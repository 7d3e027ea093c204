//! Repair plans for any erasure pattern.

use super::Recipe;
use super::basis::Basis;
use super::local::Repairs;
use super::search::Search;
use crate::budget::Budget;
use crate::{ChunkSet, Error, MAX_CHUNKS};

/// A search that only tries to improve on a good plan gets about a fifth of a millisecond.
const QUICK_WORK: u64 = 1 << 18;
/// One chunk of a short code gets enough to finish.
const THOROUGH_WORK: u64 = 1 << 24;
const SHORT: usize = 20;

impl Repairs {
    pub fn recipe(&self, wanted: &[usize], available: &ChunkSet) -> Result<Recipe, Error> {
        self.check_numbers(wanted, available.iter())?;
        if self.code.clay.is_some()
            && let Some(recipe) = self.by_portions(wanted, &Vec::from_iter(available.iter()))
        {
            return Ok(recipe);
        }
        let distinct: ChunkSet = wanted.iter().copied().collect();
        let mut candidates: Vec<_> =
            distinct.iter().filter(|&chunk| available.contains(chunk)).collect();
        let floor = match *wanted {
            _ if self.code.reed_solomon || distinct.is_subset(available) => usize::MAX,
            [chunk] => {
                let is_live =
                    |set: &&Recipe| set.helpers().iter().all(|&helper| available.contains(helper));
                if let Some(set) = self.local_sets(chunk).iter().find(is_live) {
                    return Ok(set.clone());
                }
                self.fewest_helpers_without_local_set(chunk)
            }
            _ => {
                self.add_local_helpers(&distinct, available, &mut candidates);
                self.code.rank(&distinct)
            }
        };
        let preferred: ChunkSet = candidates.iter().copied().collect();
        candidates.extend(available.difference(&preferred).iter());
        let basis = Basis::greedy(&self.code, &candidates);
        let first = basis.recipe(wanted)?;
        if first.helpers().len() <= floor {
            return Ok(first);
        }
        let mut budget = Budget::new(match (distinct.len(), self.code.n()) {
            (1, ..=SHORT) => THOROUGH_WORK,
            (1, _) => 4 * QUICK_WORK,
            _ => QUICK_WORK,
        });
        let targets: Vec<_> = distinct.iter().collect();
        let search = Search::new(&self.code, &basis, &targets, &candidates, &mut budget);
        match search.and_then(|search| search.fewest(floor, first.helpers().len() - 1)) {
            Some(helpers) => self.recipe_preferring(wanted, &helpers),
            None => Ok(first),
        }
    }

    pub fn recipe_preferring(
        &self,
        wanted: &[usize],
        candidates: &[usize],
    ) -> Result<Recipe, Error> {
        self.check_numbers(wanted, candidates.iter().copied())?;
        match self.by_portions(wanted, candidates) {
            Some(recipe) => Ok(recipe),
            None => Basis::greedy(&self.code, candidates).recipe(wanted),
        }
    }

    /// A Clay code's repair of one chunk, which always reads less than k whole chunks.
    fn by_portions(&self, wanted: &[usize], candidates: &[usize]) -> Option<Recipe> {
        let (Some(clay), &[chunk]) = (&self.code.clay, wanted) else { return None };
        Some(Recipe::coupled(&self.code, clay, wanted, &clay.repair_helpers(chunk, candidates)?))
    }

    /// For each wanted chunk in turn, adds the local set that needs the fewest further reads.
    fn add_local_helpers(&self, wanted: &ChunkSet, available: &ChunkSet, helpers: &mut Vec<usize>) {
        let mut known: ChunkSet = helpers.iter().copied().collect();
        for chunk in wanted.difference(available).iter() {
            if helpers.len() >= self.code.k() {
                break;
            }
            let unread = |set: &Recipe| {
                set.helpers().iter().filter(|&&helper| !known.contains(helper)).count()
            };
            let usable = |set: &&Recipe| {
                set.helpers()
                    .iter()
                    .all(|&helper| known.contains(helper) || available.contains(helper))
            };
            if let Some(set) =
                self.local_sets(chunk).iter().filter(usable).min_by_key(|set| unread(set))
            {
                helpers.extend(set.helpers().iter().filter(|&&helper| known.insert(helper)));
                known.insert(chunk);
            }
        }
    }

    fn check_numbers(
        &self,
        wanted: &[usize],
        others: impl Iterator<Item = usize>,
    ) -> Result<(), Error> {
        let (n, mut chunks) = (self.code.n(), wanted.iter().copied().chain(others));
        if wanted.len() > MAX_CHUNKS {
            return Err(Error::ChunkCount { role: "wanted", expected: n, got: wanted.len() });
        }
        chunks
            .find(|&chunk| chunk >= n)
            .map_or(Ok(()), |chunk| Err(Error::NoSuchChunk { chunk, n }))
    }
}
