//! The files that a scenario names, and the copies that go with its results.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use lrcsim_codec::{Code, Spec};
use xxhash_rust::xxh3::xxh3_64;

use super::section::Section;
use super::tree::Node;
use crate::base::error::{Error, Result};
use crate::base::output::safe_file_name;

/// Where a result folder keeps the copies.
pub const INPUTS_FOLDER: &str = "inputs";

#[derive(Clone)]
pub struct InputFile {
    /// In [`INPUTS_FOLDER`]. It starts with a hash of the contents, so that the resolved scenario
    /// changes when they do.
    pub name: String,
    pub contents: Vec<u8>,
    path: PathBuf,
}

#[derive(Clone, Default)]
pub struct Inputs {
    /// By the name under which the scenario knows them.
    pub files: BTreeMap<String, InputFile>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    /// Of each trace, if it has one.
    pub start_dates: BTreeSet<Option<String>>,
    /// By name, the files that the caller has supplied.
    pub supplied: BTreeMap<String, PathBuf>,
    /// From `[files]`: by scenario file and name, where the file is.
    relocated: BTreeMap<(String, String), String>,
}

/// A path as a scenario in `folder` wrote it, perhaps on Windows.
pub fn beside(folder: &Path, written: &str) -> PathBuf {
    Some(folder.join(written))
        .filter(|path| path.exists())
        .unwrap_or_else(|| folder.join(written.trim().replace('\\', "/")))
}

impl Inputs {
    pub fn relocate(&mut self, files: &Node) {
        for (name, node) in files.entries() {
            let source = node.origin.source.name.clone();
            self.relocated.insert((source, name.clone()), node.label());
        }
    }

    /// Finds the file that `at` calls `written`.
    pub fn find(&self, written: &str, at: &Section) -> PathBuf {
        if let Some(path) = self.supplied.get(written) {
            return path.clone();
        }
        let source = &at.node.origin.source;
        let moved = self.relocated.get(&(source.name.clone(), written.into()));
        beside(&source.folder, moved.map_or(written, String::as_str))
    }

    /// Has the file copied into the result folder.
    pub fn keep(&mut self, written: &str, path: PathBuf, at: &Section) -> Result<()> {
        if self.files.get(written).is_some_and(|kept| kept.path == path) {
            return Ok(());
        }
        if !path.is_file() {
            let problem = format!("{} is not a plain file", path.display());
            return Err(
                at.error(problem, "save it to one, so that it can be kept with the results")
            );
        }
        let contents = std::fs::read(&path).map_err(|error| {
            at.blame(Error::input(format!("cannot read {}: {error}", path.display())))
        })?;
        let base = written.rsplit(['/', '\\']).next().unwrap_or_default();
        let name = format!("{:016x}-{}", xxh3_64(&contents), safe_file_name(base));
        let file = InputFile { name: name.clone(), contents, path };
        match self.files.insert(written.into(), file) {
            Some(other) if other.name != name => Err(at.error(
                format!("`{written}` also stands for another file, {}", other.path.display()),
                "rename one of the two",
            )),
            _ => Ok(()),
        }
    }

    pub fn code(&mut self, entry: &Section, spec: &Spec) -> Result<Code> {
        let load = |spec: &Spec, folder| {
            crate::intake::input::load_code(spec, folder).map_err(|error| entry.blame(error))
        };
        let Some(written) = spec.file() else {
            let (code, mut notes) = load(spec, Path::new(""))?;
            notes.retain(|note| !self.notes.contains(note));
            self.notes.extend(notes);
            return Ok(code);
        };
        let path = self.find(written, entry);
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let (code, notes) = load(&spec.with_file(&name), path.parent().unwrap_or(&path))?;
        self.notes.extend(notes);
        self.keep(written, path, entry)?;
        Ok(code)
    }
}
