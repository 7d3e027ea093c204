//! Finding the table in a text: its separator, its header and where its rows begin.

use crate::intake::input::name::{bracketed, simplified};
use crate::intake::input::number::{self, DecimalMark};

/// On equal evidence the earlier wins: a comma may be a decimal mark, and a space anything.
const SEPARATORS: [u8; 5] = *b"\t;,| ";
const SAMPLE_ROWS: usize = 100;
const SAMPLE_BYTES: usize = 1 << 18;

pub(super) struct Layout {
    pub separator: u8,
    /// Empty if the table has none.
    pub header: Vec<String>,
    pub width: usize,
    /// How many rows with any content precede the data.
    pub rows_above: usize,
}

/// `expected` holds column names that may occur, simplified; they tell a header from a title.
pub(super) fn detect(text: &str, expected: &[String]) -> Layout {
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let (separator, rows) = SEPARATORS
        .iter()
        .map(|&separator| (separator, sample_rows(sample, separator)))
        .rev()
        .max_by_key(|(separator, rows)| {
            let (width, agreeing) = usual_width(rows);
            let names = rows.iter().map(|row| names_in(row, expected)).max();
            let splits = width > 1;
            let is_mark = splits && *separator != b' ' && 2 * agreeing > rows.len();
            (is_mark, splits, names, agreeing)
        })
        .unwrap_or_default();

    let (width, _) = usual_width(&rows);
    let top = header_index(&rows, width, expected);
    let mut header = rows.get(top).cloned().unwrap_or_default();
    if names_in(&header, expected) == 0 && header.iter().any(|cell| is_number(cell)) {
        return Layout {
            separator,
            header: Vec::new(),
            width: rows.iter().map(Vec::len).max().unwrap_or(0),
            rows_above: top,
        };
    }
    let units = rows.get(top + 1).filter(|row| holds_units(row));
    let units = units.filter(|_| rows.get(top + 2).is_some_and(|row| !holds_units(row)));
    for (name, unit) in header.iter_mut().zip(units.into_iter().flatten()) {
        let unit = unit.trim_matches(['(', ')', '[', ']']);
        if !number::is_blank(unit) && bracketed(name).is_none() {
            *name = format!("{name} ({unit})");
        }
    }
    Layout {
        separator,
        width: header.len(),
        header,
        rows_above: top + 1 + usize::from(units.is_some()),
    }
}

/// The first row that names the most expected columns, or else the first that is nearly full.
fn header_index(rows: &[Vec<String>], width: usize, expected: &[String]) -> usize {
    let filled = |row: &[String]| row.iter().filter(|cell| !cell.is_empty()).count();
    let is_title = |row: &[String]| width > 1 && filled(row) < 2;
    let first_data = rows.iter().position(|row| {
        !is_title(row) && row.len() >= width && row.iter().any(|cell| is_number(cell))
    });
    let candidates = || {
        let above_data = rows.iter().take(first_data.map_or(rows.len(), |at| at + 1));
        above_data.enumerate().filter(|(_, row)| !is_title(row))
    };
    let named = candidates()
        .map(|(index, row)| (index, names_in(row, expected)))
        .filter(|&(_, names)| names > 0)
        .min_by_key(|&(_, names)| std::cmp::Reverse(names));
    let fullest = candidates().map(|(_, row)| filled(row)).max().unwrap_or(0);
    let nearly_full = candidates().find(|(_, row)| 4 * filled(row) >= 3 * fullest);
    named.map(|found| found.0).or(nearly_full.map(|found| found.0)).unwrap_or(0)
}

pub(super) fn names_in(row: &[impl AsRef<str>], expected: &[String]) -> usize {
    let is_expected = |name: &str| expected.contains(&simplified(name));
    row.iter()
        .map(AsRef::as_ref)
        .filter(|cell| !is_number(cell))
        .filter(|cell| is_expected(cell) || bracketed(cell).is_some_and(|b| is_expected(b.0)))
        .count()
}

fn is_number(cell: &str) -> bool {
    [DecimalMark::Point, DecimalMark::Comma]
        .into_iter()
        .any(|mark| number::parse(cell, mark).is_some())
}

/// Units are short and hold no digits, which no row of measurements or times does.
fn holds_units(row: &[String]) -> bool {
    row.iter().all(|cell| cell.len() <= 16 && !cell.chars().any(char::is_numeric))
}

/// The commonest number of cells, and how many rows have it.
fn usual_width(rows: &[Vec<String>]) -> (usize, usize) {
    let agreeing = |width| rows.iter().filter(|row| row.len() == width).count();
    rows.iter()
        .map(|row| (row.len(), agreeing(row.len())))
        .max_by_key(|&(width, agreeing)| (agreeing, width))
        .unwrap_or((0, 0))
}

fn sample_rows(sample: &str, separator: u8) -> Vec<Vec<String>> {
    let (text, _) = tidy(sample, separator);
    records(&text, separator)
        .take(SAMPLE_ROWS)
        .map(|record| record.iter().map(|cell| cell.trim().to_owned()).collect())
        .collect()
}

/// The rows that have any content.
pub(super) fn records(text: &str, separator: u8) -> impl Iterator<Item = csv::StringRecord> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes())
        .into_records()
        // Text in memory with rows of any length cannot fail to be read.
        .map_while(Result::ok)
        .filter(|record| record.iter().any(|cell| !cell.trim().is_empty()))
}

/// Removes the spaces that open a cell, which would hide its quotes from the CSV reader, and
/// escapes the quotation marks that are only text. Also gives the line of a quote that is never
/// closed.
pub(super) fn tidy(text: &str, separator: u8) -> (String, Option<usize>) {
    let ends = [char::from(separator), '\n'];
    let mut tidied = String::with_capacity(text.len());
    let mut rest = text.trim_start_matches(' ');
    while !rest.is_empty() {
        let quoted = match rest.starts_with('"').then(|| quoted_length(rest, separator)) {
            None => Some(0),
            Some(None) if b",;".contains(&separator) => {
                let line = text[..text.len() - rest.len()].matches('\n').count() + 1;
                return (tidied, Some(line));
            }
            Some(length) => length,
        };
        let from = quoted.unwrap_or(0);
        let (cell, after) =
            rest.split_at(rest[from..].find(ends).map_or(rest.len(), |at| from + at));
        // Where spaces separate, the `#` before a header is no column.
        let opens_line = tidied.is_empty() || tidied.ends_with('\n');
        let is_hash = cell == "#" && opens_line && after.starts_with(' ');
        match quoted {
            Some(_) => tidied.push_str(cell),
            None => tidied.push_str(&in_quotes(cell)),
        }
        let (end, after) = after.split_at(after.len().min(1));
        tidied.push_str(if is_hash { "" } else { end });
        rest = after.trim_start_matches(' ');
    }
    (tidied, None)
}

/// The length of the quoted cell that a text begins with, if it closes. Only a spreadsheet's cell
/// may run over several lines, and then it closes just before its end.
fn quoted_length(text: &str, separator: u8) -> Option<usize> {
    let mut length = 0;
    while text[length..].starts_with('"') {
        length += text[length + 1..].find('"')? + 2;
    }
    let after = text[length..].trim_start_matches(' ').bytes().next();
    let is_whole = after.is_none_or(|next| next == separator || next == b'\n');
    (!text[..length].contains('\n') || (is_whole && b",;\t".contains(&separator))).then_some(length)
}

pub(super) fn in_quotes(cell: &str) -> String {
    format!("\"{}\"", cell.replace('"', "\"\""))
}
