//! `[vary]`: one change at a time, with the rest as the scenario has it.

use std::fmt::{self, Display};

use super::check::key_at;
use super::tree::{Node, Value};
use crate::base::error::Result;

/// The column that names the key which a case changes.
pub const VARIED: &str = "varied";

/// One key, and one of the values listed for it.
#[derive(Clone, Copy)]
pub struct Change<'a> {
    pub path: &'a str,
    pub value: &'a Node,
}

impl Display for Change<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} = {}", self.path, self.value.label())
    }
}

pub fn lists(tree: &Node) -> &[(String, Node)] {
    tree.get("vary").map_or(&[], Node::entries)
}

pub fn changes(tree: &Node) -> Vec<Change<'_>> {
    let lists = lists(tree).iter();
    lists
        .flat_map(|(path, list)| list.items().iter().map(move |value| Change { path, value }))
        .collect()
}

/// The varied keys, and then [`VARIED`] if there are any.
pub fn columns(tree: &Node) -> Vec<String> {
    let keys = lists(tree).iter().map(|(path, _)| path.clone());
    keys.chain(lists(tree).first().map(|_| VARIED.into())).collect()
}

/// The cells under [`columns`] for `case`, which is `tree` at one sweep point and with this change.
pub fn cells(tree: &Node, case: &Node, change: Option<Change>) -> Result<Vec<String>> {
    let in_force = |(path, list): &(String, Node)| {
        if let Some(node) = case.find(path) {
            return Ok(node.label());
        }
        let key = key_at(path, &list.origin)?;
        let table = path.rsplit_once('.').map_or(Some(case), |(table, _)| case.find(table));
        let has_rival =
            table.is_some_and(|table| key.rivals.iter().any(|it| table.get(it).is_some()));
        Ok(key.omitted().filter(|_| !has_rival).unwrap_or_default().to_owned())
    };
    let changed = lists(tree).first().map(|_| Ok(change.map_or("", |it| it.path).to_owned()));
    lists(tree).iter().map(in_force).chain(changed).collect()
}

/// Takes out the changes at these places among [`changes`], and any key that is left with none.
pub fn remove(tree: &mut Node, places: &[usize]) {
    let Some(Value::Table(lists)) = tree.get_mut("vary").map(|vary| &mut vary.value) else {
        return;
    };
    let mut all = 0..;
    for (_, list) in lists.iter_mut() {
        if let Value::List(values) = &mut list.value {
            values.retain(|_| all.next().is_some_and(|place| !places.contains(&place)));
        }
    }
    lists.retain(|(_, list)| !list.items().is_empty());
}
