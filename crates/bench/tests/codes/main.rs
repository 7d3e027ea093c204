//! `lrcsim code` and `lrcsim find`, as a user runs them.

mod code;
mod find;
mod manual;

use std::path::Path;

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;

/// The exit status, standard output and standard error of a command line without quotes.
fn run_in(folder: &Path, line: &str) -> (i32, String, String) {
    let output = cargo_bin_cmd!("lrcsim")
        .current_dir(folder)
        .args(line.split_whitespace())
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn printed(line: &str) -> String {
    let (status, out, error) = run_in(Path::new("."), line);
    assert_eq!((status, error.as_str()), (0, ""), "{line}");
    out
}

fn json(line: &str) -> Vec<Value> {
    serde_json::from_str(&printed(&format!("{line} --json"))).unwrap()
}

/// With runs of spaces made single, so that a test does not hang on alignment.
fn lines(text: &str) -> Vec<String> {
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

fn assert_prints(line: &str, expected: &[&str]) {
    let text = printed(line);
    assert!(text.lines().all(|line| line.chars().count() <= 100), "{text}");
    for expected in expected {
        assert!(lines(&text).iter().any(|line| line == expected), "no `{expected}` in\n{text}");
    }
}

fn assert_refuses(folder: &Path, line: &str, part: &str) {
    let (status, out, error) = run_in(folder, line);
    assert_eq!((status, out.as_str()), (2, ""), "{line}");
    assert!(error.contains(part), "{line}: {error}");
}
