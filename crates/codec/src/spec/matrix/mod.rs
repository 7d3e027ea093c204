//! Matrices as text: CSV, space-separated, or in brackets as algebra systems print them.
//!
//! Nothing that could be a row is ever skipped, as that would give another code without a word.

mod brackets;
mod entry;
mod lines;

use std::fmt::Display;

use super::quoted;
use crate::algebra::{Field, Matrix};
use crate::{Error, MAX_CHUNKS};

/// The most entries that a matrix given as text may have.
pub const MAX_MATRIX_ENTRIES: usize = 1 << 20;
const MAX_TEXT_MEBIBYTES: usize = 16;
const MAX_LINES: usize = 200_000;

/// A line's number, from 1, and its text without a comment.
type Line<'a> = (usize, &'a str);

pub(super) fn parse(text: &str, field: &Field) -> Result<Matrix, Error> {
    if text.len() > MAX_TEXT_MEBIBYTES << 20 {
        return Err(Error::Matrix(format!(
            "a matrix may take at most {MAX_TEXT_MEBIBYTES} MiB of text"
        )));
    }
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    if text.lines().nth(MAX_LINES).is_some() {
        return Err(Error::Matrix(format!("a matrix may take at most {MAX_LINES} lines")));
    }
    let text = text.replace(" + ", "+").replace('−', "-").replace(['"', '\''], "");
    let lines =
        (1..).zip(text.lines().map(without_comment)).filter(|(_, line)| !is_decoration(line));
    lines.clone().try_for_each(|line| check_named_field(line, field))?;

    let mut rows = Rows { field, width: 0, entries: Vec::new() };
    let header = lines.clone().take_while(|(_, line)| is_title(line, field)).last();
    let body = lines.skip_while(|(_, line)| is_title(line, field));
    match body.clone().next() {
        Some((_, first)) if first.contains(['[', '{']) || opens_a_call(first) => {
            brackets::read(body, &mut rows)?
        }
        _ => lines::read(body, &mut rows)?,
    }
    if let Some((number, line)) = header.filter(|(_, line)| may_be_a_row(line, rows.width)) {
        rows.add(number, words(line))?;
        return Err(at(number, "this is neither a row nor a title; put # before it"));
    }
    let Rows { width, entries, .. } = rows;
    if entries.is_empty() {
        return Err(Error::Matrix(format!(
            "there is no matrix over GF({}) here; write a row of numbers on each line",
            field.q()
        )));
    }
    Ok(Matrix::from_fn(entries.len() / width, width, |row, column| entries[row * width + column]))
}

struct Rows<'a> {
    field: &'a Field,
    width: usize,
    entries: Vec<u8>,
}

impl Rows<'_> {
    /// Adds a row, unless it has no cells.
    fn add<'a>(&mut self, line: usize, cells: impl Iterator<Item = &'a str>) -> Result<(), Error> {
        let (start, q) = (self.entries.len(), self.field.q());
        for (column, cell) in (1..).zip(cells) {
            if column > MAX_CHUNKS {
                return Err(at(
                    line,
                    format!("the row has more than the limit of {MAX_CHUNKS} entries"),
                ));
            }
            if self.entries.len() == MAX_MATRIX_ENTRIES {
                return Err(at(
                    line,
                    format!("the matrix has more than the limit of {MAX_MATRIX_ENTRIES} entries"),
                ));
            }
            self.entries.push(entry::parse(cell, self.field).ok_or_else(|| match cell {
                "" => at(line, format!("entry {column} is empty; write 0 for zero")),
                _ => at(line, format!("entry {column}, `{}`, is not in GF({q}); write a number from 0 to {}, or set `q` in the spec", quoted(cell), q - 1)),
            })?);
        }
        match (self.entries.len() - start, self.width) {
            (0, _) => {}
            (length, 0) => self.width = length,
            (length, width) if length == width => {}
            (length, width) => {
                return Err(at(
                    line,
                    format!("this row has {length} entries, and those before it have {width}"),
                ));
            }
        }
        Ok(())
    }
}

fn at(line: usize, cause: impl Display) -> Error {
    Error::Matrix(format!("line {line}: {cause}"))
}

