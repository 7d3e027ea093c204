//! `advise`, on clusters small enough to work out by hand.

use std::io::Write;
use std::process::Stdio;

use crate::{Desk, Row, number, outcome};

/// What `ceph osd tree` prints for hosts with so many disks of this class and of 1 TiB.
fn tree(disks_of_hosts: &[usize], class: &str) -> String {
    let all: usize = disks_of_hosts.iter().sum();
    let mut text = format!(
        "ID  CLASS  WEIGHT   TYPE NAME       STATUS  REWEIGHT  PRI-AFF\n -1  {all:>14}  root default\n"
    );
    let mut osds = 0..;
    for (host, &disks) in disks_of_hosts.iter().enumerate() {
        text += &format!("{:>3}  {disks:>14}      host h{host}\n", -2 - host as i32);
        for osd in osds.by_ref().take(disks) {
            text += &format!(
                "{osd:>3}  {class:>5}  1.00000          osd.{osd}  up  1.00000  1.00000\n"
            );
        }
    }
    text
}

/// The rows of advice.csv, for a listing of such hosts with few groups.
fn advise(desk: &Desk, disks_of_hosts: &[usize], arguments: &str) -> Vec<Row> {
    desk.write("tree.txt", tree(disks_of_hosts, "hdd"));
    desk.ok(&format!("advise --inventory tree.txt --budget 1 --out o --force {arguments}"));
    desk.rows("o/advice.csv")
}

fn survives(row: &Row) -> [f64; 4] {
    ["disks", "nodes", "racks", "sites"].map(|units| number(row, &format!("survives_{units}")))
}

const FEW: &str = "--set data.groups_per_disk=10";

#[test]
fn five_hosts_must_hold_what_six_held() {
    let arguments =
        format!("--set cluster.full_ratio=90% --code rs:k=3,m=2 --code rs:k=4,m=2 {FEW}");
    let [narrow, wide] = &advise(&Desk::new(), &[12; 6], &arguments)[..] else { panic!() };
    assert!((number(narrow, "safe_fill") - 0.75).abs() < 1e-9, "{narrow:?}");
    assert!(number(narrow, "rebuild_node_s") > number(narrow, "rebuild_disk_s"));
    assert_eq!([&wide["safe_fill"], &wide["rebuild_node_s"], &wide["rebuild_rack_s"]], [""; 3]);
    assert!(number(wide, "rebuild_disk_s") > 0.0 && wide["note"].contains("no room"), "{wide:?}");
    assert_eq!(survives(wide), [2.0, 2.0, 0.0, 0.0]);
}

#[test]
fn a_large_host_holds_only_one_copy_of_each_stripe() {
    // Without one host of 8, the two of 2 hold one copy between them, and the other of 8 the second.
    let rows = advise(&Desk::new(), &[8, 8, 2, 2], &format!("--code replication:copies=2 {FEW}"));
    assert!((number(&rows[0], "safe_fill") - 8.0 / 20.0).abs() < 1e-6, "{rows:?}");
}

#[test]
fn eleven_chunks_on_six_hosts_fit_only_two_to_a_host() {
    let (desk, codes) = (Desk::new(), format!("--system ceph --code rs:k=8,m=3 {FEW}"));
    let refused = &advise(&desk, &[4; 6], &codes)[0];
    assert!(refused["note"].contains("chunks_per_domain") && refused["nines"].is_empty());
    let rows = advise(&desk, &[4; 6], &format!("{codes} --set data.chunks_per_domain=2"));
    assert_eq!(survives(&rows[0]), [3.0, 1.0, 0.0, 0.0]);
}

#[test]
fn what_an_lrc_survives_depends_on_which_chunks_lie_together() {
    // The code is 0, 1, 2, 3, 0+1, 2+3 and one global parity, so it loses data with chunks 0, 1 and
    // their sum, but not with 0, 2 and the global one.
    let desk = Desk::with(
        r#"
        codes = ["azure-lrc:k=4,local=2,global=1"]
        cluster = { racks = 3, nodes_per_rack = 3, node_bandwidth = "1 Gbit/s" }
        data = { map = "map.csv", chunk = "1 MB" }
        "#,
    );
    for (disks, racks) in [("0 1 3 4 2 6 7", 0.0), ("0 3 1 4 6 7 2", 1.0)] {
        desk.write("map.csv", format!("bytes,disks\n4 MB,{disks}\n"));
        desk.ok("advise s.toml --budget 1 --out o --force");
        assert_eq!(survives(&desk.rows("o/advice.csv")[0]), [2.0, 2.0, racks, 0.0], "{disks}");
    }
}

