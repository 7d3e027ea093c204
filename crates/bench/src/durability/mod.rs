//! The durability methods over all of a scenario's codes and sweep points.

mod csv;
mod table;

use std::ops::ControlFlow;

use lrcsim_cluster::{Durability, Observer, Simulation};
use rayon::prelude::*;

pub use csv::write_csv;
pub use table::table;

use crate::error::{Error, Result};
use crate::run::{Meter, Progress};
use crate::scenario::Scenario;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Method {
    /// A chain over the code's failure profile; instant, for independent crashes
    Markov,
    /// Splitting on the simulation itself; slower, for anything that it models
    RareEvent,
}

impl Method {
    pub const ALL: [Self; 2] = [Self::Markov, Self::RareEvent];

    fn name(self) -> &'static str {
        match self {
            Self::Markov => "markov",
            Self::RareEvent => "rare-event",
        }
    }
}

/// One case's answers, a method each.
pub type Answers = Vec<(Method, Durability)>;

pub fn prepare(scenario: &Scenario) -> Result<Vec<Simulation>> {
    let simulations = scenario.cases().map(|case| {
        if case.point.config.duration.is_none() {
            let problem = "is missing, and durability is the chance of a loss within it";
            return Err(case.refuse("duration", problem, "add, say, duration = \"10y\""));
        }
        case.simulation()
    });
    simulations.collect()
}

/// Shows the share of the budget that is spent.
struct Spending<'a> {
    meter: &'a Meter,
    redraw: &'a (dyn Fn() + Sync),
    shown: f64,
}

impl Observer for Spending<'_> {
    fn progress(&mut self, share: f64) -> ControlFlow<()> {
        if share >= self.shown + 0.002 {
            self.shown = share;
            self.meter.set_work(share.min(1.0));
            (self.redraw)();
        }
        ControlFlow::Continue(())
    }
}

/// Cases run side by side and each on one thread, so `jobs` changes no figure.
pub fn estimate(
    simulations: &[Simulation],
    methods: &[Method],
    budget: u64,
    jobs: usize,
) -> Result<Vec<Answers>> {
    let count = simulations.len();
    let progress = Progress::start(0, count as u64, count as f64).counting("cases");
    let meters: Vec<Meter> = simulations.iter().map(|_| Meter::default()).collect();
    let redraw = || progress.show(&meters);
    let answer = |(simulation, meter): (&Simulation, &Meter)| {
        let by = |&method: &Method| {
            let found = match method {
                Method::Markov => simulation.markov(),
                Method::RareEvent => simulation
                    .rare_event(budget, &mut Spending { meter, redraw: &redraw, shown: 0.0 }),
            };
            Ok((method, found.map_err(Error::failed)?))
        };
        let answers = methods.iter().map(by).collect();
        meter.set_work(1.0);
        meter.count_trial();
        redraw();
        answers
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.min(count)).build();
    let pool =
        pool.map_err(|error| Error::failed(format!("cannot start {jobs} threads: {error}")))?;
    pool.install(|| simulations.par_iter().zip(&meters).with_max_len(1).map(answer).collect())
}
