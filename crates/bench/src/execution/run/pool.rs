//! Running the trials that a journal lacks, on several threads.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::events::EventLog;
use super::journal::{Journal, Plan, Saved};
use super::notes::Notes;
use super::progress::{Meter, Progress};
use super::queue::Queue;
use super::worker::Worker;
use super::{Engine, stop};
use crate::base::error::{Error, Result};
use crate::base::output;
use crate::base::units::format_count;
use crate::intake::scenario::Scenario;
use crate::records::results::Folder;

const REDRAW: Duration = Duration::from_millis(100);
/// The most work that a power cut takes.
const SYNC: Duration = Duration::from_secs(30);

/// A scenario that has been found fit to run.
pub struct Job<'a> {
    pub(super) scenario: &'a Scenario,
    pub(super) engine: Engine,
    pub(super) plan: Plan,
    /// For each case, roughly the seconds that a trial takes.
    pub(super) costs: Vec<f64>,
    /// The memory that the largest trial needs.
    pub trial_bytes: u64,
    pub notes: Vec<String>,
}

impl<'a> Job<'a> {
    pub fn new(scenario: &'a Scenario, engine: Engine, plan: Plan) -> Result<Self> {
        let mut job =
            Self { scenario, engine, plan, costs: Vec::new(), trial_bytes: 0, notes: Vec::new() };
        let mut notes = Notes::default();
        for case in scenario.cases() {
            let (simulation, seconds) = engine.prepare(case)?;
            notes.add(case, &simulation);
            job.costs.push(seconds);
            job.trial_bytes = job.trial_bytes.max(simulation.memory_per_trial().0);
        }
        let seconds = job.costs.iter().sum::<f64>() * scenario.trials as f64;
        engine.check_total(scenario, seconds / job.plan.shard.count as f64)?;
        job.notes = notes.print();
        Ok(job)
    }

    /// The trials of this shard.
    pub fn trials(&self) -> u64 {
        self.plan.shard.share_of(self.scenario.all_trials())
    }

    /// On success the folder's journal holds every trial of the shard.
    pub fn run(&self, folder: &Folder, jobs: usize, force: bool) -> Result<()> {
        let (journal, saved) = Journal::open(folder, &self.plan, force)?;
        let out_of_all =
            |count| format!("{} of {} trials", format_count(count), format_count(self.trials()));
        if saved.count() > 0 {
            output::note(format!("resuming: {} are already saved", out_of_all(saved.count())));
        }
        let queue = Queue::new(saved.missing(self.trials()), self.plan.shard, self.scenario.trials);
        let progress =
            Progress::start(saved.count(), self.trials(), queue.total(|case| self.costs[case]));
        let jobs = (self.trials() - saved.count()).min(jobs as u64) as usize;
        tracing::info!(jobs, trials = self.trials() - saved.count(), "running");
        let ran = self.run_workers(folder, &journal, &queue, progress, jobs);
        ran.and(journal.sync())
            .and_then(|()| match stop::is_requested() {
                true => Err(Error::failed(format!(
                    "interrupted with {} saved",
                    out_of_all(Saved::read(folder.path())?.count())
                ))),
                false => Ok(()),
            })
            .map_err(|error| {
                error.or_help("finished trials are saved, and the same command resumes")
            })
    }

    fn run_workers(
        &self,
        folder: &Folder,
        journal: &Journal,
        queue: &Queue,
        progress: Progress,
        jobs: usize,
    ) -> Result<()> {
        let meters: Vec<_> = (0..jobs).map(|_| Meter::default()).collect();
        let (report, reports) = mpsc::channel();
        thread::scope(|scope| {
            for (number, meter) in meters.iter().enumerate() {
                let own_report = report.clone();
                let work = move || {
                    let events = self.plan.events.then(|| EventLog::open(folder.path(), number));
                    let worked = events.transpose().and_then(|events| {
                        let (scenario, engine, shard, costs) =
                            (self.scenario, self.engine, self.plan.shard, &self.costs);
                        Worker { scenario, engine, shard, costs, journal, meter, events }
                            .work(queue)
                    });
                    let _ = own_report.send(worked);
                };
                if let Err(error) = thread::Builder::new().spawn_scoped(scope, work) {
                    let error = Error::failed(format!("cannot start {jobs} threads: {error}"));
                    let _ = report.send(Err(error.with_help("lower --jobs")));
                    break;
                }
            }
            drop(report);
            let (mut result, mut synced) = (Ok(()), Instant::now());
            loop {
                match reports.recv_timeout(REDRAW) {
                    Ok(worked) => result = result.and(worked),
                    Err(RecvTimeoutError::Timeout) => progress.show(&meters),
                    Err(RecvTimeoutError::Disconnected) => return result,
                }
                if synced.elapsed() > SYNC {
                    (result, synced) = (result.and(journal.sync()), Instant::now());
                }
                if result.is_err() {
                    stop::request();
                }
            }
        })
    }
}
