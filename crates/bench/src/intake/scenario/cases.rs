//! A loaded scenario, and its cases: each code at each sweep point.

use std::path::PathBuf;
use std::sync::Arc;

use lrcsim_cluster::{Config, ConfigError, Simulation};
use lrcsim_codec::Code;

use super::inputs::InputFile;
use super::layers::Layers;
use super::section::Section;
use super::sweep::Sweep;
use super::tree::Node;
use crate::base::error::{Error, Result};
use crate::base::monitor::Monitor;

/// What to simulate: a cluster, its failures and its policies, with some codes at some sweep points.
pub struct Scenario {
    pub(crate) name: String,
    pub(crate) seed: u64,
    pub(crate) trials: u64,
    pub(crate) codes: Vec<NamedCode>,
    pub(crate) question: Option<String>,
    /// Pairs of places in `codes`.
    pub(crate) compare: Vec<[usize; 2]>,
    /// The swept keys, and with `[vary]` the varied ones and then `varied`.
    pub(crate) sweep_keys: Vec<String>,
    /// The names of each point's `numbers`.
    pub(crate) number_columns: Vec<String>,
    /// One if nothing is swept or varied. Each sweep point is followed by its changes.
    pub(crate) points: Vec<Point>,
    /// The places of each case's point and code.
    pub(super) cases: Vec<(usize, usize)>,
    /// What the user should know about how it was read.
    pub(crate) notes: Vec<String>,
    /// Why its results may mislead.
    pub(crate) warnings: Vec<String>,
    /// The date of simulated time 0, if all its traces give the same one.
    pub(crate) start_date: Option<String>,
    /// One TOML file that says all of it, given `inputs` beside it.
    pub(crate) resolved: String,
    pub(crate) inputs: Vec<InputFile>,
    /// The scenario files that were read, as canonical paths.
    pub(crate) sources: Vec<PathBuf>,
    pub(super) tree: Node,
    /// Before any default was filled in, for [`Scenario::set`] to start from.
    pub(super) written: (Node, Layers),
}

pub struct NamedCode {
    /// As the scenario wrote it, with braces expanded.
    pub spec: String,
    /// What people see: the scenario's `label`, or else the spec.
    pub label: String,
    pub family: &'static str,
    pub code: Arc<Code>,
    /// Where `codes` lists it.
    pub(super) entry: usize,
}

pub struct Point {
    /// For each sweep key, its value as the scenario wrote it.
    pub values: Vec<String>,
    /// Those values that have units, in seconds, bytes and so on. `None` for a word like `never`.
    pub numbers: Vec<Option<f64>>,
    pub config: Config,
    /// `failures.0.count = 4, repair.choose = random`; empty if nothing is swept or changed.
    pub label: String,
    /// Whether `[vary]` has changed a key.
    pub is_changed: bool,
}

/// One code at one sweep point: a row of the results.
#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub scenario: &'a Scenario,
    pub point: &'a Point,
    pub code: &'a NamedCode,
    /// Its place among [`Scenario::cases`].
    pub index: usize,
    /// The places of its point and its code among the scenario's.
    pub point_index: usize,
    pub code_index: usize,
}

impl Scenario {
    /// Hands over the notes and the warnings from reading it.
    pub(crate) fn tell(&self, monitor: &dyn Monitor) {
        self.notes.iter().for_each(|note| monitor.note(note));
        self.warnings.iter().for_each(|warning| monitor.warning(warning));
    }

    /// By sweep point, then by code.
    pub(crate) fn cases(&self) -> impl ExactSizeIterator<Item = Case<'_>> {
        (0..self.cases.len()).map(|index| self.case(index))
    }

    /// Over all cases.
    pub(crate) fn all_trials(&self) -> u64 {
        self.cases().len() as u64 * self.trials
    }

    pub(crate) fn case(&self, index: usize) -> Case<'_> {
        let (point_index, code_index) = self.cases[index];
        Case {
            scenario: self,
            point: &self.points[point_index],
            code: &self.codes[code_index],
            index,
            point_index,
            code_index,
        }
    }
}

impl Case<'_> {
    pub fn simulation(&self) -> Result<Simulation> {
        Simulation::new(self.point.config.clone(), self.code.code.clone())
            .map_err(|error| self.explain(&error))
    }

    /// See [`Point::label`].
    pub fn point_label(&self) -> String {
        self.point.label.clone()
    }

    /// Whether it is the first case at its point.
    pub fn opens_point(&self) -> bool {
        self.index
            .checked_sub(1)
            .is_none_or(|before| self.scenario.cases[before].0 != self.point_index)
    }

    /// The code and the sweep point, for messages.
    pub fn label(&self) -> String {
        match self.point_label().as_str() {
            "" => self.code.label.clone(),
            point => format!("{} at {point}", self.code.label),
        }
    }

    pub fn explain(&self, error: &ConfigError) -> Error {
        self.refuse(&error.key, &error.problem, &error.fix)
    }

    /// An input error that points at the line which gives `key` its value here, or else at the
    /// nearest table around it.
    pub fn refuse(&self, key: &str, problem: &str, fix: &str) -> Error {
        let tree = match Sweep::of(&self.scenario.tree).tree_at(self.point_index) {
            Ok(tree) => tree,
            Err(error) => return error,
        };
        let key = match key {
            "codes" => format!("codes.{}", self.code.entry),
            _ => key.into(),
        };
        let (path, node) = Section::root(&tree).nearest(&key);
        let problem = format!("{problem} (for {})", self.label());
        node.origin.error(&path, problem, fix)
    }
}
