//! A CSV file that was just written, as JSON.

use std::path::Path;

use serde_json::{Map, Value};

use crate::base::error::{Error, Result};

/// These hold text even where it looks like a number.
const TEXTS: [&str; 3] = ["code", "family", "label"];

/// An object for each row, with numbers as numbers and blanks as null.
pub fn json_rows(path: &Path) -> Result<Vec<Value>> {
    let failed = |error| Error::failed(format!("cannot read {}: {error}", path.display()));
    let mut reader = csv::Reader::from_path(path).map_err(failed)?;
    let header = reader.headers().map_err(failed)?.clone();
    let object = |record: csv::StringRecord| {
        let cells = header.iter().zip(&record).map(|(name, text)| (name.into(), cell(name, text)));
        Value::Object(Map::from_iter(cells))
    };
    reader.records().map(|record| record.map(object).map_err(failed)).collect()
}

fn cell(column: &str, text: &str) -> Value {
    // A probability too small for a float stays text, as it would read as a true zero.
    let is_kept =
        |number: &serde_json::Number| number.as_f64() != Some(0.0) || !text.contains("e-");
    match text.parse().ok().filter(is_kept) {
        _ if text.is_empty() => Value::Null,
        Some(number) if !TEXTS.contains(&column) => Value::Number(number),
        _ => super::csv_file::unguarded(text).into(),
    }
}
