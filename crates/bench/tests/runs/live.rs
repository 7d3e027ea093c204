//! `--engine live`, on bytes and outcomes only.

use crate::{Desk, number};

const ONE_CRASH: &str = r#"
name = "tiny"
codes = ["bent:m=4,weight=high", "rs:k=4,parity=2"]
cluster = { racks = 1, nodes_per_rack = 12, node_bandwidth = "10 MB/s" }
data = { stripes = 1, chunk = "100 kB", placement = "fixed" }
repair = { detect = "500ms" }
failures = [{ kind = "crash", at = "10ms", targets = [0] }]
"#;

#[test]
fn a_live_run_writes_the_same_files_in_a_folder_of_its_own() {
    let desk = Desk::with(ONE_CRASH);
    desk.run("--events");
    desk.run("--events --engine live");
    let names = |folder| Vec::from_iter(crate::files_in(&desk.path(folder)).into_keys());
    assert_eq!(names("results/tiny"), names("results/tiny-live"));
    let rows = desk.rows("results/tiny-live/summary.csv");
    let read: Vec<_> = rows.iter().map(|row| number(row, "repair_read_bytes")).collect();
    assert_eq!(read, [2e5, 4e5]);
    assert!(
        rows.iter().all(|row| row["repairs_verified"] == "1" && !row["machine_bound"].is_empty())
    );
    assert_eq!(desk.rows("results/tiny-live/repairs.csv").len(), 2);
    desk.refused("run s.toml --engine live --out results/tiny", &["from the sim engine"]);
}

#[test]
fn what_the_live_engine_cannot_do_is_refused_up_front() {
    let desk = Desk::with(ONE_CRASH);
    desk.refused("run s.toml --engine live --jobs 2", &["one trial at a time"]);
    for command in ["run", "check"] {
        desk.refused(&format!("{command} s.toml --engine live --trials 1e7"), &["limit is 24 h"]);
        desk.refused(&format!("{command} s.toml --engine live --set duration=30d"), &["duration"]);
        desk.refused(&format!("{command} s.toml --engine live --set data.chunk=10TB"), &["data."]);
    }
    assert!(!desk.path("results").exists());
}
