//! Where a text's rows and cells are, in each format that matrices are printed in.

mod brackets;
mod latex;
mod lines;
mod sparse;

use super::formula::plain_latex;
use super::sheet::{Line, Place, Sheet, words};
use super::titles::{is_definition, is_title, opens_a_call};
use crate::Error;
use crate::algebra::Field;
use crate::spec::to_ascii_width;

const MAX_TEXT_MEBIBYTES: usize = 16;
const MAX_LINES: usize = 200_000;

/// With `columns`, the cells are dealt to rows of that width, wherever the lines end.
pub(super) fn read(text: &str, field: &Field, columns: Option<usize>) -> Result<Sheet, Error> {
    let mut sheet = Sheet::default();
    let text = tidy(text)?;
    let owned = logical_lines(&text, &mut sheet);
    let lines: Vec<Line> = owned.iter().map(|(number, line)| (*number, line.as_str())).collect();
    if let Some(banner) = sparse::market_banner(&text) {
        sparse::read_market(&banner, &lines, &mut sheet)?;
    } else if sparse::is_alist(&lines) && columns.is_none() {
        sparse::read_alist(&lines, &mut sheet)?;
    } else if latex::has_environment(&lines) {
        latex::read_environment(&lines, field, &mut sheet)?;
    } else {
        let (titles, body) =
            lines.split_at(lines.iter().take_while(|(_, line)| is_title(line, field)).count());
        titles.iter().for_each(|&title| sheet.add_remark(title, Place::Title));
        match body.first() {
            Some((_, first)) if first.contains('&') => latex::read_rows(body, field, &mut sheet)?,
            Some((_, first)) if first.contains(['[', '{']) || opens_a_call(first) => {
                brackets::read(body, &mut sheet)?
            }
            _ => {
                lines::read(body, field, &mut sheet)?;
                if columns.is_none() {
                    lines::join_wrapped(body, &mut sheet);
                }
            }
        }
    }
    if let Some(width) = columns {
        sheet.reflow(width);
    }
    if sheet.rows.is_empty() {
        return Err(Error::Matrix(format!(
            "there is no matrix over GF({}) here; write a row of numbers on each line",
            field.q()
        )));
    }
    sheet.check_shape()?;
    Ok(sheet)
}

/// One spelling of line ends, signs and powers, without quotation marks.
fn tidy(text: &str) -> Result<String, Error> {
    if text.len() > MAX_TEXT_MEBIBYTES << 20 {
        return Err(Error::Matrix(format!(
            "a matrix may take at most {MAX_TEXT_MEBIBYTES} MiB of text"
        )));
    }
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    if text.lines().nth(MAX_LINES).is_some() {
        return Err(Error::Matrix(format!("a matrix may take at most {MAX_LINES} lines")));
    }
    let mut tidy = String::with_capacity(text.len());
    let mut in_exponent = false;
    for c in text.chars().map(to_ascii_width) {
        let raised = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip('0'..).find(|&(raised, _)| raised == c);
        match (raised, c) {
            (Some((_, digit)), _) if in_exponent => tidy.push(digit),
            (Some((_, digit)), _) => tidy.extend(['^', digit]),
            (_, '⎡' | '⎢' | '⎣') => tidy.push('['),
            (_, '⎤' | '⎥' | '⎦') => tidy.push(']'),
            (_, '−' | '–') => tidy.push('-'),
            // After a bracket it is MATLAB's sign for the transpose.
            (_, '\'') if tidy.ends_with(']') || tidy.ends_with("].") => tidy.push_str("^T"),
            (_, '"' | '\'') => {}
            _ => tidy.push(c),
        }
        in_exponent = raised.is_some();
    }
    Ok(tidy.replace(" + ", "+").replace("**", "^"))
}

