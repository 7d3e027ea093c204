//! `run`, `durability`, `merge`, `check` and `init`, used as a user would.

mod advice;
mod answers;
mod durability;
mod examples;
mod folder;
mod interruptions;
mod layers;
mod library;
mod live;
mod output;
mod own_cluster;
mod released;
mod shards;
mod slurm;
mod tutorial;
mod vary;
mod worked_cases;
mod worked_groups;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

/// Two codes at two sweep points, with random failures, placement and reads.
const SMALL: &str = r#"
name = "small"
trials = 6
duration = "60s"
codes = ["bent:m=4,weight=high", "rs:k=4,parity=2"]
cluster = { racks = 6, nodes_per_rack = 4, node_bandwidth = "1 Gbit/s" }
data = { size = "2 GB", chunk = "16 MB" }
failures = [{ kind = "crash", at = "1s", count = 1 }]
reads = { rate = "2/s", size = "1 MB" }
sweep = { "failures.0.count" = [1, 3] }
"#;

type Row = BTreeMap<String, String>;

/// An empty working folder.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `scenario` as s.toml.
    fn with(scenario: &str) -> Self {
        let desk = Self::new();
        desk.write("s.toml", scenario);
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `line` is split at spaces.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lrcsim"));
        command.args(line.split_whitespace()).current_dir(&self.0).env_remove("RUST_LOG");
        command
    }

    /// Standard output and standard error, of a command that must end with this status.
    #[track_caller]
    fn expect(&self, status: i32, line: &str) -> (String, String) {
        outcome(status, self.command(line).output().unwrap())
    }

    #[track_caller]
    fn ok(&self, line: &str) -> String {
        self.expect(0, line).0
    }

    /// Runs s.toml without plots.
    #[track_caller]
    fn run(&self, arguments: &str) -> String {
        self.ok(&format!("run s.toml --no-plots {arguments}"))
    }

    #[track_caller]
    fn refused(&self, line: &str, parts: &[&str]) {
        let (_, errors) = self.expect(2, line);
        assert!(parts.iter().all(|part| errors.contains(part)), "{parts:?} not in: {errors}");
    }

    fn rows(&self, name: &str) -> Vec<Row> {
        let mut reader = csv::Reader::from_path(self.path(name)).unwrap();
        reader.deserialize().map(Result::unwrap).collect()
    }

    #[track_caller]
    fn assert_same(&self, first: &str, second: &str) {
        let [first, second] = [first, second].map(|folder| files_in(&self.path(folder)));
        assert!(first.contains_key(Path::new("summary.csv")));
        assert_eq!(Vec::from_iter(first.keys()), Vec::from_iter(second.keys()));
        for (name, bytes) in first {
            assert!(bytes == second[&name], "{} differs", name.display());
        }
    }
}

#[track_caller]
fn outcome(status: i32, output: Output) -> (String, String) {
    let [out, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{out}{errors}");
    (out, errors)
}

/// Every file below a folder, by its path from there.
fn files_in(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        if entry.path().is_dir() {
            files.extend(
                files_in(&entry.path()).into_iter().map(|(inner, bytes)| (name.join(inner), bytes)),
            );
        } else {
            files.insert(name, fs::read(entry.path()).unwrap());
        }
    }
    files
}

#[track_caller]
fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap_or_else(|_| panic!("{column} is {:?}", row[column]))
}
