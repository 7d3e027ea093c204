//! One thread's loop: take trials, run them, save them.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use lrcsim_cluster::{Observer, RepairRecord, RunError, Simulation};

use super::events::EventLog;
use super::journal::{Entry, Journal};
use super::queue::Queue;
use super::shard::Shard;
use crate::base::error::{Error, Result};
use crate::execution::options::Engine;
use crate::execution::threads::Control;
use crate::intake::scenario::{Case, Scenario};
use crate::records::results::Row;

/// Trials shorter than this are taken and saved together.
const BATCH_TIME: Duration = Duration::from_millis(50);
const MAX_BATCH: u64 = 512;

/// What one worker has done. It has a cache line to itself, being written after every trial.
#[derive(Default)]
#[repr(align(128))]
pub struct Meter {
    trials: AtomicU64,
    /// The bits of an `f64`: expected seconds, the trial under way included.
    work: AtomicU64,
}

impl Meter {
    pub fn trials(&self) -> u64 {
        self.trials.load(Relaxed)
    }

    pub fn work(&self) -> f64 {
        f64::from_bits(self.work.load(Relaxed))
    }

    fn set_work(&self, work: f64) {
        self.work.store(work.to_bits(), Relaxed);
    }
}

pub struct Worker<'a> {
    pub scenario: &'a Scenario,
    pub engine: Engine,
    pub shard: Shard,
    /// For each case, roughly the seconds that a trial takes.
    pub costs: &'a [f64],
    pub journal: &'a Journal,
    pub control: &'a Control<'a>,
    pub meter: &'a Meter,
    pub events: Option<EventLog>,
}

/// The case that a worker is at.
struct Current<'a> {
    case: Case<'a>,
    simulation: Simulation,
    row: Row,
    /// How many trials to take next.
    appetite: u64,
}

impl<'a> Worker<'a> {
    pub fn work(mut self, queue: &Queue) -> Result<()> {
        let mut last: Option<Current> = None;
        while !self.control.is_stopped() {
            let wanted =
                |case| last.as_ref().filter(|at| at.case.index == case).map_or(1, |at| at.appetite);
            let Some((index, mut slots)) = queue.take(wanted) else {
                break;
            };
            let mut current = match last.take().filter(|at| at.case.index == index) {
                Some(current) => current,
                None => {
                    let case = self.scenario.case(index);
                    tracing::info!(target: "lrcsim::run", case = case.label(), "starting");
                    Current {
                        case,
                        simulation: case.simulation()?,
                        row: Row::of(case),
                        appetite: 1,
                    }
                }
            };
            let (started, taken) = (Instant::now(), slots.end - slots.start);
            while !slots.is_empty() && !self.control.is_stopped() {
                self.run_batch(&mut current, &mut slots)?;
            }
            // It grows by steps, as the first few trials may all have been short by luck.
            let fitting = taken as f64 * BATCH_TIME.div_duration_f64(started.elapsed());
            current.appetite = (fitting as u64).clamp(1, MAX_BATCH.min(4 * taken));
            last = Some(current);
        }
        Ok(())
    }

    /// Runs and saves trials from the front of `slots`, until they are worth saving.
    fn run_batch(&mut self, current: &mut Current<'a>, slots: &mut Range<u64>) -> Result<()> {
        let (started, first) = (Instant::now(), slots.start);
        let mut entry =
            Entry { events: self.events.as_ref().map(|log| log.place), ..Entry::default() };
        let mut ran = Ok(());
        for slot in slots.by_ref() {
            ran = self.run_trial(current, slot, &mut entry);
            let cut_short = entry.batch.trials.len() as u64 <= slot - first;
            if cut_short || self.control.is_stopped() || started.elapsed() > 2 * BATCH_TIME {
                break;
            }
        }
        self.events.as_mut().map_or(Ok(()), EventLog::flush)?;
        if !entry.batch.trials.is_empty() {
            entry.batch.compact();
            self.journal.append(first, &entry)?;
        }
        ran
    }

    /// Adds the trial to `entry`, unless it is interrupted.
    fn run_trial(&mut self, current: &mut Current, slot: u64, entry: &mut Entry) -> Result<()> {
        let Current { case, simulation, row, .. } = current;
        let (_, trial) = self.shard.locate(slot, case.scenario.trials);
        let _span =
            tracing::info_span!(target: "lrcsim::run", "case", name = case.label()).entered();
        let written = |events: &Option<EventLog>| events.as_ref().map_or(0, |log| log.place.offset);
        let written_before = written(&self.events);
        let (work_before, cost) = (self.meter.work(), self.costs[case.index]);
        let mut watcher = Watcher {
            trial,
            row,
            events: self.events.as_mut(),
            control: self.control,
            meter: self.meter,
            work_before,
            cost,
        };
        match self.engine.run(simulation, trial, &mut watcher) {
            Ok(outcome) => {
                let event_bytes = written(&self.events) - written_before;
                entry.batch.add(outcome, trial, case.scenario.trials, event_bytes);
                self.meter.set_work(work_before + cost);
                self.meter.trials.fetch_add(1, Relaxed);
                Ok(())
            }
            Err(RunError::Interrupted) => Ok(()),
            Err(error) => Err(match error {
                RunError::OutOfRange(_) => Error::input(error),
                _ => Error::failed(error),
            }
            .within(format_args!("trial {trial} of {}", case.label()))
            .with_help(
                "the trials before it are saved; add -vv and --jobs 1 to see what led there",
            )),
        }
    }
}

struct Watcher<'a> {
    trial: u64,
    row: &'a mut Row,
    events: Option<&'a mut EventLog>,
    control: &'a Control<'a>,
    meter: &'a Meter,
    work_before: f64,
    cost: f64,
}

impl Observer for Watcher<'_> {
    fn wants_detail(&self) -> bool {
        self.trial == 0
    }

    fn repaired(&mut self, record: &RepairRecord) {
        if let Some(events) = &mut self.events {
            events.write(self.row, self.trial, record);
        }
    }

    fn progress(&mut self, share: f64) -> ControlFlow<()> {
        self.meter.set_work(self.work_before + share.clamp(0.0, 1.0) * self.cost);
        match self.control.is_stopped() || self.events.as_ref().is_some_and(|log| log.has_failed())
        {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }
}
