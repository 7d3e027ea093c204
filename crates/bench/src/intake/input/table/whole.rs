//! A table as a whole: reading it, finding its columns and visiting its rows.

use std::fmt::Display;
use std::path::Path;

use super::grid::Grid;
use super::row::Row;
use super::{aligned, json, layout};
use crate::base::error::{Error, Result};
use crate::intake::input::name::{bracketed, excerpt, is_same_name, listed, nearest, simplified};
use crate::intake::input::pasted::with_plain_gaps;
use crate::intake::input::text::{MAX_BYTES, Text};

const MAX_COLUMNS: usize = 16_384;
const MAX_LINES: usize = 5_000_000;

/// Rows are parsed as they are visited, so a table takes no more memory than its text.
pub struct Table {
    grid: Grid,
    encoding_note: Option<String>,
}

impl Table {
    /// `expected` holds column names that may occur; they tell the header from titles above it.
    pub fn read(path: &Path, expected: &[&str]) -> Result<Self> {
        let Text { text, note } = Text::read(path)?;
        let table = Self::parse(&path.display().to_string(), &text, expected)?;
        Ok(Self { encoding_note: note, ..table })
    }

    /// Whether the file is beyond the limits of a table.
    pub fn is_too_large(path: &Path) -> bool {
        let size = path.metadata().map_or(0, |file| file.len());
        size > MAX_BYTES
            || (size > MAX_LINES as u64
                && std::fs::read(path).is_ok_and(|bytes| is_too_long(&bytes)))
    }

    /// `file` names the text in messages.
    pub fn parse(file: &str, text: &str, expected: &[&str]) -> Result<Self> {
        if text.trim().is_empty() {
            return Err(Error::input(format!("{file} is empty")));
        }
        let mut grid = Grid::new(file, Vec::new());
        if json::looks_like_json(text) {
            json::fill(&mut grid, text).map_err(|why| grid.error(why))?;
            return Ok(Self::of(grid));
        }
        grid.has_lines = true;
        if is_too_long(text.as_bytes()) {
            return Err(grid
                .error(format!("it has over {} million lines", MAX_LINES / 1_000_000))
                .with_help("keep only the rows that you need"));
        }
        let expected: Vec<String> = expected.iter().map(|name| simplified(name)).collect();
        let text = &with_plain_gaps(text);
        let straight = aligned::straighten(text, |cells| layout::names_in(cells, &expected));
        let straight = straight.map_err(|aligned::ShortRow(line)| {
            grid.error_at(line, "a cell is missing, and the uneven gaps leave open which")
                .with_help("write - for an empty cell")
        })?;
        let text = straight.as_deref().unwrap_or(text);
        let layout = layout::detect(text, &expected);
        let crowded = |line: &str| line.bytes().filter(|&b| b == layout.separator).count();
        if text.lines().any(|line| crowded(line) >= MAX_COLUMNS) {
            return Err(grid.error(format!("a row has over {MAX_COLUMNS} cells")));
        }
        let (text, unclosed) = layout::tidy(text, layout.separator);
        if let Some(line) = unclosed {
            return Err(grid
                .error_at(line as u64, "a quote opens here and never closes")
                .with_help("close it or take it out; the file may have been cut short"));
        }
        grid.text = text;
        grid.separator = layout.separator;
        grid.rows_above = layout.rows_above;
        grid.has_header = !layout.header.is_empty();
        grid.header = layout.header;
        if !grid.has_header {
            grid.header = (1..=layout.width).map(|at| at.to_string()).collect();
        }
        Ok(Self::of(grid))
    }

    pub(super) fn of(grid: Grid) -> Self {
        Self { grid, encoding_note: None }
    }

    /// The columns' names; without a header, their numbers from 1.
    pub fn header(&self) -> &[String] {
        &self.grid.header
    }

    pub fn has_header(&self) -> bool {
        self.grid.has_header
    }

    /// Whether its rows are the samples of Prometheus series: labels, a `timestamp` and a `value`.
    pub fn is_series(&self) -> bool {
        self.grid.is_series
    }

