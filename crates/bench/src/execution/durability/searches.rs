//! Shares the time among the cases' rare-event searches.
//!
//! A search runs on one thread at a time and its rounds come in order, so `jobs` changes no figure.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use lrcsim_cluster::{Durability, Findings, RunError, Search, Simulation};

use super::{Limits, Saved};
use crate::base::error::{Error, Result};
use crate::execution::run::{self, Meter, Progress};

const TURN: Duration = Duration::from_millis(100);
const SAVE: Duration = Duration::from_secs(10);
/// Someone who has waited this long is shown what is known.
const PATIENCE: Duration = Duration::from_secs(3);
/// About so many rounds give a first figure.
const FIRST_FIGURE: u64 = 10;
/// A case that the answer hangs on gets this many times the share of another.
const URGENT: u32 = 8;

struct Slot<'a> {
    /// `None` while it has its turn, and once it is finished.
    search: Option<Search<'a>>,
    findings: Findings,
    result: Option<Durability>,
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
            _ => (2, self.spent / self.weight),
        }
    }
}

struct Searches<'a> {
    slots: Mutex<Vec<Slot<'a>>>,
    limits: Limits,
    jobs: usize,
}

/// Each case's figure, and whether all are finished. `meanwhile` is called once if it takes long.
pub fn search(
    simulations: &[Simulation],
    is_urgent: impl Fn(usize) -> bool,
    limits: Limits,
    jobs: usize,
    saved: &Saved,
    meanwhile: impl FnOnce() -> Result<()>,
) -> Result<(Vec<Durability>, bool)> {
    let slots = simulations.iter().zip(saved.read(simulations.len())).enumerate().map(
        |(at, (simulation, findings))| Slot {
            search: Some(simulation.search(findings.clone())),
            findings,
            result: None,
            spent: Duration::ZERO,
            weight: if is_urgent(at) { URGENT } else { 1 },
            round: Duration::ZERO,
        },
    );
    let jobs = jobs.min(simulations.len());
    let searches = Searches { slots: Mutex::new(slots.collect()), limits, jobs };
    let ran = searches.run(saved, meanwhile);
    let is_finished = searches.slots().iter().all(|slot| slot.result.is_some());
    if is_finished {
        saved.remove();
    } else {
        searches.save(saved)?;
    }
    ran?;
    let conclude = |slot: Slot| match slot.search {
        Some(mut search) => search.conclude().map_err(Error::failed),
        None => slot.result.ok_or_else(|| Error::failed("a search ended without a result")),
    };
    let results = std::mem::take(&mut *searches.slots()).into_iter().map(conclude);
    Ok((results.collect::<Result<_>>()?, is_finished))
}

impl<'a> Searches<'a> {
    fn slots(&self) -> MutexGuard<'_, Vec<Slot<'a>>> {
        self.slots.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn save(&self, saved: &Saved) -> Result<()> {
        let findings: Vec<_> = self.slots().iter().map(|slot| slot.findings.clone()).collect();
        saved.write(&findings)
    }

    fn run(&self, saved: &Saved, meanwhile: impl FnOnce() -> Result<()>) -> Result<()> {
        let (report, reports) = mpsc::channel();
        thread::scope(|scope| {
            for _ in 0..self.jobs {
                let own = report.clone();
                let spawned =
                    thread::Builder::new().spawn_scoped(scope, move || own.send(self.work()).ok());
                if let Err(error) = spawned {
                    let error =
                        Error::failed(format!("cannot start {} threads: {error}", self.jobs));
                    let _ = report.send(Err(error.with_help("lower --jobs")));
                    break;
                }
            }
            drop(report);
            let (began, count) = (Instant::now(), self.slots().len());
            let (mut result, mut meanwhile, mut last_saved) = (Ok(()), Some(meanwhile), began);
            let mut progress = None;
            loop {
                match reports.recv_timeout(TURN) {
                    Ok(worked) => result = result.and(worked),
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return result,
                }
                if let Some(meanwhile) = meanwhile.take_if(|_| began.elapsed() > PATIENCE) {
                    // The bar must not be in the way of what is printed.
                    progress = None;
                    result = result.and(meanwhile());
                }
                let start = || {
                    Progress::start(0, count as u64, count as f64).counting("cases").since(began)
                };
                progress.get_or_insert_with(start).show(&self.meters(began));
                if last_saved.elapsed() > SAVE {
                    (result, last_saved) = (result.and(self.save(saved)), Instant::now());
                }
                if result.is_err() {
                    run::interrupt();
                }
            }
        })
    }

    /// A case is as far on as the nearest of its limits.
    fn meters(&self, began: Instant) -> Vec<Meter> {
        let allowed =
            self.limits.deadline.map(|deadline| deadline.saturating_duration_since(began));
        let by_time = allowed.map_or(0.0, |allowed| began.elapsed().div_duration_f64(allowed));
        let meter = |slot: &Slot| {
            let (meter, trials) = (Meter::default(), slot.findings.trials() as f64);
            let by_budget = self.limits.budget.map_or(0.0, |budget| trials / budget as f64);
            meter.set_work(by_time.max(by_budget).max(slot.result.is_some().into()).min(1.0));
            slot.result.iter().for_each(|_| meter.count_trial());
            meter
        };
        self.slots().iter().map(meter).collect()
    }

    fn work(&self) -> Result<()> {
        while let Some((at, mut search, mut limits)) = self.next_turn() {
            let (began, mut round) = (Instant::now(), Duration::ZERO);
            let is_done =
                |search: &Search| search.is_finished() || self.limits.is_spent(search.findings());
            let mut ran = Ok(());
            while ran.is_ok() && !is_done(&search) && began.elapsed() < TURN {
                let round_began = Instant::now();
                ran = search.round(0.0, &mut limits);
                round = round_began.elapsed() * if ran.is_ok() { 1 } else { 2 };
            }
            let result = is_done(&search).then(|| search.conclude()).transpose();
            let mut slots = self.slots();
            let slot = &mut slots[at];
            (slot.findings, slot.round) = (search.findings().clone(), round);
            slot.spent += began.elapsed();
            slot.result = result.map_err(Error::failed)?;
            slot.search = slot.result.is_none().then_some(search);
            ran.or_else(|error| match error {
                RunError::Interrupted => Ok(()),
                error => Err(Error::failed(error)),
            })?;
        }
        Ok(())
    }

    /// The waiting case that is first in line.
    fn next_turn(&self) -> Option<(usize, Search<'a>, Limits)> {
        if self.limits.is_over() {
            return None;
        }
        let mut slots = self.slots();
        let unfinished = || slots.iter().filter(|slot| slot.result.is_none());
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
