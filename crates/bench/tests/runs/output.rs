//! What a run writes and prints.

use std::process::Stdio;

use crate::{Desk, Row, SMALL, number, outcome};

fn of_case(rows: &[Row], case: &Row) -> Vec<Row> {
    let same = |row: &&Row| ["code", "failures.0.count"].iter().all(|key| row[*key] == case[*key]);
    rows.iter().filter(same).cloned().collect()
}

#[test]
fn the_summary_follows_from_the_trials_and_the_repairs() {
    let desk = Desk::with(SMALL);
    desk.run("--events");
    let [summary, trials, repairs, latency, nodes] =
        ["summary", "trials", "repairs", "latency", "nodes"]
            .map(|name| desk.rows(&format!("results/small/{name}.csv")));
    let order: Vec<_> =
        summary.iter().map(|row| format!("{} {}", row["failures.0.count"], row["n"])).collect();
    assert_eq!(order, ["1 10", "1 6", "3 10", "3 6"]);
    for case in &summary {
        let trials = of_case(&trials, case);
        let bytes: Vec<_> = trials.iter().map(|row| number(row, "repair_read_bytes")).collect();
        let mean = bytes.iter().sum::<f64>() / 6.0;
        let variance = bytes.iter().map(|bytes| (bytes - mean).powi(2)).sum::<f64>() / 5.0;
        let close = |column, expected: f64, tolerance| {
            assert!(
                (number(case, column) / expected - 1.0).abs() < tolerance,
                "{column}: {expected} in {case:?}"
            );
        };
        close("repair_read_bytes", mean, 1e-12);
        close("repair_read_bytes_ci95", 2.5706 * (variance / 6.0).sqrt(), 1e-4);
        close("repair_read_per_user_byte", mean / number(case, "user_bytes"), 1e-12);

        let took = |row: &Row| number(row, "finished_s") - number(row, "failed_s");
        let mut times: Vec<_> = of_case(&repairs, case).iter().map(took).collect();
        times.sort_by(f64::total_cmp);
        close("chunks_repaired", times.len() as f64 / 6.0, 1e-12);
        close("repair_mean_s", times.iter().sum::<f64>() / times.len() as f64, 1e-6);
        close("repair_p50_s", times[times.len().div_ceil(2) - 1], 1e-3);
        close("repair_max_s", times[times.len() - 1], 1e-9);
        assert_eq!(number(&of_case(&latency, case)[0], "samples"), times.len() as f64);

        let sent: f64 =
            of_case(&nodes, case).iter().map(|row| number(row, "repair_sent_bytes")).sum();
        assert_eq!(sent, number(&trials[0], "network_bytes"));
    }
}

#[test]
fn jobs_change_no_byte_and_another_code_changes_no_row() {
    let desk = Desk::with(SMALL);
    desk.run("--events --jobs 1 --out one");
    desk.run("--events --jobs 5 --out five");
    desk.assert_same("one", "five");
    desk.run("--set codes=rs:k=4,parity=2 --out alone");
    let mut beside = desk.rows("one/trials.csv");
    beside.retain(|row| row["code"].starts_with("rs"));
    assert_eq!(desk.rows("alone/trials.csv"), beside);
    desk.run("--seed 2 --out other");
    assert_ne!(desk.read("other/trials.csv"), desk.read("one/trials.csv"));
}

#[test]
fn a_result_folder_reruns_after_all_that_it_came_from_is_gone() {
    let desk = Desk::new();
    desk.write(
        "source/shared/base.toml",
        SMALL
            .replace("failures = [", "failures = [{ kind = \"outage\", trace.file = \"=t.csv\" }, ")
            .replace("failures.0", "failures.1"),
    );
    desk.write("source/shared/=t.csv", "node,start,end\na,2s,30s\nb,5s,9s\n");
    desk.write("source/g.txt", "1 0 1\n0 1 1\n");
    desk.write(
        "source/s.toml",
        "include = \"shared/base.toml\"\ncodes = [\"matrix:generator=g.txt,q=2\"]",
    );
    desk.ok("run source/s.toml --no-plots --set repair.wait=1s --seed 9 --out first");
    std::fs::remove_dir_all(desk.path("source")).unwrap();
    desk.ok("run first/scenario.toml --no-plots --out second");
    desk.assert_same("first", "second");
    assert_eq!(desk.rows("second/summary.csv")[0]["outages"], "2");
    desk.ok("run first/scenario.toml --no-plots --out first --seed 3 --force");
    desk.ok("check first/scenario.toml");
}

