//! A code from the command line.

use std::path::Path;

use lrcsim_codec::Code;

use crate::base::error::{Error, Result};
use crate::base::monitor::Monitor;
use crate::intake::input::load_code;

/// A code and the spec that the user gave for it.
pub struct Named {
    pub spec: String,
    pub code: Code,
}

impl Named {
    /// Builds a code from the command line, and hands over the notes on its file.
    pub fn load(spec: String, monitor: &dyn Monitor) -> Result<Self> {
        let parsed = spec.parse().map_err(|error| match Path::new(&spec).is_file() {
            true => Error::input(format!("{spec} is a file, not a spec")).with_help(format!(
                "write matrix:generator={spec}, or `checks` or `parity` in place of `generator`; add ,q=256 or the like unless it is binary"
            )),
            false => Error::input(error),
        })?;
        let (code, notes) = load_code(&parsed, Path::new(""))?;
        notes.iter().for_each(|note| monitor.note(note));
        Ok(Self { spec, code })
    }
}
