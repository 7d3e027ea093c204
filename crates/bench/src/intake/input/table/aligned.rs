//! Tables that are lined up for the eye, with runs of tabs and spaces or under a rule of dashes.

use unicode_width::UnicodeWidthChar;

use super::layout::in_quotes;
use crate::intake::input::name::is_total;

const SAMPLE_LINES: usize = 200;

/// From a line to its cells.
type Split<'a> = &'a dyn Fn(&str) -> Vec<&str>;

/// A line such as `-----  ---`, `+---+---+` or `|:--|--:|`.
pub(super) fn is_rule(line: &str) -> bool {
    (line.contains("---") || line.contains("==="))
        && line.chars().all(|letter| "-=+|: \t".contains(letter))
}

/// The line of a row that lacks a cell, where runs of tabs leave open which.
pub(super) struct ShortRow(pub u64);

/// Blanks the rules, and tells cells apart by single tabs if the text is such a table. `names_in`
/// counts the expected names among a line's cells. Lines keep their numbers.
pub(super) fn straighten(
    text: &str,
    names_in: impl Fn(&[&str]) -> usize,
) -> Result<Option<String>, ShortRow> {
    let sample: Vec<&str> = text.lines().take(SAMPLE_LINES).collect();
    let rebuilt = |cells: Split| {
        let line = |line: &str| match line {
            _ if is_rule(line) => String::new(),
            _ if line.starts_with('#') && names_in(&cells(line)) < 2 => line.to_owned(),
            _ => cells(line).into_iter().map(as_cell).collect::<Vec<_>>().join("\t"),
        };
        Some(text.lines().map(line).collect::<Vec<_>>().join("\n"))
    };
    if let Some(rule) = sample.iter().find(|line| is_rule(line)) {
        let starts = column_starts(rule);
        if starts.len() > 1 && !rule.contains(['+', '|', '\t']) {
            return Ok(rebuilt(&|line| cut_at(line, &starts)));
        }
        let kept = text.lines().map(|line| if is_rule(line) { "" } else { line });
        let kept = kept.collect::<Vec<_>>().join("\n");
        return Ok(straighten(&kept, names_in)?.or(Some(kept)));
    }
    let header = sample.iter().position(|line| names_in(&by_any_space(line)) > 1).unwrap_or(0);
    let is_row = |(at, line): &(usize, &str)| {
        *at == header || (*at > header && !line.trim().is_empty() && !line.starts_with('#'))
    };
    let rows: Vec<&str> = sample.into_iter().enumerate().filter(is_row).map(|row| row.1).collect();
    let Some(cells) = uneven_gaps(&rows) else {
        return Ok(None);
    };
    let width = cells(rows[0]).len();
    let is_short = |(_, line): &(usize, &str)| {
        let cells = cells(line);
        line.contains('\t') && (2..width).contains(&cells.len()) && !is_total(cells[0])
    };
    match text.lines().enumerate().filter(is_row).find(is_short) {
        Some((at, _)) => Err(ShortRow(at as u64 + 1)),
        None => Ok(rebuilt(cells)),
    }
}

/// A quotation mark that does not close within its cell is only text.
fn as_cell(cell: &str) -> String {
    match cell.starts_with('"') && cell.matches('"').count() % 2 == 1 {
        true => in_quotes(cell),
        false => cell.to_owned(),
    }
}

/// The split that gives the rows as many cells as the first of them, if single tabs do not.
fn uneven_gaps(rows: &[&str]) -> Option<Split<'static>> {
    let has_marks = |row: &str| row.contains([',', ';', '|']) && !row.contains('\t');
    // As a spreadsheet saves a cell of several lines.
    let has_open_quote = |row: &&str| row.contains('\t') && row.matches('"').count() % 2 == 1;
    if rows.len() < 2 || has_marks(rows[0]) || rows.iter().any(has_open_quote) {
        return None;
    }
    let agreeing = |cells: Split| {
        let width = cells(rows[0]).len();
        rows[1..].iter().filter(|row| width > 1 && cells(row).len() == width).count()
    };
    let all = rows.len() - 1;
    if agreeing(&by_each_tab) == all {
        return None;
    }
    // A header apart by spaces above rows apart by tabs leaves no doubt, whatever a few rows do.
    let is_mixed = !rows[0].contains('\t') && rows[1].contains('\t');
    let enough = if is_mixed { all / 2 + 1 } else { all };
    let mixed: [Split; 2] = [
        &|line| if line.contains('\t') { by_each_tab(line) } else { by_any_space(line) },
        &|line| if line.contains('\t') { by_tabs(line) } else { by_any_space(line) },
    ];
    let plain: [Split; 3] = [&by_tabs, &by_wide_gaps, &by_any_space];
    let splits = mixed.into_iter().filter(|_| is_mixed).chain(plain);
    // Of those that do equally well, the first.
    splits.rev().max_by_key(|cells| agreeing(cells)).filter(|cells| agreeing(cells) >= enough)
}

/// The `#` before a header is no cell.
fn filled<'a>(cells: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let cells = cells.map(str::trim).filter(|cell| !cell.is_empty());
    cells.skip_while(|cell| *cell == "#").collect()
}

/// Cuts at each gap outside quotes. `is_gap` is given a letter and the one before it.
fn cut(line: &str, is_gap: impl Fn(char, char) -> bool) -> impl Iterator<Item = &str> {
    let (mut is_quoted, mut before) = (false, '\n');
    let mut marks_left = line.matches('"').count();
    line.split(move |letter| {
        if letter == '"' {
            marks_left -= 1;
            is_quoted = !is_quoted && marks_left > 0 && (before.is_whitespace() || before == '"');
        }
        is_gap(letter, std::mem::replace(&mut before, letter)) && !is_quoted
    })
}

fn by_each_tab(line: &str) -> Vec<&str> {
    cut(line, |letter, _| letter == '\t').collect()
}

fn by_tabs(line: &str) -> Vec<&str> {
    filled(by_each_tab(line).into_iter())
}

fn by_wide_gaps(line: &str) -> Vec<&str> {
    filled(cut(line, |letter, before| letter == '\t' || (letter, before) == (' ', ' ')))
}

fn by_any_space(line: &str) -> Vec<&str> {
    filled(cut(line, |letter, _| matches!(letter, ' ' | '\t')))
}

/// Where each run of dashes begins.
fn column_starts(rule: &str) -> Vec<usize> {
    let rule = rule.as_bytes();
    (0..rule.len()).filter(|&at| rule[at] != b' ' && (at == 0 || rule[at - 1] == b' ')).collect()
}

/// Cuts only after a space, so that a cell which overflows its column stays whole.
fn cut_at<'a>(line: &'a str, starts: &[usize]) -> Vec<&'a str> {
    let (mut cells, mut from, mut shown, mut after_space) = (Vec::new(), 0, 0, false);
    for (offset, letter) in line.char_indices() {
        if after_space && starts.get(cells.len() + 1).is_some_and(|&start| shown >= start) {
            cells.push(line[from..offset].trim());
            from = offset;
        }
        shown += letter.width().unwrap_or(1);
        after_space = letter == ' ';
    }
    cells.push(line[from..].trim());
    cells
}
