//! One stripe of 100 MB chunks on 100 MB/s links, so that each answer can be worked out on paper.

use crate::{Desk, Row, number};

const FLAT: &str = "racks = 1, nodes_per_rack = 40";
const BENT: &str = "bent:m=4,weight=high";
const RS: &str = "rs:k=10,parity=4";

fn summary(code: &str, cluster: &str, rest: &str) -> Row {
    let desk = Desk::with(&format!(
        "codes = [\"{code}\"]
         cluster = {{ {cluster}, node_bandwidth = \"100 MB/s\" }}
         data = {{ stripes = 1, chunk = \"100 MB\", placement = \"fixed\" }}
         {rest}"
    ));
    desk.run("--out out");
    desk.rows("out/summary.csv").remove(0)
}

fn crash(targets: &str) -> String {
    format!("failures = [{{ kind = \"crash\", at = \"0s\", targets = [{targets}] }}]")
}

#[track_caller]
fn assert_figures(row: &Row, expected: &[(&str, f64)]) {
    for &(column, value) in expected {
        let found = number(row, column);
        assert!(
            (found - value).abs() <= 1e-6 * value,
            "{}: {column} is {found}, not {value}",
            row["code"]
        );
    }
}

#[test]
fn a_repair_takes_the_detection_time_and_a_second_for_each_helper() {
    let rest = r#"repair.detect = "5s"
                  failures = [{ kind = "crash", at = "10s", targets = [0] }]"#;
    for (code, helpers) in [
        ("replication:copies=3", 1.0),
        (BENT, 2.0),
        ("anticode:m=5,s=3", 2.0),
        ("d7:q=256,groups=6", 2.0),
        ("augmented-simplex:m=5", 3.0),
        ("azure-lrc:k=12,local=2,global=2", 6.0),
        (RS, 10.0),
    ] {
        let expected = [
            ("repair_read_bytes", helpers * 1e8),
            ("reads_per_repair", helpers),
            ("repair_max_s", 5.0 + helpers),
            ("service_p50_s", helpers),
            ("repairs_verified", 1.0),
        ];
        assert_figures(&summary(code, FLAT, rest), &expected);
    }
}

#[test]
fn half_a_copy_is_wasted_when_its_helper_goes_away() {
    let rest = r#"repair = { wait = "60s", choose = "first" }
                  failures = [{ kind = "crash", at = "0s", targets = [0] },
                              { kind = "outage", at = "60.5s", targets = [1], lasts = "30s" }]"#;
    let expected = [
        ("chunks_repaired", 1.0),
        ("repair_max_s", 61.5),
        ("wasted_bytes", 5e7),
        ("repair_read_bytes", 1.5e8),
    ];
    assert_figures(&summary("replication:copies=3", FLAT, rest), &expected);
}

#[test]
fn an_outage_within_the_wait_costs_nothing_and_has_no_repair_time() {
    let rest = r#"repair.wait = "15min"
                  failures = [{ kind = "outage", at = "1s", targets = [0], lasts = "10min" }]"#;
    let row = summary(BENT, FLAT, rest);
    assert_figures(&row, &[("chunks_repaired", 0.0), ("repair_read_bytes", 0.0)]);
    for unknown in ["repair_p50_s", "recovery_s", "reads_per_repair", "repair_read_bytes_ci95"] {
        assert_eq!(row[unknown], "", "{unknown}");
    }
}

#[test]
fn two_decoded_chunks_cost_one_read_and_one_forwarding() {
    let expected = [
        ("chunks_repaired", 2.0),
        ("repair_read_bytes", 1e9),
        ("network_bytes", 1.1e9),
        ("recovery_s", 11.0),
    ];
    assert_figures(&summary(RS, FLAT, &crash("0, 1")), &expected);
}

#[test]
fn four_crashes_beat_three_parities_but_not_four_disjoint_pairs() {
    let four = crash("0, 1, 2, 3");
    assert_figures(
        &summary("rs:k=6,parity=3", FLAT, &four),
        &[("stripes_lost", 1.0), ("loss_probability", 1.0)],
    );
    let expected = [("stripes_lost", 0.0), ("repairs_local", 4.0), ("repair_read_bytes", 8e8)];
    assert_figures(&summary("anticode:m=4,s=3", FLAT, &four), &expected);
}

#[test]
fn an_uplink_of_half_the_speed_doubles_the_time() {
    let cluster = r#"racks = 12, nodes_per_rack = 1, rack_bandwidth = "50 MB/s""#;
    let row = summary("rs:k=4,parity=2", cluster, &crash("0"));
    assert_figures(&row, &[("repair_max_s", 8.0), ("cross_rack_bytes", 4e8)]);
}

#[test]
fn a_slow_disk_adds_its_four_seconds_of_writing_to_the_slower_of_disk_and_link() {
    let cluster = format!("{FLAT}, disk_bandwidth = \"25 MB/s\"");
    for (code, reading) in [(BENT, 4.0), (RS, 10.0)] {
        assert_figures(&summary(code, &cluster, &crash("0")), &[("repair_max_s", reading + 4.0)]);
    }
}

/// Nine chunks fail once a year each and are rebuilt in ten days each; the fourth away is fatal.
#[test]
fn ten_years_of_textbook_failures_match_the_markov_chain() {
    let rest = r#"trials = 20_000
                  duration = "10y"
                  repair.time = "exponential(10d)"
                  failures = [{ kind = "crash", every = "exponential(1y)", lasts = "0s" }]"#;
    let row = summary("rs:k=6,parity=3", "racks = 1, nodes_per_rack = 9", rest);
    let exact = 0.073_447_6_f64;
    let deviation = (exact * (1.0 - exact) / 20_000.0).sqrt();
    assert!((number(&row, "loss_probability") - exact).abs() < 3.5 * deviation);
    let width = number(&row, "loss_ci_high") - number(&row, "loss_ci_low");
    assert!((width / (2.0 * 1.96 * deviation) - 1.0).abs() < 0.05);
}
