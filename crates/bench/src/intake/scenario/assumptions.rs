//! Every value that a scenario's figures rest on, and where it came from.

use super::cases::Scenario;
use super::keys::SCENARIO;
use super::kind::{Key, Kind};
use super::tree::{Node, Role};

const TABLES: [&str; 4] = ["cluster", "data", "repair", "reads"];

pub struct Assumption {
    /// As `--set` takes it.
    pub key: String,
    pub meaning: String,
    pub value: String,
    /// `None` for a key that is left at lrcsim's default.
    pub source: Option<String>,
}

impl Scenario {
    pub(crate) fn assumptions(&self) -> Vec<Assumption> {
        let mut all = Vec::new();
        for (place, failure) in
            self.tree.get("failures").iter().flat_map(|it| it.items()).enumerate()
        {
            let rate = ["afr", "every", "trace", "at"].iter().find_map(|key| failure.get(key));
            let entry = |(key, node): &(String, Node)| format!("{key} = {}", node.label());
            all.push(Assumption {
                key: format!("failures.{place}"),
                meaning: String::new(),
                value: Vec::from_iter(failure.entries().iter().map(entry)).join(", "),
                source: Some(source(rate.unwrap_or(failure))),
            });
        }
        let duration = SCENARIO.child("duration");
        all.extend(duration.and_then(|key| assumption("duration".into(), &key, &self.tree)));
        for name in TABLES {
            let Some(Kind::Table(keys)) = SCENARIO.child(name).map(|table| table.kind) else {
                continue;
            };
            let Some(table) = self.tree.get(name) else { continue };
            all.extend(
                keys.iter()
                    .filter_map(|key| assumption(format!("{name}.{}", key.name), key, table)),
            );
        }
        all
    }
}

fn assumption(path: String, key: &Key, table: &Node) -> Option<Assumption> {
    let (meaning, omitted) = key.about.split_once(" Omitted: ").unwrap_or((key.about, ""));
    let given = |rival: &&str| table.get(rival).is_some();
    let is_counted =
        table.get("inventory").is_some() && ["sites", "disks_per_node"].contains(&key.name);
    let (value, source) = match table.get(key.name) {
        Some(node) => (node.label(), Some(source(node))),
        None if omitted.is_empty() || is_counted || key.rivals.iter().any(given) => return None,
        None => (omitted.trim_end_matches('.').into(), None),
    };
    Some(Assumption { key: path, meaning: meaning.into(), value, source })
}

/// The comment beside a value, and the file that it stands in.
fn source(node: &Node) -> String {
    let source = &node.origin.source;
    if source.role == Role::Argument {
        return "Given with the command".into();
    }
    let after = node.origin.span.as_ref().and_then(|span| source.text.get(span.end..));
    let comment = after.and_then(|after| after.lines().next()?.trim_start().strip_prefix('#'));
    match comment {
        Some(comment) => format!("{} ({})", comment.trim(), source.name),
        None => format!("Given in {}", source.name),
    }
}
