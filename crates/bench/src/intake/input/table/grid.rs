//! A table's text, and what all its rows share.

use std::cell::OnceCell;
use std::fmt::Display;

use super::layout;
use crate::base::error::Error;
use crate::intake::input::number::{self, DecimalMark};

pub(super) struct Grid {
    file: String,
    pub text: String,
    pub separator: u8,
    pub header: Vec<String>,
    pub has_header: bool,
    pub rows_above: usize,
    /// Whether its rows are lines of the file, and not records found in it.
    pub has_lines: bool,
    /// Whether its rows are the samples of Prometheus series.
    pub is_series: bool,
    decimal_mark: OnceCell<Option<DecimalMark>>,
}

impl Grid {
    /// With no rows yet. Those added to `text` are CSV records.
    pub fn new(file: &str, header: Vec<String>) -> Self {
        Self {
            file: file.to_owned(),
            text: String::new(),
            separator: b',',
            header,
            has_header: true,
            rows_above: 0,
            has_lines: false,
            is_series: false,
            decimal_mark: OnceCell::new(),
        }
    }

    pub fn error(&self, message: impl Display) -> Error {
        Error::input(format!("{}: {message}", self.file))
    }

    pub fn error_at(&self, line: u64, message: impl Display) -> Error {
        let place = if self.has_lines { "line" } else { "record" };
        Error::input(format!("{}, {place} {line}: {message}", self.file))
    }

    pub fn records(&self) -> impl Iterator<Item = csv::StringRecord> {
        layout::records(&self.text, self.separator).skip(self.rows_above)
    }

    /// The mark of most of the cells that can be read in only one way.
    pub fn decimal_mark(&self) -> Option<DecimalMark> {
        *self.decimal_mark.get_or_init(|| {
            let mut lead_of_point = 0i64;
            for record in self.records() {
                for cell in record.iter().filter(|cell| cell.contains(['.', ','])) {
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