/// The cells of a row that has no empty ones to tell apart.
fn words(row: &str) -> impl Iterator<Item = &str> + Clone {
    row.split(|c: char| c.is_whitespace() || ",;|&".contains(c)).filter(|word| !word.is_empty())
}

/// A comment starts a word. `50%` and a spreadsheet's `#N/A` are bad entries, not comments.
fn without_comment(line: &str) -> &str {
    let starts_a_comment = |&(place, _): &(usize, &str)| {
        let (before, rest) = line.split_at(place);
        let starts_a_word = before.is_empty() || before.ends_with([' ', '\t', ']', '}']);
        let is_error = ["#N/A", "#DIV/0", "#NAME", "#NULL", "#NUM", "#REF", "#VALUE"]
            .iter()
            .any(|error| rest.starts_with(error));
        starts_a_word && !is_error && (!rest.starts_with('/') || rest.starts_with("//"))
    };
    let end = line
        .match_indices(['#', '%', '/'])
        .find(starts_a_comment)
        .map_or(line.len(), |(place, _)| place);
    line[..end].trim_end().trim_end_matches('\\')
}

/// Empty lines and rows, rules between blocks of rows, and LaTeX commands.
fn is_decoration(line: &str) -> bool {
    let is_rule = line.contains("--") && line.chars().all(|c| "[]-+|: ".contains(c));
    is_rule || words(line).next().is_none() || line.trim_start().starts_with('\\')
}

/// As in `Matrix(GF(2), 3, 7,` with the entries on later lines.
fn opens_a_call(line: &str) -> bool {
    line.to_lowercase().contains("matrix(")
}

/// A title or a header: text that is mostly not entries.
fn is_title(line: &str, field: &Field) -> bool {
    if let Some((before, _)) = line.split_once(['[', '{']) {
        let after = line
            .rsplit([']', '}'])
            .next()
            .filter(|_| line.contains([']', '}']))
            .unwrap_or_default();
        let is_prose = |text: &str| text.trim_start().starts_with(char::is_alphabetic);
        return line.ends_with(':')
            || is_prose(after)
            || (is_prose(before) && !before.contains(['=', '(']));
    }
    let cells = words(line.trim().trim_start_matches('(')).take(MAX_CHUNKS);
    let is_number =
        |cell: &&str| cell.starts_with(|c: char| c.is_ascii_digit() || "-.".contains(c));
    // A row names one generator; `a,b,c` names columns.
    let mut letters = cells
        .clone()
        .filter(|cell| cell.chars().count() <= 2 && cell.starts_with(char::is_alphabetic));
    let one_name = letters.next().is_none_or(|first| letters.all(|name| name == first));
    let is_entry = |cell: &&str| {
        is_number(cell) || cell.contains("Z(") || (one_name && entry::parse(cell, field).is_some())
    };
    let starts_as_a_row = cells.clone().next().is_some_and(|first| is_entry(&first));
    let (entries, all) = (cells.clone().filter(is_entry).count(), cells.count());
    !opens_a_call(line) && 2 * entries + usize::from(starts_as_a_row) <= all
}

/// Whether what looked like a header is as wide as a row and is not all different names.
fn may_be_a_row(line: &str, width: usize) -> bool {
    let cells: Vec<_> = words(line).take(width + 1).collect();
    let is_like_an_entry = |(place, cell): (usize, &&str)| {
        cell.parse::<f64>().is_ok() || cells[..place].contains(cell)
    };
    cells.len() == width
        && !line.contains(['[', '{', ':'])
        && cells.iter().enumerate().any(is_like_an_entry)
}

/// The same numbers give another code over another field.
fn check_named_field((number, line): Line, field: &Field) -> Result<(), Error> {
    let named = line
        .split_once("GF(")
        .and_then(|(_, rest)| entry::field_size(rest.split([')', ',']).next()?));
    match named {
        Some(q) if q != field.q() => Err(at(
            number,
            format!("the matrix is over GF({q}), and the spec has q={}; write q={q}", field.q()),
        )),
        _ => Ok(()),
    }
}
