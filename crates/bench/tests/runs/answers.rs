//! Questions, pairs, labels, bounds and JSON.

use serde_json::Value;

use crate::{Desk, SMALL, number};

/// Every stripe lies on the first nodes, so a crash of node 0 costs each stripe one chunk.
const PAIR: &str = r#"
name = "pair"
question = "Are copies worth it?"
trials = 3
codes = ["rs:k={2,4},parity=2", { spec = "replication:copies=3", label = "today" }]
compare = [["today", "rs:parity=2,k=4"]]
cluster = { racks = 8, nodes_per_rack = 1, node_bandwidth = "1 GB/s" }
data = { size = "4 GB", chunk = "1 GB", placement = "fixed" }
failures = [{ kind = "crash", at = "0s", targets = [0] }]
"#;

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn the_question_comes_first_and_then_the_pair() {
    let desk = Desk::with(PAIR);
    let text = one_line(&desk.run("--set data.stripes=4 --out out --full"));
    // Four chunks are rebuilt, each from one copy or from four helpers.
    for part in [
        "Are copies worth it? With 3 trials",
        "== today against rs:k=4,parity=2 == The first stores 2 times as much.",
        "Its repair traffic is 75% lower",
        "It survives any 2 lost chunks (the same)",
        "Repair traffic 4 GB 16 GB -75%",
        "Locality r 1 4",
        "Unreadable share 0% 0% same",
    ] {
        assert!(text.contains(part), "{part} not in {text}");
    }
    let named = desk.rows("out/summary.csv");
    let named =
        named.iter().map(|row| format!("{} {} {}", row["code"], row["family"], row["label"]));
    assert!(named.eq([
        "rs:k=2,parity=2 rs rs:k=2,parity=2",
        "rs:k=4,parity=2 rs rs:k=4,parity=2",
        "replication:copies=3 replication today",
    ]));
    desk.ok("run out/scenario.toml --no-plots --out again");
    desk.assert_same("out", "again");
}

#[test]
fn other_codes_drop_the_pairs_and_the_unbeaten_lead() {
    let desk = Desk::with(PAIR);
    let text = one_line(&desk.run("--set codes=rs:k={1,2},parity={1,2} --set data.stripes=4"));
    // Two copies read as little as three do, and less than [4,2] at the same overhead.
    let line = "Repair traffic: 8 GB for rs:k=2,parity=1 (1.5x) and 4 GB for rs:k=1,parity=1 (2x).";
    assert!(text.contains(line), "{text}");
}

