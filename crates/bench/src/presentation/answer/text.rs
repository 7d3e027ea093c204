//! The answer, for the terminal.

use super::{Answer, Grid};
use crate::records::results::{Table, wrap};

impl Answer {
    /// Ends with a blank line, unless it is empty.
    pub fn text(&self) -> String {
        let mut blocks = Vec::from_iter(self.question.as_deref().map(wrap));
        blocks.extend(self.cautions.iter().map(|caution| wrap(caution)));
        for part in &self.parts {
            blocks.push(wrap(&format!("== {} ==", part.heading)));
            blocks.extend(part.paragraphs.iter().map(|paragraph| wrap(paragraph)));
            blocks.extend(part.table.as_ref().map(table));
        }
        blocks.iter().map(|block| format!("{block}\n")).collect()
    }
}

fn table(grid: &Grid) -> String {
    let mut table = Table::new(&Vec::from_iter(grid.head.iter().map(String::as_str)));
    for (heading, rows) in &grid.groups {
        table.heading(heading);
        rows.iter().for_each(|row| table.row(row.iter().cloned()));
    }
    table.render()
}
