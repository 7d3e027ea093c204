//! What the results say, in plain sentences and small tables, for the terminal and the report.

mod cautions;
mod changes;
mod frontier;
mod head_to_head;
mod loss;
mod overview;
mod pair_table;
mod ranking;
mod text;
mod why;
mod words;

use serde::Serialize;

use crate::records::compared::Evidence;
use crate::records::results::Measure;
use crate::records::stored::{Results, spread_evenly};

/// More sweep points than this are not ranked one by one.
const MOST_RANKED_POINTS: usize = 24;

#[derive(Serialize)]
pub struct Answer {
    pub question: Option<String>,
    /// Why it may mislead.
    pub cautions: Vec<String>,
    pub parts: Vec<Part>,
}

#[derive(Serialize)]
pub struct Part {
    pub heading: String,
    pub paragraphs: Vec<String>,
    /// Further paragraphs, which the first screen leaves out with the table.
    pub details: Vec<String>,
    #[serde(skip)]
    pub table: Option<Grid>,
}

pub struct Grid {
    pub head: Vec<String>,
    /// Rows of cells, under a heading that may be empty.
    pub groups: Vec<(String, Vec<Vec<String>>)>,
}

impl Part {
    fn new(heading: impl Into<String>, paragraphs: Vec<String>) -> Self {
        Self { heading: heading.into(), paragraphs, details: Vec::new(), table: None }
    }
}

/// The answer, and what the report shows behind it.
pub struct Findings<'a> {
    results: &'a Results,
    evidence: Evidence<'a>,
}

impl<'a> Findings<'a> {
    pub fn of(results: &'a Results) -> Self {
        Self { results, evidence: Evidence::of(results) }
    }

    /// The codes to set head to head.
    fn pairs(&self) -> Vec<[usize; 2]> {
        let find = |spec| self.results.codes.find(spec);
        let pairs = self.results.run.pairs().into_iter();
        pairs.filter_map(|[first, second]| Some([find(first)?, find(second)?])).collect()
    }

    pub fn answer(&self) -> Answer {
        let (run, evidence) = (&self.results.run, &self.evidence);
        let pairs = self.pairs().into_iter();
        let mut parts = Vec::from_iter(pairs.filter_map(|pair| head_to_head::part(evidence, pair)));
        if parts.is_empty() && evidence.has_runs() {
            parts.extend(frontier::part(evidence));
        }
        let mut cautions = run.list("warnings");
        cautions.extend(cautions::all(evidence));
        if !parts.is_empty() && evidence.has_runs() {
            cautions.extend(cautions::about_trials(evidence));
        }
        Answer { question: run.get("question"), cautions, parts }
    }

    /// The measures that the answer goes by, the most telling first.
    pub fn measures(&self) -> &[&'static Measure] {
        &self.evidence.measures
    }

    /// For some sweep points, their title and every code's place on each measure; and how many
    /// points there are in all.
    pub fn rankings(&self) -> (Vec<(&str, Vec<Part>)>, usize) {
        let shown = spread_evenly(Vec::from_iter(&self.evidence.points), MOST_RANKED_POINTS);
        let ranked =
            shown.into_iter().map(|at| (&at.title[..], ranking::parts(&self.evidence, at)));
        (ranked.filter(|(_, parts)| !parts.is_empty()).collect(), self.evidence.points.len())
    }
}
