//! A checked experiment on one code, ready to run trials.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use lrcsim_codec::Code;

use crate::config::{self, Config, ConfigError, Placement, Scope};
use crate::coordinator::Step;
use crate::error::RunError;
use crate::estimate;
use crate::observer::Observer;
use crate::outcome::Outcome;
use crate::placement::rack_groups;
use crate::random::Seed;
use crate::sim::Engine;
use crate::time::Time;
use crate::topology::Topology;
use crate::units::ByteSize;

/// One code on one cluster. Trials are independent, so threads may share it.
#[derive(Clone)]
pub struct Simulation {
    pub(crate) config: Config,
    pub(crate) code: Arc<Code>,
    pub(crate) topology: Topology,
    pub(crate) stripes: u32,
    /// Fewer chunks away than this never lose data.
    pub(crate) distance: usize,
    pub(crate) rack_groups: Vec<Vec<usize>>,
    pub(crate) detect: Time,
    pub(crate) wait: Time,
    /// Nothing happens after this.
    pub(crate) horizon: Time,
    /// Tells its code from others in caches.
    pub(crate) identity: u64,
}

impl Simulation {
    /// Checks the configuration, and that the code fits the cluster.
    pub fn new(config: Config, code: Arc<Code>) -> Result<Self, ConfigError> {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let stripes = config::check(&config, &code)?;
        let topology = Topology::new(&config.cluster);
        let rack_groups = match config.data.placement {
            Placement::RepairLocal => rack_groups(&code, topology).ok_or_else(|| {
                let problem = format!(
                    "found no way to lay this code over {} racks so that it survives the loss of one",
                    topology.racks
                );
                ConfigError::new("data.placement", problem, "add racks, or use \"rack-aware\"")
            })?,
            _ => Vec::new(),
        };
        let simulation = Self {
            distance: code.distance().at_least(),
            detect: config.repair.detect.into(),
            wait: config.repair.wait.into(),
            horizon: config.duration.unwrap_or(config::LONGEST_TRIAL).into(),
            identity: MADE.fetch_add(1, Ordering::Relaxed),
            config,
            code,
            topology,
            stripes,
            rack_groups,
        };
        estimate::check_event_counts(&simulation)?;
        Ok(simulation)
    }

    /// The configuration that it was made from.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The code that it was made for.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The number of stripes.
    pub fn stripes(&self) -> u64 {
        self.stripes.into()
    }

    /// What the data chunks hold.
    pub fn user_bytes(&self) -> ByteSize {
        ByteSize(self.stripes() * self.code.k() as u64 * self.config.data.chunk.0)
    }

    /// What all chunks hold.
    pub fn stored_bytes(&self) -> ByteSize {
        ByteSize(self.chunks() * self.config.data.chunk.0)
    }

    /// Roughly the most memory that one simulated trial takes.
    pub fn memory_per_trial(&self) -> ByteSize {
        estimate::memory(self)
    }

    /// Roughly how many failures, transfers and chunk placements one trial has.
    pub fn events_per_trial(&self) -> f64 {
        estimate::events(self)
    }

    /// Simulates a trial. The same number gives the same outcome, and the same failures whatever
    /// the code.
    pub fn run(&self, trial: u64) -> Result<Outcome, RunError> {
        self.run_observed(trial, &mut ())
    }

    /// Like [`run`](Self::run), telling the observer as it goes.
    pub fn run_observed(
        &self,
        trial: u64,
        observer: &mut dyn Observer,
    ) -> Result<Outcome, RunError> {
        let _span = tracing::info_span!("trial", trial).entered();
        Engine::new(self, Seed::of_trial(self.config.seed, trial), observer.wants_detail())
            .run(observer)
    }

    pub(crate) fn chunks(&self) -> u64 {
        self.stripes() * self.code.n() as u64
    }

    pub(crate) fn units(&self, scope: Scope) -> u32 {
        config::units(&self.config.cluster, scope, self.chunks()) as u32
    }

    pub(crate) fn bytes_of(&self, step: Step) -> u64 {
        match (step, &self.config.reads) {
            (Step::Serve { .. }, Some(reads)) => reads.size.0,
            _ => self.config.data.chunk.0,
        }
    }

    /// A write is local, so it has none.
    pub(crate) fn latency_of(&self, step: Step) -> Time {
        match step {
            Step::Write { .. } => Time::ZERO,
            _ => self.config.cluster.latency.into(),
        }
    }

    /// `Some(next)` if the trial goes on until then. `idle`: no scripted event or repair is left.
    pub(crate) fn within_trial(&self, next: Time, idle: bool) -> Result<Option<Time>, RunError> {
        match self.config.duration {
            None if idle => Ok(None),
            None if next > self.horizon => {
                Err(RunError::OutOfRange("would go on for over 500 years"))
            }
            _ => Ok((next <= self.horizon).then_some(next)),
        }
    }
}

impl std::fmt::Debug for Simulation {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Simulation");
        fields
            .field("n", &self.code.n())
            .field("k", &self.code.k())
            .field("config", &self.config)
            .finish()
    }
}
