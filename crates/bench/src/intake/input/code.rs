//! Building a code, from its matrix file if it has one.

use std::path::Path;

use lrcsim_codec::{Code, Spec};

use super::read_noting;
use crate::base::error::{Error, Result};

/// Builds the code that a spec names, with notes on how its file was read. A `matrix:` file is
/// looked for from `base_dir`.
pub fn load_code(spec: &Spec, base_dir: &Path) -> Result<(Code, Vec<String>)> {
    let Some(file) = spec.file() else {
        return spec.build_with_notes("").map_err(Error::input);
    };
    let path = base_dir.join(file);
    let in_file = |text: String| format!("{}: {text}", path.display());
    let mut all = Vec::new();
    let built = spec.build_with_notes(&read_noting(&path, &mut all)?);
    let (code, notes) = built.map_err(|error| Error::input(in_file(error.to_string())))?;
    all.extend(notes.into_iter().map(in_file));
    Ok((code, all))
}
