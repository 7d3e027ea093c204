//! `lrcsim durability`.

use crate::{Desk, Row};

/// Nine nodes that live a year on average, with repairs of ten days.
pub const TEXTBOOK: &str = r#"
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

/// Outages hold repairs up, which the chain leaves out.
fn with_outages() -> Desk {
    let outages = r#"{ kind = "outage", every = "exponential(1y)", lasts = "60d" }"#;
    Desk::with(&TEXTBOOK.replace("\"0s\" }]", &format!("\"0s\" }}, {outages}]")))
}

#[test]
fn a_figure_that_leaves_something_out_is_a_bound_everywhere_and_wins_nothing() {
    let desk = with_outages();
    let table = desk.ok("durability s.toml --out a --method markov --min-nines 0.5");
    let table = table.replace('\n', " ");
    assert!(table.contains(">7.3e-2") && table.contains("leaves out outages"), "{table}");
    assert!(table.contains("node crashes and node outages, and no other kind"), "{table}");
    assert!(table.contains("No code here is known to be good for 0.5 nines over 10 y"), "{table}");
    for row in desk.rows("a/durability.csv") {
        assert_eq!([&row["bound"], &row["preferred"]], ["lower", "1"]);
    }
    assert!(desk.read("a/report.html").contains("every figure may understate loss"));
}

#[test]
fn the_search_is_believed_where_the_chain_is_a_bound() {
    let desk = with_outages();
    desk.ok("durability s.toml --out a --budget 3000 --no-plots");
    for pair in desk.rows("a/durability.csv").chunks(2) {
        assert_eq!(
            [&pair[0]["preferred"], &pair[1]["preferred"], &pair[1]["bound"]],
            ["0", "1", ""]
        );
        assert_eq!([&pair[1]["share_failures_0"], &pair[1]["share_failures_1"]], ["1", "0"]);
    }
}

#[test]
fn the_cheapest_code_with_enough_nines_is_named() {
    // The chain gives RS(6,3) 1.13 nines, and three copies 1.71.
    let desk = Desk::with(TEXTBOOK);
    let cheapest = |nines: &str| {
        let command = "durability s.toml --out a --method markov --no-plots --json --min-nines";
        let json: serde_json::Value =
            serde_json::from_str(&desk.ok(&format!("{command} {nines}"))).unwrap();
        assert_eq!(json["durability"][0]["period_s"], 315_360_000);
        json["cheapest"][0]["code"].as_str().map(String::from)
    };
    assert_eq!(cheapest("1").unwrap(), "rs:k=6,parity=3");
    assert_eq!(cheapest("1.5").unwrap(), "replication:copies=3");
    desk.ok("plot a");
    assert!(desk.read("a/report.html").contains("1.5 nines over 10 y is replication:copies=3"));
    assert_eq!(cheapest("2"), None);
}

#[test]
fn a_search_that_ran_out_of_time_is_resumed_to_the_same_figures() {
    let desk = Desk::with(TEXTBOOK);
    let command = "durability s.toml --method rare-event --no-plots --budget 2000 --out";
    assert!(desk.ok(&format!("{command} a --time 1ns")).contains("The time ran out"));
    desk.ok(&format!("{command} a --time 20ms"));
    desk.ok(&format!("{command} a"));
    desk.ok(&format!("{command} b"));
    assert_eq!(desk.read("a/durability.csv"), desk.read("b/durability.csv"));
    assert!(!desk.path("a/journal").exists());
}

#[test]
fn a_scenario_without_a_duration_is_refused() {
    let desk =
        Desk::with(&TEXTBOOK.replace("every = \"exponential(1y)\"", "at = \"0s\", count = 1"));
    desk.refused("durability s.toml --set duration= --out a", &["duration", "10y"]);
    assert!(!desk.path("a").exists());
}
