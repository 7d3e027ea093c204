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
