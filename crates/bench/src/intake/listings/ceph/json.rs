//! JSON as it is pasted from a terminal.

use serde::de::DeserializeOwned;

use crate::base::error::{Error, Result};

/// A prompt, or a line such as `dumped all`, may come first.
const MAX_LINES_ABOVE: usize = 5;

/// The JSON in a text, if it has all these keys.
pub fn with_keys<'a>(text: &'a str, keys: &[&str]) -> Option<&'a str> {
    let mut starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1));
    let opens = |&at: &usize| {
        let rest = text[at..].trim_start();
        rest.strip_prefix('[').unwrap_or(rest).trim_start().starts_with('{')
    };
    let json = &text[starts.by_ref().take(MAX_LINES_ABOVE + 1).find(opens)?..];
    keys.iter().all(|key| json.contains(&format!("\"{key}\""))).then(|| json.trim_start())
}

/// Reads the first value, and refuses a second, which would be another listing.
pub fn parse<T: DeserializeOwned>(file: &str, json: &str) -> Result<T> {
    let refuse = |problem: &dyn std::fmt::Display| {
        Error::input(format!("{file}: not JSON as Ceph prints it: {problem}"))
            .with_help("save the whole output of one command, run with --format json")
    };
    let mut values = serde_json::Deserializer::from_str(json).into_iter();
    let value =
        values.next().ok_or_else(|| refuse(&"it is empty"))?.map_err(|error| refuse(&error))?;
    match json[values.byte_offset()..].contains('{') {
        true => Err(refuse(&"another listing follows the first")),
        false => Ok(value),
    }
}
