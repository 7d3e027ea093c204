//! The bundled scenarios and the manual's examples work.

use std::path::{Path, PathBuf};

use crate::{Desk, files_in, number};

/// What an example that is only a fragment is laid over.
const SURROUNDINGS: &str = r#"
duration = "2h"
codes = ["bent:m=4"]
cluster = { racks = 20, nodes_per_rack = 5, node_bandwidth = "10 Gbit/s", disk_bandwidth = "200 MB/s" }
data = { stripes = 10, chunk = "64 MiB" }
failures = [{ kind = "crash", at = "0s", count = 1 }]
"#;

const SHRUNK: &str = "--no-plots --trials 1 --set data.stripes=20";

fn workspace(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

#[test]
fn init_writes_every_file_of_the_workspace() {
    let desk = Desk::new();
    desk.ok("init");
    for folder in ["configs", "scenarios"] {
        assert!(files_in(&desk.path(folder)) == files_in(&workspace(folder)), "{folder}");
    }
}

#[test]
fn each_bundled_scenario_runs_shrunk_from_what_init_writes_for_it() {
    let files = files_in(&workspace("scenarios"));
    let names: Vec<_> =
        files.keys().filter_map(|name| name.to_str()?.strip_suffix(".toml")).collect();
    assert!(names.contains(&"bent-vs-anticode"));
    for name in names {
        let desk = Desk::new();
        desk.ok(&format!("init {name}"));
        desk.ok(&format!("check scenarios/{name}.toml"));
        let mut run = format!("run scenarios/{name}.toml {SHRUNK} --out out");
        if desk.read(&format!("scenarios/{name}.toml")).contains("[reads]") {
            run += " --set reads.rate=1/s";
        }
        desk.ok(&run);
        for row in desk.rows("out/summary.csv") {
            assert_eq!(number(&row, "stripes"), 20.0, "{name}");
            assert_eq!(row["repairs_verified"], row["chunks_repaired"], "{name}");
        }
    }
}

#[test]
fn the_manuals_scenarios_run() {
    let mut pages = files_in(&workspace("docs"));
    pages.retain(|name, _| name.extension().is_some_and(|extension| extension == "md"));
    pages.extend(std::fs::read(workspace("README.md")).map(|text| ("README.md".into(), text)));
    let desk = Desk::new();
    desk.ok("init");
    desk.write("scenarios/surroundings.toml", SURROUNDINGS);
    desk.write(
        "scenarios/with-example.toml",
        "include = [\"surroundings.toml\", \"example.toml\"]",
    );
    // The examples name files of the reader's own.
    for (name, contents) in files_in(&workspace("crates/bench/tests/runs/readers-files")) {
        desk.write(&format!("scenarios/{}", name.display()), contents);
    }
    let mut ran = 0;
    for (page, text) in pages {
        let text = String::from_utf8(text).unwrap();
        let parts = Vec::from_iter(text.split("```toml\n"));
        let blocks = parts.windows(2).map(|pair| (pair[0], pair[1].split("```").next().unwrap()));
        for (before, block) in blocks.filter(|(_, block)| !block.contains("[dependencies]")) {
            // A later example may include one that the reader was told to save.
            if let Some(name) =
                before.rsplit('`').nth(1).filter(|_| before.ends_with(".toml`.\n\n"))
            {
                desk.write(&format!("scenarios/{name}"), block);
            }
            desk.write("scenarios/example.toml", block);
            let whole =
                block.lines().any(|line| line.starts_with("codes =")) && block.contains("[data]");
            let file = if whole { "example" } else { "with-example" };
            // Shrinking would put a number of stripes in a map's place.
            let has_map = block.lines().any(|line| line.starts_with("map ="));
            let flags = if has_map { "--no-plots --trials 1" } else { SHRUNK };
            let mut run = desk.command(&format!("run scenarios/{file}.toml {flags} --force"));
            let output = run.output().unwrap();
            let errors = String::from_utf8_lossy(&output.stderr);
            assert!(output.status.success(), "{}: {block}{errors}", page.display());
            ran += 1;
        }
    }
    assert!(ran >= 3, "{ran}");
}

#[test]
fn the_manual_describes_every_column() {
    let desk = Desk::with(crate::SMALL);
    desk.run("--events --set sweep=none --out out");
    let manual = std::fs::read_to_string(workspace("docs/output.md")).unwrap();
    for file in ["summary", "trials", "latency", "timeline", "nodes", "profile", "repairs"] {
        for column in desk.rows(&format!("out/{file}.csv"))[0].keys() {
            assert!(
                manual.contains(&format!("`{}`", column.trim_end_matches("_ci95"))),
                "{file}: {column}"
            );
        }
    }
}

#[test]
fn every_command_has_an_example_and_is_completed() {
    let desk = Desk::new();
    let (help, completions) = (desk.ok("--help"), desk.ok("completions bash"));
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<_> =
        listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    assert!(commands.contains(&"merge"));
    for command in commands.into_iter().filter(|&command| !["help", ""].contains(&command)) {
        assert!(
            desk.ok(&format!("{command} --help")).contains(&format!("  lrcsim {command}")),
            "{command}"
        );
        assert!(completions.contains(&format!("lrcsim,{command})")), "{command}");
    }
    let schema: serde_json::Value = serde_json::from_str(&desk.ok("schema")).unwrap();
    assert_eq!(schema["properties"]["cluster"]["properties"]["racks"]["minimum"], 1);
}
