//! The public ways to a scenario: from a file or a text, with some keys overridden.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use super::cases::Scenario;
use super::layers::{Layers, Setting};
use super::loader;
use super::tree::{Node, Role, Source};
use crate::base::error::{Error, Result};

/// A scenario that need not be complete until it is built.
///
/// Use it for keys that are valid only together, or to read large inputs just once.
///
/// ```
/// let scenario = lrcsim::ScenarioBuilder::from_text("codes = ['bent:m=4']")?
///     .set("cluster", "{ racks = 6, nodes_per_rack = 4, node_bandwidth = '1 Gbit/s' }")?
///     .set("data.size", "2 GB")?
///     .set("data.chunk", "16 MB")?
///     .set("failures", "[{ kind = 'crash', at = '1s', count = 1 }]")?
///     .build()?;
/// assert!(scenario.to_toml().contains("16 MB"));
/// # Ok::<(), lrcsim::Error>(())
/// ```
#[derive(Clone)]
pub struct ScenarioBuilder {
    pub(super) tree: Node,
    pub(super) layers: Layers,
}

impl ScenarioBuilder {
    /// Reads a scenario file, and the files that it includes.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let mut layers = Layers::default();
        Ok(Self { tree: layers.read(path.as_ref(), None)?, layers })
    }

    /// Reads the text of a scenario file. Paths in it are relative to the working directory.
    pub fn from_text(text: &str) -> Result<Self> {
        let (name, text) = ("scenario".into(), text.into());
        let source = Source { name, folder: PathBuf::new(), text, role: Role::Main };
        let mut layers = Layers::default();
        Ok(Self { tree: layers.parse(source)?, layers })
    }

    /// Overrides a key, as `--set` does. The value is TOML or plain text, and an empty one takes
    /// the key away.
    pub fn set(self, key: &str, value: impl Display) -> Result<Self> {
        self.set_by(format!("--set {key}={value}"), key, &value.to_string())
    }

    /// Errors name the `argument`.
    pub(crate) fn set_by(mut self, argument: String, key: &str, value: &str) -> Result<Self> {
        Setting::new(argument, key, value).apply(&mut self.tree)?;
        self.layers.expand_failures(&mut self.tree)?;
        Ok(self)
    }

    /// Reads `path` wherever the scenario names a matrix, trace, inventory or map `name`.
    pub fn file(mut self, name: &str, path: impl Into<PathBuf>) -> Self {
        self.layers.inputs.supplied.insert(name.into(), path.into());
        self
    }

    /// Checks the keys together, reads the files that they name, and builds the codes.
    pub fn build(self) -> Result<Scenario> {
        if self.tree.entries().is_empty() {
            return Err(Error::input(format!("{} is empty", self.tree.origin.source.name))
                .with_help("`lrcsim init` writes scenarios to start from"));
        }
        loader::load(self.tree, self.layers)
    }
}

impl Scenario {
    /// Reads a scenario file, and all the files that it names.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        ScenarioBuilder::from_file(path)?.build()
    }

    /// Reads the text of a scenario file. Paths in it are relative to the working directory.
    pub fn from_text(text: &str) -> Result<Self> {
        ScenarioBuilder::from_text(text)?.build()
    }

    /// A copy with one key overridden, as by [`ScenarioBuilder::set`].
    pub fn set(&self, key: &str, value: impl Display) -> Result<Self> {
        let (tree, layers) = self.written.clone();
        ScenarioBuilder { tree, layers }.set(key, value)?.build()
    }

    /// Its key `name`, or else the name of its file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// With its includes and overrides resolved, as a result folder keeps it.
    pub fn to_toml(&self) -> &str {
        &self.resolved
    }
}

impl fmt::Debug for Scenario {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Scenario").field("name", &self.name).finish_non_exhaustive()
    }
}
