//! Markdown and CSV.

use unicode_width::UnicodeWidthStr;

use super::cell::{Cell, Column};
use crate::base::output::printable;
use crate::records::stored::Point;

/// Text that Markdown shows as it is: no emphasis, link, picture, HTML, entity or formula.
fn escaped(text: String) -> String {
    let text = printable(&text.replace('\n', " "));
    let escape = |text: String, sign: char| text.replace(sign, &format!("\\{sign}"));
    let mut text = "\\|*_`<>~$&@".chars().fold(text, escape);
    // Brackets alone, as in [10,4,4], make no link.
    if ["](", "][", "[^"].iter().any(|link| text.contains(link)) {
        text = "[]".chars().fold(text, escape);
    }
    text.replace("://", "\\://").replace("www.", "www\\.")
}

pub fn markdown(columns: &[Column]) -> String {
    let padded = |column: &Column| {
        let unit =
            if column.unit.is_empty() { String::new() } else { format!(" ({})", column.unit) };
        let cells = column.cells.iter().map(|cell| column.text(cell));
        let texts: Vec<String> =
            [column.title.clone() + &unit].into_iter().chain(cells).map(escaped).collect();
        let (width, to_right) =
            (texts.iter().map(|text| text.width()).fold(3, usize::max), column.is_numeric());
        let pad = |text: String| match " ".repeat(width - text.width()) {
            spaces if to_right => spaces + &text,
            spaces => text + &spaces,
        };
        let mut lines: Vec<String> = texts.into_iter().map(pad).collect();
        lines.insert(1, "-".repeat(width - 1) + if to_right { ":" } else { "-" });
        lines
    };
    across(columns.iter().map(padded).collect())
        .map(|cells| format!("| {} |\n", cells.join(" | ")))
        .collect()
}

/// Numbers in full and in base units. A column with intervals or bounds is followed by columns for them.
pub fn csv(columns: &[Column]) -> String {
    let mut lists: Vec<Vec<String>> = Vec::new();
    for column in columns {
        let mut add = |suffix: &str, part: fn(&Point) -> String| {
            let cells = column.cells.iter().map(|cell| match cell {
                Cell::Number(point) => part(point),
                Cell::Text(text) if suffix.is_empty() => text.clone(),
                Cell::Text(_) => String::new(),
            });
            lists.push(
                [column.name.clone() + suffix].into_iter().chain(cells).map(quoted).collect(),
            );
        };
        add("", |point| number(point.y));
        if column.points().any(Point::has_interval) {
            add("_low", |point| end(point, point.low));
            add("_high", |point| end(point, point.high));
        }
        if column.points().any(|point| point.is_lower_bound || point.is_upper_bound) {
            add("_bound", |point| {
                let words = [["", "upper"], ["lower", "unknown"]];
                words[usize::from(point.is_lower_bound)][usize::from(point.is_upper_bound)].into()
            });
        }
    }
    across(lists).map(|cells| cells.join(",") + "\n").collect()
}

/// A bound has no interval.
fn end(point: &Point, value: f64) -> String {
    if point.is_bound() { String::new() } else { number(value) }
}

fn number(value: f64) -> String {
    if value == 0.0 || (1e-6..1e18).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

fn quoted(cell: String) -> String {
    if cell.contains([',', '"', '\n', '\r']) {
        format!("\"{}\"", cell.replace('"', "\"\""))
    } else {
        cell
    }
}

/// The rows of equally long columns.
pub fn across(columns: Vec<Vec<String>>) -> impl Iterator<Item = Vec<String>> {
    let rows = columns.first().map_or(0, Vec::len);
    (0..rows).map(move |row| columns.iter().map(|column| column[row].clone()).collect())
}
