//! Codes as the commands show them.

use std::path::Path;

use lrcsim_codec::{Code, Spec};

use crate::error::{Error, Result};
use crate::input::read_text;

/// Builds the code that a spec names. A `matrix:` file is looked for from `base_dir`.
pub fn load_code(spec: &str, base_dir: &Path) -> Result<Code> {
    let spec: Spec = spec.parse().map_err(Error::input)?;
    let Some(file) = spec.file() else {
        return spec.build().map_err(Error::input);
    };
    let path = base_dir.join(file);
    spec.build_from_text(&read_text(&path)?)
        .map_err(|error| Error::input(format!("{}: {error}", path.display())))
}

/// One row of `profile.csv`, after its `code` column.
#[derive(Debug, Clone, Copy, serde::Serialize)]
pub struct ProfileRow {
    pub lost_chunks: usize,
    pub fatal_share: f64,
    pub local_repair_share: f64,
    /// Whether neither share was sampled.
    pub exact: bool,
}

pub fn profile_rows(code: &Code) -> Vec<ProfileRow> {
    let shares = code.failure_profile().iter().zip(code.local_repair_profile());
    shares
        .enumerate()
        .map(|(lost_chunks, (fatal, local))| ProfileRow {
            lost_chunks,
            fatal_share: fatal.value(),
            local_repair_share: local.value(),
            exact: fatal.is_exact() && local.is_exact(),
        })
        .collect()
}
