//! How to run a scenario, apart from what it says.

use std::path::PathBuf;
use std::time::Duration;

use crate::base::error::{Error, Result};

pub const MAX_JOBS: usize = 4096;
pub const MAX_BUDGET: u64 = 1_000_000_000_000;

/// The command's flags of the same names. A call refuses the options that are not for it.
///
/// ```
/// let mut options = lrcsim::Options::default();
/// options.out = Some("results/mine".into());
/// options.jobs = Some(2);
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The result folder, in which cancelled work resumes. By default it is a temporary one, which
    /// is removed when the results are dropped.
    pub out: Option<PathBuf>,
    /// How many threads to use, memory allowing. By default, one for each core.
    pub jobs: Option<usize>,
    /// Write to a folder that holds other results or other files.
    pub force: bool,
    /// For `run`: what runs the trials.
    pub engine: Engine,
    /// For `run`: also write the table `repairs`, with a row for each rebuilt chunk or stream.
    pub events: bool,
    /// For `durability`: use this method only.
    pub method: Option<Method>,
    /// For `durability`: stop after this long. By default a minute, unless there is a budget.
    pub time: Option<Duration>,
    /// For `durability`: the trials and branches to spend on each code and sweep point. Unlike a
    /// time, it repeats from the seed.
    pub budget: Option<u64>,
    /// For `durability`: name the code with the least overhead that has this many nines.
    pub min_nines: Option<f64>,
}

/// What runs the trials.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Events on a virtual clock. It repeats exactly from the seed.
    #[default]
    Sim,
    /// Real bytes over loopback TCP in wall time, one trial at a time.
    Live,
}

/// A way to find the chance of losing data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// A chain over the code's failure profile. It is quick, and often gives only a bound.
    Markov,
    /// Splitting on the simulation itself. It is slower, and covers all that the simulation does.
    RareEvent,
}

impl Engine {
    /// As `--engine` and `run.json` spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sim => "sim",
            Self::Live => "live",
        }
    }
}

impl Method {
    /// As `--method` and `durability.csv` spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Markov => "markov",
            Self::RareEvent => "rare-event",
        }
    }
}

impl Options {
    pub(crate) fn check_for_run(&self) -> Result<()> {
        if self.engine == Engine::Live && self.jobs.is_some_and(|jobs| jobs > 1) {
            return Err(Error::input("--jobs: the live engine runs one trial at a time")
                .with_help("leave out --jobs; trials side by side would slow each other"));
        }
        let misplaced = "is an option of `durability`, not of `run`";
        self.refuse(&[
            ("method", self.method.is_some(), misplaced),
            ("time", self.time.is_some(), misplaced),
            ("budget", self.budget.is_some(), misplaced),
            ("min_nines", self.min_nines.is_some(), misplaced),
        ])
    }

    pub(crate) fn check_for_durability(&self) -> Result<()> {
        let misplaced = "is an option of `run`, not of `durability`";
        let budget = self.budget.unwrap_or(1);
        let nines = self.min_nines.unwrap_or(1.0);
        self.refuse(&[
            ("engine", self.engine != Engine::Sim, misplaced),
            ("events", self.events, misplaced),
            ("time", self.time == Some(Duration::ZERO), "leaves no time; give, say, 60s"),
            ("budget", !(1..=MAX_BUDGET).contains(&budget), "must be from 1 to 1e12"),
            ("min_nines", !(nines.is_finite() && nines > 0.0), "must be above 0, such as 11"),
        ])
    }

    /// Each rule is an option, whether it is at fault, and why.
    fn refuse(&self, rules: &[(&str, bool, &str)]) -> Result<()> {
        if !(1..=MAX_JOBS).contains(&self.jobs.unwrap_or(1)) {
            return Err(Error::input(format!("`jobs` must be from 1 to {MAX_JOBS}")));
        }
        let broken = rules.iter().find(|(_, is_broken, _)| *is_broken);
        broken.map_or(Ok(()), |(name, _, why)| Err(Error::input(format!("`{name}` {why}"))))
    }
}
