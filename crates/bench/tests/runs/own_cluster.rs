//! Inventories, maps and traces of a real cluster.

use crate::{Desk, number};

/// Six hosts in three racks; `ant` has two disks.
const TREE: &str = "\
ID  CLASS  WEIGHT    TYPE NAME         STATUS  REWEIGHT  PRI-AFF
-1         10.00000  root default
-2          6.00000      rack left
-3          3.00000          host ant
 3    hdd   2.00000              osd.3     up   1.00000  1.00000
 6    hdd   1.00000              osd.6     up   1.00000  1.00000
-4          2.00000          host bee
 0    hdd   2.00000              osd.0     up   1.00000  1.00000
-5          1.00000          host cat
 1    hdd   1.00000              osd.1     up   1.00000  1.00000
-6          3.00000      rack mid
-7          2.00000          host doe
 2    hdd   2.00000              osd.2     up   1.00000  1.00000
-8          1.00000          host eel
 4    hdd   1.00000              osd.4     up   1.00000  1.00000
-9          1.00000      rack right
-10         1.00000          host fox
 5    hdd   1.00000              osd.5     up   1.00000  1.00000
";

/// With two data chunks of 1 MB to a stripe, the groups have 3, 5 (rounded up) and 7 stripes.
const GROUPS: &str = "\
PG   BYTES     STATE         UP         ACTING
2.0   6000000  active+clean  [3,2,5]p3  [3,2,5]p3
2.1   9000000  active+clean  [4,3,5]p4  [4,3,5]p4
2.2  14000000  active+clean  [6,0,2]p6  [6,0,2]p6
";

const SCENARIO: &str = r#"
name = "own"
codes = ["rs:k=2,parity=1"]
cluster = { inventory = "tree.txt", node_bandwidth = "1 Gbit/s" }
data = { map = "groups.txt", chunk = "1 MB" }
failures = [{ kind = "crash", at = "0s", targets = ["osd.3"] }]
"#;

fn desk() -> Desk {
    let desk = Desk::with(SCENARIO);
    desk.write("tree.txt", TREE);
    desk.write("groups.txt", GROUPS);
    desk
}

fn measure(desk: &Desk, arguments: &str, column: &str) -> f64 {
    desk.run(&format!("--out o --force {arguments}"));
    number(&desk.rows("o/summary.csv")[0], column)
}

#[test]
fn a_named_crash_reads_what_the_map_says() {
    let desk = desk();
    // Two helpers for each of the 3 + 5 stripes on osd.3, and of the 7 more on its host.
    assert_eq!(measure(&desk, "", "repair_read_bytes"), 16e6);
    assert_eq!(measure(&desk, "--set failures.0.targets=ant", "repair_read_bytes"), 30e6);
    // Only the last group has two chunks in that rack.
    assert_eq!(measure(&desk, "--set failures.0.targets=left", "stripes_lost"), 7.0);
}

#[test]
fn the_result_folder_reruns_without_the_listings() {
    let desk = desk();
    desk.run("--out first --set cluster.inventory.where.class=hdd");
    desk.write("tree.txt", "");
    desk.write("groups.txt", "");
    desk.ok("run first/scenario.toml --no-plots --out second");
    desk.assert_same("first", "second");
}

#[test]
fn what_does_not_fit_the_listings_is_refused() {
    let desk = desk();
    for (setting, parts) in [
        ("codes=rs:k=4,parity=2", &["6 chunks", "3 disks"][..]),
        ("failures.0.targets=bea", &["no node `bea`", "did you mean `bee`"]),
        ("failures.0.scope=node", &["scope = \"disk\""]),
        ("failures.0.targets=[3] --set failures.0.scope=disk", &["may mean `osd.3`"]),
    ] {
        desk.refused(&format!("check s.toml --set {setting}"), parts);
    }
    desk.write("s.toml", SCENARIO.replace("inventory =", "racks = 3, inventory ="));
    desk.refused("check s.toml", &["cluster.racks", "contradicts `inventory`"]);
}

