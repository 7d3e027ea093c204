//! The size of each chunk's smallest repair set.

use super::Helpers;
use super::basis::Basis;
use super::search::Search;
use super::short_sets::Index;
use crate::algebra::support;
use crate::analysis::codewords;
use crate::budget::Budget;
use crate::random::Random;
use crate::{Code, Figure};

/// Shared by the chunks that have no repair pair.
const SEARCH_WORK: u64 = 1 << 29;
const INFORMATION_SETS: usize = 12;

#[derive(Clone)]
pub(super) struct Smallest {
    /// The smallest repair set found.
    pub helpers: Helpers,
    /// No repair set has fewer helpers.
    pub at_least: usize,
}

impl Smallest {
    fn proven(helpers: Helpers) -> Self {
        Self { at_least: helpers.len(), helpers }
    }

    pub fn size(&self) -> Figure {
        Figure::between(self.at_least, self.helpers.len())
    }
}

/// For each chunk; `None` where no set of other chunks repairs it.
pub(super) fn of_every_chunk(code: &Code, index: &Index) -> Vec<Option<Smallest>> {
    let chunks = 0..code.n();
    if code.reed_solomon {
        let any_k = |chunk| Smallest::proven(others(code, chunk).take(code.k()).collect());
        return chunks.map(|chunk| (code.n() > code.k()).then(|| any_k(chunk))).collect();
    }
    let short =
        |chunk| index.copies(code, chunk).pop().or_else(|| index.pairs(code, chunk, 1).pop());
    let mut smallest: Vec<_> =
        chunks.clone().map(|chunk| short(chunk).map(Smallest::proven)).collect();
    let mut open: Vec<_> = chunks.filter(|&chunk| smallest[chunk].is_none()).collect();
    if !open.is_empty() && codewords::are_few(code.field, code.n() - code.k(), code.n()) {
        from_every_check(code, &mut smallest);
    }
    open.retain(|&chunk| smallest[chunk].is_none());
    if !open.is_empty() {
        let mut seen = light_checks(code);
        for &chunk in &open {
            let share = SEARCH_WORK / open.len() as u64;
            smallest[chunk] =
                seen[chunk].take().map(|helpers| improve(code, index, chunk, helpers, share));
        }
    }
    smallest
}

pub(super) fn others(code: &Code, chunk: usize) -> impl Iterator<Item = usize> + use<> {
    (0..code.n()).filter(move |&other| other != chunk)
}

/// A search among all the other chunks, which must span this one.
pub(super) fn search_for<'a>(
    code: &'a Code,
    chunk: usize,
    budget: &'a mut Budget,
) -> Option<Search<'a>> {
    if budget.is_spent() {
        return None;
    }
    let candidates: Vec<_> = others(code, chunk).collect();
    Search::new(code, &Basis::greedy(code, &candidates), &[chunk], &candidates, budget)
}

/// Goes through the dual code from its lightest words up, giving each chunk the first that has it.
fn from_every_check(code: &Code, smallest: &mut [Option<Smallest>]) {
    let (checks, mut budget) = (code.checks(), Budget::new(SEARCH_WORK));
    for message in codewords::by_weight(code.field, &checks).into_iter().flatten() {
        if smallest.iter().all(Option::is_some) || !budget.spend(code.n() * (checks.height() + 16))
        {
            break;
        }
        let check = codewords::word(code.field, &checks, message);
        for chunk in support(&check) {
            smallest[chunk].get_or_insert_with(|| {
                Smallest::proven(support(&check).filter(|&other| other != chunk).collect())
            });
        }
    }
}

/// Each chunk's smallest repair set among the checks of a few information sets. Sparse checks
/// show up there even when they are too long to search for.
fn light_checks(code: &Code) -> Vec<Option<Helpers>> {
    let mut best: Vec<Option<Helpers>> = vec![None; code.n()];
    let mut order: Vec<_> = (0..code.n()).collect();
    let (mut random, mut budget) = (Random::new(0), Budget::new(SEARCH_WORK / 4));
    for _ in 0..INFORMATION_SETS {
        let basis = Basis::greedy(code, &order);
        let members: Vec<_> = basis.members().map(|(_, chunk)| chunk).collect();
        for chunk in (0..code.n()).filter(|chunk| !members.contains(chunk)) {
            let mut check: Vec<_> =
                support(&basis.express(chunk)).map(|row| members[row]).chain([chunk]).collect();
            check.sort_unstable();
            for &member in &check {
                if best[member].as_ref().is_none_or(|known| known.len() >= check.len()) {
                    best[member] =
                        Some(check.iter().copied().filter(|&other| other != member).collect());
                }
            }
        }
        random.shuffle(&mut order);
        if !budget.spend(code.n() * code.k() * code.k().min(code.n() - code.k())) {
            break;
        }
    }
    best
}

/// Rules out one size after another, from three up to that of the set known.
fn improve(code: &Code, index: &Index, chunk: usize, known: Helpers, work: u64) -> Smallest {
    let mut budget = Budget::new(work / 2);
    let mut size = 3;
    while size < known.len() {
        let looked_up =
            (size == 3).then(|| index.triples(code, chunk, 1, false, &mut budget)).flatten();
        let found = match looked_up {
            Some(mut triples) => triples.pop(),
            None => {
                search_for(code, chunk, &mut budget).and_then(|search| search.fewest(size, size))
            }
        };
        match found {
            Some(helpers) => return Smallest::proven(helpers),
            None if budget.is_spent() => break,
            None => size += 1,
        }
    }
    if size >= known.len() {
        return Smallest::proven(known);
    }
    // Many sizes cost about the same to rule out, so one search from above may still finish.
    let mut budget = Budget::new(work / 2);
    let better = search_for(code, chunk, &mut budget)
        .and_then(|search| search.fewest(size, known.len() - 1));
    let helpers = better.unwrap_or(known);
    if budget.is_spent() { Smallest { helpers, at_least: size } } else { Smallest::proven(helpers) }
}
