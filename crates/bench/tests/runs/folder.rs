//! Whose folder it is.

use crate::{Desk, SMALL, files_in};

#[test]
fn a_finished_scenario_runs_again_into_its_own_folder() {
    let desk = Desk::with(SMALL);
    desk.run("--out out");
    desk.write("out/notes.txt", "mine");
    let before = files_in(&desk.path("out"));
    desk.write("s.toml", format!("# A comment changes nothing.\n{SMALL}"));
    desk.run("--out out");
    desk.ok("run out/scenario.toml --no-plots --out out");
    assert!(files_in(&desk.path("out")) == before);
}

#[test]
fn other_results_are_kept_unless_forced() {
    let desk = Desk::with(SMALL);
    desk.run("--out out --events");
    let before = files_in(&desk.path("out"));
    for (change, held) in [
        ("--seed 2", "seed 1"),
        ("--trials 2", "trials = 6"),
        ("--set repair.wait=1s", "other settings"),
        ("--set name=other", "another scenario"),
        ("--shard 0/2", "a whole run"),
    ] {
        desk.refused(&format!("run s.toml --out out {change}"), &[held, "--force"]);
    }
    assert!(files_in(&desk.path("out")) == before);

    desk.write("out/notes.txt", "mine");
    desk.run("--out out --seed 2 --force");
    assert_eq!(desk.read("out/notes.txt"), "mine");
    assert!(!desk.path("out/repairs.csv").exists(), "the old seed's repairs stayed");
}

#[test]
fn a_changed_trace_or_an_edited_copy_is_another_scenario() {
    let desk = Desk::with(SMALL);
    let run = "run s.toml --no-plots --out out --set failures.0.trace.file=t.csv";
    desk.write("t.csv", "node,start,end\na,2s,30s\n");
    desk.ok(run);
    desk.write("t.csv", "node,start,end\na,2s,31s\n");
    desk.refused(run, &["input files"]);
    desk.write("out/scenario.toml", desk.read("out/scenario.toml").replace("60s", "61s"));
    desk.refused("run out/scenario.toml --out out", &["other settings"]);
}

#[test]
fn a_folder_of_other_files_is_left_untouched() {
    let desk = Desk::with(SMALL);
    desk.write("thesis/summary.csv", "mine");
    desk.refused("run s.toml --out thesis", &["summary.csv", "--force"]);
    assert_eq!(files_in(&desk.path("thesis")).len(), 1);
    desk.refused("run s.toml --out s.toml --force", &["s.toml", "folder"]);
    desk.write("scenario.toml", SMALL);
    desk.refused("run scenario.toml --out . --force", &["overwrite the scenario.toml"]);
}

#[test]
fn init_keeps_what_the_user_wrote() {
    let desk = Desk::new();
    desk.write("scenarios/bent-vs-anticode.toml", "mine");
    assert!(desk.ok("init").contains("kept  scenarios/bent-vs-anticode.toml, which differs"));
    assert_eq!(desk.read("scenarios/bent-vs-anticode.toml"), "mine");
    desk.refused("init rack-outge", &["mean `rack-outage`"]);
}
