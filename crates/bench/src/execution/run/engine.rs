//! Which engine runs the trials.

use lrcsim_cluster::{ByteSize, Observer, Outcome, RunError, Simulation};

use super::memory;
use crate::base::error::{Error, Result};
use crate::base::units::{format_count, format_seconds};
use crate::intake::scenario::{Case, Scenario};

/// The `sim` engine's rough pace.
pub const EVENTS_PER_CPU_SECOND: f64 = 2e6;
const MAX_LIVE_SECONDS: f64 = 86_400.0;
/// Where the system does not say.
const ASSUMED_MEMORY_BYTES: u64 = 8 << 30;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Engine {
    /// Events on a virtual clock; repeats exactly from the seed
    #[default]
    Sim,
    /// Real bytes over loopback TCP in wall time, one trial at a time
    Live,
}

impl Engine {
    pub fn name(self) -> &'static str {
        match self {
            Self::Sim => "sim",
            Self::Live => "live",
        }
    }

    /// The case's simulation and roughly the seconds that a trial takes, if this engine can run it.
    pub fn prepare(self, case: Case) -> Result<(Simulation, f64)> {
        let simulation = case.simulation()?;
        let seconds = match self {
            Self::Sim => simulation.events_per_trial().max(1.0) / EVENTS_PER_CPU_SECOND,
            Self::Live => {
                let memory = ByteSize(memory::available().unwrap_or(ASSUMED_MEMORY_BYTES));
                let checked = simulation.check_live(memory);
                checked.map_err(|error| case.explain(&error))?.as_secs_f64()
            }
        };
        Ok((simulation, seconds))
    }

    /// Refuses a live run whose trials, each short enough, add up to too many seconds.
    pub fn check_total(self, scenario: &Scenario, seconds: f64) -> Result<()> {
        if self == Self::Sim || seconds <= MAX_LIVE_SECONDS {
            return Ok(());
        }
        let [total, limit] = [seconds, MAX_LIVE_SECONDS].map(format_seconds);
        Err(Error::input(format!(
            "trials: the {} live trials would take about {total}, and the limit is {limit}",
            format_count(scenario.all_trials())
        ))
        .with_help("use fewer trials, codes or sweep points, or a shorter duration"))
    }

    pub fn run(
        self,
        simulation: &Simulation,
        trial: u64,
        observer: &mut dyn Observer,
    ) -> std::result::Result<Outcome, RunError> {
        match self {
            Self::Sim => simulation.run_observed(trial, observer),
            Self::Live => simulation.run_live(trial, observer),
        }
    }
}
