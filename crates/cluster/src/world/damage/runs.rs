//! Every harmed group as runs of stripes with the same harm, and the totals over them.

use std::ops::Range;

use smallvec::SmallVec;

use super::harm::Harm;
use crate::base::{GroupId, GroupTable};
use crate::setup::Setup;

#[derive(Clone, Debug)]
struct Run {
    /// It begins where the one before it ends.
    end: u64,
    harm: Harm,
}

/// Counts of stripes, but for `unreadable_chunks`.
#[derive(Clone, Debug, Default)]
pub(super) struct Totals {
    pub degraded: u64,
    pub unavailable: u64,
    pub lost: u64,
    pub unreadable_chunks: u64,
    /// Entry g counts the stripes that have g chunks gone; 0 is not kept.
    by_chunks_gone: Vec<u64>,
}

impl Totals {
    /// Wrapping, so that the negative of a count takes it away.
    fn add(&mut self, harm: &Harm, stripes: u64) {
        let add =
            |total: &mut u64, each: u64| *total = total.wrapping_add(each.wrapping_mul(stripes));
        add(&mut self.degraded, harm.is_degraded().into());
        add(&mut self.unavailable, harm.unavailable.into());
        add(&mut self.lost, harm.lost.into());
        add(&mut self.unreadable_chunks, harm.unreadable.into());
        add(&mut self.by_chunks_gone[harm.gone.len()], (!harm.gone.is_empty()).into());
    }

    pub fn most_chunks_gone(&self) -> usize {
        self.by_chunks_gone.iter().rposition(|&stripes| stripes > 0).unwrap_or(0)
    }
}

#[derive(Clone)]
pub(super) struct Runs<'a> {
    setup: &'a Setup,
    groups: GroupTable<SmallVec<[Run; 1]>>,
    totals: Totals,
}

impl<'a> Runs<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        let totals = Totals { by_chunks_gone: vec![0; setup.code.n() + 1], ..Totals::default() };
        Self { setup, groups: GroupTable::new(setup.groups), totals }
    }

    pub fn totals(&self) -> &Totals {
        &self.totals
    }

    pub fn harmed_groups(&self) -> impl Iterator<Item = GroupId> {
        self.groups.iter().map(|(group, _)| group)
    }

    /// The parts of the group's runs that lie within `stripes`; none if the group is unharmed.
    pub fn within(
        &self,
        group: GroupId,
        stripes: Range<u64>,
    ) -> impl Iterator<Item = (Range<u64>, &Harm)> {
        let runs = self.groups.get(group).map_or(&[][..], |runs| runs);
        let first = runs.partition_point(|run| run.end <= stripes.start);
        let mut start = stripes.start;
        runs[first..].iter().map_while(move |run| {
            let part = std::mem::replace(&mut start, run.end)..run.end.min(stripes.end);
            (!part.is_empty()).then_some((part, &run.harm))
        })
    }

    /// Changes each run within `stripes`, and keeps the totals in step.
    pub fn edit(
        &mut self,
        group: GroupId,
        stripes: Range<u64>,
        mut change: impl FnMut(Range<u64>, &mut Harm),
    ) {
        let runs = self.groups.get_or_default(group);
        if runs.is_empty() {
            runs.push(Run { end: self.setup.stripes_in(group), harm: Harm::default() });
        }
        let (first, last) = match &runs[..] {
            [only] if stripes == (0..only.end) => (0, 1),
            _ => (split(runs, stripes.start), split(runs, stripes.end)),
        };
        let mut start = stripes.start;
        for Run { end, harm } in &mut runs[first..last] {
            let count = *end - start;
            self.totals.add(harm, count.wrapping_neg());
            change(std::mem::replace(&mut start, *end)..*end, harm);
            self.totals.add(harm, count);
        }
        for at in (first.max(1)..runs.len().min(last + 1)).rev() {
            if runs[at - 1].harm == runs[at].harm {
                runs.remove(at - 1);
            }
        }
        if runs.iter().all(|run| run.harm.is_harmless()) {
            self.groups.remove(group);
        }
    }
}

/// Makes a run begin at this stripe, and answers which.
fn split(runs: &mut SmallVec<[Run; 1]>, stripe: u64) -> usize {
    let at = runs.partition_point(|run| run.end <= stripe);
    let start = at.checked_sub(1).map_or(0, |before| runs[before].end);
    if start == stripe {
        return at;
    }
    runs.insert(at, Run { end: stripe, harm: runs[at].harm.clone() });
    at + 1
}
