//! scripts/slurm-sweep.sh, with stand-ins for Slurm. scripts/slurm-try.sh uses a real one.
#![cfg(target_os = "linux")]

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::{Desk, SMALL, outcome};

/// Notes its options, and runs the job at once on a node of three CPUs.
const SBATCH: &str = r#"#!/usr/bin/env bash
options=
while [[ $1 != /dev/stdin ]]; do options+=" $1" && shift; done
echo "$options" >>submitted
export SLURM_ARRAY_TASK_ID=0 SLURM_CPUS_ON_NODE=1
[[ $options != *--exclusive* ]] || SLURM_CPUS_ON_NODE=3
bash "$@" >>log 2>&1 && echo 7
"#;

#[test]
fn under_exclusive_a_shard_uses_the_whole_node_and_the_merge_takes_none() {
    let desk = Desk::with(SMALL);
    for (name, script) in [("bin/sbatch", SBATCH), ("bin/scontrol", "#!/bin/sh\n")] {
        desk.write(name, script);
        std::fs::set_permissions(desk.path(name), PermissionsExt::from_mode(0o755)).unwrap();
    }
    let path = format!("{}:{}", desk.path("bin").display(), std::env::var("PATH").unwrap());
    let mut command = Command::new("bash");
    command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/../../scripts/slurm-sweep.sh"));
    command.args("s.toml 1 out --trials 1 --no-plots -v".split(' ')).current_dir(desk.path(""));
    command.env("PATH", path).env("LRCSIM", env!("CARGO_BIN_EXE_lrcsim")).env_remove("RUST_LOG");
    outcome(0, command.env("SLURM_OPTIONS", "--exclusive --time=1").output().unwrap());

    assert!(desk.read("log").contains("running jobs=3"), "{}", desk.read("log"));
    let submitted = desk.read("submitted");
    let has = |option| Vec::from_iter(submitted.lines().map(|job| job.contains(option)));
    assert_eq!([has("--exclusive"), has("--time=1")], [[true, false], [true, true]]);
    assert_eq!(desk.rows("out/summary.csv").len(), 4);
}
