//! Running the trials that a journal lacks, on several threads.

use std::path::Path;
use std::time::{Duration, Instant};

use super::events::EventLog;
use super::journal::{Journal, Plan, Saved};
use super::queue::Queue;
use super::shard::Shard;
use super::worker::{Meter, Worker};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::monitor::Monitor;
use crate::base::units::format_count;
use crate::execution::options::{Engine, Options};
use crate::execution::threads::Control;
use crate::execution::{Notes, machine};
use crate::intake::scenario::Scenario;
use crate::records::results::{Folder, Manifest};

/// The most work that a power cut takes.
const SYNC: Duration = Duration::from_secs(30);

/// Claims the folder `out`. On success its journal holds every trial of the scenario or the shard.
pub fn run_trials(
    scenario: &Scenario,
    shard: Option<Shard>,
    out: &Path,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Folder> {
    options.check_for_run()?;
    scenario.tell(monitor);
    let (engine, plan) =
        (options.engine, Plan::new(shard.unwrap_or(Shard::WHOLE), options.events)?);
    let (mut costs, mut trial_bytes, mut notes) = (Vec::new(), 0, Notes::default());
    for case in scenario.cases() {
        let (simulation, seconds) = engine.prepare(case)?;
        notes.add(case, &simulation);
        costs.push(seconds);
        trial_bytes = simulation.memory_per_trial().0.max(trial_bytes);
    }
    let seconds = costs.iter().sum::<f64>() * scenario.trials as f64;
    engine.check_total(scenario, seconds / plan.shard.count as f64)?;
    let manifest = Manifest {
        engine: engine.name().into(),
        shard: shard.map(|shard| shard.to_string()),
        notes: notes.tell(monitor),
        ..Manifest::of(scenario)
    };
    let jobs = match engine {
        Engine::Sim => machine::jobs(options.jobs, trial_bytes, monitor)?,
        Engine::Live => 1,
    };
    let folder = Folder::claim(out, scenario, &manifest, options.force, monitor)?;
    let (journal, saved) = Journal::open(&folder, &plan, options.force, monitor)?;
    let job = Job { scenario, engine, plan, costs, journal, control: Control::new(monitor) };
    job.run(folder.path(), &saved, jobs).map_err(|error| {
        error.or_help("finished trials are saved, and the same command resumes")
    })?;
    Ok(folder)
}

/// A scenario that has been found fit to run.
struct Job<'a> {
    scenario: &'a Scenario,
    engine: Engine,
    plan: Plan,
    /// For each case, roughly the seconds that a trial takes.
    costs: Vec<f64>,
    journal: Journal,
    control: Control<'a>,
}

impl Job<'_> {
    fn run(&self, folder: &Path, saved: &Saved, jobs: usize) -> Result<()> {
        let &Self { scenario, engine, ref plan, ref costs, ref journal, ref control } = self;
        let (shard, done) = (plan.shard, saved.count());
        let all = shard.share_of(scenario.all_trials());
        let out_of_all = |count| format!("{} of {} trials", format_count(count), format_count(all));
        if done > 0 {
            control.monitor.note(&format!("resuming: {} are already saved", out_of_all(done)));
        }
        let queue = Queue::new(saved.missing(all), shard, scenario.trials);
        let seconds = queue.total(|case| costs[case]);
        let jobs = (all - done).min(jobs as u64) as usize;
        tracing::info!(target: "lrcsim::run", jobs, trials = all - done, "running");

        let meters: Vec<_> = (0..jobs).map(|_| Meter::default()).collect();
        let work = |number: usize| {
            let events = plan.events.then(|| EventLog::open(folder, number)).transpose()?;
            let meter = &meters[number];
            Worker { scenario, engine, shard, costs, journal, control, meter, events }.work(&queue)
        };
        let mut synced = Instant::now();
        let tick = || {
            if synced.elapsed() > SYNC {
                synced = Instant::now();
                journal.sync()?;
            }
            let ended: u64 = meters.iter().map(Meter::trials).sum();
            Ok((done + ended, meters.iter().map(Meter::work).sum::<f64>() / seconds))
        };
        control.run(("trials", all), jobs, work, tick).and(journal.sync())?;
        if control.is_stopped() {
            let saved = out_of_all(Saved::read(folder)?.count());
            return Err(Error::new(
                ErrorKind::Cancelled,
                format!("interrupted with {saved} saved"),
            ));
        }
        Ok(())
    }
}
