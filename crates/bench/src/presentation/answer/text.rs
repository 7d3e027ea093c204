//! The answer, for the terminal.

use super::{Findings, Grid, Part, overview};
use crate::records::results::{Table, wrap};

impl Findings<'_> {
    /// The verdicts and one table, or if `is_full` every table with all its cases and columns.
    pub fn text(&self, is_full: bool) -> String {
        let answer = self.answer();
        let mut blocks = Vec::from_iter(answer.question.as_deref().map(wrap));
        blocks.extend(answer.cautions.iter().map(|caution| wrap(caution)));
        blocks.extend(answer.parts.iter().filter_map(|it| part(it, is_full)));
        blocks.push(match is_full {
            true => overview::full(&self.evidence),
            false => overview::brief(&self.evidence, self.pairs().is_empty()),
        });
        blocks.join("\n")
    }

    /// Only the verdicts on the compared pairs, each after a blank line.
    pub fn text_of_pairs(&self, is_full: bool) -> String {
        let parts = if self.pairs().is_empty() { Vec::new() } else { self.answer().parts };
        parts.iter().filter_map(|it| part(it, is_full)).map(|text| format!("\n{text}")).collect()
    }
}

fn part(part: &Part, is_full: bool) -> Option<String> {
    let details = part.details.iter().filter(|_| is_full);
    let mut blocks = Vec::from_iter(part.paragraphs.iter().chain(details).map(|text| wrap(text)));
    blocks.extend(part.table.as_ref().filter(|_| is_full).map(table));
    (!blocks.is_empty()).then(|| wrap(&format!("== {} ==", part.heading)) + &blocks.join("\n"))
}

fn table(grid: &Grid) -> String {
    let mut table = Table::new(&Vec::from_iter(grid.head.iter().map(String::as_str)));
    for (heading, rows) in &grid.groups {
        table.heading(heading);
        rows.iter().for_each(|row| table.row(row.iter().cloned()));
    }
    table.render()
}
