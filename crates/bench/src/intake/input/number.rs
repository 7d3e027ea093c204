//! Numbers with either decimal mark, and with or without thousands separators.

use crate::base::units::in_ascii_width;

const BLANKS: [&str; 10] = ["", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"];
const GROUP_SPACES: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DecimalMark {
    Point,
    Comma,
}

/// Whether a cell says that its value is unknown.
pub fn is_blank(cell: &str) -> bool {
    BLANKS.iter().any(|blank| cell.eq_ignore_ascii_case(blank))
}

/// The cell's value if `mark` is the decimal mark; the other one may then group thousands.
pub(super) fn parse(cell: &str, mark: DecimalMark) -> Option<f64> {
    let (decimal, grouping) = match mark {
        DecimalMark::Point => ('.', ','),
        DecimalMark::Comma => (',', '.'),
    };
    if mark == DecimalMark::Point
        && let Ok(value) = cell.parse::<f64>()
    {
        return (!value.is_nan()).then_some(value);
    }
    let text = in_ascii_width(cell).replace('−', "-");
    let (text, divisor) = match text.strip_suffix('%') {
        Some(share) => (share.trim_end(), 100.0),
        None => (text.as_str(), 1.0),
    };
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    let sign = &text[..text.len() - digits.len()];
    let (whole, rest) = digits.split_at(digits.find([decimal, 'e', 'E']).unwrap_or(digits.len()));
    if rest.contains(grouping) {
        return None;
    }
    let whole = without_groups(whole, grouping)?;
    let plain = format!("{sign}{whole}{}", rest.replace(decimal, "."));
    plain.parse::<f64>().ok().map(|value| value / divisor)
}

fn without_groups(whole: &str, grouping: char) -> Option<String> {
    let groups: Vec<&str> =
        whole.split(|letter| letter == grouping || GROUP_SPACES.contains(&letter)).collect();
    let (first, others) = groups.split_first()?;
    let well_grouped = others.is_empty()
        || ((1..=3).contains(&first.len())
            && !first.starts_with('0')
            && others.iter().all(|group| group.len() == 3));
    let digits = groups.concat();
    (well_grouped && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{Comma, Point};
    use super::*;

    #[test]
    fn each_spelling_has_its_value_under_each_mark() {
        for (cell, with_point, with_comma) in [
            ("12", Some(12.0), Some(12.0)),
            ("1.5", Some(1.5), None),
            ("1,5", None, Some(1.5)),
            ("0,125", None, Some(0.125)),
            ("1,234", Some(1234.0), Some(1.234)),
            ("1,234.5", Some(1234.5), None),
            ("1.234,5", None, Some(1234.5)),
            ("1\u{a0}234,5", None, Some(1234.5)),
            ("−2,5E-30", None, Some(-2.5e-30)),
            ("１２", Some(12.0), Some(12.0)),
            ("12.5 %", Some(0.125), None),
            ("31.01.2024", None, None),
            ("NaN", None, None),
            ("about 3", None, None),
            ("", None, None),
        ] {
            assert_eq!(parse(cell, Point), with_point, "{cell}");
            assert_eq!(parse(cell, Comma), with_comma, "{cell}");
        }
    }
}
