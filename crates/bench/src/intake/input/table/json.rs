//! JSON records as a table.

use std::collections::BTreeMap;

use serde_json::{Map, Value};

use super::grid::Grid;
use super::layout::in_quotes;
use crate::intake::input::text::MAX_BYTES;

/// Each value in a parsed JSON tree takes a hundred bytes or more.
const MAX_VALUES: usize = 2_000_000;
const MAX_KEYS: usize = 100;
const MAX_KEY_BYTES: usize = 200;

pub(super) fn looks_like_json(text: &str) -> bool {
    let mut text = text.trim_start();
    // JSON has no comments, which its own parser says best.
    while let Some((_, rest)) = text.strip_prefix("//").and_then(|comment| comment.split_once('\n'))
    {
        text = rest.trim_start();
    }
    let inside = text.strip_prefix('[').unwrap_or(text).trim_start();
    inside.starts_with('{') || inside.trim_end() == "]"
}

/// Turns an array of objects, an object around one such array, or an object a line, into a
/// header and CSV rows. Nested keys are joined with dots.
pub(super) fn fill(grid: &mut Grid, text: &str) -> Result<(), String> {
    if text.bytes().filter(|byte| b",[{".contains(byte)).count() > MAX_VALUES {
        return Err(format!(
            "JSON is read up to {} million values; save larger tables as CSV",
            MAX_VALUES / 1_000_000
        ));
    }
    let values = serde_json::Deserializer::from_str(text).into_iter::<Value>();
    let values: Vec<Value> =
        values.collect::<Result<_, _>>().map_err(|error| format!("not valid JSON: {error}"))?;
    let records = match values.as_slice() {
        [Value::Array(records)] => records,
        [wrapper] => records_in(wrapper).unwrap_or(&values),
        _ => &values,
    };

    let is_series =
        |record: &Value, key: &str| record["metric"].is_object() && record[key].is_array();
    if records.iter().any(|record| is_series(record, "value")) {
        return Err("it answers an instant query of Prometheus, which shows one moment; save the \
                    answer of /api/v1/query_range"
            .into());
    }
    grid.is_series = records.iter().any(|record| is_series(record, "values"));
    let (header, csv) = (&mut grid.header, &mut grid.text);
    for mut cells in records.iter().flat_map(rows_of) {
        let mut row: Vec<String> =
            header.iter().map(|key| cells.remove(key).unwrap_or_default()).collect();
        header.extend(cells.keys().cloned());
        row.extend(cells.into_values());
        if header.len() > MAX_KEYS {
            return Err(format!("its records have over {MAX_KEYS} different keys"));
        }
        csv.push_str(row.join(",").trim_end_matches(','));
        csv.push('\n');
        if csv.len() as u64 > MAX_BYTES {
            return Err(format!("as a table it is larger than {} MiB", MAX_BYTES >> 20));
        }
    }
    Ok(())
}

/// The first array of objects in an object, or else in an object inside it.
fn records_in(wrapper: &Value) -> Option<&Vec<Value>> {
    let fields = || wrapper.as_object().into_iter().flat_map(Map::values);
    let has_objects = |array: &&Vec<Value>| array.first().is_some_and(Value::is_object);
    fields().filter_map(Value::as_array).find(has_objects).or_else(|| fields().find_map(records_in))
}

/// One row, or for a series as Prometheus gives it one for each sample.
fn rows_of(record: &Value) -> impl Iterator<Item = BTreeMap<String, String>> {
    let samples = record["values"].as_array().filter(|_| record["metric"].is_object());
    let mut shared = BTreeMap::new();
    flatten("", if samples.is_some() { &record["metric"] } else { record }, &mut shared);
    let whole = samples.is_none().then(|| std::mem::take(&mut shared));
    whole.into_iter().chain(samples.into_iter().flatten().map(move |sample| {
        let mut cells = shared.clone();
        flatten("timestamp", &sample[0], &mut cells);
        flatten("value", &sample[1], &mut cells);
        cells
    }))
}

fn flatten(key: &str, value: &Value, cells: &mut BTreeMap<String, String>) {
    let text = match value {
        Value::Object(fields) => {
            let dot = if key.is_empty() { "" } else { "." };
            for (name, field) in fields {
                let key = format!("{key}{dot}{name}");
                flatten(&key[..key.floor_char_boundary(MAX_KEY_BYTES)], field, cells);
            }
            return;
        }
        Value::Null => String::new(),
        Value::String(text) => text.replace(['\n', '\r'], " "),
        other => other.to_string(),
    };
    cells.insert(key.to_owned(), in_quotes(&text));
}