#[test]
fn the_table_is_plain_fits_and_bounds_a_loss_that_was_not_seen() {
    let desk = Desk::with(SMALL);
    let (table, errors) = desk.expect(0, "run s.toml --trials 20 --set cluster.racks=24");
    assert_eq!(errors, "");
    assert!(table.lines().all(|line| line.chars().count() <= 100), "{table}");
    // Wilson's upper end for none in 20 is 1.96^2 / (20 + 1.96^2).
    for part in ["2.5x", "[10,4,4]", "<16.1%", "Nodes crashed at once: 3", "report.html"] {
        assert!(table.contains(part), "{part} not in {table}");
    }
    assert!(!table.contains('\x1b'));
    assert!(desk.path("results/small/report.html").exists());
    assert!(desk.path("results/small/plots").read_dir().unwrap().count() > 4);
}

#[test]
fn a_full_cluster_is_reported() {
    let desk = Desk::with(SMALL);
    let table = desk.run("--set cluster.racks=1 --set cluster.nodes_per_rack=10");
    let table = table.replace('\n', " ");
    assert!(table.contains("unrepaired") && table.contains("no home"), "{table}");
}

#[test]
fn a_name_stays_inside_the_results_folder() {
    let desk = Desk::with(&SMALL.replace("\"small\"", r#""../../a b\u001b[2J""#));
    assert!(!desk.run("").contains('\x1b'));
    assert!(desk.path("results/a-b-2J/summary.csv").exists());
}

#[test]
fn closed_pipes_do_not_stop_a_run() {
    let desk = Desk::with(SMALL);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = desk.command("run s.toml --no-plots -v");
    command.stdout(writer.try_clone().unwrap()).stderr(Stdio::from(writer));
    outcome(0, command.output().unwrap());
    assert_eq!(desk.rows("results/small/summary.csv").len(), 4);
}

#[test]
fn logs_go_to_standard_error_and_name_the_case() {
    let desk = Desk::with(SMALL);
    let quiet = desk.run("--trials 1");
    let (table, log) = desk.expect(0, "run s.toml --no-plots --trials 1 -vv");
    assert_eq!(table, quiet);
    assert!(
        log.contains("rs:k=4,parity=2 at failures.0.count = 3") && log.contains("lrcsim_cluster"),
        "{log}"
    );
    let mut command = desk.command("run s.toml --no-plots --trials 1");
    let (_, log) = outcome(0, command.env("RUST_LOG", "lrcsim::run=info").output().unwrap());
    assert!(log.contains("starting") && !log.contains("lrcsim_cluster"), "{log}");
}

#[test]
fn bad_input_is_refused_before_anything_is_written() {
    let desk = Desk::with(&SMALL.replace("chunk =", "chunck ="));
    insta::assert_snapshot!(desk.expect(2, "run s.toml").1, @r#"
    error: s.toml, line 7: data.chunck: unknown key
       ,----
     7 | data = { size = "2 GB", chunck = "16 MB" }
       :                         ^^^^^^
       `----
      help: did you mean `chunk`? The choices are size, stripes, fill, groups, groups_per_disk, map, chunk, placement, copysets_per_node, failure_domain, chunks_per_domain, min_size
    "#);
    desk.write("s.toml", SMALL);
    desk.refused("run s.toml --set cluster.racks=2", &["s.toml, line 5", "codes.0", "8 nodes"]);
    desk.refused("run s.toml --trials 0", &["--trials 0", "zero"]);
    desk.refused("run s.toml --set repair.wait", &["KEY=VALUE"]);
    desk.refused("run s.toml --shard 2/2", &["from 0 to 1"]);
    desk.refused("run nothing.toml", &["nothing.toml", "lrcsim init"]);
    assert!(!desk.path("results").exists());
}

#[test]
fn check_sizes_a_scenario_however_it_was_saved() {
    let desk = Desk::with(SMALL);
    let plain = desk.ok("check s.toml");
    // 2 GB in stripes of 4 x 16 MB is 32 stripes, and ten chunks each make 5.12 GB.
    assert!(
        plain.contains(" 32 ") && plain.contains("5.12 GB") && plain.contains("= 24"),
        "{plain}"
    );
    let windows = format!("\u{feff}{}", SMALL.replace('\n', "\r\n"));
    desk.write("s.toml", Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes)));
    assert_eq!(desk.ok("check s.toml"), plain);
    assert!(!desk.path("results").exists());
}
