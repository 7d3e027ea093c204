//! A LaTeX `tabular` that needs no package.

use super::cell::{Cell, Column};
use super::tex_text::{escaped, needs_unicode_engine};
use super::text::across;

/// A heading wraps at this many letters, or at its column's width or half its length if that is more.
const HEADING_WIDTH: usize = 10;

pub fn render(columns: &[Column]) -> String {
    let side = |column: &Column| if column.is_numeric() { 'r' } else { 'l' };
    let lines = |column: &Column| {
        let cells = column.cells.iter().map(|cell| match (cell, column.text(cell)) {
            (Cell::Number(_), text) => formula(&text),
            (Cell::Text(_), text) => escaped(&text),
        });
        [heading(column, side(column))].into_iter().chain(cells).collect()
    };
    let mut rows =
        across(columns.iter().map(lines).collect()).map(|cells| cells.join(" & ") + " \\\\\n");
    let (sides, head) =
        (String::from_iter(columns.iter().map(side)), rows.next().unwrap_or_default());
    let rule = "\\hline\\noalign{\\smallskip}\n";
    let table = format!(
        "\\begin{{tabular}}{{@{{}}{sides}@{{}}}}\n{rule}{head}{rule}{}\\hline\n\\end{{tabular}}\n",
        String::from_iter(rows)
    );
    engine_note(&table).map_or(String::new(), |note| format!("% Note: {note}.\n")) + &table
}

/// What the table needs, if pdflatex cannot set it.
pub fn engine_note(table: &str) -> Option<String> {
    let letter = table.chars().find(|&letter| needs_unicode_engine(letter))?;
    Some(format!(
        "pdflatex cannot set `{letter}`, so this table needs xelatex or lualatex and a font that \
         has it, or else another label"
    ))
}

fn heading(column: &Column, side: char) -> String {
    if ["n", "k", "d", "r", "t", "[n,k,d]"].contains(&column.title.as_str()) {
        return format!("${}$", column.title);
    }
    let widths = column.cells.iter().map(|cell| column.text(cell).chars().count());
    let room = widths.fold(HEADING_WIDTH.max(column.title.len() / 2), usize::max);
    let unit = (!column.unit.is_empty()).then(|| format!("({})", column.unit));
    let mut lines: Vec<String> = Vec::new();
    for word in column.title.split(' ').chain(unit.as_deref()) {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() < room) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    match &Vec::from_iter(lines.iter().map(|line| escaped(line)))[..] {
        [line] => line.clone(),
        lines => format!(
            "\\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{}\\end{{tabular}}",
            lines.join("\\\\")
        ),
    }
}

fn formula(text: &str) -> String {
    let word = |word: &str| {
        let number = word.trim_end_matches([',', ']', '?']);
        let (digits, closing) = (number.replace(',', "{,}"), &word[number.len()..]);
        match (word, digits.split_once('e')) {
            ("±", _) => "\\pm".into(),
            ("≥", _) => "\\geq".into(),
            ("≤", _) => "\\leq".into(),
            (_, Some((mantissa, power))) => format!("{mantissa}{{\\times}}10^{{{power}}}{closing}"),
            (_, None) => digits.replace('×', "{\\times}").replace('∞', "\\infty") + closing,
        }
    };
    format!("${}$", Vec::from_iter(text.split(' ').map(word)).join(" ").replace(" [", "\\ ["))
}
