//! Rows in brackets: Magma, Sage, GAP, Mathematica, MATLAB, PARI, NumPy and JSON.

use super::{Line, MAX_MATRIX_ENTRIES, Rows, at, quoted, words};
use crate::Error;

const OPENING: [char; 2] = ['[', '{'];
const CLOSING: [char; 2] = [']', '}'];

pub(super) fn read<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    rows: &mut Rows,
) -> Result<(), Error> {
    // One text in which every line keeps its number.
    let (mut text, mut last) = (String::new(), 1);
    for (number, line) in lines {
        text.extend(std::iter::repeat_n('\n', number - std::mem::replace(&mut last, number)));
        text += line;
    }
    let Some((start, end)) =
        text.find(OPENING).zip(text.rfind(CLOSING)).filter(|(start, end)| start < end)
    else {
        return Err(at(last, "the matrix's brackets are not complete"));
    };
    let (before, body) = (&text[..start], &text[start..=end]);
    let first_line = 1 + before.matches('\n').count();
    if body.matches(OPENING).count() != body.matches(CLOSING).count() {
        return Err(at(last, "the matrix's brackets are not complete"));
    }
    if let Some(word) = text[end..]
        .lines()
        .skip(1)
        .flat_map(words)
        .find(|word| word.contains(char::is_alphanumeric) && !word.contains('='))
    {
        return Err(at(last, format!("`{}` follows the matrix; take it out", quoted(word))));
    }
    match body.matches(OPENING).nth(1) {
        None => read_single(before, &body[1..body.len() - 1], first_line, rows),
        Some(_) => read_nested(body, first_line, rows),
    }
}

/// Each innermost pair of brackets is a row, even if it runs over several lines.
fn read_nested(body: &str, mut line: usize, rows: &mut Rows) -> Result<(), Error> {
    let mut follows_opening = false;
    for piece in body.split_inclusive(|c| OPENING.contains(&c) || CLOSING.contains(&c)) {
        let inner = &piece[..piece.len() - 1];
        if follows_opening && piece.ends_with(CLOSING) {
            rows.add(line, words(inner))?;
        } else if let Some(word) = words(inner).next() {
            return Err(at(
                line,
                format!("`{}` stands outside the rows' brackets; take it out", quoted(word)),
            ));
        }
        follows_opening = piece.ends_with(OPENING);
        line += inner.matches('\n').count();
    }
    Ok(())
}

/// One pair of brackets holds rows parted by semicolons or lines, or a flat list after its shape.
fn read_single(before: &str, inner: &str, first_line: usize, rows: &mut Rows) -> Result<(), Error> {
    let arguments = before.trim_end().strip_suffix(',').unwrap_or_default().rsplit([',', '(']);
    let shape: Vec<usize> =
        arguments.map_while(|argument| argument.trim().parse().ok()).take(3).collect();
    let mut entries = words(inner);
    match shape[..] {
        [] => (first_line..).zip(inner.lines()).try_for_each(|(number, line)| {
            line.split(';').try_for_each(|row| rows.add(number, words(row)))
        }),
        [width @ (1..), height]
            if width.checked_mul(height)
                == Some(entries.clone().take(MAX_MATRIX_ENTRIES + 1).count()) =>
        {
            (0..height).try_for_each(|_| rows.add(first_line, entries.by_ref().take(width)))
        }
        _ => Err(at(
            first_line,
            "a flat list must follow its numbers of rows and columns, and fill them; or put each row in brackets",
        )),
    }
}
