mod errors;
mod keys;
mod layers;
mod operators;
mod properties;

use std::fs;

use tempfile::TempDir;

use super::{Scenario, ScenarioBuilder};
use crate::base::error::Result;

/// Lines 1 to 12.
const BASE: &str = r#"codes = ["rs:k=4,parity=2"]
[cluster]
racks = 8
nodes_per_rack = 4
node_bandwidth = "1 Gbit/s"
[data]
stripes = 10
chunk = "8 MB"
[[failures]]
kind = "crash"
at = "1s"
count = 1
"#;

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// Loads the first of the files, with these `--set` arguments, and checks each case.
fn load_files(files: &[(&str, &str)], sets: &[&str]) -> Result<Scenario> {
    let folder = folder_with(files);
    let mut builder = ScenarioBuilder::from_file(folder.path().join(files[0].0))?;
    for (key, value) in sets.iter().map(|text| text.split_once('=').unwrap()) {
        builder = builder.set(key, value)?;
    }
    let scenario = builder.build()?;
    scenario.cases().try_for_each(|case| case.simulation().map(drop))?;
    Ok(scenario)
}

fn load_text(text: &str, sets: &[&str]) -> Result<Scenario> {
    load_files(&[("s.toml", text)], sets)
}

#[track_caller]
fn assert_refused(loaded: Result<Scenario>, parts: &[&str]) {
    let Err(error) = loaded else {
        panic!("accepted; expected {parts:?}");
    };
    let text = error.render();
    assert!(parts.iter().all(|part| text.contains(part)), "{parts:?} not in: {text}");
}
