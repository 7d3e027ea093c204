//! JSON records as a table.

use std::collections::BTreeMap;

use serde_json::Value;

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
pub(super) fn to_csv(text: &str) -> Result<(Vec<String>, String), String> {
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
        [Value::Object(wrapper)] => wrapper
            .values()
            .filter_map(Value::as_array)
            .find(|records| records.first().is_some_and(Value::is_object))
            .unwrap_or(&values),
        _ => &values,
    };

    let mut header: Vec<String> = Vec::new();
    let mut csv = String::new();
    for record in records {
        let mut cells = BTreeMap::new();
        flatten("", record, &mut cells);
        let mut row: Vec<String> =
            header.iter().map(|key| cells.remove(key).unwrap_or_default()).collect();
        header.extend(cells.keys().cloned());
        row.extend(cells.into_values());
        if header.len() > MAX_KEYS {
            return Err(format!("its records have over {MAX_KEYS} different keys"));
        }
        csv.push_str(row.join(",").trim_end_matches(','));
        csv.push('\n');
    }
    Ok((header, csv))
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
    cells.insert(key.to_owned(), format!("\"{}\"", text.replace('"', "\"\"")));
}
