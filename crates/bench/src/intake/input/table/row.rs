//! One row's cells, as text and as numbers.

use std::fmt::Display;

use super::grid::Grid;
use crate::base::error::{Error, Result};
use crate::intake::input::name::{excerpt, is_total};
use crate::intake::input::number::{self, DecimalMark};

pub struct Row<'a> {
    pub(super) grid: &'a Grid,
    pub(super) record: csv::StringRecord,
}

impl Row<'_> {
    pub fn line(&self) -> u64 {
        let Some(position) = self.record.position() else {
            return 0;
        };
        // The reader counts a row from the blank lines before it.
        let ahead = self.grid.text.bytes().skip(position.byte() as usize);
        position.line() + ahead.take_while(|&byte| byte == b'\n').count() as u64
    }

    /// How many cells it has, empty ones included.
    pub fn width(&self) -> usize {
        self.record.len()
    }

    /// Refuses a row with more cells than the header has.
    pub fn check_width(&self) -> Result<()> {
        let (cells, columns) = (self.width(), self.grid.header.len());
        if (columns..cells).all(|at| self.text(at).is_empty()) {
            return Ok(());
        }
        Err(self
            .error(format!("{cells} cells stand under {columns} columns"))
            .with_help("put quotes around any cell that holds the separator"))
    }

    /// The trimmed cell, without the apostrophe that keeps a spreadsheet from running it.
    pub fn text(&self, column: usize) -> &str {
        let cell = self.record.get(column).unwrap_or("").trim();
        let guarded = cell.strip_prefix('\'');
        guarded.filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(cell)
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
        let (cell, separator) = (self.text(column), self.grid.separator);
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
        match (self.grid.decimal_mark(), separator == b';', has_comma) {
            (Some(DecimalMark::Point), ..) | (None, false, false) => Ok(with_point),
            (Some(DecimalMark::Comma), ..) | (None, true, true) => Ok(with_comma),
            _ => Err(self.cell_error(column, format!("may be {point} or {comma}")).with_help(
                "save the file without thousands separators, \
                     with commas and decimal points or with semicolons and decimal commas",
            )),
        }
    }

    pub fn error(&self, message: impl Display) -> Error {
        self.grid.error_at(self.line(), message)
    }

    /// An error that reads "`CELL` in column `NAME` COMPLAINT".
    pub fn cell_error(&self, column: usize, complaint: impl Display) -> Error {
        let name = excerpt(&self.grid.header[column]);
        self.error(match self.text(column) {
            "" => format!("the empty cell in column `{name}` {complaint}"),
            cell => format!("`{}` in column `{name}` {complaint}", excerpt(cell)),
        })
    }

    /// A comment, a sentence on its own, a row of totals, or the header again.
    pub(super) fn is_remark(&self) -> bool {
        let mut filled = (0..self.record.len()).filter(|&at| !self.text(at).is_empty());
        let (Some(at), true) = (filled.next(), self.grid.has_lines) else {
            return false;
        };
        let (first, alone) = (self.text(at), filled.next().is_none());
        let header = &self.grid.header;
        let repeats = |(at, name): (usize, &String)| self.text(at) == name;
        (first.starts_with('#')
            && (alone || first.starts_with("# ") || self.grid.separator == b' '))
            || (alone && header.len() > 1 && first.contains(' '))
            || is_total(first)
            || (self.grid.has_header && header.iter().enumerate().all(repeats))
    }
}
