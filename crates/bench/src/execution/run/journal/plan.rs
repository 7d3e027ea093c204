//! What a journal's trials may be combined with.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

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
        let json = fs::read(folder.join(JOURNAL_FOLDER).join(PLAN_FILE)).ok()?;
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
    static HASH: LazyLock<io::Result<u64>> = LazyLock::new(hash_program);
    let hash = HASH.as_ref().map_err(|error| {
        Error::failed(format!("cannot read lrcsim's own program file: {error}"))
    })?;
    Ok(format!("{}+{hash:016x}", env!("CARGO_PKG_VERSION")))
}

/// The file that this code was loaded from. Under Python that is the module, not the interpreter.
fn mapped_file() -> Option<PathBuf> {
    let here = mapped_file as fn() -> _ as usize;
    fs::read_to_string("/proc/self/maps").ok()?.lines().find_map(|line| {
        let (start, end) = line.split_once(' ')?.0.split_once('-')?;
        let [start, end] = [start, end].map(|address| usize::from_str_radix(address, 16).ok());
        (start?..end?).contains(&here).then_some(line[line.find('/')?..].into())
    })
}

fn hash_program() -> io::Result<u64> {
    // The second is the running program even if a new build has taken its name.
    let mut file = File::open(mapped_file().unwrap_or_default())
        .or_else(|_| File::open("/proc/self/exe"))
        .or_else(|_| File::open(std::env::current_exe()?))?;
    let mut hash = Xxh3::new();
    let mut block = vec![0; 1 << 16];
    loop {
        match file.read(&mut block)? {
            0 => return Ok(hash.digest()),
            length => hash.update(&block[..length]),
        }
    }
}
