//! A table from CSV or JSON, as programs and spreadsheets save it.

mod json;
mod layout;
mod row;

use std::cell::OnceCell;
use std::fmt::Display;
use std::path::Path;

use crate::error::{Error, Result};
use crate::input::name::{bracketed, nearest, simplified};
use crate::input::number::{self, DecimalMark};
use crate::input::read_text;
use crate::input::text::MAX_BYTES;
pub use row::Row;

const MAX_COLUMNS: usize = 16_384;
const MAX_LINES: usize = 5_000_000;

/// Rows are parsed as they are visited, so a table takes no more memory than its text.
pub struct Table {
    file: String,
    text: String,
    separator: u8,
    header: Vec<String>,
    has_header: bool,
    rows_above: usize,
    /// What messages call a row's place: a line, or a JSON record.
    place: &'static str,
    decimal_mark: OnceCell<Option<DecimalMark>>,
}

impl Table {
    /// `expected` holds column names that may occur; they tell the header from titles above it.
    pub fn read(path: &Path, expected: &[&str]) -> Result<Self> {
        Self::parse(&path.display().to_string(), &read_text(path)?, expected)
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
        let mut table = Self {
            file: file.to_owned(),
            text: String::new(),
            separator: b',',
            header: Vec::new(),
            has_header: true,
            rows_above: 0,
            place: "line",
            decimal_mark: OnceCell::new(),
        };
        if json::looks_like_json(text) {
            (table.header, table.text) = json::to_csv(text).map_err(|why| table.error(why))?;
            table.place = "record";
            return Ok(table);
        }
        if is_too_long(text.as_bytes()) {
            return Err(table
                .error(format!("it has over {} million lines", MAX_LINES / 1_000_000))
                .with_help("keep only the rows that you need"));
        }
        let layout = layout::detect(text, expected);
        let crowded = |line: &str| line.bytes().filter(|&b| b == layout.separator).count();
        if text.lines().any(|line| crowded(line) >= MAX_COLUMNS) {
            return Err(table.error(format!("a row has over {MAX_COLUMNS} cells")));
        }
        let (text, unclosed) = layout::tidy(text, layout.separator);
        if let Some(line) = unclosed {
            return Err(table
                .error_at(line as u64, "a quote opens here and never closes")
                .with_help("close it; the file may have been cut short"));
        }
        table.text = text;
        table.separator = layout.separator;
        table.rows_above = layout.rows_above;
        table.has_header = !layout.header.is_empty();
        table.header = layout.header;
        if !table.has_header {
            table.header = (1..=layout.width).map(|at| at.to_string()).collect();
        }
        Ok(table)
    }

    /// The columns' names; without a header, their numbers from 1.
    pub fn header(&self) -> &[String] {
        &self.header
    }

    pub fn has_header(&self) -> bool {
        self.has_header
    }

    /// Finds a column whatever its case, spacing and bracketed unit.
    pub fn column(&self, name: &str) -> Option<usize> {
        let wanted = simplified(name);
        let find = |matches: &dyn Fn(&str) -> bool| self.header.iter().position(|h| matches(h));
        let alike = |header: &str| !wanted.is_empty() && simplified(header) == wanted;
        find(&|header| header == name)
            .or_else(|| find(&alike))
            .or_else(|| find(&|header| bracketed(header).is_some_and(|(bare, _)| alike(bare))))
    }

    /// Finds a column that the user asked for, by its name or its number from 1.
    pub fn require(&self, name: &str) -> Result<usize> {
        let numbered = || name.trim().parse::<usize>().ok()?.checked_sub(1);
        let found = self.column(name).or_else(numbered);
        found.filter(|&at| at < self.header.len()).ok_or_else(|| {
            let guess = nearest(name, self.header.iter().map(String::as_str));
            let guess = guess.map_or(String::new(), |near| format!("did you mean `{near}`? "));
            self.error(format!("there is no column `{}`", excerpt(name)))
                .with_help(format!("{guess}The columns are {}", self.column_list()))
        })
    }

