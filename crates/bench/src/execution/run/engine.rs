//! What each engine can run, and running a trial on it.

use lrcsim_cluster::{ByteSize, Observer, Outcome, RunError, Simulation};

use crate::base::error::{Error, Result};
use crate::base::units::{format_count, format_seconds};
use crate::execution::memory;
use crate::execution::options::Engine;
use crate::intake::scenario::{Case, Scenario};

/// The `sim` engine's rough pace.
pub const EVENTS_PER_CPU_SECOND: f64 = 2e6;
const MAX_LIVE_SECONDS: f64 = 86_400.0;
/// Where the system does not say.
const ASSUMED_MEMORY_BYTES: u64 = 8 << 30;

impl Engine {
    /// The case's simulation and roughly the seconds that a trial takes, if this engine can run it.
    pub(crate) fn prepare(self, case: Case) -> Result<(Simulation, f64)> {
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
    pub(crate) fn check_total(self, scenario: &Scenario, seconds: f64) -> Result<()> {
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

    pub(crate) fn run(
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
