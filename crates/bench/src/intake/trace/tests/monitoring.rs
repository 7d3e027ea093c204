//! What Slurm and Prometheus record.

use super::*;
use crate::intake::input::Level;

/// A range query's answer. Each series has its labels, and a letter for each hour: its value, or a
/// space for no sample.
fn range_query(series: &[(&str, &str)]) -> String {
    let one = |(labels, values): &(&str, &str)| {
        let label = |pair: &str| format!("\"{}\"", pair.replace('=', "\":\""));
        let sample = |(hour, value)| format!("[{},\"{value}\"]", 1_700_000_000 + hour * HOUR);
        let samples = (0..).zip(values.chars()).filter(|(_, value)| *value != ' ').map(sample);
        let labels = Vec::from_iter(labels.split(' ').map(label)).join(",");
        format!(r#"{{"metric":{{{labels}}},"values":[{}]}}"#, Vec::from_iter(samples).join(","))
    };
    format!(r#"{{"data":{{"result":[{}]}}}}"#, Vec::from_iter(series.iter().map(one)).join(","))
}

#[test]
fn the_disks_of_one_instance_do_not_cancel_each_other() {
    let text = range_query(&[
        ("instance=a device=sda", "10011"),
        ("instance=a device=sdb", "11111"),
        ("instance=b device=sda", "11101"),
    ]);
    let loaded = read_with(&text, &with_values(&[("1", "up"), ("0", "down")])).unwrap();
    assert_eq!((loaded.tally(), &loaded.levels[..]), ((2, 3, 2, Some(3.0)), &[Level::Disk][..]));
    assert!(loaded.doubts.is_empty());
}

#[test]
fn a_unit_is_down_while_any_of_its_series_is() {
    let loaded = read(&range_query(&[
        ("__name__=up instance=a job=x", "10011"),
        ("__name__=up instance=a job=y", "11001"),
    ]));
    assert_eq!(loaded.tally(), (1, 1, 1, Some(3.0)));
    assert!(loaded.doubts[0].contains("They differ in job."), "{:?}", loaded.doubts);
}

#[test]
fn cephs_disks_do_not_lie_in_the_manager_that_reports_them() {
    let loaded = read(&range_query(&[
        ("__name__=ceph_osd_up instance=mgr ceph_daemon=osd.0", "101"),
        ("__name__=ceph_osd_up instance=mgr ceph_daemon=osd.1", "111"),
    ]));
    assert_eq!((loaded.tally(), loaded.count(Level::Node)), ((1, 2, 1, Some(1.0)), 0));
}

#[test]
fn a_run_of_samples_of_an_alert_is_one_failure() {
    let alerts = range_query(&[
        ("__name__=ALERTS instance=a alertstate=pending", "1    1"),
        ("__name__=ALERTS instance=a alertstate=firing", " 111  11"),
        ("__name__=ALERTS instance=b alertstate=pending", "  1"),
    ]);
    assert_eq!(read(&alerts).tally(), (1, 2, 2, Some(5.0)));
    let only_zeros = range_query(&[("__name__=up instance=a", "00 0")]);
    assert_eq!(read(&only_zeros).tally(), (1, 1, 2, Some(3.0)));
    assert!(refusal(r#"[{"metric":{"instance":"a"},"value":[1,"0"]}]"#).contains("query_range"));
}

#[test]
fn samples_saved_as_a_table_are_not_misread_in_silence() {
    let firing = read("time,host,state\n0h,a,firing\n1h,a,firing\n2h,a,firing\n3h,a,firing\n");
    assert!(firing.doubts[0].contains("samples of one failure"));
    let text = "time,host,part,up\n0h,a,y,1\n0h,a,x,0\n1h,a,y,1\n1h,a,x,0\n2h,a,x,1\n";
    assert!(read(text).doubts[0].contains("both up and down"));
    let advised = read_with(text, &with_columns(&[("disk", "part")])).unwrap();
    assert_eq!((advised.tally(), advised.doubts.len()), ((1, 2, 1, Some(2.0)), 0));
}

#[test]
fn slurms_drained_and_sleeping_nodes_have_not_failed() {
    let states = ["DOWN*", "IDLE*", "FAIL", "DRAIN", "IDLE~", "FUTR", "IDLE+POWERED_DOWN"];
    let row = |(node, state)| format!("n{node}|2024-05-06T08:00:00|1-02:00:00|{state}\n");
    let rows: String = (0..).zip(states).map(row).collect();
    let text = format!("NodeName|TimeStart|Duration|State\n{rows}");
    let loaded = read(&text);
    assert_eq!(loaded.tally(), (3, 7, 3, Some(78.0)));
    assert!(
        loaded.notes[0].contains("DRAIN, FUTR, IDLE+POWERED_DOWN, IDLE~"),
        "{:?}",
        loaded.notes
    );
    let failures = |source: Source| read_with(&text, &source).unwrap().figures.failures;
    assert_eq!(failures(with_values(&[("DRAIN", "down")])), 4);
    assert_eq!(failures(with_values(&[("*", "down")])), 7);
    assert_eq!(failures(Source { only: lists(&[("State", "drain")]), ..Source::default() }), 1);
}
