//! `[vary]` and differences.csv.

use crate::{Desk, SMALL, number};

/// Every stripe lies on the first nodes, and node 0 crashes. A copy is rebuilt from one chunk and
/// Reed-Solomon's from four. With a fixed amount of data, the copies have four times the stripes.
const COPIES: &str = r#"
trials = 3
codes = ["replication:copies=3", "rs:k=2,parity=2", "rs:k=4,parity=2"]
compare = [["replication:copies=3", "rs:k=4,parity=2"]]
cluster = { racks = 8, nodes_per_rack = 1, node_bandwidth = "1 GB/s" }
data = { stripes = 4, chunk = "1 GB", placement = "fixed" }
failures = [{ kind = "crash", at = "0s", targets = [0] }]
[vary]
"data.size" = ["8 GB"]
"repair.wait" = ["1min", "1h"]
"#;

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn each_change_is_made_alone_and_only_for_the_compared_codes() {
    let desk = Desk::with(COPIES);
    assert!(one_line(&desk.ok("check s.toml")).contains("3 x 1 x 3 = 9. [vary] adds 18 more."));
    let text = one_line(&desk.run("--out out"));
    let verdict = "Its repair traffic is 75% lower, which vanishes with data.size = 8 GB; and holds \
                   with repair.wait = 1min (75% lower) and repair.wait = 1h (75% lower).";
    assert!(text.contains(verdict), "{text}");

    let rows = desk.rows("out/summary.csv");
    let cases = rows.iter().map(|row| {
        ["k", "data.size", "repair.wait", "varied", "repair.wait_s"]
            .map(|it| &row[it][..])
            .join("|")
    });
    let expected = "1||0s||0 2||0s||0 4||0s||0 1|8GB|0s|data.size|0 4|8GB|0s|data.size|0 \
        1||1min|repair.wait|60 4||1min|repair.wait|60 1||1h|repair.wait|3600 4||1h|repair.wait|3600";
    assert_eq!(Vec::from_iter(cases.map(|it| it.replace(' ', ""))).join(" "), expected);

    let rows = desk.rows("out/differences.csv");
    let traffic = Vec::from_iter(rows.iter().filter(|row| row["measure"] == "repair_read_bytes"));
    let told = traffic.iter().map(|row| {
        let columns =
            ["varied", "ratio", "difference", "difference_ci95", "verdict", "under_change"];
        columns.map(|it| &row[it][..]).join(" ")
    });
    let as_written = "0.25 -12000000000 0 lower";
    let holds = format!("repair.wait {as_written} holds");
    let expected = [&format!(" {as_written} "), "data.size 1 0 0 same vanishes", &holds, &holds];
    assert_eq!(Vec::from_iter(told), expected);
    assert_eq!(traffic[0]["against"], "rs:k=4,parity=2");

    let table = desk.ok("table out/differences.csv --where measure=repair_read_bytes");
    assert!(table.contains("vanishes") && table.lines().count() == 6, "{table}");
    assert_eq!(desk.ok("table out --where varied=").lines().count(), 5);
    for format in ["svg", "png", "pdf"] {
        desk.ok(&format!("plot out --figure forest-repair-traffic --format {format}"));
    }
    assert!(
        desk.read("out/plots/forest-repair-traffic.svg").contains("Wait before rebuilding: 1h")
    );
}

#[test]
fn a_difference_is_that_of_the_paired_trials_however_the_run_was_split() {
    let pair = "compare = [[\"bent:m=4,weight=high\", \"rs:k=4,parity=2\"]]";
    let desk = Desk::with(&format!("{SMALL}{pair}\nvary = {{ \"repair.choose\" = [\"random\"] }}"));
    desk.run("--out whole");
    for shard in 0..2 {
        desk.run(&format!("--shard {shard}/2 --out shards/{shard}"));
    }
    desk.ok("merge shards/0 shards/1 --no-plots --out merged");
    desk.assert_same("whole", "merged");
    desk.ok("run whole/scenario.toml --no-plots --out again");
    desk.assert_same("whole", "again");

    let is_case =
        |row: &&crate::Row| row["failures.0.count"] == "1" && row["repair.choose"] == "random";
    let trials = desk.rows("whole/trials.csv");
    let bytes =
        Vec::from_iter(trials.iter().filter(is_case).map(|row| number(row, "repair_read_bytes")));
    let gaps = Vec::from_iter((0..6).map(|trial| bytes[trial] - bytes[6 + trial]));
    let mean = gaps.iter().sum::<f64>() / 6.0;
    let error = (gaps.iter().map(|gap| (gap - mean).powi(2)).sum::<f64>() / 30.0).sqrt();
    let rows = desk.rows("whole/differences.csv");
    let row =
        rows.iter().filter(is_case).find(|row| row["measure"] == "repair_read_bytes").unwrap();
    assert!((number(row, "difference") / mean - 1.0).abs() < 1e-9);
    assert!((number(row, "difference_ci95") / (2.570_582 * error) - 1.0).abs() < 1e-5);
    assert!(
        number(row, "ratio_low") < number(row, "ratio")
            && number(row, "ratio") < number(row, "ratio_high")
    );
    assert_eq!(rows[0]["repair.choose"], "least-loaded");
}

