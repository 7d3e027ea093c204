//! What a journal's trials may be combined with.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use crate::base::error::{Error, Result};
use crate::base::output::write_file;
use crate::execution::run::Shard;
use crate::records::results::{JOURNAL_FOLDER, Layout};

const PLAN_FILE: &str = "plan.json";

/// The scenario and the engine are not here: run.json and the folder's guard answer for those.
#[derive(Clone, Serialize, Deserialize)]
pub struct Plan {
    pub build: String,
    pub shard: Shard,
    pub events: bool,
    /// How the trials are encoded. Version 0.1.0 did not say.
    #[serde(default)]
    layout: u32,
}

impl Plan {
    pub fn new(shard: Shard, events: bool) -> Result<Self> {
        Ok(Self { build: this_build()?, shard, events, layout: Layout::Third as u32 })
    }

    pub fn has_released_layout(&self) -> bool {
        self.layout() < Layout::Third
    }

    pub fn layout(&self) -> Layout {
        *[Layout::First, Layout::Second].get(self.layout as usize).unwrap_or(&Layout::Third)
    }

    pub fn read(folder: &Path) -> Option<Self> {
        let json = std::fs::read(folder.join(JOURNAL_FOLDER).join(PLAN_FILE)).ok()?;
        serde_json::from_slice(&json).ok()
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        let json = serde_json::to_vec(self).map_err(Error::failed)?;
        write_file(&folder.join(JOURNAL_FOLDER).join(PLAN_FILE), &json)
    }
}

/// The version and a hash of the running program, as two builds of one version may simulate
/// differently.
pub fn this_build() -> Result<String> {
    let hash = hash_program().map_err(|error| {
        Error::failed(format!("cannot read lrcsim's own program file: {error}"))
    })?;
    Ok(format!("{}+{hash:016x}", env!("CARGO_PKG_VERSION")))
}

fn hash_program() -> io::Result<u64> {
    // On Linux this is the running program even if a new build has taken its name.
    let mut file =
        File::open("/proc/self/exe").or_else(|_| File::open(std::env::current_exe()?))?;
    let mut hash = Xxh3::new();
    let mut block = vec![0; 1 << 16];
    loop {
        match file.read(&mut block)? {
            0 => return Ok(hash.digest()),
            length => hash.update(&block[..length]),
        }
    }
}
