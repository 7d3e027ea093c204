//! What unfinished searches have found, kept so that the same command goes on from there.

use std::fs;
use std::path::PathBuf;

use lrcsim_cluster::Findings;
use serde::{Deserialize, Serialize};

use crate::base::error::{Error, Result};
use crate::base::monitor::Monitor;
use crate::base::output::{cannot_write, write_file};
use crate::base::units::format_count;
use crate::execution::run;
use crate::records::results::{Folder, JOURNAL_FOLDER, Manifest};

/// Findings hold only for one build, scenario and budget.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Key {
    build: String,
    scenario: String,
    budget: Option<u64>,
}

pub struct Saved {
    folder: PathBuf,
    key: Key,
}

impl Saved {
    pub fn of(folder: &Folder, manifest: &Manifest, budget: Option<u64>) -> Result<Self> {
        let key = Key { build: run::this_build()?, scenario: manifest.fingerprint.clone(), budget };
        Ok(Self { folder: folder.path().join(JOURNAL_FOLDER), key })
    }

    fn path(&self) -> PathBuf {
        self.folder.join("durability.json")
    }

    /// For each of so many cases; empty ones if nothing usable is saved.
    pub fn read(&self, cases: usize, monitor: &dyn Monitor) -> Vec<Findings> {
        let fresh = || vec![Findings::default(); cases];
        let Ok(json) = fs::read(self.path()) else { return fresh() };
        match serde_json::from_slice::<(Key, Vec<Findings>)>(&json) {
            Ok((key, findings)) if key == self.key && findings.len() == cases => {
                let trials = format_count(findings.iter().map(Findings::trials).sum());
                monitor.note(&format!("resuming: {trials} trials and branches are already saved"));
                findings
            }
            _ => {
                monitor.note(
                    "starting afresh: the saved search is damaged, or is of another build, scenario or budget",
                );
                fresh()
            }
        }
    }

    pub fn write(&self, findings: &[Findings]) -> Result<()> {
        fs::create_dir_all(&self.folder).map_err(|error| cannot_write(&self.folder, error))?;
        write_file(
            &self.path(),
            &serde_json::to_vec(&(&self.key, findings)).map_err(Error::failed)?,
        )
    }

    pub fn remove(&self) {
        // The folder stays if `lrcsim run` has its journal there.
        let _ = fs::remove_file(self.path()).and_then(|()| fs::remove_dir(&self.folder));
    }
}
