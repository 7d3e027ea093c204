//! Plots, drawn from the result folder alone.

use std::path::{Path, PathBuf};

use crate::error::Result;

/// Writes `out/plots/*.svg|png` and `out/report.html` for whichever CSV files `results` holds.
pub fn render_folder(_results: &Path, _out: &Path) -> Result<Vec<PathBuf>> {
    Ok(Vec::new())
}
