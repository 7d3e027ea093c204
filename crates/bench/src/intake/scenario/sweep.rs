//! `[sweep]`: every combination of some keys' values, and at each the changes of `[vary]`.

use super::edit;
use super::keys::SCENARIO;
use super::kind::join;
use super::tree::{Node, Value};
use super::vary::{self, Change};
use crate::base::error::Result;
use crate::base::units::format_count;

const MAX_POINTS: usize = 10_000;
/// Sweep points times the values in the scenario, as each point holds its own copy.
const MAX_VALUES: usize = 5_000_000;

/// `path`, and the rivals of each key along it.
pub fn displaced_by(path: &str) -> Vec<String> {
    let mut displaced = vec![path.to_owned()];
    let (mut key, mut parent) = (SCENARIO, String::new());
    for step in path.split('.') {
        let Some(child) = key.child(step) else { break };
        displaced.extend(child.rivals.iter().map(|rival| join(&parent, rival)));
        (key, parent) = (child, join(&parent, step));
    }
    displaced
}

/// Whether setting the value at `path` replaces the one at `other`.
pub fn overrides(path: &str, other: &str) -> bool {
    displaced_by(path).iter().any(|path| {
        let rest = other.strip_prefix(path);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    })
}

/// Takes the keys that a later layer fixes out of the table `sweep` or `vary`. Tells whether there
/// were any.
pub fn forget(tree: &mut Node, table: &str, is_fixed: impl Fn(&str) -> bool) -> bool {
    let Some(Value::Table(entries)) = tree.get_mut(table).map(|sweep| &mut sweep.value) else {
        return false;
    };
    entries.extract_if(.., |(path, _)| is_fixed(path)).count() > 0
}

/// A change to a swept key would make the sweep's column untrue.
fn refuse_varied(tree: &Node, swept: &[(String, Node)]) -> Result<()> {
    for (path, list) in vary::lists(tree) {
        if let Some((other, _)) =
            swept.iter().find(|(it, _)| overrides(path, it) || overrides(it, path))
        {
            let problem = format!("cannot be varied, as `{other}` is swept");
            return Err(list.key_origin().error(
                path,
                problem,
                "list it under only one of [sweep] and [vary]",
            ));
        }
    }
    Ok(())
}

/// A scenario's tree, seen as one tree per point. Each combination of the swept values is a point,
/// and is followed by one for each change.
pub struct Sweep<'a> {
    tree: &'a Node,
    axes: &'a [(String, Node)],
    pub changes: Vec<Change<'a>>,
}

impl<'a> Sweep<'a> {
    pub fn of(tree: &'a Node) -> Self {
        let axes = tree.get("sweep").map_or(&[][..], Node::entries);
        Self { tree, axes, changes: vary::changes(tree) }
    }

    pub fn keys(&self) -> Vec<String> {
        self.axes.iter().map(|(path, _)| path.clone()).collect()
    }

    /// How many points there are, if the keys go together and the sweep is within the limits.
    pub fn count(&self) -> Result<usize> {
        refuse_varied(self.tree, self.axes)?;
        let size = self.tree.size() - self.tree.get("sweep").map_or(0, Node::size);
        let largest = |list: &Node| list.items().iter().map(Node::size).max().unwrap_or(0);
        let size = size + self.axes.iter().map(|(_, list)| largest(list)).sum::<usize>();
        let limit = MAX_POINTS.min(MAX_VALUES / size);
        let mut points = 1 + self.changes.len();
        if let Some(Change { path, value }) = self.changes.get(limit.saturating_sub(1)) {
            let problem =
                format!("takes [vary] past the limit of {} cases", format_count(limit as u64));
            return Err(value.origin.error(path, problem, "vary fewer values"));
        }
        for (place, (path, list)) in self.axes.iter().enumerate() {
            let origin = list.key_origin();
            let mut others = self.axes.iter().enumerate().filter(|(other, _)| *other != place);
            if let Some((_, (other, _))) = others.find(|(_, (other, _))| overrides(path, other)) {
                let problem = format!("overrides `{other}`, which is swept too");
                return Err(origin.error(path, problem, "sweep only one of them"));
            }
            points = points.saturating_mul(list.items().len());
            if points > limit {
                let problem = format!(
                    "takes the sweep past the limit of {} points",
                    format_count(limit as u64)
                );
                return Err(origin.error(
                    path,
                    problem,
                    "sweep fewer values, or split the scenario",
                ));
            }
        }
        Ok(points)
    }

    /// The place of a point's change among the changes, if it has one.
    pub fn change_at(&self, point: usize) -> Option<usize> {
        (point % (1 + self.changes.len())).checked_sub(1)
    }

    /// Each swept key's value at a point. The last key changes fastest.
    pub fn values(&self, point: usize) -> Vec<&'a Node> {
        let mut rest = point / (1 + self.changes.len());
        let pick = |(_, list): &'a (String, Node)| {
            let value = &list.items()[rest % list.items().len()];
            rest /= list.items().len();
            value
        };
        let mut values: Vec<_> = self.axes.iter().rev().map(pick).collect();
        values.reverse();
        values
    }

    /// The scenario at one point.
    pub fn tree_at(&self, point: usize) -> Result<Node> {
        let fixed =
            self.tree.entries().iter().filter(|(name, _)| name != "sweep" && name != "vary");
        let mut tree = Node::new(Value::Table(fixed.cloned().collect()), &self.tree.origin);
        for ((path, _), value) in self.axes.iter().zip(self.values(point)) {
            edit::set(&mut tree, path, value.clone())?;
        }
        if let Some(Change { path, value }) = self.change_at(point).map(|at| self.changes[at]) {
            edit::set(&mut tree, path, value.clone())?;
        }
        Ok(tree)
    }
}
