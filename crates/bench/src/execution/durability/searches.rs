//! Shares the time among the cases' rare-event searches.
//!
//! A search runs on one thread at a time and its rounds come in order, so `jobs` changes no figure.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use lrcsim_cluster::{Durability, Findings, RunError, Search, Simulation};

use super::{Limits, Saved};
use crate::base::error::{Error, Result};

const TURN: Duration = Duration::from_millis(100);
const SAVE: Duration = Duration::from_secs(10);
/// Someone who has waited this long is shown what is known.
const PATIENCE: Duration = Duration::from_secs(3);
/// About so many rounds give a first figure.
const FIRST_FIGURE: u64 = 10;
/// A case that the answer hangs on gets this many times the share of another.
const URGENT: u32 = 8;
/// About 22%, as a decimal logarithm.
const USUAL_WIDTH: f64 = 0.085;

struct Slot<'a> {
    /// `None` while it has its turn, and once it is finished.
    search: Option<Search<'a>>,
    findings: Findings,
    /// What the rounds so far give.
    figure: Durability,
    is_finished: bool,
    spent: Duration,
    /// Its share of the time, against the others'.
    weight: u32,
    /// How long its latest round took, or at least would have.
    round: Duration,
}

impl Slot<'_> {
    /// Its place in the line, given its share of the time that is left and all of that time.
    ///
    /// Each case has a part of its share first. Then come those that still lack a figure and can
    /// get one, one after another, as half of the rounds for each would give none. What remains
    /// narrows the intervals.
    fn place(&self, time: Option<(Duration, Duration)>) -> (u8, Duration) {
        let needed = self.round * FIRST_FIGURE.saturating_sub(self.findings.rounds()) as u32;
        match time {
            Some((share, _)) if needed <= share / 3 && self.spent < share / 3 => {
                (0, self.spent / self.weight)
            }
            Some((_, left)) if needed > left => (3, needed / self.weight),
            Some(_) if !needed.is_zero() => (1, needed / self.weight),
            _ => (2, (self.spent / self.weight).div_f64(self.need())),
        }
    }

    /// The wider its interval, the more time it gets, so that all end about as narrow. The limits
    /// keep a case that never narrows from starving the others.
    fn need(&self) -> f64 {
        let width = self
            .figure
            .loss
            .zip(self.figure.interval)
            .map(|(loss, (_, high))| high.log10() - loss.log10());
        width
            .filter(|it| it.is_finite())
            .map_or(1.0, |it| (it / USUAL_WIDTH).powi(6).clamp(0.1, 5.0))
    }
}

struct Searches<'a> {
    slots: Mutex<Vec<Slot<'a>>>,
    limits: Limits<'a>,
    jobs: usize,
}

/// Each case's figure, and whether all are finished. If it takes long, `meanwhile` is given the
/// figures so far now and then.
pub fn search(
    simulations: &[Simulation],
    is_urgent: impl Fn(usize) -> bool,
    limits: Limits,
    jobs: usize,
    saved: &Saved,
    meanwhile: impl FnMut(Vec<Durability>) -> Result<()>,
) -> Result<(Vec<Durability>, bool)> {
    let mut slots = Vec::new();
    let resumed = saved.read(simulations.len(), limits.control.monitor);
    for (at, (simulation, findings)) in simulations.iter().zip(resumed).enumerate() {
        let mut search = simulation.search(findings.clone());
        slots.push(Slot {
            figure: search.conclude().map_err(Error::failed)?,
            search: Some(search),
            findings,
            is_finished: false,
            spent: Duration::ZERO,
            weight: if is_urgent(at) { URGENT } else { 1 },
            round: Duration::ZERO,
        });
    }
    let searches = Searches { slots: Mutex::new(slots), limits, jobs: jobs.min(simulations.len()) };
    let ran = searches.run(saved, meanwhile);
    let is_finished = searches.slots().iter().all(|slot| slot.is_finished);
    if is_finished {
        saved.remove();
    } else {
        searches.save(saved)?;
    }
    ran.map(|()| (searches.figures(), is_finished))
}

