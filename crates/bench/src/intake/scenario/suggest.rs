//! What was probably meant.

use super::keys::SCENARIO;
use super::kind::{Key, Kind, join};
use crate::intake::input::{among, nearest};

/// For a `name` that `parent`, at `path`, does not have.
pub fn for_key(parent: &Key, path: &str, name: &str) -> String {
    let keys = match parent.kind {
        Kind::Table(keys) | Kind::TextOr(keys) => keys,
        Kind::List(_) => return format!("`{path}` is a list, numbered from 0: write `{path}.0`"),
        _ => return format!("`{path}` has no keys inside it"),
    };
    let names: Vec<_> = keys.iter().map(|key| key.name).collect();
    let mut homes = Vec::new();
    find_homes(&SCENARIO, "", name, &mut homes);
    let slip = nearest(name, names.iter().copied())
        .is_some_and(|near| strsim::damerau_levenshtein(name, near) < 2);
    if slip || homes.is_empty() {
        among(name, &names)
    } else if homes == [name] {
        format!("`{name}` belongs at the top of the file, above the first [heading]")
    } else {
        let homes = homes.join("` or `");
        format!("did you mean `{homes}`? The keys here are {}", names.join(", "))
    }
}

/// The paths at which a key of this name exists.
fn find_homes(key: &Key, path: &str, name: &str, homes: &mut Vec<String>) {
    let (keys, path) = match key.kind {
        Kind::Table(keys) | Kind::TextOr(keys) => (keys, path.to_owned()),
        Kind::List(Kind::Table(keys)) => (*keys, join(path, "0")),
        _ => return,
    };
    for key in keys {
        let path = join(&path, key.name);
        find_homes(key, &path, name, homes);
        if key.name == name {
            homes.push(path);
        }
    }
}
