//! The members of `lrcsim code --json` that are no plain number, in words.

use serde_json::Value;

use super::NKD;
use crate::base::units::format_number;
use crate::records::stored::{Row, Sheet, Source};

/// Only the JSON of `code` and `find` has this column.
const MARK: &str = "ranges.d";

/// `r` and `t` stand for locality and availability here, as they do in a result folder.
pub fn column_name<'a>(source: &Source, name: &'a str) -> &'a str {
    match source.column_name(name) {
        "r" if source.table_with(&[MARK]).is_ok() => "locality",
        "t" if source.table_with(&[MARK]).is_ok() => "availability",
        name => name,
    }
}

/// `None` for a cell that needs no wording.
pub fn in_words(sheet: &Sheet, row: &Row, column: &str) -> Option<String> {
    sheet.key(MARK)?;
    let parsed = |column: &str| serde_json::from_str::<Value>(sheet.text(row, column)?).ok();
    let range = |figure: &str| {
        let ends = parsed(&format!("ranges.{figure}"))?;
        Some(range_text(ends[0].as_f64()?, ends[1].as_f64()?))
    };
    match column {
        NKD => Some(format!("[{},{},{}]", parsed("n")?, parsed("k")?, range("d")?)),
        "bounds" => {
            let bounds = parsed(column)?;
            Some(Option::<Vec<_>>::from_iter(bounds.as_array()?.iter().map(bound_text))?.join("; "))
        }
        // A figure that is not exact is null.
        _ if parsed(column).is_none() => range(column),
        _ => range(column.strip_prefix("ranges.")?),
    }
}

/// `7`, or `7 to 8`.
pub fn range_text(at_least: f64, at_most: f64) -> String {
    // Rounded outwards, so that they stay bounds.
    match at_least == at_most {
        true => format_number(at_least),
        false => {
            format!("{} to {}", (at_least * 10.0).floor() / 10.0, (at_most * 10.0).ceil() / 10.0)
        }
    }
}

fn bound_text(bound: &Value) -> Option<String> {
    let (name, limit) = (bound["name"].as_str()?, with_signs(bound["limit"].as_str()?));
    Some(format!("{name}: {limit}, {}", met_text(bound["met"].as_bool())))
}

/// `d ≤ 5` for `d <= 5`.
pub fn with_signs(limit: &str) -> String {
    limit.replace("<=", "≤").replace(">=", "≥")
}

/// Whether a code meets a bound.
pub fn met_text(met: Option<bool>) -> &'static str {
    match met {
        Some(true) => "met",
        Some(false) => "not met",
        None => "not known to be met",
    }
}
