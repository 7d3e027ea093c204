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
use super::{check, codes, edit, numbers, resolved};
use crate::base::error::Result;

/// Reads all that the tree names. Whether each code can be simulated at each sweep point is for
/// [`Case::simulation`](super::Case::simulation) to say.
pub fn load(written: Node, layers: Layers) -> Result<Scenario> {
    let mut tree = written.clone();
    spell_out_defaults(&mut tree);
    check::value(&SCENARIO, &mut tree, "")?;
    let Layers { files, mut inputs, mut notes, .. } = layers.clone();

    let (mut points, always_idle) = read_points(&tree, &mut inputs)?;
    idle::refuse(&mut tree, &always_idle)?;
    let root = Section::root(&tree);
    let (codes, compare) = codes::read(&root, points.len(), &mut inputs)?;

    notes.append(&mut inputs.notes);
    let mut seen = BTreeSet::new();
    notes.retain(|note| seen.insert(note.clone()));
    inputs.warnings.retain(|warning| seen.insert(warning.clone()));
    let sweep_keys = Sweep::of(&tree).keys();
    Ok(Scenario {
        name: root.text("name").unwrap_or_default(),
        seed: root.need("seed", whole)?,
        trials: root.need("trials", whole)?,
        number_columns: numbers::add(&sweep_keys, &mut points),
        sweep_keys,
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

/// Also gives the keys that have an effect at none of the points.
fn read_points(tree: &Node, inputs: &mut Inputs) -> Result<(Vec<Point>, Vec<Idle>)> {
    let sweep = Sweep::of(tree);
    let (mut points, mut files) = (Vec::new(), Files::default());
    let mut always_idle: Option<BTreeSet<Idle>> = None;
    for point in 0..sweep.count()? {
        let mut config = read_config(&Section::root(&sweep.tree_at(point)?), inputs, &mut files)?;
        let idle = BTreeSet::from_iter(idle::clear(&mut config));
        always_idle = Some(always_idle.map_or_else(|| idle.clone(), |before| &before & &idle));
        let values = sweep.values(point).into_iter().map(Node::label).collect();
        points.push(Point { values, numbers: Vec::new(), config });
    }
    Ok((points, always_idle.into_iter().flatten().collect()))
}
