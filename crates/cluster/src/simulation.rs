//! The crate's public face: one code on one cluster, and the ways to study it.

use std::sync::Arc;
use std::time::Duration;

use lrcsim_codec::Code;

use crate::base::ByteSize;
use crate::config::{Config, ConfigError};
use crate::durability::{self, Durability, Findings, Search};
use crate::outcome::{Observer, Outcome, RunError};
use crate::setup::Setup;
use crate::{placement, sim};

/// One code on one cluster. Trials are independent, so threads may share it.
#[derive(Clone)]
pub struct Simulation {
    setup: Setup,
}

impl Simulation {
    /// Checks the configuration, and that the code fits the cluster.
    pub fn new(config: Config, code: Arc<Code>) -> Result<Self, ConfigError> {
        let setup = Setup::new(config, code)?;
        placement::check_fit(&setup)?;
        Ok(Self { setup })
    }

    /// What to know before believing the figures, such as that the placement rule leaves few racks
    /// to take a crashed node's repairs. Each note is a sentence without its capital and full stop.
    pub fn notes(&self) -> Vec<String> {
        [placement::notes(&self.setup), crate::setup::sub_chunks::notes(&self.setup)].concat()
    }

    /// How many disks, nodes, racks and sites can be lost, and how full the disks may be.
    pub fn margins(&self) -> placement::Margins {
        placement::Margins::of(&self.setup)
    }

    /// The configuration that it was made from.
    pub fn config(&self) -> &Config {
        &self.setup.config
    }

    /// The code that it was made for.
    pub fn code(&self) -> &Code {
        &self.setup.code
    }

    /// The number of stripes.
    pub fn stripes(&self) -> u64 {
        self.setup.stripes()
    }

    /// The number of groups. Without [`Data::groups`](crate::Data::groups) or a map, every stripe
    /// is a group of its own.
    pub fn groups(&self) -> u64 {
        self.setup.groups.into()
    }

    /// The share of the disks' raw capacity that the chunks take up, if the disks have a size.
    pub fn fill(&self) -> Option<f64> {
        self.setup.fill()
    }

    /// What the data chunks hold.
    pub fn user_bytes(&self) -> ByteSize {
        ByteSize(self.stripes() * self.code().k() as u64 * self.config().data.chunk.0)
    }

    /// What all chunks hold.
    pub fn stored_bytes(&self) -> ByteSize {
        self.setup.stored_bytes()
    }

    /// Roughly the most memory that one simulated trial takes.
    pub fn memory_per_trial(&self) -> ByteSize {
        self.setup.memory_per_trial()
    }

    /// Roughly how many failures, transfers and chunk placements one trial has.
    pub fn events_per_trial(&self) -> f64 {
        crate::setup::estimate::events(&self.setup)
            + crate::setup::estimate::comparisons(&self.setup)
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
        sim::run(&self.setup, trial, observer)
    }

    /// Refuses what [`run_live`](Self::run_live) could not hold in `memory` or in file
    /// descriptors, or finish in six hours. Otherwise answers roughly how long a trial takes.
    /// It raises the process's limit on descriptors if it needs to and may.
    pub fn check_live(&self, memory: ByteSize) -> Result<Duration, ConfigError> {
        self.setup.check_live(memory)
    }

    /// Runs a trial for real, and blocks for as long as it lasts. Ask
    /// [`check_live`](Self::check_live) first, and run one at a time, as trials would share the
    /// machine. Every task and socket is gone when it returns.
    pub fn run_live(&self, trial: u64, observer: &mut dyn Observer) -> Result<Outcome, RunError> {
        self.setup.run_live(trial, observer)
    }

    /// The chance of any loss by a Markov chain over how many of a stripe's chunks are gone.
    ///
    /// Chunks are rebuilt in [`Repair::time`](crate::Repair::time), or else in the time that
    /// simulated crashes take. Where the configuration departs from what the chain holds, the
    /// figure is a [`bound`](Durability::bound), and the caveats say why.
    pub fn markov(&self) -> Result<Durability, RunError> {
        self.markov_observed(&mut ())
    }

    /// Like [`markov`](Self::markov), with an observer that may interrupt the simulated crashes.
    pub fn markov_observed(&self, observer: &mut dyn Observer) -> Result<Durability, RunError> {
        durability::markov(&self.setup, observer)
    }

    /// Roughly the most memory that [`rare_event`](Self::rare_event) takes.
    pub fn memory_for_rare_event(&self) -> ByteSize {
        durability::search_memory(&self.setup)
    }

    /// Roughly how many events it takes to come within 20%, as in
    /// [`events_per_trial`](Self::events_per_trial).
    pub fn events_for_rare_event(&self) -> f64 {
        durability::search_events(&self.setup)
    }

    /// An unbiased estimate of the chance of any loss, with everything that the simulation models.
    ///
    /// It runs until its 95% interval is within 10% of the estimate, or `budget` trials and
    /// branches are spent. The observer is told only of progress.
    pub fn rare_event(
        &self,
        budget: u64,
        observer: &mut dyn Observer,
    ) -> Result<Durability, RunError> {
        let mut search = self.search(Findings::default());
        // A round is never cut short, as that would lose its deepest branches.
        while search.findings().trials() < budget && !search.is_finished() {
            search.round(search.findings().trials() as f64 / budget as f64, observer)?;
        }
        search.conclude()
    }

    /// [`rare_event`](Self::rare_event) round by round, going on from these findings.
    pub fn search(&self, findings: Findings) -> Search<'_> {
        Search::new(&self.setup, findings)
    }
}

impl std::fmt::Debug for Simulation {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Simulation");
        fields
            .field("n", &self.code().n())
            .field("k", &self.code().k())
            .field("config", self.config())
            .finish()
    }
}
