//! Putting a scenario together.

use std::collections::BTreeSet;
use std::path::Path;

use super::cases::{Point, Scenario};
use super::config::{Files, read_config};
use super::idle::{self, Idle};
use super::inputs::Inputs;
use super::keys::{FORMAT, SCENARIO};
use super::layers::Layers;
use super::section::{Section, whole};
use super::sweep::Sweep;
use super::tree::{Node, Value};
use super::vary::{self, Change};
use super::{check, codes, edit, numbers, resolved};
use crate::base::error::Result;

/// Reads all that the tree names. Whether each code can be simulated at each sweep point is for
/// [`Case::simulation`](super::Case::simulation) to say.
pub fn load(written: Node, layers: Layers) -> Result<Scenario> {
    let mut tree = written.clone();
    spell_out_defaults(&mut tree);
    check::value(&SCENARIO, &mut tree, "")?;
    let Layers { files, mut inputs, mut notes, .. } = layers.clone();

    let mut points = read_points(&tree, &mut inputs)?;
    let repeated = repeated_changes(&tree, &points)?;
    if !repeated.is_empty() {
        let changes = vary::changes(&tree);
        let note = |&at: &usize| {
            format!("[vary] leaves out {}, which the scenario has already", changes[at])
        };
        notes.extend(repeated.iter().map(note));
        vary::remove(&mut tree, &repeated);
        points = read_points(&tree, &mut inputs)?;
    }
    let (mut points, idle): (Vec<_>, Vec<_>) = points.into_iter().unzip();
    let always_idle = idle.into_iter().reduce(|a, b| &a & &b).unwrap_or_default();
    idle::refuse(&mut tree, &Vec::from_iter(always_idle))?;
    let root = Section::root(&tree);
    let (codes, compare) = codes::read(&root, points.len(), &mut inputs)?;

    notes.append(&mut inputs.notes);
    let mut seen = BTreeSet::new();
    notes.retain(|note| seen.insert(note.clone()));
    inputs.warnings.retain(|warning| seen.insert(warning.clone()));
    let sweep_keys = [Sweep::of(&tree).keys(), vary::columns(&tree)].concat();
    Ok(Scenario {
        name: root.text("name").unwrap_or_default(),
        seed: root.need("seed", whole)?,
        trials: root.need("trials", whole)?,
        number_columns: numbers::add(&sweep_keys, &mut points),
        sweep_keys,
        cases: list_cases(&points, codes.len(), &compare),
        codes,
        question: root.text("question"),
        compare,
        points,
        notes,
        warnings: inputs.warnings,
        start_date: inputs
            .start_dates
            .pop_first()
            .filter(|_| inputs.start_dates.is_empty())
            .flatten(),
        resolved: resolved::render(&tree, &inputs.files),
        inputs: inputs.files.into_values().collect(),
        sources: files,
        tree,
        written: (written, layers),
    })
}

fn spell_out_defaults(tree: &mut Node) {
    let source = tree.origin.source.clone();
    let stem = Path::new(&source.name).file_stem().unwrap_or_default().to_string_lossy();
    for (key, default) in [
        ("format", Value::Bare(FORMAT.to_string())),
        ("name", Value::Text(stem.into())),
        ("seed", Value::Bare("1".into())),
        ("trials", Value::Bare("1".into())),
    ] {
        if tree.get(key).is_none() {
            let node = Node::new(default, &tree.origin);
            edit::put(tree, key, node);
        }
    }
}

/// Each point, with the keys that have no effect there.
fn read_points(tree: &Node, inputs: &mut Inputs) -> Result<Vec<(Point, BTreeSet<Idle>)>> {
    let (sweep, mut files) = (Sweep::of(tree), Files::default());
    let (keys, count) = (sweep.keys(), sweep.count()?);
    let read = |point| {
        let case = sweep.tree_at(point)?;
        let mut config = read_config(&Section::root(&case), inputs, &mut files)?;
        let idle = BTreeSet::from_iter(idle::clear(&mut config));
        let change = sweep.change_at(point).map(|at| sweep.changes[at]);
        let mut values = Vec::from_iter(sweep.values(point).into_iter().map(Node::label));
        let settings = keys.iter().zip(&values).map(|(key, value)| format!("{key} = {value}"));
        let label = Vec::from_iter(settings.chain(change.map(|it| it.to_string()))).join(", ");
        values.extend(vary::cells(tree, &case, change)?);
        Ok((
            Point { values, numbers: Vec::new(), config, label, is_changed: change.is_some() },
            idle,
        ))
    };
    (0..count).map(read).collect()
}

/// The places of the changes that give a value which the scenario has already. A change that has
/// no effect for another reason is refused.
fn repeated_changes(tree: &Node, points: &[(Point, BTreeSet<Idle>)]) -> Result<Vec<usize>> {
    let (changes, mut repeated) = (vary::changes(tree), Vec::new());
    for (place, Change { path, value }) in changes.iter().enumerate() {
        let pairs = || points.chunks(1 + changes.len()).map(|cases| (&cases[0], &cases[1 + place]));
        let mut reasons = pairs().map(|(_, (_, idle))| idle::reason(idle, path));
        if let Some(why) = reasons.next().flatten().filter(|_| reasons.all(|why| why.is_some())) {
            let fix = "a change is made alone, so give the scenario what it needs, or use [sweep]";
            return Err(value.origin.error(path, format!("has no effect {why}"), fix));
        }
        repeated.extend(pairs().all(|(old, new)| old.0.config == new.0.config).then_some(place));
    }
    Ok(repeated)
}

/// Each code at each point, but a change only for the codes that `compare` names, if it names any.
fn list_cases(points: &[Point], codes: usize, compare: &[[usize; 2]]) -> Vec<(usize, usize)> {
    let is_compared = Vec::from_iter((0..codes).map(|code| compare.as_flattened().contains(&code)));
    let all = (0..points.len()).flat_map(|point| (0..codes).map(move |code| (point, code)));
    all.filter(|&(point, code)| {
        !points[point].is_changed || compare.is_empty() || is_compared[code]
    })
    .collect()
}
