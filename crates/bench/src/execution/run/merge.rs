//! Checking that some folders are exactly the shards of one run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::journal::{Plan, Saved, this_build};
use crate::base::error::{Error, Result};
use crate::intake::scenario::Scenario;
use crate::records::results::{Manifest, SCENARIO_FILE};

/// A complete set of finished shards.
pub struct Shards<'a> {
    pub scenario: Scenario,
    /// Of the whole run.
    pub manifest: Manifest,
    pub events: bool,
    /// By shard number.
    pub folders: Vec<&'a Path>,
}

struct Found<'a> {
    folder: &'a Path,
    manifest: Manifest,
    plan: Plan,
}

impl<'a> Found<'a> {
    fn read(folder: &'a Path) -> std::result::Result<Self, String> {
        let name = folder.display();
        match (Manifest::read(folder), Plan::read(folder)) {
            (Some(manifest), Some(plan)) if manifest.shard.is_some() => {
                Ok(Self { folder, manifest, plan })
            }
            _ if !folder.exists() => Err(format!("{name} does not exist")),
            _ => {
                Err(format!("{name} is not a shard: no `lrcsim run --shard` left its trials there"))
            }
        }
    }

    /// Why it does not belong with `model`.
    fn foreignness(&self, model: &Self) -> Option<String> {
        let (own, other) = (&self.plan, &model.plan);
        self.manifest.difference(&model.manifest).or_else(|| {
            if own.build != other.build {
                Some(format!("trials from lrcsim {}, not {}", own.build, other.build))
            } else if own.shard.count != other.shard.count {
                Some(format!("shard {}, not one of {}", own.shard, other.shard.count))
            } else if own.events != other.events {
                Some(format!("trials run {} --events", if own.events { "with" } else { "without" }))
            } else {
                None
            }
        })
    }
}

fn refusal(problems: &[String]) -> Error {
    Error::input(format!("cannot merge:\n{}", problems.join("\n")))
        .with_help("give each shard of one run once; a shard's own command finishes it")
}

/// Names every missing, repeated, unfinished or foreign shard.
pub fn gather(folders: &[PathBuf]) -> Result<Shards<'_>> {
    let mut problems = Vec::new();
    let found = folders.iter().map(|folder| Found::read(folder));
    let found: Vec<_> =
        found.filter_map(|found| found.map_err(|problem| problems.push(problem)).ok()).collect();
    let Some(model) = commonest(&found) else {
        return Err(refusal(&problems));
    };
    let (count, build) = (model.plan.shard.count, this_build()?);
    if model.plan.build != build && !model.plan.has_released_layout() {
        return Err(Error::input(format!(
            "the shards are from lrcsim {}, and this is {build}",
            model.plan.build
        ))
        .with_help("merge them with the program that ran them"));
    }
    let scenario = load_scenario(model)?;

    let mut by_index = BTreeMap::new();
    for shard in &found {
        let (name, number) = (shard.folder.display(), shard.plan.shard);
        if let Some(held) = shard.foreignness(model) {
            problems.push(format!("{name} is foreign: it holds {held}"));
        } else if let Some(first) = by_index.insert(number.index, shard.folder) {
            problems.push(format!("shard {number} is repeated: {} and {name}", first.display()));
        } else {
            let all = number.share_of(scenario.all_trials());
            let saved = Saved::read(shard.folder)?.count();
            if saved < all {
                problems.push(format!(
                    "shard {number} in {name} is unfinished: {saved} of {all} trials"
                ));
            }
        }
    }
    let missing = (0..count).filter(|index| !by_index.contains_key(index));
    problems.extend(missing.map(|index| format!("shard {index}/{count} is missing")));
    if !problems.is_empty() {
        return Err(refusal(&problems));
    }
    Ok(Shards {
        scenario,
        manifest: Manifest { shard: None, ..model.manifest.clone() },
        events: model.plan.events,
        folders: by_index.into_values().collect(),
    })
}

/// One of the run that most folders belong to, so that the odd one out is the one blamed.
fn commonest<'f, 'a>(found: &'f [Found<'a>]) -> Option<&'f Found<'a>> {
    let mut runs: Vec<(&Found, usize)> = Vec::new();
    for shard in found {
        match runs.iter_mut().find(|(model, _)| shard.foreignness(model).is_none()) {
            Some((_, members)) => *members += 1,
            None => runs.push((shard, 1)),
        }
    }
    runs.into_iter().rev().max_by_key(|&(_, members)| members).map(|(model, _)| model)
}

fn load_scenario(shard: &Found) -> Result<Scenario> {
    let path = shard.folder.join(SCENARIO_FILE);
    let scenario = Scenario::load(&path)?;
    if Manifest::of(&scenario).fingerprint != shard.manifest.fingerprint {
        return Err(Error::input(format!("{} has changed since its shard ran", path.display()))
            .with_help("run that shard's command again, which restores it"));
    }
    Ok(scenario)
}
