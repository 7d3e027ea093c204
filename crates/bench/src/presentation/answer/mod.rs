//! What the results say, in plain sentences and small tables, for the terminal and the report.

mod cautions;
mod evidence;
mod frontier;
mod head_to_head;
mod loss;
mod paired;
mod ranking;
mod text;
mod words;

use serde::Serialize;

use crate::records::results::Measure;
use crate::records::stored::{Results, spread_evenly};
use evidence::Evidence;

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
    #[serde(skip)]
    pub table: Option<Grid>,
}

pub struct Grid {
    pub head: Vec<String>,
    /// Rows of cells, under a heading that may be empty.
    pub groups: Vec<(String, Vec<Vec<String>>)>,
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

    /// A table shows at most `most_points` sweep points.
    pub fn answer(&self, most_points: usize) -> Answer {
        let (run, codes) = (&self.results.run, &self.results.codes);
        let pair = |specs: [&str; 2]| {
            let [first, second] = specs.map(|spec| codes.find(spec));
            head_to_head::part(&self.evidence, [first?, second?], most_points)
        };
        let mut parts: Vec<Part> = run.pairs().into_iter().filter_map(pair).collect();
        if parts.is_empty() {
            parts.extend(frontier::part(&self.evidence));
        }
        let mut cautions = run.list("warnings");
        cautions.extend(cautions::all(&self.evidence));
        cautions.extend(cautions::about_trials(&self.evidence).filter(|_| !parts.is_empty()));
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
