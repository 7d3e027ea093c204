//! The most repair sets that share no helper.

use super::Helpers;
use crate::budget::Budget;

/// A large family of pairwise disjoint sets among those given, all with helpers below `n`, and a
/// proven bound on the size of the largest, which is known not to exceed `ceiling`.
pub(super) fn pack(
    sets: &[Helpers],
    n: usize,
    ceiling: usize,
    budget: &mut Budget,
) -> (Vec<Helpers>, usize) {
    let mut packing =
        Packing { sets, barred: vec![false; n], taken: Vec::new(), best: Vec::new(), budget };
    for index in 0..sets.len() {
        if packing.fits(index) {
            packing.mark(index, true);
            packing.best.push(index);
        }
    }
    let mut at_most = sets.len().min(ceiling);
    if packing.best.len() < at_most {
        at_most = at_most.min(component_bound(sets, n));
        packing.barred.fill(false);
        let all: Vec<_> = (0..sets.len()).collect();
        if packing.best.len() < at_most && packing.extend(&all, at_most) {
            at_most = packing.best.len();
        }
    }
    (packing.best.iter().map(|&index| sets[index].clone()).collect(), at_most)
}

/// Sets that are linked by shared helpers fit no more often than the smallest fits in their union.
fn component_bound(sets: &[Helpers], n: usize) -> usize {
    fn root(parents: &mut [usize], mut helper: usize) -> usize {
        while parents[helper] != helper {
            parents[helper] = parents[parents[helper]];
            helper = parents[helper];
        }
        helper
    }
    let mut parents: Vec<_> = (0..n).collect();
    for set in sets {
        for &helper in set {
            let (from, to) = (root(&mut parents, helper), root(&mut parents, set[0]));
            parents[from] = to;
        }
    }
    let (mut members, mut smallest) = (vec![0; n], vec![usize::MAX; n]);
    for helper in 0..n {
        members[root(&mut parents, helper)] += 1;
    }
    for set in sets {
        let size = &mut smallest[root(&mut parents, set[0])];
        *size = set.len().min(*size);
    }
    members.iter().zip(smallest).map(|(members, size)| members / size).sum()
}

struct Packing<'a> {
    sets: &'a [Helpers],
    barred: Vec<bool>,
    taken: Vec<usize>,
    best: Vec<usize>,
    budget: &'a mut Budget,
}

impl Packing<'_> {
    fn fits(&self, index: usize) -> bool {
        self.sets[index].iter().all(|&helper| !self.barred[helper])
    }

    fn mark(&mut self, index: usize, barred: bool) {
        self.sets[index].iter().for_each(|&helper| self.barred[helper] = barred);
    }

    /// Branches on the helper in the fewest sets: one of those is taken, or none. Returns false if
    /// the budget ended first.
    fn extend(&mut self, candidates: &[usize], goal: usize) -> bool {
        if self.taken.len() > self.best.len() {
            self.best.clone_from(&self.taken);
        }
        let open: Vec<_> = candidates.iter().copied().filter(|&index| self.fits(index)).collect();
        let Some(smallest) = open.iter().map(|&index| self.sets[index].len()).min() else {
            return true;
        };
        if !self.budget.spend(8 * candidates.len() * smallest + 4 * self.barred.len() + 200) {
            return false;
        }
        let mut uses = vec![0; self.barred.len()];
        open.iter().flat_map(|&index| &self.sets[index]).for_each(|&helper| uses[helper] += 1);
        let in_use = (0..uses.len()).filter(|&helper| uses[helper] > 0);
        let reach = goal.min(self.taken.len() + in_use.clone().count() / smallest);
        let rarest = in_use.min_by_key(|&helper| uses[helper]).unwrap_or(0);
        let (with, without): (Vec<_>, Vec<_>) =
            open.iter().partition(|&&index| self.sets[index].contains(&rarest));
        for index in with {
            if self.best.len() >= reach {
                return true;
            }
            self.mark(index, true);
            self.taken.push(index);
            let finished = self.extend(&without, goal);
            self.taken.pop();
            self.mark(index, false);
            if !finished {
                return false;
            }
        }
        self.best.len() >= reach || self.extend(&without, goal)
    }
}