#[test]
fn a_whole_scenario_keeps_its_links_and_its_failures() {
    let desk = Desk::with(
        r#"
        duration = "1y"
        codes = ["replication:copies=2"]
        cluster = { racks = 1, nodes_per_rack = 3, node_bandwidth = "1 MB/s" }
        data = { map = "map.csv", chunk = "1 MB" }
        failures = [{ kind = "crash", afr = "50%", lasts = "1h" }]
        "#,
    );
    desk.write("map.csv", "bytes,disks\n500 MB,0 1\n");
    desk.ok("advise s.toml --budget 300 --out o");
    let row = &desk.rows("o/advice.csv")[0];
    assert!((number(row, "rebuild_node_s") - 500.0).abs() < 0.1, "{row:?}");
    // Either of two copies fails, and then the other within 500 s.
    let rate = 2_f64.ln();
    let nines = -(2.0 * rate * rate * 500.0 / (365.0 * 86_400.0)).log10();
    assert!((number(row, "nines") - nines).abs() < 0.35, "{nines}: {row:?}");
}

#[test]
fn minio_rebuilds_a_disk_of_a_set_onto_its_replacement() {
    let desk = Desk::new();
    let rows = advise(&desk, &[4; 3], "--system minio --set cluster.disk_iops=1e9");
    let codes = Vec::from_iter(rows.iter().map(|row| row["code"].as_str()));
    assert_eq!(codes, ["rs:k=10,m=2", "rs:k=9,m=3", "rs:k=8,m=4", "rs:k=6,m=6"]);
    assert_eq!(survives(&rows[2]), [4.0, 1.0, 0.0, 0.0]);
    // 70% of 1 TiB at 150 MiB/s.
    let seconds = 0.7 * 1024.0 * 1024.0 / 150.0;
    assert!((number(&rows[2], "rebuild_disk_s") / seconds - 1.0).abs() < 0.01, "{rows:?}");
    let odd = &advise(&desk, &[4; 3], "--system minio --code rs:k=3,m=2")[0];
    assert!(odd["note"].contains("cannot be sets of 5"), "{odd:?}");
}

#[test]
fn the_page_opens_with_the_recommendation_and_gives_each_source() {
    let desk = Desk::new();
    let line = format!("advise --inventory - --system ceph --budget 1 --min-nines 0.1 {FEW}");
    let mut command = desk.command(&format!("{line} --set failures.0.afr=3%"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(tree(&[3; 4], "ssd").as_bytes()).unwrap();
    let (printed, notes) = outcome(0, child.wait_with_output().unwrap());
    // 2+2 is cheaper, but has no host to rebuild on.
    assert!(printed.starts_with("Use 3 copies.\n"), "{printed}");
    assert!(notes.contains("left out: rs:k=4,m=2"), "{notes}");

    let page = desk.read("results/cluster-advice/advice.html");
    let places = ["Use 3 copies.", "<svg", "Rebuild times", "Assumptions", "What is not modelled"];
    assert!(places.map(|part| page.find(part).expect(part)).is_sorted());
    for part in ["osd_max_backfills", "1200 MiB/s", "3% of the disks in a year", "SimEDC"] {
        assert!(page.contains(part), "{part}");
    }
    assert!(!page.contains("osd_recovery_sleep_hdd") && !page.contains("budget-spent"));
}

#[test]
fn a_scenario_can_include_each_system() {
    let desk = Desk::new();
    desk.ok("init");
    for system in ["ceph", "minio", "hdfs"] {
        let scenario = format!(
            r#"
            include = ["configs/system-{system}.toml"]
            cluster = {{ racks = 4, nodes_per_rack = 4, node_bandwidth = "10 Gbit/s" }}
            data = {{ stripes = 50 }}
            failures = [{{ kind = "crash", at = "0s", count = 1, lasts = "1h" }}]
            "#
        );
        desk.write("s.toml", scenario);
        desk.run("--out o --force");
        assert!(
            desk.rows("o/summary.csv").iter().all(|row| row["chunks_pending"] == "0"),
            "{system}"
        );
    }
}

#[test]
fn what_advice_cannot_start_from_is_refused() {
    let desk = Desk::with(crate::SMALL);
    desk.write("mixed.txt", tree(&[2; 4], "hdd").replacen("hdd", "ssd", 1));
    desk.write("bare.csv", "disk,node\na,n1\nb,n2\nc,n3\n");
    desk.refused("advise", &["needs a cluster", "--inventory"]);
    desk.refused("advise mixed.txt", &["--inventory FILE"]);
    desk.refused("advise s.toml", &["--set sweep=none"]);
    desk.refused("advise --inventory bare.csv", &["cluster.disk_size"]);
    desk.refused("advise --inventory mixed.txt", &["--where class=hdd"]);
    let briefly = format!("--code replication:copies=2 --budget 1 {FEW}");
    desk.ok(&format!("advise --inventory mixed.txt --where class=hdd {briefly}"));
    desk.ok(&format!("advise --inventory bare.csv --set cluster.disk_size=1TB {briefly}"));
    desk.ok("advise s.toml --set sweep=none --set reads=none --budget 1");
}
