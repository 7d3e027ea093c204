//! The commands of docs/tutorial.md work, in order, on the files that it has the reader save.

use std::path::Path;

use crate::{Desk, number, outcome};

/// The words of a shell line that quotes with `'` alone.
fn words(line: &str) -> Vec<String> {
    let parts = line.split('\'').enumerate();
    let split = |(at, part): (usize, &str)| match at % 2 {
        0 => part.split_whitespace().map(String::from).collect(),
        _ => vec![part.to_owned()],
    };
    parts.flat_map(split).collect()
}

fn perform(desk: &Desk, line: &str) {
    let (line, file) =
        line.split_once(" > ").map_or((line, None), |(line, file)| (line, Some(file)));
    let words = words(line);
    assert_eq!(words[0], "lrcsim");
    let briefly = match words[1].as_str() {
        "run" => "--trials 2 --no-plots",
        "durability" => "--set trials=2 --time 3s --no-plots",
        "advise" => "--budget 1 --code rs:k=4,m=2 --set data.groups_per_disk=5",
        _ => "",
    };
    let output = desk.command("").args(&words[1..]).args(briefly.split_whitespace()).output();
    let (printed, _) = outcome(0, output.unwrap());
    assert!(!printed.is_empty(), "{line}");
    if let Some(file) = file {
        desk.write(file, printed);
    }
}

#[test]
fn both_jobs_go_through() {
    let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/tutorial.md");
    let (page, desk) = (std::fs::read_to_string(page).unwrap(), Desk::new());
    let parts: Vec<&str> = page.split("```").collect();
    for pair in parts.chunks_exact(2) {
        let (language, text) = pair[1].split_once('\n').unwrap();
        match language {
            "toml" => desk.write(pair[0].rsplit('`').nth(1).unwrap(), text),
            "sh" => text.replace("\\\n", "").lines().for_each(|line| perform(&desk, line)),
            _ => {}
        }
    }
    assert!(desk.read("table.tex").contains("36,6,16"));
    assert!(desk.path("results/paper/plots/rebuild_s-vs-failures_0_count.pdf").is_file());
    // The lines of pandas read these columns.
    let row = &desk.rows("results/paper/summary.csv")[0];
    assert!(number(row, "rebuild_s") > 0.0 && row["label"].starts_with("bent"));
}
