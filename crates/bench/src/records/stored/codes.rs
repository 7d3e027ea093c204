//! The codes that results speak of.

use std::collections::BTreeMap;

use super::point::LARGEST;
use crate::base::error::Result;
use crate::intake::input::{Row, Table};

const FIGURES: [&str; 7] = ["overhead", "n", "k", "d", "d_at_least", "locality", "availability"];

/// The codes of all files, in the order that they first appear.
#[derive(Default)]
pub struct Codes {
    list: Vec<Code>,
    index: BTreeMap<String, usize>,
}

#[derive(Default)]
struct Code {
    spec: String,
    label: Option<String>,
    /// One for each of [`FIGURES`].
    figures: [Option<f64>; 7],
}

impl Codes {
    pub fn count(&self) -> usize {
        self.list.len()
    }

    pub fn find(&self, spec: &str) -> Option<usize> {
        self.index.get(spec.trim()).copied()
    }

    pub fn spec(&self, code: usize) -> &str {
        &self.list[code].spec
    }

    /// The label that the scenario gave it, or else its spec.
    pub fn name(&self, code: usize) -> &str {
        self.list[code].label.as_deref().unwrap_or(self.spec(code))
    }

    pub fn overhead(&self, code: usize) -> Option<f64> {
        self.list[code].figures[0].filter(|overhead| (0.0..LARGEST).contains(overhead))
    }

    /// n, k and d.
    pub fn parameters(&self, code: usize) -> [Option<f64>; 3] {
        [1, 2, 3].map(|at| self.list[code].figures[at])
    }

    pub fn distance_at_least(&self, code: usize) -> Option<f64> {
        self.list[code].figures[4]
    }

    pub fn locality(&self, code: usize) -> Option<f64> {
        self.list[code].figures[5]
    }

    /// t, the disjoint repair sets of each chunk.
    pub fn availability(&self, code: usize) -> Option<f64> {
        self.list[code].figures[6]
    }

    /// `[28,6,12]`, or `[105,96,≥6]` if the distance is not known exactly.
    pub fn nkd(&self, code: usize) -> Option<String> {
        let [n, k, d] = self.parameters(code);
        let d =
            d.map(|d| format!(",{d}")).or(self.distance_at_least(code).map(|d| format!(",≥{d}")));
        Some(format!("[{},{}{}]", n?, k?, d.unwrap_or_default()))
    }

    /// Adds the code if it is new.
    pub(super) fn named(&mut self, spec: &str) -> usize {
        self.find(spec).unwrap_or_else(|| {
            self.index.insert(spec.trim().to_owned(), self.list.len());
            self.list.push(Code { spec: spec.to_owned(), ..Code::default() });
            self.list.len() - 1
        })
    }

    /// As [`Codes::named`], with what the row says of a new code.
    pub(super) fn described(&mut self, spec: &str, table: &Table, row: &Row) -> Result<usize> {
        let known = self.list.len();
        let code = self.named(spec);
        if code == known {
            let label = table.column("label").map(|at| row.text(at).to_owned());
            self.list[code].label = label.filter(|label| !label.is_empty());
            for (figure, name) in self.list[code].figures.iter_mut().zip(FIGURES) {
                *figure = table.column(name).map_or(Ok(None), |at| row.number(at))?;
            }
        }
        Ok(code)
    }
}