impl<'a> Searches<'a> {
    fn slots(&self) -> MutexGuard<'_, Vec<Slot<'a>>> {
        self.slots.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn save(&self, saved: &Saved) -> Result<()> {
        let findings: Vec<_> = self.slots().iter().map(|slot| slot.findings.clone()).collect();
        saved.write(&findings)
    }

    fn figures(&self) -> Vec<Durability> {
        self.slots().iter().map(|slot| slot.figure.clone()).collect()
    }

    fn run(
        &self,
        saved: &Saved,
        mut meanwhile: impl FnMut(Vec<Durability>) -> Result<()>,
    ) -> Result<()> {
        let (began, count) = (Instant::now(), self.slots().len());
        let mut due = PATIENCE;
        let tick = || {
            if began.elapsed() > due {
                due = began.elapsed() + SAVE;
                self.save(saved)?;
                meanwhile(self.figures())?;
            }
            Ok(self.progress(began))
        };
        self.limits.control.run(("cases", count as u64), self.jobs, |_| self.work(), tick)
    }

    /// The finished cases, and the share done. A case is as far on as the nearest of its limits.
    fn progress(&self, began: Instant) -> (u64, f64) {
        let allowed =
            self.limits.deadline.map(|deadline| deadline.saturating_duration_since(began));
        let by_time = allowed.map_or(0.0, |allowed| began.elapsed().div_duration_f64(allowed));
        let share = |slot: &Slot| {
            let trials = slot.findings.trials() as f64;
            let by_budget = self.limits.budget.map_or(0.0, |budget| trials / budget as f64);
            by_time.max(by_budget).max(slot.is_finished.into()).min(1.0)
        };
        let slots = self.slots();
        let finished = slots.iter().filter(|slot| slot.is_finished).count();
        (finished as u64, slots.iter().map(share).sum::<f64>() / slots.len() as f64)
    }

    fn work(&self) -> Result<()> {
        while let Some((at, mut search, mut limits)) = self.next_turn() {
            let (began, mut round) = (Instant::now(), Duration::ZERO);
            let is_done =
                |search: &Search| search.is_finished() || self.limits.is_spent(search.findings());
            let mut ran = Ok(());
            while ran.is_ok() && !is_done(&search) && began.elapsed() < TURN {
                let (round_began, before) = (Instant::now(), search.findings().rounds());
                ran = search.round(0.0, &mut limits);
                round = match search.findings().rounds() - before {
                    0 => 2 * round_began.elapsed(),
                    rounds => round_began.elapsed() / rounds as u32,
                };
            }
            let figure = search.conclude().map_err(Error::failed)?;
            let mut slots = self.slots();
            let slot = &mut slots[at];
            (slot.findings, slot.round) = (search.findings().clone(), round);
            slot.spent += began.elapsed();
            (slot.figure, slot.is_finished) = (figure, is_done(&search));
            slot.search = (!slot.is_finished).then_some(search);
            ran.or_else(|error| match error {
                RunError::Interrupted => Ok(()),
                error => Err(Error::failed(error)),
            })?;
        }
        Ok(())
    }

    /// The waiting case that is first in line.
    fn next_turn(&self) -> Option<(usize, Search<'a>, Limits<'a>)> {
        if self.limits.is_over() {
            return None;
        }
        let mut slots = self.slots();
        let unfinished = || slots.iter().filter(|slot| !slot.is_finished);
        let (others_wait, weights) =
            (unfinished().count() > self.jobs, unfinished().map(|slot| slot.weight).sum::<u32>());
        let share = |slot: &Slot| {
            let part = f64::from(slot.weight) * self.jobs as f64 / f64::from(weights);
            self.limits.time_left().map(|left| left.mul_f64(part.min(1.0)))
        };
        let waiting = slots.iter_mut().enumerate().filter(|(_, slot)| slot.search.is_some());
        let left = self.limits.time_left();
        let (at, slot) = waiting.min_by_key(|(_, slot)| slot.place(share(slot).zip(left)))?;
        // One case whose first round is very long must not keep the others waiting.
        let trial_run = share(slot).filter(|_| slot.spent.is_zero() && others_wait);
        let sooner = trial_run.map(|share| Instant::now() + share / 4);
        let limits = Limits { deadline: sooner.or(self.limits.deadline), ..self.limits };
        Some((at, slot.search.take()?, limits))
    }
}