#[test]
fn a_difference_that_one_change_brings_out_is_not_said_to_appear_under_all() {
    // For the same data both read as much on average. With as many stripes, the copies read half.
    let desk = Desk::with(
        r#"
        trials = 6
        codes = ["replication:copies=3", "rs:k=2,parity=1"]
        compare = [["replication:copies=3", "rs:k=2,parity=1"]]
        cluster = { racks = 8, nodes_per_rack = 1, node_bandwidth = "1 GB/s" }
        data = { size = "200 GB", chunk = "1 GB", placement = "random" }
        failures = [{ kind = "crash", at = "0s", count = 1 }]
        vary = { "data.stripes" = [200], "repair.wait" = ["1min"] }
        "#,
    );
    let text = one_line(&desk.run("--out out"));
    assert!(text.contains("appears with data.stripes = 200"), "{text}");
    assert!(!text.contains("appears under every change"), "{text}");
}

#[test]
fn one_trial_gives_no_interval_and_settles_nothing() {
    let desk = Desk::with(COPIES);
    assert!(!desk.run("--trials 1 --out out").contains("lower"));
    for row in desk.rows("out/differences.csv") {
        let blanks = ["ratio_low", "ratio_high", "difference_ci95"].map(|column| &row[column][..]);
        assert_eq!((blanks, &row["verdict"][..]), ([""; 3], "unsettled"));
    }
}

#[test]
fn a_bad_key_or_value_is_refused_before_any_trial() {
    for (line, parts) in [
        (r#""repair.chose" = ["random"]"#, ["unknown key", "`choose`"]),
        (r#""repair.choose" = ["randm"]"#, ["line 11", "`random`"]),
        (r#""repair.choose" = "random""#, ["a varied key needs a list", "[..., ...]"]),
        (r#""repair.choose" = []"#, ["repair.choose", "no values"]),
        ("trials = [5]", ["trials", "cannot be varied"]),
        (r#""cluster.racks" = [4]"#, ["rs:k=4,parity=2", "cluster.racks = 4"]),
        (r#""repair.max_hedges" = [2]"#, ["has no effect", "`repair.hedge`"]),
        ("[sweep]\n\"data.stripes\" = [1, 2]", ["data.size", "`data.stripes` is swept"]),
    ] {
        let desk = Desk::with(&format!("{COPIES}{line}"));
        desk.refused("run s.toml --out out", &parts);
        desk.refused("check s.toml", &parts);
        assert!(!desk.path("out").exists());
    }
}

#[test]
fn the_command_line_moves_the_baseline_and_edits_the_changes() {
    let desk = Desk::with(COPIES);
    let check = |settings: &str| desk.expect(0, &format!("check s.toml {settings}"));
    let (text, notes) = check("--set repair.wait=60s");
    assert!(text.contains("adds 12") && notes.contains("leaves out repair.wait = 1min"), "{notes}");
    assert!(check("--set vary.repair.wait=").0.contains("adds 6"));
    assert!(check("--set vary.repair.lazy=[2]").0.contains("adds 24"));
    assert!(check("--set compare=none").0.contains("adds 27"));
    assert!(!check("--set vary=none").0.contains("[vary]"));
}

#[test]
fn durability_says_whether_its_verdict_holds() {
    // While failures are rare, two copies are lost at 2 f^2 T and a [3,2] code at 6 f^2 T, for a
    // failure rate f and a repair time T.
    let desk = Desk::with(
        r#"
        duration = "10y"
        codes = ["replication:copies=2", "rs:k=2,parity=1"]
        compare = [["replication:copies=2", "rs:k=2,parity=1"]]
        cluster = { racks = 8, nodes_per_rack = 1, node_bandwidth = "1 GB/s" }
        data = { stripes = 1, chunk = "1 GB" }
        repair = { time = "exponential(10h)" }
        failures = [{ kind = "crash", afr = "1%", lasts = "1s" }]
        vary = { "repair.time" = ["exponential(1h)"] }
        "#,
    );
    let text = one_line(&desk.ok("durability s.toml --method markov --out out"));
    assert!(text.contains("data loss is 67% lower, which holds with repair.time ="), "{text}");
    let rows = desk.rows("out/differences.csv");
    assert!(
        rows.len() == 2 && rows.iter().all(|row| (3.0 * number(row, "ratio") - 1.0).abs() < 0.01)
    );
    assert!(desk.path("out/plots/forest-loss-probability.svg").is_file());
}
