//! Laying one value over another.

use super::check::key_at;
use super::keys::SCENARIO;
use super::kind::{Key, Kind};
use super::tree::{Node, Value};
use crate::base::error::Result;

/// Tables are merged key by key; anything else, lists included, is replaced.
pub fn merge(base: &mut Node, over: Node, key: &Key) {
    if !over.entries().is_empty() {
        spell_out(base, key);
    }
    let both_tables = matches!((&base.value, &over.value), (Value::Table(_), Value::Table(_)));
    let (true, Value::Table(entries)) = (both_tables, &over.value) else {
        *base = over;
        return;
    };
    // First, so that rivals within one file stay and are refused.
    let children = entries.iter().filter_map(|(name, _)| key.child(name));
    for rival in children.flat_map(|child| child.rivals) {
        base.remove(rival);
    }
    base.origin = over.origin;
    let Value::Table(entries) = over.value else {
        return;
    };
    for (name, node) in entries {
        match (base.get_mut(&name), key.child(&name)) {
            (Some(old), Some(child)) => merge(old, node, &child),
            _ => put(base, &name, node),
        }
    }
}

/// Turns text that is short for a table into that table, so that other keys can join it.
fn spell_out(node: &mut Node, key: &Key) {
    if let (Kind::TextOr([first, ..]), Some(_)) = (key.kind, node.text()) {
        node.value = Value::Table(vec![(first.name.into(), node.clone())]);
    }
}

/// Replaces or appends one step inside a table or list.
pub fn put(parent: &mut Node, step: &str, node: Node) {
    if let Some(old) = parent.get_mut(step) {
        *old = node;
        return;
    }
    match &mut parent.value {
        Value::Table(entries) => entries.push((step.into(), node)),
        Value::List(items) => items.push(node),
        Value::Text(_) | Value::Bare(_) => parent.value = Value::Table(vec![(step.into(), node)]),
    }
}

/// Puts `node` at a dotted path, in place of what was there and of its rivals.
pub fn set(root: &mut Node, path: &str, node: Node) -> Result<()> {
    let (mut parent, mut key) = (root, SCENARIO);
    for step in path.split('.') {
        let Some(child) = key.child(step) else {
            return key_at(path, &node.origin).map(drop);
        };
        spell_out(parent, &key);
        let listed = parent.items().len();
        if matches!(key.kind, Kind::List(_))
            && step.parse().is_ok_and(|place: usize| place > listed)
        {
            let problem = format!("there is no number {step} among the {listed} `{}`", key.name);
            return Err(node.origin.error(path, problem, "they are numbered from 0"));
        }
        for rival in child.rivals {
            parent.remove(rival);
        }
        if parent.get(step).is_none() {
            let empty = match child.kind {
                Kind::List(_) => Value::List(Vec::new()),
                _ => Value::Table(Vec::new()),
            };
            put(parent, step, Node::new(empty, &node.origin));
        }
        parent = parent.get_mut(step).expect("it was just put there");
        key = child;
    }
    *parent = node;
    Ok(())
}
