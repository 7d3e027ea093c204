//! The state of one round of the search, and its branches.

use super::corrections::Corrections;
use super::guide::Guide;
use super::roles::Roles;
use super::trial::Trial;
use crate::base::{Seed, Time};
use crate::outcome::{Observer, RunError};
use crate::setup::Setup;

const STEPS_PER_REPORT: u64 = 1 << 8;

/// Which sources a branch has been through. The guide compares branches of one lineage well, and
/// those of different lineages only roughly.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Lineage {
    /// Its source, and the preludes before it.
    pub root: (usize, u32),
    /// The same for any order of the same sources.
    later: u64,
}

impl Lineage {
    pub fn root(source: usize, preludes: u32) -> Self {
        Self { root: (source, preludes), later: 0 }
    }

    /// A number for the branches that this source's failure makes of this lineage's.
    pub fn key_with(self, source: usize) -> u64 {
        let root = Seed::of_trial(self.root.0 as u64, self.root.1.into());
        root.child(self.later).child(source as u64).below(u64::MAX)
    }

    pub fn then(self, source: usize) -> Self {
        let key = Seed::of_trial(0, source as u64).below(u64::MAX);
        Self { later: self.later.wrapping_add(key), ..self }
    }
}

/// A copy of a trial, which stands for `weight` such trials.
pub(super) struct Branch<'a> {
    pub trial: Trial<'a>,
    pub weight: f64,
    pub lineage: Lineage,
}

pub(super) struct Explorer<'a, 'r> {
    pub setup: &'a Setup,
    pub roles: &'r Roles,
    pub guide: &'r mut Guide<'a>,
    pub corrections: Corrections,
    pub observer: &'r mut dyn Observer,
    /// What the observer is told.
    pub share_done: f64,
    /// Branches kept from one forced failure to the next.
    pub width: usize,
    pub steps: u64,
    pub episodes: u64,
    /// By source: whether it has given a root, and the most of its failures seen close together.
    pub rooted: Vec<bool>,
    pub crowds: Vec<u32>,
}

impl Explorer<'_, '_> {
    pub fn step(
        &mut self,
        trial: &mut Trial,
        now: Time,
        opening: Option<usize>,
    ) -> Result<(), RunError> {
        self.steps += 1;
        if self.steps % STEPS_PER_REPORT == 1 && self.observer.progress(self.share_done).is_break()
        {
            return Err(RunError::Interrupted);
        }
        trial.step(now, self.roles, opening)
    }

    /// Does all that comes before this time, unless data is lost first.
    pub fn advance(&mut self, trial: &mut Trial, until: Time) -> Result<(), RunError> {
        while !trial.has_lost_data()
            && let Some(next) = trial.engine.next_time()?.filter(|&next| next < until)
        {
            self.step(trial, next, None)?;
            trial.touched.clear();
        }
        Ok(())
    }
}
