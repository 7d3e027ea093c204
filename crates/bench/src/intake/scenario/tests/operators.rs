//! `from`, and the values that only operators' keys take.

use std::time::Duration;

use lrcsim_cluster::{Distribution, FailureKind, MinSize, Repair};

use super::{BASE, assert_refused, load_files, load_text};

const RATES: &str = r#"[[failures]]
kind = "outage"
at = "2s"
count = 1
[[failures]]
from = "deeper.toml"
"#;
const DEEPER: &str = "[[failures]]\nkind = \"corruption\"\nat = \"3s\"\ncount = 1\n";

#[test]
fn from_stands_for_another_files_failures() {
    let load = |table: &str, sets: &[&str]| {
        let text = format!("{BASE}[[failures]]\n{table}\n");
        let files = [
            ("s.toml", &*text),
            ("c/rates.toml", RATES),
            ("c/deeper.toml", DEEPER),
            ("empty.toml", "seed = 2"),
        ];
        load_files(&files, sets)
    };
    let from = "from = \"c/rates.toml\"";
    let scenario = load(from, &["failures.2.kind=crash"]).unwrap();
    let kinds = scenario.points[0].config.failures.iter().map(|failure| failure.kind);
    assert!(kinds.eq([FailureKind::Crash, FailureKind::Outage, FailureKind::Crash]));
    let again = load_text(&scenario.resolved, &[]).unwrap();
    assert_eq!(again.points[0].config, scenario.points[0].config);

    assert_refused(load(&format!("{from}\nlasts = \"1h\""), &[]), &["failures.1.lasts", "`from`"]);
    assert_refused(load("from = \"nowhere.toml\"", &[]), &["failures.1.from", "no file"]);
    assert_refused(load("from = \"empty.toml\"", &[]), &["no [[failures]]"]);
    assert_refused(load("from = \"s.toml\"", &[]), &["cycle"]);
    assert_refused(load(from, &[r#"sweep.failures.0.from=["a", "b"]"#]), &["cannot be swept"]);
}

#[test]
fn never_forever_k_and_location_are_read() {
    let config = |sets: &[&str]| load_text(BASE, sets).unwrap().points.remove(0).config;
    assert_eq!(config(&["repair.wait=never"]).repair.wait, Repair::NEVER);
    assert_refused(load_text(BASE, &["repair.wait=none"]), &["\"0s\" or \"never\""]);
    for (text, size) in
        [("5", MinSize::Chunks(5)), ("k", MinSize::AboveK(0)), ("K + 1", MinSize::AboveK(1))]
    {
        assert_eq!(config(&[&format!("data.min_size={text}")]).data.min_size, Some(size));
    }
    assert_refused(load_text(BASE, &["data.min_size=k-1"]), &["data.min_size", "k+1"]);

    let wearing = ["duration=1y", "failures.0.afr=2%", "failures.0.lasts=forever"];
    assert_eq!(config(&wearing).failures[0].lasts, None);
    assert_refused(load_text(BASE, &wearing[..2]), &["failures.0.lasts", "forever"]);

    let [location, scale] = [6, 12].map(Duration::from_secs);
    for (text, shape) in
        [("weibull(12s, 2, location=6s)", 2.0), ("exponential(12s, location=6s)", 1.0)]
    {
        let time = config(&[&format!("repair.time={text}")]).repair.time;
        assert_eq!(time, Some(Distribution::ShiftedWeibull { location, scale, shape }));
    }
    assert_refused(load_text(BASE, &["repair.time=exponential(1h, 2h)"]), &["location=..."]);
}

#[test]
fn operators_keys_without_effect_name_the_key_that_takes_it_away() {
    let reads = ["reads.rate=1/s", "reads.size=1MB", "reads.nearest=true"];
    assert_refused(load_text(BASE, &reads), &["reads.nearest", "cluster.sites"]);
    assert_refused(
        load_text(BASE, &["cluster.full_ratio=90%"]),
        &["full_ratio", "cluster.disk_size"],
    );
    let stays = ["repair.destination=replacement", "repair.rebalance=true"];
    assert_refused(load_text(BASE, &stays), &["repair.rebalance", "repair.destination"]);
}
