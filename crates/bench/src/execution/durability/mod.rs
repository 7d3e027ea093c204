//! The durability methods over all of a scenario's codes and sweep points.

mod answer;
mod cheapest;
mod csv;
mod limits;
mod method;
mod saved;
mod searches;
mod table;

use lrcsim_cluster::{Durability, RunError, Simulation};
use rayon::prelude::*;

pub use answer::Answer;
pub use cheapest::Choice;
pub use csv::write_csv;
pub use limits::Limits;
pub use method::Method;
pub use saved::Saved;
pub use searches::search;
pub use table::table;

use crate::base::error::{Error, Result};
use crate::base::units::format_seconds;
use crate::execution::run::{EVENTS_PER_CPU_SECOND, Meter, Notes, Progress};
use crate::intake::scenario::Scenario;

/// Each case, and the notes that were printed on them.
pub fn prepare(scenario: &Scenario) -> Result<(Vec<Simulation>, Vec<String>)> {
    let mut notes = Notes::default();
    let simulations = scenario.cases().map(|case| {
        if case.point.config.duration.is_none() {
            let problem = "is missing, and durability is the chance of a loss within it";
            return Err(case.refuse("duration", problem, "add, say, duration = \"10y\""));
        }
        case.simulation().inspect(|simulation| notes.add(case, simulation))
    });
    let simulations = simulations.collect::<Result<_>>()?;
    Ok((simulations, notes.print()))
}

/// What searches of this many events mean for someone who waits, as a sentence.
pub fn cost(events: f64) -> String {
    let seconds = format_seconds((events / EVENTS_PER_CPU_SECOND).ceil());
    format!(
        "`lrcsim durability` needs about {seconds} of CPU time for figures within 20%. It stops \
         after --time, {} by default.",
        format_seconds(limits::DEFAULT_TIME.as_secs_f64())
    )
}

/// Each case's chain; `None` for those that the limits did not leave time for.
pub fn solve_chains(
    simulations: &[Simulation],
    limits: Limits,
    jobs: usize,
) -> Result<Vec<Option<Durability>>> {
    let count = simulations.len();
    let progress = Progress::start(0, count as u64, count as f64).counting("chains");
    let meters: Vec<Meter> = simulations.iter().map(|_| Meter::default()).collect();
    let solve = |(simulation, meter): (&Simulation, &Meter)| {
        if limits.is_over() {
            return Ok(None);
        }
        let found = simulation.markov_observed(&mut { limits });
        meter.set_work(1.0);
        meter.count_trial();
        progress.show(&meters);
        match found {
            Err(RunError::Interrupted) => Ok(None),
            found => found.map(Some).map_err(Error::failed),
        }
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.min(count)).build();
    let pool =
        pool.map_err(|error| Error::failed(format!("cannot start {jobs} threads: {error}")))?;
    pool.install(|| simulations.par_iter().zip(&meters).with_max_len(1).map(solve).collect())
}
