//! What becomes of a branch's suspects if nothing more is forced.

use std::collections::BTreeMap;

use rand::RngExt;

use super::explorer::Explorer;
use super::roles::Timing;
use super::trial::Trial;
use super::windows::{Stretch, Windows};
use crate::base::{GroupId, Random, Time};
use crate::outcome::RunError;

/// An episode's suspects are weighed once in so many steps, so a short one is never cut off.
const STEPS_PER_LOOK: u64 = 64;
/// Its *tail* begins when their nearness to loss has fallen to this share of its peak.
const TAIL_NEARNESS: f64 = 0.01;
/// One tail in so many is run, and counts for as many.
const TAILS_PER_RUN: f64 = 8.0;

/// A branch's part in a first loss.
#[derive(Clone, Copy)]
pub(super) struct LossShare {
    /// The suspects' share of the stripes that were lost at that moment.
    pub share: f64,
    /// The source that took the first chunk.
    pub source: usize,
    /// All the stripes that the incident lost.
    pub stripes: f64,
}

pub(super) struct Episode {
    pub end: Time,
    tail: Option<Time>,
    pub blame: Option<LossShare>,
    pub windows: Windows,
    /// By source, a guess at the chance of a loss through a further failure; 0 if none can come.
    pub promises: Vec<f64>,
}

impl Episode {
    /// How many episodes this one stands for at that time.
    pub fn weight_at(&self, at: Time) -> f64 {
        if self.tail.is_some_and(|tail| at > tail) { TAILS_PER_RUN } else { 1.0 }
    }
}

impl<'a> Explorer<'a, '_> {
    /// Runs a copy until no suspect is left, data is lost, or the lot falls against its tail.
    pub(super) fn run_episode(
        &mut self,
        start: &Trial<'a>,
        random: &mut Random,
    ) -> Result<Episode, RunError> {
        let mut trial = start.clone();
        trial.touched = trial.suspects.keys().copied().collect();
        let mut open: BTreeMap<GroupId, (Time, usize)> = BTreeMap::new();
        let (mut stretches, mut peak, mut tail) = (Vec::new(), 0.0_f64, None);
        let (end, over) = loop {
            let (now, mut touched) = (trial.engine.now, std::mem::take(&mut trial.touched));
            touched.sort_unstable();
            touched.dedup();
            for group in touched {
                let state = trial.suspects.get(&group).map(|stripes| trial.state(group, stripes));
                let before = match state.map(|state| self.guide.number(&state)) {
                    Some(same) if open.get(&group).is_some_and(|open| open.1 == same) => None,
                    Some(outlook) => open.insert(group, (now, outlook)),
                    None => open.remove(&group),
                };
                stretches.extend(before.map(|(from, outlook)| Stretch { from, to: now, outlook }));
            }
            if open.is_empty() || trial.has_lost_data() || trial.is_out_of_danger(self.roles) {
                break (now, false);
            }
            if tail.is_none() && (trial.steps - start.steps).is_multiple_of(STEPS_PER_LOOK) {
                let outlooks = open.values().map(|&(_, outlook)| self.guide.outlook(outlook));
                let nearness: f64 = outlooks.map(|outlook| outlook.nearness).sum();
                peak = peak.max(nearness);
                // The guide's nearness leaves out failures that come at set times.
                if nearness < TAIL_NEARNESS * peak && self.roles.all_recurring {
                    if !random.random_bool(1.0 / TAILS_PER_RUN) {
                        break (now, false);
                    }
                    tail = Some(now);
                }
            }
            match trial.engine.next_time()? {
                Some(next) => self.step(&mut trial, next, None)?,
                None => break (self.setup.horizon, true),
            }
        };
        stretches.extend(open.into_values().map(|(from, outlook)| Stretch {
            from,
            to: end,
            outlook,
        }));
        let windows = Windows::new(stretches, self.setup, self.guide);
        let promises = (0..self.roles.by_source.len())
            .map(|source| self.promise(start, end, source, &windows))
            .collect();
        Ok(Episode { end, tail, blame: self.blame(trial, over)?, windows, promises })
    }

    fn promise(&self, start: &Trial, end: Time, source: usize, windows: &Windows) -> f64 {
        let guess = match self.roles.by_source[source].forced {
            Some(Timing::Random(_)) if end > start.engine.now => {
                windows.promise(source, self.guide)
            }
            Some(Timing::Scripted(at))
                if at <= end
                    && start.engine.timeline.awaits_script(source)
                    // Failures of one moment count in the order of their sources.
                    && (at > start.engine.now || start.forced_now() < Some(source)) =>
            {
                windows.promise_at(at, source, self.guide)
            }
            _ => return 0.0,
        };
        guess.clamp(f64::MIN_POSITIVE.sqrt(), 1.0)
    }

    fn blame(&mut self, mut trial: Trial<'a>, over: bool) -> Result<Option<LossShare>, RunError> {
        let (mut ours, mut all, mut source) = (0, 0, None);
        for loss in trial.engine.losses(over) {
            let suspects = trial.suspects.get(&loss.group).map_or(0, |it| it.among(&loss.stripes));
            source = source.or((suspects > 0).then_some(loss.cause.source));
            (ours, all) = (ours + suspects, all + (loss.stripes.end - loss.stripes.start));
        }
        let Some(source) = source else { return Ok(None) };
        trial.suspects.clear();
        while trial.is_mid_burst()
            && let Some(next) = trial.engine.next_time()?
        {
            self.step(&mut trial, next, None)?;
        }
        let stripes = trial.engine.losses(true).map(|loss| loss.stripes.end - loss.stripes.start);
        Ok(Some(LossShare {
            share: ours as f64 / all as f64,
            source,
            stripes: stripes.sum::<u64>() as f64,
        }))
    }
}
