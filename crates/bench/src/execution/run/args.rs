//! The arguments that say where results go and how much of the machine to use.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::memory;
use crate::base::error::{Error, Result};
use crate::base::output::{self, safe_file_name};
use crate::base::units::format_bytes;
use crate::intake::scenario::Scenario;
use crate::records::results::{Folder, Manifest};

/// A thread's stack and its allocator's arena, with a batch of finished trials.
const JOB_OVERHEAD_BYTES: u64 = 8 << 20;

#[derive(clap::Args)]
pub struct WorkArgs {
    /// The result folder [default: results/NAME]
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    out: Option<PathBuf>,
    /// Trials to run at once, memory allowing [default: one per core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub jobs: Option<u16>,
    /// Write to a folder that holds other results or other files
    #[arg(long)]
    pub force: bool,
}

impl WorkArgs {
    /// Guards and locks the result folder, and writes run.json and scenario.toml in it.
    pub fn claim(&self, scenario: &Scenario, manifest: &Manifest) -> Result<Folder> {
        let mut name = safe_file_name(&scenario.name);
        if manifest.engine != "sim" {
            name += &format!("-{}", manifest.engine);
        }
        if let Some(shard) = &manifest.shard {
            name += &format!("-shard-{}", shard.replace('/', "-of-"));
        }
        let path = self.out.clone().unwrap_or_else(|| Path::new("results").join(name));
        Folder::claim(&path, scenario, manifest, self.force)
    }

    /// How many trials to run at once, if each takes this many bytes.
    pub fn jobs(&self, trial_bytes: u64) -> Result<usize> {
        let wanted = self.jobs.map_or_else(cores, usize::from);
        let Some(available) = memory::available() else {
            return Ok(wanted);
        };
        let [needs, has] = [trial_bytes, available].map(|bytes| format_bytes(bytes as f64));
        let sizes = format!("one trial needs about {needs} of memory, and {has} is available");
        if trial_bytes > available {
            return Err(Error::input(sizes).with_help(
                "place the stripes in groups (data.groups_per_disk), use fewer groups, or store less; \
                 `lrcsim check` shows each code's need",
            ));
        }
        // A fifth is left free, because the need is an estimate.
        let fitting = (available / 5 * 4 / (trial_bytes + JOB_OVERHEAD_BYTES)).max(1);
        if fitting < wanted as u64 {
            output::note(format!("running {fitting} at a time, not {wanted}: {sizes}"));
        }
        Ok(fitting.min(wanted as u64) as usize)
    }
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
}
