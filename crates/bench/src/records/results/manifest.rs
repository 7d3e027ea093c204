//! run.json: whose results a folder holds.

use std::path::Path;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::base::error::{Error, Result};
use crate::base::output::write_file;
use crate::intake::scenario::{FORMAT, Scenario};

pub const MANIFEST_FILE: &str = "run.json";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub version: String,
    pub format: u64,
    pub name: String,
    pub seed: u64,
    pub trials: u64,
    pub engine: String,
    pub sweep_keys: Vec<String>,
    /// A hash of the resolved scenario, which in turn holds hashes of its matrices and traces.
    #[serde(default)]
    pub fingerprint: String,
    /// `I/N`, if the folder holds only that share of the trials.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub question: Option<String>,
    /// The specs of the codes to set head to head.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub compare: Vec<[String; 2]>,
    /// Why the results may mislead.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// What the placement does to the figures.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// What `--min-nines` found.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cheapest: Vec<String>,
    /// The date of simulated time 0, from a trace.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start_date: Option<String>,
}

impl Manifest {
    /// For the whole scenario on the `sim` engine.
    pub fn of(scenario: &Scenario) -> Self {
        Self {
            version: env!("CARGO_PKG_VERSION").into(),
            format: FORMAT,
            name: scenario.name.clone(),
            seed: scenario.seed,
            trials: scenario.trials,
            engine: "sim".into(),
            sweep_keys: scenario.sweep_keys.clone(),
            fingerprint: format!("{:016x}", xxh3_64(scenario.resolved.as_bytes())),
            shard: None,
            question: scenario.question.clone(),
            compare: (scenario.compare.iter())
                .map(|pair| pair.map(|code| scenario.codes[code].spec.clone()))
                .collect(),
            warnings: scenario.warnings.clone(),
            notes: Vec::new(),
            cheapest: Vec::new(),
            start_date: scenario.start_date.clone(),
        }
    }

    /// `None` if the folder is not one of ours.
    pub fn read(folder: &Path) -> Option<Self> {
        let path = Some(folder.join(MANIFEST_FILE)).filter(|path| path.is_file())?;
        serde_json::from_str(&crate::intake::input::read_text(&path).ok()?).ok()
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        let json = serde_json::to_string_pretty(self).map_err(Error::failed)? + "\n";
        write_file(&folder.join(MANIFEST_FILE), json.as_bytes())
    }

    /// What these results are, if they are not results of `wanted`. Shards count as the same.
    pub fn difference(&self, wanted: &Self) -> Option<String> {
        let name = &self.name;
        Some(if self.format != wanted.format {
            format!("results in format {}", self.format)
        } else if self.name != wanted.name {
            format!("results of another scenario, `{name}`")
        } else if self.seed != wanted.seed {
            format!("results of `{name}` with seed {}, not {}", self.seed, wanted.seed)
        } else if self.trials != wanted.trials {
            format!("results of `{name}` with trials = {}, not {}", self.trials, wanted.trials)
        } else if self.fingerprint != wanted.fingerprint {
            format!("results of `{name}` with other settings or input files")
        } else if self.engine != wanted.engine {
            format!("results of `{name}` from the {} engine", self.engine)
        } else {
            return None;
        })
    }
}