#[test]
fn a_trace_with_the_inventorys_names_strikes_those_units() {
    let desk = desk();
    let trace = "--set failures.0.trace=t.csv --trials 5";
    for (rows, read) in [
        ("node,start,end\nOSD.3,0,9\n", 16e6),
        ("host,start,end\nant.example.org,0,9\n", 30e6),
        ("host,osd,start,end\nant,6,0,9\n", 14e6),
    ] {
        desk.write("t.csv", rows);
        assert_eq!(measure(&desk, trace, "repair_read_bytes"), read, "{rows}");
    }
    desk.write("t.csv", "host,start,end\nbee,0,9\nyak,0,9\n");
    desk.refused(
        &format!("check s.toml {trace}"),
        &["lacks 1 of the 2 units", "yak", "deal = false"],
    );
    assert_eq!(
        measure(&desk, &format!("{trace} --set failures.0.trace.deal=false"), "repair_read_bytes"),
        14e6
    );
}

#[test]
fn a_racks_power_cut_stays_in_one_rack_or_is_warned_of() {
    let desk = Desk::with(
        r#"
        trials = 4
        codes = ["rs:k=4,parity=1"]
        cluster = { racks = 6, nodes_per_rack = 4, node_bandwidth = "1 Gbit/s" }
        data = { stripes = 40, chunk = "1 kB" }
        failures = [{ kind = "crash", trace = "t.csv" }]
        "#,
    );
    desk.write("t.csv", "Host,Rack,Opened,Resolved\na,7,1h,2h\nb,7,1h,2h\nc,7,1h,2h\nd,7,1h,2h\n");
    assert_eq!(measure(&desk, "", "stripes_lost"), 0.0);
    assert!(!desk.read("o/run.json").contains("scatters"));

    let (_, errors) =
        desk.expect(0, "run s.toml --no-plots --out p --set failures.0.trace.columns.rack=none");
    assert!(errors.contains("warning: t.csv: 4 units fail within"), "{errors}");
    assert!(errors.contains("passed over: Rack") && desk.read("p/run.json").contains("scatters"));
    assert!(number(&desk.rows("p/summary.csv")[0], "stripes_lost") > 0.0);
}

#[test]
fn an_lrc_on_cephs_map_is_told_of_cephs_order() {
    let desk = desk();
    desk.write(
        "groups.txt",
        "PG BYTES STATE UP ACTING\n2.0 6000000 active [3,2,5,0,1] [3,2,5,0,1]\n",
    );
    let notes = |code: &str| {
        let (out, errors) = desk.expect(0, &format!("check s.toml --set codes={code}"));
        out + &errors
    };
    assert!(notes("azure-lrc:k=2,local=2,global=1").contains("interleaves data and parities"));
    assert!(!notes("rs:k=3,parity=2").contains("interleaves"));
}

#[test]
fn doubts_about_the_files_reach_the_report() {
    let desk = desk();
    let row = |osd| {
        format!(
            "-{0} 1.00000 - 4 TiB host h{osd}\n{osd} 1.00000 1.00000 4 TiB osd.{osd}\n",
            osd + 2
        )
    };
    let rows: String = (0..7).map(row).collect();
    desk.write(
        "tree.txt",
        format!("ID WEIGHT REWEIGHT SIZE TYPE NAME\n-1 7.00000 - 28 TiB root r\n{rows}"),
    );
    desk.write("t.csv", "node,start,end\na,1h,2h\nb,3h,4h\nc,5h,6h\nd,7h,8h\n");
    let (_, errors) = desk.expect(0, "run s.toml --out o --set failures.0.trace=t.csv");
    for doubt in ["whose weight is not their size", "every node in it fails"] {
        assert!(errors.contains(doubt) && desk.read("o/report.html").contains(doubt), "{errors}");
    }
}