#[test]
fn labels_and_pairs_that_make_no_sense_are_refused() {
    for (from, to, parts) in [
        (r#"[["today","#, r#"[["todya","#, ["line 6", "did you mean `today`"]),
        (r#"[["today", "rs:parity=2,k=4"]]"#, r#"["today", "x"]"#, ["compare.0", "not a pair"]),
        ("rs:parity=2,k=4", "replication:copies=3", ["compare.0", "against itself"]),
        ("copies=3", "copies={2,3}", ["codes.1", "one label cannot name 2 codes"]),
        (r#"label = "today""#, r#"label = "rs:k=2,parity=2""#, ["codes.1", "names two codes"]),
        ("label =", "lable =", ["unknown key", "`label`"]),
        ("copies=3", "copies=30", ["codes.1", "for today"]),
    ] {
        Desk::with(&PAIR.replace(from, to)).refused("run s.toml", &parts);
    }
}

#[test]
fn json_holds_the_answer_and_the_summary_and_nothing_else() {
    let desk = Desk::with(PAIR);
    let json: Value = serde_json::from_str(&desk.run("--json --set data.stripes=4")).unwrap();
    assert_eq!(json["question"], "Are copies worth it?");
    assert_eq!(json["answer"][0]["heading"], "today against rs:k=4,parity=2");
    let today = &json["summary"][2];
    assert_eq!(today["repair_read_bytes"], 4_000_000_000_u64);
    assert!(today["label"] == "today" && today["first_loss_s"].is_null());
    let shard: Value = serde_json::from_str(&desk.run("--json --shard 0/3")).unwrap();
    assert_eq!(shard["trials"], 3);
}

#[test]
fn swept_quantities_are_numbers_too() {
    let sweep = r#""repair.hedge" = ["never", "2min"], "reads.size" = ["1 kB", "1 KiB"]"#;
    let desk = Desk::with(&SMALL.replace(r#""failures.0.count" = [1, 3]"#, sweep));
    desk.run("--trials 2 --out out");
    for file in ["summary", "trials", "latency"] {
        let rows = desk.rows(&format!("out/{file}.csv"));
        let (first, last) = (&rows[0], &rows[rows.len() - 1]);
        assert_eq!((&first["repair.hedge_s"][..], number(first, "reads.size_bytes")), ("", 1e3));
        assert_eq!(
            (number(last, "repair.hedge_s"), number(last, "reads.size_bytes")),
            (120., 1024.)
        );
    }
    let text = desk.run("--trials 2 --out out");
    assert!(text.contains("MB for rs:k=4") && !text.contains("hedge_s"), "{text}");
}

#[test]
fn a_repair_that_the_end_cuts_short_gives_lower_bounds() {
    // The one lost chunk would take a second to copy, and the trial ends half-way.
    let desk = Desk::with(PAIR);
    let run = "--set codes=replication:copies=2 --set data.stripes=1 --out out --force";
    let text = desk.run(&format!("{run} --set duration=500ms"));
    assert!(text.contains("≥500 ms") && text.contains("still unrepaired"), "{text}");
    let row = &desk.rows("out/summary.csv")[0];
    for column in ["repair_p99_s", "repair_mean_s", "rebuild_s"] {
        assert_eq!(number(row, column), 0.5, "{column}");
        assert!(row["lower_bounds"].contains(column), "{column}");
    }
    assert!(
        text.contains("≥500 MB") && row["lower_bounds"].contains("repair_read_bytes"),
        "{text}"
    );
    assert!(!row["lower_bounds"].contains("cross_site_bytes"));
    assert!(!desk.run(&format!("{run} --set duration=2s")).contains('≥'));
    let row = &desk.rows("out/summary.csv")[0];
    assert_eq!((number(row, "rebuild_s"), &row["lower_bounds"][..]), (1.0, ""));
}

#[test]
fn reads_that_never_finish_are_not_dropped_from_the_percentiles() {
    // A read takes at least a second, so none ends in the half second that they are given.
    let desk = Desk::with(PAIR);
    desk.run("--set failures=[] --set duration=0.5s --set reads.rate=4/s --set reads.size=1GB --trials 30");
    for row in desk.rows("results/pair/summary.csv") {
        assert_eq!(row["reads"], row["reads_unfinished"]);
        assert!((0.4..=0.5).contains(&number(&row, "read_p99_s")), "{row:?}");
        assert!(row["lower_bounds"].contains("read_p50_s read_p99_s"), "{row:?}");
    }
}

#[test]
fn the_report_says_when_the_placement_narrows_repairs() {
    // Three copies on three racks: a lost one can only be rebuilt in its own rack.
    let desk = Desk::with(PAIR);
    let racks =
        "--set cluster.racks=3 --set cluster.nodes_per_rack=3 --set data.placement=rack-aware";
    desk.run(&format!("--set codes=replication:copies=3 {racks} --trials 1 --out out"));
    desk.ok("plot out");
    assert!(desk.read("out/report.html").contains("100% of a crashed node"));
}

#[test]
fn rebalancing_that_has_not_caught_up_is_said() {
    // Node 0 is back at 10 s, and gets one of its four chunks a second.
    let desk = Desk::with(&PAIR.replace("targets = [0]", "targets = [0], lasts = \"10s\""));
    let run = "--set codes=replication:copies=2 --set data.stripes=4 --set repair.rebalance=true \
               --set repair.max_per_node=1 --out out --force";
    let says = |duration| one_line(&desk.run(&format!("{run} --set duration={duration}")));
    assert!(says("10.5s").contains("rebalancing had not caught up"));
    assert!(!says("20s").contains("rebalancing had not caught up"));
}
