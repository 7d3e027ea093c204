//! Which engine runs the trials.

use lrcsim_cluster::{Observer, Outcome, RunError, Simulation};

use crate::error::Result;
use crate::scenario::Case;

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

    /// The case's simulation, if this engine can run it.
    pub fn prepare(self, case: Case) -> Result<Simulation> {
        let simulation = case.simulation()?;
        if self == Self::Live {
            return Err(crate::error::Error::failed(
                "the live engine is not built yet",
            ));
        }
        Ok(simulation)
    }

    pub fn run(
        self,
        simulation: &Simulation,
        trial: u64,
        observer: &mut dyn Observer,
    ) -> std::result::Result<Outcome, RunError> {
        match self {
            Self::Sim => simulation.run_observed(trial, observer),
            Self::Live => unreachable!("`prepare` refuses it"),
        }
    }
}