/// The lines that may hold rows, each joined with those that continue it. Comments and definitions
/// go to the sheet.
fn logical_lines(text: &str, sheet: &mut Sheet) -> Vec<(usize, String)> {
    let mut lines: Vec<(usize, String)> = Vec::new();
    let (mut continues, may_wrap) = (false, !backslashes_end_rows(text));
    for (number, line) in (1..).zip(text.lines()) {
        let (line, comment) = line.split_at(comment_start(line));
        sheet.add_remark((number, comment), Place::Comment);
        // GAP ends a wrapped line with one backslash, even within an entry. LaTeX ends a row with two.
        let wrapped = line.trim_end().strip_suffix('\\').filter(|_| !line.contains(['&', '{']));
        let wrapped = wrapped.filter(|line| may_wrap && !line.ends_with('\\'));
        match lines.last_mut().filter(|_| continues) {
            Some((_, start)) => start.push_str(wrapped.unwrap_or(line)),
            None => lines.push((number, wrapped.unwrap_or(line).into())),
        }
        continues = wrapped.is_some();
    }
    lines.retain_mut(|(number, line)| {
        line.truncate(line.trim_end().len());
        let defines = is_definition(line);
        if defines {
            sheet.add_remark((*number, line), Place::Title);
        }
        !defines && !is_decoration(line)
    });
    lines
}

/// Whether joining at backslashes would make one row of equally long lines. They are then LaTeX's,
/// halved on the way through a shell or Markdown.
fn backslashes_end_rows(text: &str) -> bool {
    let is_marked = |line: &&str| line.trim_end().ends_with('\\');
    let rows =
        text.lines().skip_while(|line| !is_marked(line)).filter(|line| !line.trim().is_empty());
    let mut lengths =
        rows.clone().map(|line| words(line.trim_end().trim_end_matches('\\')).count());
    let first = lengths.next();
    rows.filter(|line| !is_marked(line)).count() <= 1 && lengths.all(|length| Some(length) == first)
}

/// A comment starts a word. `50%` and a spreadsheet's `#N/A` are bad entries, not comments.
fn comment_start(line: &str) -> usize {
    let starts_a_comment = |&(place, _): &(usize, &str)| {
        let (before, rest) = line.split_at(place);
        let starts_a_word = before.is_empty()
            || before.ends_with([' ', '\t', ']', '}'])
            || before.ends_with("\\\\");
        let is_error = ["#N/A", "#DIV/0", "#NAME", "#NULL", "#NUM", "#REF", "#VALUE"]
            .iter()
            .any(|error| rest.starts_with(error));
        starts_a_word && !is_error && (!rest.starts_with('/') || rest.starts_with("//"))
    };
    line.match_indices(['#', '%', '/'])
        .find(starts_a_comment)
        .map_or(line.len(), |(place, _)| place)
}

/// Empty lines and rows, rules and brackets on lines of their own, and a prompt with nothing typed.
fn is_decoration(line: &str) -> bool {
    let is_rule = line.matches('-').count() > 1 && line.chars().all(|c| "[]-+|: ".contains(c));
    let only_draws = line.trim_start().starts_with('\\')
        && !line.contains("\\\\")
        && plain_latex(line).chars().all(|c| "()[]|., ".contains(c));
    is_rule
        || only_draws
        || words(line).next().is_none()
        || ["gap>", "sage:", ">>", ">>>"].contains(&line.trim())
}

/// One text in which every line keeps its number.
fn joined(lines: &[Line]) -> String {
    let (mut text, mut last) = (String::new(), 1);
    for &(number, line) in lines {
        text.extend(std::iter::repeat_n('\n', number - std::mem::replace(&mut last, number)));
        text += line;
    }
    text
}

/// Hands the sheet what stands before `start` and from `end` on, in a [`joined`] text.
fn add_surroundings(text: &str, start: usize, end: usize, sheet: &mut Sheet) {
    let (first, last) = (line_at(text, start), line_at(text, end));
    for (number, line) in (1..).zip(text[..start].split('\n')) {
        sheet
            .add_remark((number, line), if number == first { Place::Before } else { Place::Title });
    }
    for (number, line) in (last..).zip(text[end..].split('\n')) {
        sheet.add_remark((number, line), if number == last { Place::After } else { Place::Title });
    }
}

fn line_at(text: &str, place: usize) -> usize {
    1 + text[..place].matches('\n').count()
}
