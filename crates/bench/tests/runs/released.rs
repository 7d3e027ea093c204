//! What the releases left unfinished.

use std::path::Path;

use crate::{Desk, files_in};

/// Two shards, and what that release merged them to. Never regenerate them.
fn kept(folder: &str) -> Desk {
    let desk = Desk::new();
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/runs").join(folder);
    for (name, bytes) in files_in(&fixture) {
        desk.write(name.to_str().unwrap(), bytes);
    }
    desk
}

#[test]
fn its_shards_merge_to_the_same_figures() {
    let desk = kept("format-1-shards");
    desk.ok("merge 0 1 --no-plots --out merged");
    for file in ["summary.csv", "trials.csv", "repairs.csv"] {
        let (old, new) = (desk.rows(file), desk.rows(&format!("merged/{file}")));
        assert!(!old.is_empty() && old.len() == new.len());
        for (old, new) in old.iter().zip(&new) {
            for (column, value) in old {
                let is_percentile_interval = column.contains("_p5") || column.contains("_p9");
                let is_unknown = is_percentile_interval && column.ends_with("_ci95");
                assert_eq!(new[column], if is_unknown { "" } else { value }, "{column}");
            }
        }
    }
    assert_eq!(desk.rows("merged/summary.csv")[0]["unreadable_share"], "");
}

#[test]
fn its_interrupted_run_is_finished_without_mixing_the_versions() {
    let desk = kept("format-1-shards");
    let journal = std::fs::read(desk.path("0/journal/trials.bin")).unwrap();
    desk.write("0/journal/trials.bin", &journal[..journal.len() - 1]);
    desk.refused("merge 0 1 --out merged", &["shard 0/2 in 0 is unfinished"]);
    let (_, notes) = desk.expect(0, "run 0/scenario.toml --events --shard 0/2 --out 0");
    assert!(notes.contains("another build"), "{notes}");
    desk.refused("merge 0 1 --out merged", &["lrcsim 0.1.0+"]);
    desk.ok("run 1/scenario.toml --events --shard 1/2 --out 1");
    desk.ok("merge 0 1 --no-plots --out merged");
    assert_eq!(desk.rows("merged/trials.csv").len(), 5);
}

#[test]
fn the_second_releases_shards_merge_to_the_same_lines_with_blanks_after_them() {
    let desk = kept("format-1-second-shards");
    desk.ok("merge 0 1 --no-plots --out merged");
    for file in ["summary.csv", "trials.csv", "repairs.csv"] {
        let [old, new] = [file, &format!("merged/{file}")]
            .map(|file| std::fs::read_to_string(desk.path(file)).unwrap());
        assert_eq!(old.lines().count(), new.lines().count());
        assert!(
            new.starts_with(old.lines().next().unwrap()),
            "{file} has a new column among the old"
        );
        for (old, new) in old.lines().zip(new.lines()).skip(1) {
            assert_eq!(old.trim_end_matches(','), new.trim_end_matches(','));
        }
    }
}