    /// Whether its lines are cut into the same columns, unlike those of a log or a report.
    pub fn has_columns(&self) -> bool {
        let Grid { header, separator, has_lines, .. } = &self.grid;
        let is_label =
            |name: &String| b" \t".contains(separator) && name.ends_with([':', '=', '{']);
        let is_ragged = |row: &Row| {
            row.check_width().is_err() || (*separator == b' ' && row.width() < header.len())
        };
        let rows: Vec<Row> = self.open_rows().take(100).collect();
        let is_even = 4 * rows.iter().filter(|row| is_ragged(row)).count() <= rows.len();
        let is_sentence = |name: &String| name.split_whitespace().count() > 8;
        !has_lines || (is_even && !header.iter().any(|name| is_label(name) || is_sentence(name)))
    }

    /// Finds a column whatever its case, spacing and bracketed unit.
    pub fn column(&self, name: &str) -> Option<usize> {
        let wanted = simplified(name);
        let find =
            |matches: &dyn Fn(&str) -> bool| self.grid.header.iter().position(|h| matches(h));
        let alike = |header: &str| !wanted.is_empty() && is_same_name(header, name);
        find(&|header| header == name)
            .or_else(|| find(&alike))
            .or_else(|| find(&|header| bracketed(header).is_some_and(|(bare, _)| alike(bare))))
    }

    /// Finds a column that the user asked for, by its name or its number from 1.
    pub fn require(&self, name: &str) -> Result<usize> {
        let numbered = || name.trim().parse::<usize>().ok()?.checked_sub(1);
        let found = self.column(name).or_else(numbered);
        found.filter(|&at| at < self.grid.header.len()).ok_or_else(|| {
            let guess = nearest(name, self.grid.header.iter().map(String::as_str));
            let guess = guess.map_or(String::new(), |near| format!("did you mean `{near}`? "));
            self.error(format!("there is no column `{}`", excerpt(name)))
                .with_help(format!("{guess}The columns are {}", self.column_list()))
        })
    }

    /// The columns that the user asked for: one, several joined by `+`, or `none`.
    pub fn require_all(&self, names: &str) -> Result<Vec<usize>> {
        match self.column(names) {
            Some(column) => Ok(vec![column]),
            None if simplified(names) == "none" => Ok(Vec::new()),
            None => names.split('+').map(|name| self.require(name.trim())).collect(),
        }
    }

    pub fn column_list(&self) -> String {
        let named = self.grid.header.iter().filter(|name| !name.is_empty());
        let names = listed(named.map(String::as_str), 80);
        match self.grid.has_header || self.grid.rows_above == 0 {
            true => names,
            false => format!(
                "{names}. If the line above the rows is their header, separate its cells as theirs are"
            ),
        }
    }

    /// The rows of data. A row with more cells than the header has is an error.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row<'_>>> {
        self.open_rows().map(|row| row.check_width().map(|()| row))
    }

    /// The rows of data, however many cells they have.
    pub fn open_rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.all_rows().filter(|row| !row.is_remark())
    }

    /// What was assumed or passed over in reading the file.
    pub fn notes(&self) -> Vec<String> {
        let mut remarks = self.all_rows().filter(Row::is_remark);
        let skipped = remarks.next().map(|first| {
            let (line, count) = (first.line(), 1 + remarks.count());
            format!("comments, notes or totals skipped, from line {line}: {count}")
        });
        let unheaded = (!self.grid.has_header && self.grid.rows_above > 0).then(|| {
            format!(
                "lines skipped above the rows, and not taken for a header: {}",
                self.grid.rows_above
            )
        });
        let has_quotes = self.grid.has_lines && self.grid.text.contains('"');
        // Two stray quotation marks would hide the rows between them.
        let is_tall = |row: &Row| row.record.iter().any(|cell| cell.contains('\n'));
        let mut tall = self.all_rows().take_while(|_| has_quotes).filter(is_tall);
        let joined = tall.next().map(|first| {
            let (line, count) = (first.line(), 1 + tall.count());
            format!("rows that a quoted cell carries over several lines, from line {line}: {count}")
        });
        self.encoding_note.iter().cloned().chain(unheaded).chain(skipped).chain(joined).collect()
    }

    pub fn error(&self, message: impl Display) -> Error {
        self.grid.error(message)
    }

    pub fn error_at(&self, line: u64, message: impl Display) -> Error {
        self.grid.error_at(line, message)
    }

    fn all_rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.grid.records().map(|record| Row { grid: &self.grid, record })
    }
}

fn is_too_long(text: &[u8]) -> bool {
    text.iter().filter(|&&byte| byte == b'\n').count() > MAX_LINES
}
