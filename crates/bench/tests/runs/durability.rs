//! `lrcsim durability`.

use crate::{Desk, Row};

/// Nine nodes that live a year on average, with repairs of ten days.
const TEXTBOOK: &str = r#"
duration = "10y"
codes = ["rs:k=6,parity=3", "replication:copies=3"]
cluster = { racks = 1, nodes_per_rack = 9, node_bandwidth = "1 Gbit/s" }
data = { stripes = 1, chunk = "1 MB", placement = "fixed" }
repair = { time = "exponential(10d)" }
failures = [{ kind = "crash", every = "exponential(1y)", lasts = "0s" }]
"#;

fn figure(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

#[test]
fn both_methods_give_the_chains_answer_with_nines_to_match() {
    let desk = Desk::with(TEXTBOOK);
    let table = desk.ok("durability s.toml --out a --jobs 1");
    assert!(table.contains("7.3e-2") && table.lines().all(|line| line.chars().count() <= 100));
    let rows = desk.rows("a/durability.csv");
    let methods: Vec<_> = rows.iter().map(|row| (&row["method"][..], &row["status"][..])).collect();
    assert_eq!(methods, [("markov", "solved"), ("rare-event", "converged")].repeat(2));
    // The four-state birth-death chain gives 0.0734476.
    assert!((figure(&rows[0], "loss_probability") - 0.0734476).abs() < 1e-7);
    assert!((figure(&rows[1], "loss_probability") / 0.0734476 - 1.0).abs() < 0.2);
    for row in &rows {
        assert!((figure(row, "nines") + figure(row, "loss_probability").log10()).abs() < 1e-8);
    }
    assert!(desk.read("a/plots/nines-vs-overhead.svg").contains("rs:k=6,parity=3"));

    desk.ok("durability s.toml --out b --jobs 2 --no-plots");
    assert_eq!(desk.read("a/durability.csv"), desk.read("b/durability.csv"));
}

#[test]
fn a_spent_budget_gives_no_figure_and_says_why() {
    let desk = Desk::with(TEXTBOOK);
    let table = desk.ok("durability s.toml --out a --method rare-event --budget 10 --no-plots");
    assert!(table.contains("unseen") && !table.contains("markov"), "{table}");
    for row in desk.rows("a/durability.csv") {
        let cells = ["status", "loss_probability", "nines"].map(|column| &row[column][..]);
        assert_eq!(cells, ["too-little-seen", "", ""]);
    }
}

#[test]
fn a_broken_assumption_is_named_in_the_table_and_the_file() {
    let desk = Desk::with(TEXTBOOK);
    let table = desk.ok("durability s.toml --out a --method markov --set repair.lazy=2 --no-plots");
    assert!(table.contains("not lazy"), "{table}");
    assert!(desk.rows("a/durability.csv").iter().all(|row| row["note"].contains("not lazy")));
}

#[test]
fn a_scenario_without_a_duration_is_refused() {
    let desk =
        Desk::with(&TEXTBOOK.replace("every = \"exponential(1y)\"", "at = \"0s\", count = 1"));
    desk.refused("durability s.toml --set duration= --out a", &["duration", "10y"]);
    assert!(!desk.path("a").exists());
}
