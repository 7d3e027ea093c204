//! The flags that several commands share.

use std::path::{Path, PathBuf};

use clap::builder::RangedU64ValueParser;
use serde_json::{Value, json};

use super::terminal::print;
use crate::api::Results;
use crate::base::error::{Error, Result};
use crate::base::output::{safe_file_name, shell_word};
use crate::execution::options::{MAX_JOBS, Options};
use crate::intake::scenario::{Scenario, ScenarioBuilder};
use crate::records::results::{Manifest, json_rows};

#[derive(clap::Args)]
pub struct ScenarioArgs {
    /// The scenario file
    #[arg(value_hint = clap::ValueHint::FilePath)]
    scenario: PathBuf,
    /// Override a key, as in repair.wait=15min; an empty value takes the key away
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Override the scenario's seed
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    seed: Option<String>,
}

impl ScenarioArgs {
    /// `trials` is the value of `--trials`.
    pub fn load(&self, trials: Option<&str>) -> Result<Scenario> {
        let mut builder = ScenarioBuilder::from_file(&self.scenario)?;
        for text in &self.set {
            let (key, value) = key_and_value(text)?;
            builder = builder.set(key, value)?;
        }
        for (key, value) in [("seed", self.seed.as_deref()), ("trials", trials)] {
            if let Some(value) = value {
                builder = builder.set_by(format!("--{key} {value}"), key, value)?;
            }
        }
        builder.build()
    }
}

/// Splits the argument of `--set`.
pub fn key_and_value(text: &str) -> Result<(&str, &str)> {
    text.split_once('=').ok_or_else(|| {
        Error::input(format!("--set {text}: there is no value"))
            .with_help("write KEY=VALUE, as in --set repair.wait=15min")
    })
}

#[derive(clap::Args)]
pub struct WorkArgs {
    /// The result folder [default: results/NAME]
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    out: Option<PathBuf>,
    /// Trials to run at once, memory allowing [default: one per core]
    #[arg(long, short, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_JOBS as u64))]
    jobs: Option<usize>,
    /// Write to a folder that holds other results or other files
    #[arg(long)]
    force: bool,
}

impl WorkArgs {
    /// By default it is named after the scenario, with `suffix` behind.
    pub fn out(&self, name: &str, suffix: &str) -> PathBuf {
        self.out.clone().unwrap_or_else(|| Path::new("results").join(safe_file_name(name) + suffix))
    }

    pub fn options(&self, out: PathBuf) -> Options {
        Options { out: Some(out), jobs: self.jobs, force: self.force, ..Options::default() }
    }
}

/// How results are shown.
#[derive(clap::Args)]
pub struct ShowArgs {
    /// Leave out the plots and the report
    #[arg(long)]
    no_plots: bool,
    /// Print the answer and the rows of its CSV file as JSON, in place of the tables
    #[arg(long)]
    pub json: bool,
    /// Also print a table for each compared pair, and every case and main measure
    #[arg(long, conflicts_with = "json")]
    full: bool,
}

impl ShowArgs {
    /// Prints the answer or else `as_json`, draws the plots, and says where things are.
    pub fn show(&self, results: &Results, as_json: impl FnOnce() -> Result<Value>) -> Result<()> {
        let folder = results.folder();
        if !self.json {
            print(&if self.full { results.full_answer() } else { results.answer() }?)?;
        }
        let report = (!self.no_plots).then(|| results.write_report(folder)).transpose()?;
        if self.json {
            let mut json = as_json()?;
            json["results"] = folder.to_string_lossy().into();
            return print(&format!("{json:#}\n"));
        }
        let report = report.map(|path| format!("Report:  {}\n", shell_word(&path)));
        print(&format!("\nResults: {}\n{}", shell_word(folder), report.unwrap_or_default()))
    }

    pub fn show_run(&self, results: &Results) -> Result<()> {
        self.show(results, || {
            let answer = results.verdicts()?;
            Ok(json!({
                "name": Manifest::read(results.folder()).map(|manifest| manifest.name),
                "question": answer.question,
                "cautions": answer.cautions,
                "answer": answer.parts,
                "summary": json_rows(&results.file("summary"))?,
            }))
        })
    }
}
