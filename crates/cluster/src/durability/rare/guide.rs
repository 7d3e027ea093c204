//! A rough idea of how near to loss a damaged stripe is. It steers the search and biases nothing.

use lrcsim_codec::ChunkSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::episode::Window;
use crate::distribution::Distribution;
use crate::durability::magnitude::ln_choose;
use crate::durability::repair_time::mean_repair_time;
use crate::error::RunError;
use crate::failures::forcible;
use crate::simulation::Simulation;
use crate::time::Time;

const MOST_FATAL_SETS: usize = 2000;
const MOST_REMEMBERED: usize = 1 << 16;

/// What one pattern of gone chunks promises.
struct Outlook {
    /// The chance of loss from here, just after a crash.
    nearness: f64,
    /// The same per second, through the next crash.
    rate: f64,
    /// Ways to a loss, as (further crashes, how many), for the fewest few.
    ways: SmallVec<[(i32, f64); 3]>,
}

pub(super) struct Guide<'a> {
    pub setup: &'a Simulation,
    /// Per chunk and second.
    crash_rate: f64,
    /// The chance that a given chunk crashes within one repair.
    overlap: f64,
    /// Whether a repair's end is known when it begins, so that early crashes leave more room.
    punctual: bool,
    fatal_sets: Vec<ChunkSet>,
    outlooks: FxHashMap<ChunkSet, Outlook>,
}

impl<'a> Guide<'a> {
    pub fn new(setup: &'a Simulation) -> Result<Self, RunError> {
        let (code, duration) = (&setup.code, setup.horizon.seconds());
        let rate = |failure| {
            let lifetime = forcible(failure)?;
            let span = duration.min(lifetime.mean_seconds());
            Some(failure.burst_size() * lifetime.cumulative_hazard(span) / span)
        };
        let crash_rate: f64 = setup.config.failures.iter().filter_map(rate).sum();
        let repair_seconds = mean_repair_time(setup, false)?.0.unwrap_or(duration).min(duration);
        let is_mds = setup.distance == code.n() - code.k() + 1;
        let mut fatal_sets =
            if is_mds { Vec::new() } else { code.small_fatal_sets(MOST_FATAL_SETS) };
        // A part of the smallest sets would draw the search away from the others.
        if fatal_sets.len() == MOST_FATAL_SETS
            && fatal_sets[0].len() == fatal_sets[MOST_FATAL_SETS - 1].len()
        {
            fatal_sets.clear();
        }
        Ok(Self {
            setup,
            crash_rate,
            overlap: (crash_rate * repair_seconds).min(0.5),
            punctual: matches!(
                setup.config.repair.time,
                None | Some(Distribution::Constant(_) | Distribution::Uniform(..))
            ),
            fatal_sets,
            outlooks: FxHashMap::default(),
        })
    }

    pub fn nearness(&mut self, gone: &ChunkSet) -> f64 {
        self.outlook(gone).nearness
    }

    /// Weighs a stretch of time for which a stripe had these chunks gone.
    pub fn add_windows(
        &mut self,
        gone: &ChunkSet,
        from: Time,
        to: Time,
        windows: &mut Vec<Window>,
    ) {
        if from >= to {
            return;
        }
        let (seconds, punctual) = ((to - from).seconds(), self.punctual);
        let within = (self.crash_rate * seconds).min(1.0);
        let outlook = self.outlook(gone);
        let share = if punctual { 0.5 } else { 1.0 };
        windows.push(Window { from, to, promise: share * outlook.rate * seconds, crashes: 1.0 });
        if let Some(&(fewest, _)) = outlook.ways.first().filter(|_| punctual) {
            let chance: f64 =
                outlook.ways.iter().map(|&(crashes, ways)| ways * within.powi(crashes)).sum();
            windows.push(Window {
                from,
                to,
                promise: share * chance.min(1.0),
                crashes: fewest.into(),
            });
        }
    }

    fn outlook(&mut self, gone: &ChunkSet) -> &Outlook {
        if !self.outlooks.contains_key(gone) {
            if self.outlooks.len() == MOST_REMEMBERED {
                self.outlooks.clear();
            }
            self.outlooks.insert(gone.clone(), self.work_out(gone));
        }
        &self.outlooks[gone]
    }

    /// A fatal set with j chunks gone needs m more crashes before any of its chunks is rebuilt.
    /// That has a chance of about overlap^m / C(j + m - 1, m), whatever the repair times' shape.
    fn work_out(&self, gone: &ChunkSet) -> Outlook {
        let mut outlook = Outlook { nearness: 0.0, rate: 0.0, ways: SmallVec::new() };
        let mut by_crashes = std::collections::BTreeMap::new();
        for ((had, more), ways) in self.ways_to_loss(gone) {
            let (j, m) = (had.max(1) as f64, more as f64);
            outlook.nearness +=
                ways * self.overlap.powi(more as i32) / ln_choose(j + m - 1.0, m).exp();
            if more > 0 {
                let rest = self.overlap.powi(more as i32 - 1)
                    / ln_choose(had as f64 + m - 1.0, m - 1.0).exp();
                outlook.rate += ways * m * self.crash_rate * rest;
                *by_crashes.entry(more as i32).or_insert(0.0) += ways;
            }
        }
        outlook.nearness = outlook.nearness.min(1.0);
        outlook.ways = by_crashes.into_iter().take(3).collect();
        outlook
    }

    /// Fatal sets, counted by how many of their chunks are gone and how many are not. The listed
    /// sets see the pattern; the failure profile covers, on average, those that the list misses.
    fn ways_to_loss(&self, gone: &ChunkSet) -> std::collections::BTreeMap<(usize, usize), f64> {
        let (code, mut ways) = (&self.setup.code, std::collections::BTreeMap::new());
        let listed = if self.fatal_sets.is_empty() { 0.0 } else { 0.95 };
        for set in &self.fatal_sets {
            let had = gone.iter().filter(|&index| set.contains(index)).count();
            *ways.entry((had, set.len() - had)).or_insert(0.0) += listed;
        }
        let (count, surely) = (gone.len(), code.n() - code.k() + 1);
        for size in (self.setup.distance..=surely)
            .filter(|&size| size <= count.max(self.setup.distance) + 2 || size == surely)
        {
            let had = count.min(size);
            let sets = ln_choose((code.n() - count) as f64, (size - had) as f64).exp();
            let share = code.failure_profile()[size].value();
            if share > 0.0 && sets.is_finite() {
                *ways.entry((had, size - had)).or_insert(0.0) += (1.0 - listed) * share * sets;
            }
        }
        ways
    }
}
