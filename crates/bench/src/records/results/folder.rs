//! Taking a folder for a scenario's results without harming what is in it.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::manifest::{MANIFEST_FILE, Manifest};
use crate::base::error::{Error, Result};
use crate::base::monitor::Monitor;
use crate::base::output::{cannot_write, write_file};
use crate::intake::scenario::{INPUTS_FOLDER, Scenario};

pub const SCENARIO_FILE: &str = "scenario.toml";
pub const JOURNAL_FOLDER: &str = "journal";
const LOCK_FILE: &str = ".lock";

const RESULT_FILES: [&str; 13] = [
    "summary.csv",
    "trials.csv",
    "differences.csv",
    "latency.csv",
    "timeline.csv",
    "nodes.csv",
    "profile.csv",
    "repairs.csv",
    "durability.csv",
    "report.html",
    "advice.csv",
    "advice.html",
    "advice.txt",
];

/// A result folder that no other process writes while this value lives.
pub struct Folder {
    path: PathBuf,
    /// The system lets go of the lock however the process ends.
    _lock: File,
}

impl Folder {
    /// Takes a folder that is new, empty or already this manifest's, and with `force` any other.
    /// Writes run.json, scenario.toml and the scenario's input files.
    pub fn claim(
        path: &Path,
        scenario: &Scenario,
        manifest: &Manifest,
        force: bool,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        // Once before locking, to leave nothing behind in a folder that is refused.
        must_replace(path, scenario, manifest, force)?;
        fs::create_dir_all(path).map_err(|error| cannot_write(path, error))?;
        let folder = Self { path: path.into(), _lock: lock(path, monitor)? };
        if must_replace(path, scenario, manifest, force)? {
            remove_results(path).map_err(|error| cannot_write(path, error))?;
        }
        manifest.write(path)?;
        let inputs = path.join(INPUTS_FOLDER);
        for file in &scenario.inputs {
            fs::create_dir_all(&inputs).map_err(|error| cannot_write(&inputs, error))?;
            write_file(&inputs.join(&file.name), &file.contents)?;
        }
        write_file(&path.join(SCENARIO_FILE), scenario.resolved.as_bytes())?;
        Ok(folder)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

/// Whether the folder holds something else that `force` allows to be replaced.
fn must_replace(path: &Path, scenario: &Scenario, wanted: &Manifest, force: bool) -> Result<bool> {
    let name = path.display();
    let entries = match fs::read_dir(path) {
        Ok(entries) => entries,
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(false),
        Err(error) => {
            return Err(Error::input(format!("cannot use {name} for results: {error}"))
                .with_help("name a folder with --out"));
        }
    };
    // What a run leaves if it is killed before run.json stands.
    let leftovers = [LOCK_FILE.to_owned(), format!("{MANIFEST_FILE}.partial")];
    let names = entries.flatten().map(|entry| entry.file_name().to_string_lossy().into_owned());
    let other_file = names.filter(|name| !leftovers.contains(name)).min();

    let held = match Manifest::read(path) {
        Some(found) => found.difference(wanted).or_else(|| match found.shard {
            _ if found.shard == wanted.shard => None,
            Some(shard) => Some(format!("shard {shard} of `{}`", found.name)),
            None => Some(format!("a whole run of `{}`", found.name)),
        }),
        None => {
            let target = path.join(SCENARIO_FILE).canonicalize();
            if target.is_ok_and(|target| scenario.sources.contains(&target)) {
                return Err(Error::input(format!(
                    "the results would overwrite the {SCENARIO_FILE} in {name}"
                ))
                .with_help("name another folder with --out"));
            }
            other_file.map(|file| format!("files that are not lrcsim's results, such as {file}"))
        }
    };
    match held {
        Some(held) if !force => Err(Error::input(format!("{name} holds {held}")).with_help(
            "name another folder with --out, or add --force to overwrite results there",
        )),
        _ => Ok(held.is_some()),
    }
}

fn lock(folder: &Path, monitor: &dyn Monitor) -> Result<File> {
    let path = folder.join(LOCK_FILE);
    // Windows cannot lock a file that is open only for appending.
    let file = File::options().read(true).write(true).create(true).truncate(false).open(&path);
    let file = file.map_err(|error| cannot_write(&path, error))?;
    match file.try_lock() {
        Ok(()) => {}
        Err(TryLockError::WouldBlock) => {
            return Err(Error::input(format!("another lrcsim is writing to {}", folder.display()))
                .with_help("wait for it to end, or name another folder with --out"));
        }
        // Some cluster file systems are mounted without locks.
        Err(TryLockError::Error(error)) => monitor.note(&format!(
            "cannot lock {} ({error}); make sure that no other run writes there",
            folder.display()
        )),
    }
    Ok(file)
}

/// Removes what lrcsim writes, so that old and new results never mix, and nothing else.
fn remove_results(folder: &Path) -> io::Result<()> {
    for name in RESULT_FILES {
        match fs::remove_file(folder.join(name)) {
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            _ => {}
        }
    }
    if Manifest::read(folder).is_some() {
        remove_files(&folder.join("plots"), |name| {
            [".svg", ".png", ".pdf"].iter().any(|ending| name.ends_with(ending))
        })?;
        remove_files(&folder.join(INPUTS_FOLDER), |name| {
            let hash = name.split('-').next().unwrap_or_default();
            hash.len() == 16 && u64::from_str_radix(hash, 16).is_ok()
        })?;
    }
    remove_journal(folder)
}

pub fn remove_journal(folder: &Path) -> io::Result<()> {
    let journal = folder.join(JOURNAL_FOLDER);
    // The plan goes first: without it, whatever an interruption leaves is never read.
    remove_files(&journal, |name| name.starts_with("plan.json"))?;
    remove_files(&journal, |name| {
        ["trials.bin", "durability.json"].contains(&name) || name.starts_with("repairs-")
    })
}

/// Removes the folder too, if that empties it.
fn remove_files(folder: &Path, is_ours: impl Fn(&str) -> bool) -> io::Result<()> {
    for entry in fs::read_dir(folder).into_iter().flatten() {
        let entry = entry?;
        if entry.file_name().to_str().is_some_and(&is_ours) {
            fs::remove_file(entry.path())?;
        }
    }
    let _ = fs::remove_dir(folder);
    Ok(())
}
