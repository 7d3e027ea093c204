//! CSV whose rows start with the code and the sweep point.

use std::fmt::Write;
use std::path::Path;

use crate::base::error::Result;
use crate::base::output::WholeFile;
use crate::intake::scenario::{Case, Scenario};

/// Stands among a file's columns for the swept quantities as numbers, so that later columns can
/// follow them. Without it they come last.
pub const NUMBERS: &str = "<numbers>";

/// One line of CSV, built cell by cell. Reuse it for rows that start alike.
pub struct Row {
    line: String,
    /// The length of the cells that every row has.
    lead: usize,
    /// The swept quantities as numbers, which every row has.
    tail: String,
    has_tail: bool,
}

impl Row {
    /// Starts with `code` and a cell for each sweep key, and ends with the swept quantities as
    /// numbers.
    pub fn of(case: Case) -> Self {
        let mut numbers = Self::starting("", &[]);
        for &number in &case.point.numbers {
            numbers.number(number);
        }
        Self { tail: numbers.line, ..Self::starting(&case.code.spec, &case.point.values) }
    }

    pub fn starting(first: &str, others: &[String]) -> Self {
        let mut row =
            Self { line: text_cell(first), lead: 0, tail: String::new(), has_tail: false };
        for text in others {
            row.text(text);
        }
        row.lead = row.line.len();
        row
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        self.line.push(',');
        self.line.push_str(&text_cell(text));
        self
    }

    pub fn whole(&mut self, value: u64) -> &mut Self {
        self.line.push(',');
        match value {
            // Most cells of a short trial.
            0..10 => self.line.push(char::from(b'0' + value as u8)),
            _ => self.line.push_str(itoa::Buffer::new().format(value)),
        }
        self
    }

    /// Blank if it is unknown or not finite.
    pub fn number(&mut self, value: impl Into<Option<f64>>) -> &mut Self {
        let Some(value) = value.into().filter(|value| value.is_finite()) else {
            self.line.push(',');
            return self;
        };
        if value < 1e18 && (value as u64) as f64 == value {
            return self.whole(value as u64);
        }
        // Readers count leading zeros among the digits that they keep.
        let _ = match (1e-4..1e18).contains(&value.abs()) {
            true => write!(self.line, ",{value}"),
            false => write!(self.line, ",{value:e}"),
        };
        self
    }

    /// Adds the cells that [`NUMBERS`] stands for, if they are not there yet.
    pub fn numbers(&mut self) -> &mut Self {
        if !std::mem::replace(&mut self.has_tail, true) {
            self.line.push_str(&self.tail);
        }
        self
    }

    /// What follows the leading cells of the finished line.
    pub fn ending(&mut self) -> Vec<u8> {
        let lead = self.lead;
        self.end(|line| line[lead..].to_vec())
    }

    /// Hands over the finished line, and keeps only the leading cells.
    pub fn end<T>(&mut self, take: impl FnOnce(&[u8]) -> T) -> T {
        self.numbers().line.push('\n');
        self.has_tail = false;
        let taken = take(self.line.as_bytes());
        self.line.truncate(self.lead);
        taken
    }
}

/// Quoted as RFC 4180 asks, and marked as text if a spreadsheet would run it as a formula.
fn text_cell(text: &str) -> String {
    let formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
    let mark = if formula { "'" } else { "" };
    if text.contains([',', ';', '"', '\n', '\r', '\t']) {
        format!("\"{mark}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{mark}{text}")
    }
}

/// A cell without the mark that keeps a spreadsheet from running it.
pub fn unguarded(cell: &str) -> &str {
    let cell = cell.trim();
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(cell)
}

/// Appears under its name once it is finished.
pub struct CsvFile(WholeFile);

impl CsvFile {
    /// With `code`, the scenario's sweep keys, `columns`, and the swept quantities as numbers.
    pub fn create(path: &Path, scenario: &Scenario, columns: &[impl AsRef<str>]) -> Result<Self> {
        let numbers = scenario.number_columns.iter().map(String::as_str);
        let mut parts = columns.splitn(2, |column| column.as_ref() == NUMBERS);
        let [before, after] =
            [(); 2].map(|()| parts.next().into_iter().flatten().map(AsRef::as_ref));
        let columns = Vec::from_iter(before.chain(numbers).chain(after));
        Self::with_keys(path, &scenario.sweep_keys, &columns)
    }

    pub fn with_keys(path: &Path, keys: &[String], columns: &[impl AsRef<str>]) -> Result<Self> {
        let mut header = Row::starting("code", keys);
        for column in columns {
            header.text(column.as_ref());
        }
        let mut file = Self(WholeFile::create(path)?);
        file.write(&mut header)?;
        Ok(file)
    }

    /// Afterwards `row` is back to its leading cells.
    pub fn write(&mut self, row: &mut Row) -> Result<()> {
        row.end(|line| self.0.write(line))
    }

    /// Appends what [`Row::end`] gave earlier.
    pub fn write_lines(&mut self, lines: &[u8]) -> Result<()> {
        self.0.write(lines)
    }

    pub fn so_far(&mut self) -> Result<&Path> {
        self.0.so_far()
    }

    pub fn finish(self) -> Result<()> {
        self.0.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line(row: &mut Row) -> String {
        row.end(|line| String::from_utf8_lossy(line).into_owned())
    }

    #[test]
    fn numbers_are_plain_and_unknowns_blank() {
        let mut row = Row::starting("rs:k=6,parity=3", &["4".into()]);
        row.number(2e9).number(0.25).number(1.5e-40).number(None).number(f64::NAN).number(-2.0);
        assert_eq!(line(&mut row), "\"rs:k=6,parity=3\",4,2000000000,0.25,1.5e-40,,,-2\n");
        assert_eq!(line(row.whole(7)), "\"rs:k=6,parity=3\",4,7\n");
    }

    #[test]
    fn a_name_never_becomes_a_formula() {
        assert_eq!(text_cell("=1+1"), "'=1+1");
        assert_eq!(text_cell(" @SUM(\"a\")"), "\"' @SUM(\"\"a\"\")\"");
        assert_eq!(text_cell("a;=1"), "\"a;=1\"");
        assert_eq!(text_cell("-5"), "-5");
    }
}
