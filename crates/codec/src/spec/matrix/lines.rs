//! A row on each line.

use super::{Line, Rows, words};
use crate::Error;

pub(super) fn read<'a>(
    lines: impl Iterator<Item = Line<'a>> + Clone,
    rows: &mut Rows,
) -> Result<(), Error> {
    let is_alone = lines.clone().nth(1).is_none();
    // A spreadsheet may have empty columns to the left. Any other empty cell is a mistake.
    let margin = lines
        .clone()
        .map(|(_, line)| {
            line.chars().take_while(|c| " ,;\t".contains(*c)).filter(|&c| c != ' ').count()
        })
        .min()
        .unwrap_or(0);
    for (number, line) in lines {
        let line = line.trim_matches(' ');
        let line = line.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).unwrap_or(line);
        let line = line.trim_end_matches(|c: char| c.is_whitespace() || ",;".contains(c));
        let digits = line.trim_start();
        if rows.field.q() < 10
            && digits.len() > 1
            && digits.bytes().all(|byte| byte.is_ascii_digit())
        {
            rows.add(number, (0..digits.len()).map(|place| &digits[place..=place]))?;
        } else if is_alone
            && line.contains(';')
            && line.split(';').all(|row| words(row).nth(1).is_some())
        {
            line.split(';').try_for_each(|row| rows.add(number, words(row)))?;
        } else if let Some(separator) =
            [';', '\t', ','].into_iter().find(|&separator| separates(line, separator))
        {
            let cells = line.split(separator).map(|cell| without_decimal_comma(cell.trim()));
            let empty = cells.clone().take_while(|cell| cell.is_empty()).count();
            rows.add(number, cells.skip(empty.min(margin)))?;
        } else {
            rows.add(number, words(line))?;
        }
    }
    Ok(())
}

/// Whether this alone parts the cells. Tabs may also just indent, or follow commas.
fn separates(line: &str, separator: char) -> bool {
    line.contains(separator)
        && line
            .split(separator)
            .all(|cell| !without_decimal_comma(cell.trim()).contains([' ', ',', '|']))
}

/// `1,00` is 1 where semicolons part the cells.
fn without_decimal_comma(cell: &str) -> &str {
    match cell.split_once(',') {
        Some((whole, zeros)) if !zeros.is_empty() && zeros.bytes().all(|byte| byte == b'0') => {
            whole
        }
        _ => cell,
    }
}
