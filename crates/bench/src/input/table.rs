//! A table from CSV or JSON, as programs and spreadsheets save it.

use std::cell::OnceCell;
use std::fmt::Display;
use std::path::Path;

use super::name::{bracketed, nearest, simplified};
use super::number::{self, DecimalMark};
use super::{json, layout, read_text};
use crate::error::{Error, Result};

const MAX_COLUMNS: usize = 16_384;
const TOTALS: [&str; 4] = ["total", "totals", "grandtotal", "sum"];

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

pub struct Row<'a> {
    table: &'a Table,
    record: csv::StringRecord,
}

impl Table {
    /// `expected` holds column names that may occur; they tell the header from titles above it.
    pub fn read(path: &Path, expected: &[&str]) -> Result<Self> {
        Self::parse(&path.display().to_string(), &read_text(path)?, expected)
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
                    .error(format!(
                        "no row has `{}` in column `{name}`",
                        excerpt(value)
                    ))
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
            .map(|record| Row {
                table: self,
                record,
            })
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

impl Row<'_> {
    pub fn line(&self) -> u64 {
        let Some(position) = self.record.position() else {
            return 0;
        };
        // The reader counts a row from the blank lines before it.
        let ahead = self.table.text.bytes().skip(position.byte() as usize);
        position.line() + ahead.take_while(|&byte| byte == b'\n').count() as u64
    }

    /// The trimmed cell, without the apostrophe that keeps a spreadsheet from running it.
    pub fn text(&self, column: usize) -> &str {
        let cell = self.record.get(column).unwrap_or("").trim();
        let guarded = cell.strip_prefix('\'');
        guarded
            .filter(|rest| rest.starts_with(['=', '+', '-', '@']))
            .unwrap_or(cell)
    }

    /// The cell's number, or `None` if it is blank.
    pub fn number(&self, column: usize) -> Result<Option<f64>> {
        if number::is_blank(self.text(column)) {
            return Ok(None);
        }
        let value = self.number_if_any(column)?.ok_or_else(|| {
            self.cell_error(column, "is not a number")
                .with_help("write a plain number, or leave the cell empty if it is unknown")
        });
        value.map(Some)
    }

    /// The cell's number, or `None` if it holds something else. Fails only if it could be two.
    pub fn number_if_any(&self, column: usize) -> Result<Option<f64>> {
        let (cell, separator) = (self.text(column), self.table.separator);
        let with_point = number::parse(cell, DecimalMark::Point);
        let has_comma = cell.contains(',');
        if !has_comma && with_point.is_some() && (separator == b',' || !cell.contains('.')) {
            return Ok(with_point);
        }
        let with_comma = number::parse(cell, DecimalMark::Comma);
        let (Some(point), Some(comma)) = (with_point, with_comma) else {
            return Ok(with_point.or(with_comma));
        };
        // Semicolons are what spreadsheets use where the comma is the decimal mark.
        match (self.table.decimal_mark(), separator == b';', has_comma) {
            (Some(DecimalMark::Point), ..) | (None, false, false) => Ok(with_point),
            (Some(DecimalMark::Comma), ..) | (None, true, true) => Ok(with_comma),
            _ => Err(self
                .cell_error(column, format!("may be {point} or {comma}"))
                .with_help(
                    "save the file without thousands separators, \
                     with commas and decimal points or with semicolons and decimal commas",
                )),
        }
    }

    pub fn error(&self, message: impl Display) -> Error {
        self.table.error_at(self.line(), message)
    }

    /// An error that reads "`CELL` in column `NAME` COMPLAINT".
    pub fn cell_error(&self, column: usize, complaint: impl Display) -> Error {
        let name = excerpt(&self.table.header[column]);
        self.error(match self.text(column) {
            "" => format!("the empty cell in column `{name}` {complaint}"),
            cell => format!("`{}` in column `{name}` {complaint}", excerpt(cell)),
        })
    }

    /// A comment, a sentence on its own, a row of totals, or the header again.
    fn is_remark(&self) -> bool {
        let mut filled = (0..self.record.len()).filter(|&at| !self.text(at).is_empty());
        let (Some(at), true) = (filled.next(), self.table.place == "line") else {
            return false;
        };
        let (first, alone) = (self.text(at), filled.next().is_none());
        let header = &self.table.header;
        let repeats = |(at, name): (usize, &String)| self.text(at) == name;
        (first.starts_with('#')
            && (alone || first.starts_with("# ") || self.table.separator == b' '))
            || (alone && header.len() > 1 && first.contains(' '))
            || (first.len() <= 12 && TOTALS.contains(&simplified(first).as_str()))
            || (self.table.has_header && header.iter().enumerate().all(repeats))
    }
}

/// Enough of a cell to find it by, with nothing that a terminal would act on.
fn excerpt(cell: &str) -> String {
    let shown = cell.chars().take(60);
    let mut text: String = shown
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    if cell.chars().nth(60).is_some() {
        text.push('…');
    }
    text
}
