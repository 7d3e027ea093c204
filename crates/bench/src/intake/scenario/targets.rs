//! `targets`: units by number, or by their names in the inventory.

use lrcsim_cluster::Scope;

use super::section::{Section, count};
use super::tree::Value;
use crate::base::error::Result;
use crate::intake::input::{Level, listed};
use crate::intake::listings::Directory;

/// The units' numbers and their scope, which names tell if it is not `written`.
pub fn read(
    targets: &Section,
    written: Option<Scope>,
    directory: Option<&Directory>,
    notes: &mut Vec<String>,
) -> Result<(Vec<u32>, Scope)> {
    let scope = written.or_else(|| told_by_names(targets, directory?)).unwrap_or_default();
    let Some((directory, level)) = directory.zip(Level::of(scope)) else {
        return Ok((targets.items().map(|target| number(&target)).collect::<Result<_>>()?, scope));
    };
    let units = targets.items().map(|target| unit(&target, directory, level));
    let units = units.collect::<Result<Vec<u32>>>()?;
    if targets.items().any(|target| is_bare(&target)) {
        let names = listed(units.iter().filter_map(|&unit| directory.name(level, unit)), 10);
        notes.push(format!("{}: in the inventory, these are {names}", targets.path));
    }
    Ok((units, scope))
}

fn is_bare(target: &Section) -> bool {
    matches!(target.node.value, Value::Bare(_))
}

fn told_by_names(targets: &Section, directory: &Directory) -> Option<Scope> {
    let names_all = |&level: &Level| {
        targets.items().all(|target| {
            !is_bare(&target) && directory.find(level, &target.node.label()).is_some()
        })
    };
    [Level::Node, Level::Disk, Level::Rack, Level::Site]
        .into_iter()
        .find(names_all)
        .map(Level::scope)
}

fn number(target: &Section) -> Result<u32> {
    let text = target.node.label();
    if !is_bare(target) && text.starts_with(char::is_alphabetic) {
        let problem = format!("`{text}` is not a whole number");
        return Err(
            target.error(problem, "units are numbered from 0; names need a `cluster.inventory`")
        );
    }
    target.parse(count)
}

fn unit(target: &Section, directory: &Directory, level: Level) -> Result<u32> {
    let name = target.node.label();
    let named = directory.find(level, &name);
    if !is_bare(target) {
        let problem = || format!("the inventory has no {} `{name}`", level.name());
        return named.ok_or_else(|| target.error(problem(), directory.advice(level, &name)));
    }
    let number = target.parse(count)?;
    let Some(other) =
        named.filter(|&named| named != number).and_then(|unit| directory.name(level, unit))
    else {
        return Ok(number);
    };
    let problem = format!(
        "may mean `{other}`, or the inventory's {} number {number}, which is another",
        level.name()
    );
    Err(target.error(problem, format!("write the name in quotes, as in {other:?}")))
}