    pub fn column_list(&self) -> String {
        let named = self.header.iter().filter(|name| !name.is_empty());
        let names: Vec<String> = named.take(80).map(|name| excerpt(name)).collect();
        names.join(", ")
    }

    /// The rows of data. A row with more cells than the header has is an error.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row<'_>>> {
        self.all_rows().filter(|row| !row.is_remark()).map(|row| {
            if (self.header.len()..row.record.len()).all(|at| row.text(at).is_empty()) {
                return Ok(row);
            }
            let (cells, columns) = (row.record.len(), self.header.len());
            Err(row
                .error(format!("{cells} cells stand under {columns} columns"))
                .with_help("put quotes around any cell that holds the separator"))
        })
    }

    /// The lines below the header that [`Table::rows`] passes over as comments, notes or totals.
    pub fn remark_lines(&self) -> impl Iterator<Item = u64> {
        self.all_rows().filter(Row::is_remark).map(|row| row.line())
    }

    /// Whether a row has the wanted value in each column, by text in any case or by number.
    pub fn filter<'a>(
        &self,
        conditions: impl IntoIterator<Item = (&'a String, &'a String)>,
    ) -> Result<impl Fn(&Row) -> bool> {
        let mut wanted = Vec::new();
        for (name, value) in conditions {
            wanted.push((self.require(name)?, value.trim().to_lowercase()));
        }
        let holds = |row: &Row, (column, value): &(usize, String)| {
            let number = || value.parse::<f64>().ok();
            row.text(*column).to_lowercase() == *value
                || number().is_some_and(|n| row.number(*column).is_ok_and(|cell| cell == Some(n)))
        };
        for condition @ (column, value) in &wanted {
            if !self.rows().flatten().any(|row| holds(&row, condition)) {
                let name = excerpt(&self.header[*column]);
                return Err(self
                    .error(format!("no row has `{}` in column `{name}`", excerpt(value)))
                    .with_help(format!("it holds {}", self.some_values(*column))));
            }
        }
        Ok(move |row: &Row| wanted.iter().all(|condition| holds(row, condition)))
    }

    pub fn error(&self, message: impl Display) -> Error {
        Error::input(format!("{}: {message}", self.file))
    }

    pub fn error_at(&self, line: u64, message: impl Display) -> Error {
        Error::input(format!("{}, {} {line}: {message}", self.file, self.place))
    }

    fn all_rows(&self) -> impl Iterator<Item = Row<'_>> {
        layout::records(&self.text, self.separator)
            .skip(self.rows_above)
            .map(|record| Row { table: self, record })
    }

    fn some_values(&self, column: usize) -> String {
        let mut values: Vec<String> = Vec::new();
        for row in self.rows().flatten() {
            let value = excerpt(row.text(column));
            if !values.contains(&value) {
                if values.len() == 30 {
                    return values.join(", ") + " and more";
                }
                values.push(value);
            }
        }
        values.join(", ")
    }

    /// The mark of most of the cells that can be read in only one way.
    fn decimal_mark(&self) -> Option<DecimalMark> {
        *self.decimal_mark.get_or_init(|| {
            let mut lead_of_point = 0i64;
            for row in self.rows().flatten() {
                for cell in row.record.iter().filter(|cell| cell.contains(['.', ','])) {
                    let fits = |mark| i64::from(number::parse(cell.trim(), mark).is_some());
                    lead_of_point += fits(DecimalMark::Point) - fits(DecimalMark::Comma);
                }
            }
            match lead_of_point {
                0 => None,
                1.. => Some(DecimalMark::Point),
                _ => Some(DecimalMark::Comma),
            }
        })
    }
}

fn is_too_long(text: &[u8]) -> bool {
    text.iter().filter(|&&byte| byte == b'\n').count() > MAX_LINES
}

/// Enough of a cell to find it by, with nothing that a terminal would act on.
fn excerpt(cell: &str) -> String {
    let shown = cell.chars().take(60);
    let mut text: String = shown.map(|c| if c.is_control() { ' ' } else { c }).collect();
    if cell.chars().nth(60).is_some() {
        text.push('…');
    }
    text
}
