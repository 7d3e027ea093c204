//! The calls that do work.
//!
//! Those that end in `_then` show the results to `then` while the folder is still locked and its
//! trials are still saved, so that a command which dies while it draws can be run again at no cost.

use std::path::{Path, PathBuf};
use std::time::Duration;

use lrcsim_codec::Code;

use super::results::{Place, Results};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::monitor::Monitor;
use crate::base::output::cannot_write;
use crate::base::units::parse_duration;
use crate::execution::options::Options;
use crate::execution::{durability, run};
use crate::intake::scenario::Scenario;
use crate::presentation::code_pages::Named;
use crate::records::results::{Folder, remove_journal};

/// Simulates every code of a scenario at every sweep point, as `lrcsim run` does.
///
/// It writes the tables, and leaves the plots to [`Results::write_report`]. If it is cancelled, the
/// same call with the same [`Options::out`] goes on from the trials that were finished.
pub fn run(scenario: &Scenario, options: &Options, monitor: &dyn Monitor) -> Result<Results> {
    run_then(scenario, options, monitor, |_| Ok(()))
}

pub fn run_then(
    scenario: &Scenario,
    options: &Options,
    monitor: &dyn Monitor,
    then: impl FnOnce(&Results) -> Result<()>,
) -> Result<Results> {
    Place::of(options)?.fill(|place| {
        let out = place.path();
        let folder = run::run_trials(scenario, None, out, options, monitor)?;
        let results = run::write_results(scenario, &folder, &[out], options.events, monitor)
            .map(|()| Results::new(place.clone(), None))
            .and_then(|results| then(&results).map(|()| results))
            .map_err(|error| {
                error.or_help("all trials are saved, and the same command finishes the run")
            })?;
        remove_journal(out).map_err(|error| cannot_write(out, error))?;
        Ok(results)
    })
}

/// Finds each code's chance of losing data within the scenario's duration, as `lrcsim durability`
/// does.
///
/// If the time runs out, it gives what is known: see [`Results::is_finished`]. If it is cancelled,
/// what is known is in [`Options::out`]. Either way the same call goes on from there.
pub fn durability(
    scenario: &Scenario,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Results> {
    durability_then(scenario, options, monitor, |_| Ok(()))
}

pub fn durability_then(
    scenario: &Scenario,
    options: &Options,
    monitor: &dyn Monitor,
    then: impl FnOnce(&Results) -> Result<()>,
) -> Result<Results> {
    Place::of(options)?.fill(|place| {
        let found = durability::estimate(scenario, place.path(), options, monitor)?;
        let mut results = Results::new(place.clone(), Some(found.text));
        (results.cheapest, results.is_finished) = (found.cheapest, found.is_finished);
        then(&results)?;
        drop(found.folder);
        match found.is_cancelled {
            true => Err(Error::new(ErrorKind::Cancelled, "interrupted")
                .with_help("what is known is saved, and the same command resumes")),
            false => Ok(results),
        }
    })
}

/// Joins the shards of one run in the folder `out`.
pub fn merge_then(
    shards: &[PathBuf],
    out: &Path,
    force: bool,
    monitor: &dyn Monitor,
    then: impl FnOnce(&Results) -> Result<()>,
) -> Result<()> {
    if let Ok(target) = out.canonicalize()
        && shards.iter().any(|shard| shard.canonicalize().is_ok_and(|shard| shard == target))
    {
        return Err(Error::input(format!("--out {} is one of the shards", out.display()))
            .with_help("name a folder of its own"));
    }
    let run::Shards { scenario, manifest, events, folders } = run::gather(shards)?;
    let folder = Folder::claim(out, &scenario, &manifest, force, monitor)?;
    run::write_results(&scenario, &folder, &folders, events, monitor)?;
    then(&Results::new(Place::Kept(out.into()), None))
}

/// Reads a length of time as scenarios and flags write it, such as `30s` or `1h30m`.
pub fn parse_time(text: &str) -> Result<Duration> {
    parse_duration(text).map_err(Error::input)
}

/// Builds the code that a spec names, as `lrcsim code` does. Unlike [`Code::from_spec`], it reads
/// the file of a `matrix:` spec.
pub fn load_code(spec: &str, monitor: &dyn Monitor) -> Result<Code> {
    Ok(Named::load(spec.into(), monitor)?.code)
}
