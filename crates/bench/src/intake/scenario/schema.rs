//! The key table as a JSON Schema, for editors.

use serde_json::{Map, Value, json};

use super::keys::SCENARIO;
use super::kind::{FLAG_WORDS, Key, Kind, OFF_WORDS};

/// No key is required, since an included file may give any of them.
pub fn json_schema() -> Value {
    let mut schema = of_key(&SCENARIO);
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "lrcsim scenario".into();
    schema
}

fn of_key(key: &Key) -> Value {
    let mut schema = of_kind(key.kind);
    if key.may_be_off {
        schema = json!({ "anyOf": [schema, any_of(&OFF_WORDS), { "const": false }] });
    }
    schema["description"] = key.about.into();
    if let Ok(example) = key.example.parse::<toml::Value>() {
        schema["examples"] = json!([example]);
    }
    schema
}

/// The list is for an editor to offer; the pattern takes the other spellings that lrcsim does.
fn any_of(words: &[&str]) -> Value {
    let in_any_case = |letter: char| match letter {
        '-' => "[-_ ]".to_owned(),
        _ => format!("[{letter}{}]", letter.to_ascii_uppercase()),
    };
    let patterns: Vec<String> =
        words.iter().map(|word| word.chars().map(in_any_case).collect()).collect();
    let pattern = format!(r"^\s*({})\s*$", patterns.join("|"));
    json!({ "anyOf": [{ "enum": words }, { "type": "string", "pattern": pattern }] })
}

fn of_kind(kind: Kind) -> Value {
    match kind {
        Kind::Flag => json!({ "anyOf": [{ "type": "boolean" }, any_of(&FLAG_WORDS)] }),
        Kind::Whole(min, max) => json!({
            "type": ["integer", "string"], "minimum": min, "maximum": max, "pattern": r"^\s*\+?[0-9]"
        }),
        Kind::MinSize => json!({ "type": ["integer", "string"], "minimum": 1 }),
        Kind::Share => json!({ "type": ["number", "string"] }),
        Kind::Choice(words) => any_of(words),
        Kind::List(item) => {
            json!({ "anyOf": [{ "type": "array", "items": of_kind(*item) }, of_kind(*item)] })
        }
        Kind::TextOr(keys) => json!({ "anyOf": [of_kind(Kind::Table(keys)), of_kind(Kind::Text)] }),
        Kind::Table(keys) => {
            let properties: Map<_, _> =
                keys.iter().map(|key| (key.name.into(), of_key(key))).collect();
            json!({ "type": "object", "properties": properties, "additionalProperties": false })
        }
        Kind::Map(value) => json!({ "type": "object", "additionalProperties": of_kind(*value) }),
        Kind::Sweep => {
            json!({ "type": "object", "additionalProperties": { "type": ["array", "object"] } })
        }
        Kind::Cell => json!({ "type": ["string", "number", "boolean"] }),
        Kind::Cells => of_kind(Kind::List(&Kind::Cell)),
        Kind::Text => json!({ "type": ["string", "number"] }),
        Kind::Duration
        | Kind::Wait
        | Kind::Size
        | Kind::Bandwidth
        | Kind::Rate
        | Kind::Distribution
        | Kind::Popularity => json!({ "type": "string" }),
    }
}
