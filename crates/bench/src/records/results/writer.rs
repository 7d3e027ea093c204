//! Writing a run's CSV files from its trials, which come case by case and in order.

use std::path::Path;

use super::csv_file::{CsvFile, Row};
use super::detail::{self, LATENCY_COLUMNS, NODE_COLUMNS, TIMELINE_COLUMNS};
use super::summary::{Summary, Tally, trial_columns};
use super::trial::{Batch, Trial};
use crate::base::error::Result;
use crate::intake::scenario::{Case, Scenario};

pub struct Writer<'a> {
    folder: &'a Path,
    scenario: &'a Scenario,
    summary: CsvFile,
    trials: CsvFile,
    latency: CsvFile,
    timeline: CsvFile,
    nodes: CsvFile,
}

/// Takes the trials of one case.
pub struct CaseWriter<'w, 'a> {
    files: &'w mut Writer<'a>,
    case: Case<'a>,
    tally: Tally,
    row: Row,
}

impl<'a> Writer<'a> {
    pub fn create(folder: &'a Path, scenario: &'a Scenario) -> Result<Self> {
        let create =
            |name, columns: &[&str]| CsvFile::create(&folder.join(name), scenario, columns);
        Ok(Self {
            folder,
            scenario,
            summary: CsvFile::create(&folder.join("summary.csv"), scenario, &Summary::columns())?,
            trials: create("trials.csv", &trial_columns())?,
            latency: create("latency.csv", &LATENCY_COLUMNS)?,
            timeline: create("timeline.csv", &TIMELINE_COLUMNS)?,
            nodes: create("nodes.csv", &NODE_COLUMNS)?,
        })
    }

    pub fn case(&mut self, case: Case<'a>) -> Result<CaseWriter<'_, 'a>> {
        Ok(CaseWriter {
            tally: Tally::new(case, &case.simulation()?),
            row: Row::of(case),
            files: self,
            case,
        })
    }

    /// summary.csv comes last, so the rest is there when it is. Just before that, `then` may read it
    /// at the path that it is given.
    pub fn finish(mut self, then: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
        detail::write_profiles(&self.folder.join("profile.csv"), self.scenario)?;
        for file in [self.trials, self.latency, self.timeline, self.nodes] {
            file.finish()?;
        }
        then(self.summary.so_far()?)?;
        self.summary.finish()
    }
}

impl CaseWriter<'_, '_> {
    /// Takes what a batch's trials share, but not the trials: those of other shards lie between.
    pub fn add_shared(&mut self, batch: &Batch) -> Result<()> {
        batch.blocks.iter().for_each(|block| self.tally.add_samples(block));
        if let Some(detail) = &batch.detail {
            detail::write_timeline(&mut self.files.timeline, self.case, detail)?;
            detail::write_nodes(&mut self.files.nodes, self.case, detail)?;
        }
        Ok(())
    }

    pub fn add_trial(&mut self, trial: &Trial) -> Result<()> {
        self.tally.add_trial(trial, &mut self.row);
        self.files.trials.write(&mut self.row)
    }

    pub fn finish(mut self) -> Result<()> {
        let (summary, times) = self.tally.finish();
        detail::write_latencies(&mut self.files.latency, self.case, &times)?;
        summary.fill(self.case, &mut self.row);
        self.files.summary.write(&mut self.row)
    }
}
