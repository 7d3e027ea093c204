//! The texts that the project's tests read, taken from their source.

use std::path::Path;

/// Every string literal in these Rust files, or in the files of these folders.
pub fn in_sources(paths: &[&str]) -> Vec<String> {
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut files = Vec::new();
    for path in paths.iter().map(|path| crates.join(path)) {
        match path.read_dir() {
            Ok(entries) => files.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => files.push(path),
        }
    }
    files.sort();
    files.iter().flat_map(|file| literals(&std::fs::read_to_string(file).unwrap())).collect()
}

fn literals(source: &str) -> Vec<String> {
    let source = source.replace("'\"'", "");
    let (mut found, mut rest) = (Vec::new(), source.as_str());
    while let Some((before, opened)) = rest.split_once('"') {
        let (text, after) = match before.ends_with("r#") {
            true => opened.split_once("\"#").map(|(text, after)| (text.into(), after)),
            false => unescaped(opened),
        }
        .unwrap_or_default();
        found.push(text);
        rest = after;
    }
    found
}

/// The text up to the closing quote, and what follows it.
fn unescaped(mut rest: &str) -> Option<(String, &str)> {
    let mut text = String::new();
    loop {
        let (plain, marked) = rest.split_at(rest.find(['"', '\\'])?);
        text += plain;
        let Some(escape) = marked.strip_prefix('\\') else { return Some((text, &marked[1..])) };
        let letter = escape.chars().next()?;
        rest = &escape[letter.len_utf8()..];
        match letter {
            '\n' => rest = rest.trim_start(),
            'n' => text.push('\n'),
            'r' => text.push('\r'),
            't' => text.push('\t'),
            'u' => {
                let (digits, after) = rest.strip_prefix('{')?.split_once('}')?;
                text.push(char::from_u32(u32::from_str_radix(digits, 16).ok()?)?);
                rest = after;
            }
            other => text.push(other),
        }
    }
}
