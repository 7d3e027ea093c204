//! Checking what was written against the table of keys.

use std::collections::BTreeSet;

use super::keys::SCENARIO;
use super::kind::{Key, Kind, join};
use super::suggest;
use super::tree::{Node, Origin, Value};
use crate::base::error::Result;

const MAX_SWEPT_KEYS: usize = 100;

/// The key at a dotted path, which was written at `origin`.
pub fn key_at(path: &str, origin: &Origin) -> Result<Key> {
    let (mut key, mut parent) = (SCENARIO, String::new());
    for step in path.split('.') {
        key = key.child(step).ok_or_else(|| {
            origin.error(path, "unknown key", suggest::for_key(&key, &parent, step))
        })?;
        parent = join(&parent, step);
    }
    Ok(key)
}

/// Refuses unknown keys and unreadable values anywhere in `node`. A lone value where a list
/// belongs becomes a list of one, and tables take the order of the key table.
pub fn value(key: &Key, node: &mut Node, path: &str) -> Result<()> {
    if key.is_off(node) {
        return Ok(());
    }
    if matches!(key.kind, Kind::List(_)) && !matches!(node.value, Value::List(_)) {
        node.value = Value::List(vec![node.clone()]);
    }
    let wanted = match (key.kind, &mut node.value) {
        (Kind::List(kind), Value::List(items)) => {
            let item = Key::new(key.name, *kind, key.example, key.about);
            return (0_usize..)
                .zip(items)
                .try_for_each(|(place, node)| value(&item, node, &join(path, &place.to_string())));
        }
        (Kind::Table(_) | Kind::TextOr(_) | Kind::Map(_), Value::Table(entries)) => {
            return table(key, entries, path);
        }
        (Kind::Cells, Value::List(items)) => {
            if !items.is_empty() && items.iter().all(|item| item.text().is_some()) {
                return Ok(());
            }
            "a value, or a list of one or more"
        }
        (Kind::Sweep, Value::Table(_)) => return sweep(node, key.name),
        (Kind::Table(_) | Kind::Map(_) | Kind::Sweep, _) => "a table",
        (kind, Value::Text(text) | Value::Bare(text)) => {
            return kind
                .check_text(text)
                .map_err(|error| node.origin.error(path, error.problem, error.fix));
        }
        _ => "a single value",
    };
    let fix = match &node.value {
        Value::List(_)
            if wanted == "a single value"
                && !["codes", "compare", "question"].iter().any(|key| path.starts_with(key)) =>
        {
            format!("to try several, list them under [sweep]: \"{path}\" = [...]")
        }
        _ => key.usage(),
    };
    Err(node.origin.error(path, format!("must be {wanted}"), fix))
}

fn table(key: &Key, entries: &mut [(String, Node)], path: &str) -> Result<()> {
    for (name, node) in entries.iter_mut() {
        let inner = join(path, name);
        let Some(child) = key.child(name) else {
            let fix = suggest::for_key(key, path, name);
            return Err(node.key_origin().error(&inner, "unknown key", fix));
        };
        value(&child, node, &inner)?;
    }
    if let Kind::Table(keys) | Kind::TextOr(keys) = key.kind {
        entries.sort_by_key(|(name, _)| keys.iter().position(|key| key.name == name));
    }
    Ok(())
}

/// Checks a table whose `name` is `sweep` or `vary`, and turns keys that TOML nested for lack of
/// quotes into dotted ones.
pub fn sweep(sweep: &mut Node, name: &str) -> Result<()> {
    let swept = if name == "vary" { "varied" } else { "swept" };
    let mut flat = Vec::new();
    flatten(sweep, "", &mut flat);
    if flat.len() > MAX_SWEPT_KEYS {
        let problem = format!("has more keys than the limit of {MAX_SWEPT_KEYS}");
        return Err(sweep.origin.error(name, problem, format!("{name} fewer keys")));
    }
    for (path, list) in &mut flat {
        let origin = list.key_origin();
        let key = key_at(path, &origin)?;
        let refuse = |problem: &str, fix: &str| Err(origin.error(path, problem, fix));
        match path.split('.').next().unwrap_or_default() {
            "codes" => return refuse(&format!("cannot be {swept}"), "list them all in `codes`"),
            "format" | "include" | "name" | "question" | "compare" | "trials" | "sweep"
            | "vary" | "files" => {
                return refuse(
                    &format!("cannot be {swept}"),
                    "set it once, at the top of the file",
                );
            }
            "cluster" | "data" | "repair" | "reads" if !path.contains('.') => {
                return refuse(
                    &format!("cannot be {swept} whole"),
                    &format!("{name} its keys, as in \"repair.wait\""),
                );
            }
            _ => {}
        }
        let Value::List(values) = &mut list.value else {
            return refuse(
                &format!("a {swept} key needs a list"),
                &format!("write \"{path}\" = [..., ...]"),
            );
        };
        if values.is_empty() {
            return refuse(
                &format!("the {} has no values", if name == "vary" { "list" } else { name }),
                "list some, or remove the key",
            );
        }
        let mut seen = BTreeSet::new();
        for item in values {
            value(&key, item, path)?;
            if !seen.insert(item.label()) {
                return Err(item.origin.error(
                    path,
                    format!("{item} is listed twice"),
                    "remove one",
                ));
            }
        }
    }
    sweep.value = Value::Table(flat);
    Ok(())
}

fn flatten(node: &Node, path: &str, flat: &mut Vec<(String, Node)>) {
    match &node.value {
        Value::Table(entries) => {
            for (name, node) in entries {
                flatten(node, &join(path, name), flat);
            }
        }
        _ => flat.push((path.into(), node.clone())),
    }
}
