//! Ctrl-C, SIGKILL, a full disk and little memory.
#![cfg(target_os = "linux")]

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::{Desk, SMALL, files_in, outcome};

const RUN: &str = "run s.toml --no-plots --events --trials 60";

fn signal(child: &Child, name: &str) {
    let sent = Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status();
    assert!(sent.unwrap().success());
}

/// A run that has saved some trials and cannot finish: its log fills a pipe that nobody reads.
fn stalled_run(desk: &Desk) -> Child {
    let saved = || desk.path("out/journal/trials.bin").metadata().map_or(0, |file| file.len());
    let (before, started) = (saved(), Instant::now());
    let mut command = desk.command(&format!("{RUN} --out out --jobs 1 -vv"));
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while saved() <= before {
        assert!(started.elapsed() < Duration::from_secs(60), "no trial was saved");
        std::thread::sleep(Duration::from_millis(2));
    }
    child
}

fn limited(desk: &Desk, status: i32, limit: &str, line: &str) -> String {
    let script = format!("trap '' XFSZ; ulimit {limit}; exec \"$0\" {line}");
    let mut command = Command::new("bash");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_lrcsim")]).current_dir(desk.path(""));
    outcome(status, command.output().unwrap()).1
}

#[track_caller]
fn assert_resumes_to_an_unbroken_run(desk: &Desk, note: &str) {
    assert!(!desk.path("out/summary.csv").exists());
    let (_, notes) = desk.expect(0, &format!("{RUN} --out out"));
    assert!(notes.contains(note), "{notes}");
    desk.ok(&format!("{RUN} --out unbroken"));
    desk.assert_same("unbroken", "out");
}

#[test]
fn after_ctrl_c_and_then_sigkill_the_same_command_resumes() {
    let desk = Desk::with(SMALL);
    let child = stalled_run(&desk);
    desk.refused(&format!("{RUN} --out out --force"), &["another lrcsim is writing"]);
    signal(&child, "INT");
    let (_, errors) = outcome(1, child.wait_with_output().unwrap());
    assert!(errors.contains("interrupted with") && errors.contains("resumes"));

    let mut child = stalled_run(&desk);
    signal(&child, "KILL");
    child.wait().unwrap();
    desk.refused(
        &format!("{} --out out", RUN.replace("--events", "")),
        &["add --events to resume"],
    );
    assert_resumes_to_an_unbroken_run(&desk, "resuming");
}

/// A limit on file size tears a write just as a full disk does.
#[test]
fn a_full_disk_at_any_stage_loses_no_saved_trial_and_leaves_no_torn_file() {
    let desk = Desk::with(SMALL);
    desk.ok(&format!("{RUN} --out whole"));
    let whole = files_in(&desk.path("whole"));
    for kibibytes in [0, 20, 60, 150] {
        let errors = limited(&desk, 1, &format!("-f {kibibytes}"), &format!("{RUN} --out out"));
        assert!(errors.contains("cannot write"), "{errors}");
        for (name, bytes) in files_in(&desk.path("out")) {
            assert!(
                name.starts_with("journal") || whole.get(&name) == Some(&bytes),
                "{}",
                name.display()
            );
        }
    }
    assert_resumes_to_an_unbroken_run(&desk, "resuming");
}

#[test]
fn a_damaged_journal_is_redone_from_the_damage_on() {
    let desk = Desk::with(SMALL);
    // A folder in its way stops the run at the very end, with every trial saved.
    desk.ok("run s.toml --no-plots --trials 60 --out out");
    std::fs::remove_file(desk.path("out/summary.csv")).unwrap();
    std::fs::create_dir(desk.path("out/summary.csv")).unwrap();
    assert!(desk.expect(1, &format!("{RUN} --out out")).1.contains("all trials are saved"));
    std::fs::remove_dir(desk.path("out/summary.csv")).unwrap();

    let mut journal = std::fs::read(desk.path("out/journal/trials.bin")).unwrap();
    let middle = journal.len() / 2;
    journal[middle] ^= 1;
    desk.write("out/journal/trials.bin", journal);
    assert_resumes_to_an_unbroken_run(&desk, "resuming");
}

#[test]
fn another_builds_trials_are_not_resumed() {
    let desk = Desk::with(SMALL);
    desk.run("--shard 0/1 --out out");
    assert!(
        desk.expect(0, "run s.toml --shard 0/1 --out out")
            .1
            .contains("24 of 24 trials are already saved")
    );
    desk.write("out/journal/plan.json", desk.read("out/journal/plan.json").replace('+', "+0"));
    let (_, notes) = desk.expect(0, "run s.toml --shard 0/1 --out out");
    assert!(notes.contains("another build") && !notes.contains("resuming"), "{notes}");
}

#[test]
fn jobs_back_off_and_a_trial_that_cannot_fit_is_refused() {
    let desk = Desk::with(SMALL);
    let notes = limited(&desk, 0, "-v 2000000", "run s.toml --no-plots --trials 1 --jobs 1000");
    assert!(notes.contains("at a time, not 1000"), "{notes}");
    let errors = limited(&desk, 2, "-v 2000000", "run s.toml --out huge --set data.stripes=9e7");
    assert!(errors.contains("one trial needs about"), "{errors}");
    assert!(!desk.path("huge").exists());
}
