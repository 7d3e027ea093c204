//! Layouts, times, merging and refusals.

use lrcsim_cluster::FailureKind::{Crash, Outage, Slow};

use super::*;

#[test]
fn a_trace_reads_the_same_however_it_is_saved() {
    for text in [
        "node,start,end\na,0,5400\nb,3600,90000\n",
        "node,start,end\nb,3600,90000\nA,0,5400",
        "a,0,5400\nb,3600,90000\n",
        "Faults, 2024\n\n End , Start , NODE ,\n5400, 0, \"a\",\n,,,\n9e4, 3600.0, b,\nTotal,,,\n",
        "sep=;\nnode;start (h);end (h)\na;0;1,5\nb;1;25\n",
        "node,start（h）,duration_min\n-,,min\na,0,90\nb,1,1440\n",
        "node;start;end\n-;h;h\na;0;1,5\nb;1;25\n",
        "node;start;end\na;0;5.400,0\nb;3.600;90.000\n",
        "node,start,end\na,0,\"5,400.0\"\nb,\"3,600\",\"90,000\"\n",
        "host\tstart_min\tdowntime_hours\na\t0\t1.5\nb\t60\t24\n",
        "# node start end\na   0   1h30m\n# a comment\nb   1h  25:00:00\n",
        "node,start,end\na,2024-01-31T12:00Z,2024-01-31T14:30+01:00\nb,31 Jan 2024 1:00 PM,2024/2/1 13:00",
        "node,start,end\na,31/1/2024 0:00,31/1/2024 1:30\nb,31/1/2024 1:00,1/2/2024 1:00\n",
        "node,start,end\na,1/31/2024 0:00,1/31/2024 1:30\nb,1/31/2024 1:00,2/1/2024 1:00\n",
        "node,start,end\na,1700000000,1700005400\nb,1700003600,1700090000\n",
        "node,start,end\na,1700000000000,1700005400000\nb,1700003600000,1700090000000\n",
        "time,host,state\n0,a,down\n0,b,up\n3600,b,DOWN\n5400,a,up\n90000,b,up\n",
        "node  start  end\n  a\t \t\t0\t \t\t5400\n  b\t 3600\t 90000\n",
        "# node start end\na\t0\t\t5400\nb\t3600\t90000\n",
        "node\t\tstart\tend\na\t\t2024-01-01 0:00\t2024-01-01 1:30\nb\t2024-01-01 1:00\t2024-01-02 1:00\n",
        "NODE  START TIME       END TIME\na     2024-01-01 0:00  2024-01-01 1:30\nb     2024-01-01 1:00  2024-01-02 1:00",
        "Node Why  Start End\n---- ---- ----- -----\n   a          0  5400\n   b a bc  3600 90000\n",
        "| node | start | end |\n|:--|--:|---|\n| a | 0 | 5400 |\n| b | 3600 | 90000 |\n",
        "+------+-------+-----+\n| node | start | end |\n+------+---+\n| a | 0 | 5400 |\n| b | 3600 | 90000 |\n+---+",
        " node | start | end\n------+-------+-----\n a | 0 | 5400\n b | 3600 | 90000\n(2 rows)\n",
        "date,time,node,duration\n2024-01-31,23:30,a,90min\n2024-02-01,00:30,b,24h\n",
        "node,start,end\na,20240131120000,20240131133000\nb,20240131130000,20240201130000\n",
        "node start end\na\t\t0\t5400\nb\t3600\t\t90000\nTotal\t2\n",
        "# node why start end\na\t\"x y\"\t0\t5400\nb\t\t3600\t90000\n",
        "node why start end\na\t\"x y\"\t\t0\t5400\nb\tz\t3600\t90000\n",
        "node,time,from,to\na,0,up,down\na,5400,down,up\nb,3600,up,down\nb,90000,down,up\n",
        "> node,start,end\n> a,0,5400\n>> b,3600,90000\n",
        "node\u{a0}start\u{a0}end\na\u{a0}\u{a0}0\u{a0}5400\nb \u{a0}3600 90000\n",
        "node,start,duration\na,０,１：３０\nb,1h,1-00:00:00\n",
        "node,start,end\na,45322.5,45322.5625\nb,45322.5416666667,45323.5416666667\n",
        "node,start date,duration\na,45322.5,90min\nb,45322.54167,24h\n",
        "node,start,end\na,2024-01-31 12:00,45322.5625\nb,2024-01-31 13:00,2024-02-01 13:00\n",
        "Node Why  Start End\n---- ---- ----- -----\n   a \"no      0  5400\n   b 3.5\"  3600 90000\n",
        "Node\u{a0}Start End\n----\u{a0}----- -----\n   a\u{a0}    0  5400\n   b  3600\u{a0}90000\n",
        "node|why|start|end\na|\"no|0|5400\nb|3.5\"|3600|90000\n",
        "node\twhy\tstart\tend\na\t\"no\t0\t5400\nb\t\"yes\t3600\t90000\n",
        "node  why      start  end\na     \"no ping  0      5400\nb     3.5\" bay  3600   90000\n",
        "Time,a,b\n0,down,up\n3600,down,down\n5400,up,down\n90000,,up\n",
        r#"[{"node":"a","start":0,"end":5400},{"end":90000,"node":"b","start":"1h"}]"#,
        "{\"node\":\"a\",\"start\":0,\"end\":5400}\n{\"node\":\"b\",\"start\":3600,\"end\":9e4}",
    ] {
        assert_eq!(read(text).trace(), two_failures(), "{text}");
    }
}

#[test]
fn any_table_is_read_through_columns_unit_and_where() {
    let source = Source {
        columns: pairs(&[("node", "row+slot"), ("start", "Opened"), ("duration", "5")]),
        only: lists(&[("Cluster", "North")]),
        time_unit: Some("minutes".into()),
        ..Source::default()
    };
    let text = "cluster,row,slot,opened,took\nnorth,1,11,0,90\nsouth,1,1,5,5\nnorth,11,1,60,1440\n";
    let loaded = read_with(text, &source).unwrap();
    assert_eq!(loaded.trace(), two_failures());
    assert_eq!(
        loaded.notes,
        ["rows left out by `where` or `except`: 1", "units left out with their rows: 1"]
    );
}

#[test]
fn overlaps_merge_and_empty_failures_go() {
    let loaded =
        read("node,start_h,end_h\na,1,3\na,1,3\na,2,4\na,4,5\na,7,7\nb,5,6\nb,8,\nc,9,10\n");
    let hours = |node, start, end: Option<u64>| interval(node, start * HOUR, end.map(|e| e * HOUR));
    let expected =
        vec![hours(0, 1, Some(5)), hours(1, 5, Some(6)), hours(1, 8, None), hours(2, 9, Some(10))];
    assert_eq!(loaded.trace(), Trace::new(3, expected));
    // 4 hours of a, 1 + 2 of b and 1 of c; a is back as b goes.
    assert_eq!(loaded.figures.down_unit_hours, Some(8.0));
    assert_eq!(loaded.figures.peak_down, Some(2));
    let counts: Vec<_> = loaded.notes.iter().filter_map(|note| note.rsplit(' ').next()).collect();
    assert_eq!(counts, ["1", "1", "2", "1"], "{:?}", loaded.notes);
}

#[test]
fn a_crash_survives_within_an_outage_and_without_length() {
    let loaded =
        read("node,start,end,kind,factor\na,0,3600,Outage,\na,5,5,crash,\nb,9,7200,slow,0.5\n");
    let mut expected =
        [interval(0, 0, Some(HOUR)), interval(0, 5, Some(5)), interval(1, 9, Some(2 * HOUR))];
    for (interval, kind) in expected.iter_mut().zip([Outage, Crash, Slow(0.5)]) {
        interval.kind = Some(kind);
    }
    assert_eq!(loaded.trace(), Trace::new(2, expected.to_vec()));
    assert_eq!(loaded.figures.down_unit_hours, Some(1.0));
}

#[test]
fn a_missing_end_swallows_no_later_failure() {
    let expected = vec![interval(0, 10, None), interval(0, 20, Some(30))];
    assert_eq!(read("node,start,end\na,10,\na,20,30\n").trace(), Trace::new(1, expected));
}

#[test]
fn a_list_without_ends_leaves_time_down_unknown() {
    let loaded = read("node,time\na,10\na,20\n");
    assert_eq!(loaded.trace(), Trace::new(1, vec![interval(0, 10, None), interval(0, 20, None)]));
    assert_eq!(loaded.figures.peak_down, None);
}

#[test]
fn the_public_formats_are_known_by_their_shape() {
    let google = read(
        "0,7,0,p=,1,1\n0,8,0,p=,1,1\n3600000000,9,0,p=,1,1\n3600000000,7,1,p=,1,1\n\
         7200000000,8,1,p=,1,1\n7200000000,7,0,p=,1,1\n18000000000,9,2,p=,1,1\n",
    );
    let expected = vec![interval(0, HOUR, Some(2 * HOUR)), interval(1, 2 * HOUR, None)];
    assert_eq!(google.trace(), Trace::new(3, expected));
    assert_eq!(google.figures.down_unit_hours, Some(4.0));

    let event = |time, what| {
        format!(r#"{{"node_id":"x","event_time":{time},"event_type":"fault_{what}"}}"#)
    };
    let events = [event(1.0, "start"), event(1.5, "start"), event(2.0, "end"), event(3.0, "end")];
    let nested = read(&format!("[{}]", events.join(",")));
    assert_eq!(nested.trace(), Trace::new(1, vec![interval(0, 24 * HOUR, Some(72 * HOUR))]));

    let lanl = read(
        "System,nodes,nodenumz,Prob Started (mm/dd/yy hh:mm),Prob Fixed (mm/dd/yy hh:mm),Down Time\n\
         4,64,0,1/2/2003 0:00,1/3/2003 0:00,5\n",
    );
    assert_eq!(lanl.trace(), Trace::new(64, vec![interval(0, 0, Some(24 * HOUR))]));
}

#[test]
fn an_ambiguous_date_names_the_key_that_settles_it() {
    let text = "node,start,end\na,01/02/2024,02/02/2024\n";
    assert!(refusal(text).contains("line 2") && refusal(text).contains("date_order"));
    for (order, days) in [("day-first", 1), ("month-first", 31)] {
        let source = Source { date_order: Some(order.into()), ..Source::default() };
        assert_eq!(read_with(text, &source).unwrap().span.as_secs(), days * 24 * HOUR);
    }
}

#[test]
fn bad_rows_are_refused_by_line_and_cause() {
    for (rows, cause) in [
        ("\na,5,4", "line 3: `4` in column `end` is before"),
        ("a,-5,4", "is negative"),
        ("a,,4", "gives no time"),
        ("a,4,NaN", "`NaN` in column `end` is not a time"),
        ("a,45322,45324", "spreadsheet's dates"),
        ("a,1,inf", "is too large"),
        (",1,2", "names no node"),
        ("a,1,soon", "`soon` in column `end` is not a time"),
        ("a,1,2\nb,1,5,2,5\nc,1,2", "line 3: 5 cells stand under 3 columns"),
        ("a,1,2\n\"b,1,2\nc,1,2", "line 3: a quote opens"),
        ("\"a,1,2\n\"b,1,2\nc,1,2", "line 2: a quote opens"),
        ("n[1-999999],1,2", "lists over 100,000 nodes"),
        ("r[1-999]n[1-999],1,2", "lists over 100,000 nodes"),
        ("n[4-1],1,2", "does not count up"),
        ("a,\"1,200\",\"1,300\"", "may be 1200 or 1.2"),
        ("a,2024-01-31,90", "is not a date"),
        ("a,13/1/2024,1/14/2024", "is no date when the day comes first"),
        ("a,45322.5,45323.25", "spreadsheet's dates"),
        ("a,0,1e12", "the limit is 200"),
        ("a,3,3", "no failures"),
        (&"a\n".repeat(5_000_000), "over 5 million lines"),
        ("", "no failures"),
    ] {
        let message = refusal(&format!("node,start,end\n{rows}\n"));
        assert!(message.contains(cause), "{cause}: {message}");
    }
    assert!(refusal("unit,start\na,1\n").contains("--column node=NAME"));
}

#[test]
fn a_failure_of_no_length_counts_if_the_scenario_makes_it_a_crash() {
    let source = Source { destroys: true, ..Source::default() };
    assert_eq!(read_with("node,start,end\na,3,3\n", &source).unwrap().figures.failures, 1);
}

#[test]
fn a_missing_cell_among_uneven_gaps_is_not_guessed() {
    let text = "node start end\na\t\t0\t5\nb\t1\t\t6\nc\t\t7\n";
    assert!(refusal(text).contains("line 4: a cell is missing"));
}

#[test]
fn lasts_gives_open_failures_their_length() {
    let source = Source { lasts: Some(Duration::from_secs(2 * HOUR)), ..Source::default() };
    let figures = read_with("node,time\na,0h\nb,1h\na,5h\n", &source).unwrap().figures;
    assert_eq!((figures.peak_down, figures.down_unit_hours), (Some(2), Some(6.0)));
    assert!(read_with("node,start,end\na,0,1\n", &source).is_err());
}

#[test]
fn slurms_events_are_read_as_it_prints_them() {
    let loaded = read(
        "Cluster|NodeName|TimeStart|TimeEnd|State|Reason|User\n\
         hpc||2024-05-01T00:00:00|Unknown||Cluster Registered TRES|\n\
         hpc|cn7|2024-05-06T08:00:00|2024-05-06T11:00:00|DOWN*|no ping|slurm(9)\n\
         hpc|cn8|2024-05-06T09:00:00|2024-05-06T13:00:00|DRAIN*|psu|root(0)\n\
         hpc|cn9|2024-05-06T12:00:00|Unknown|DOWN|ecc|root(0)\n",
    );
    assert_eq!((loaded.tally(), loaded.figures.peak_down), ((3, 3, 3, Some(8.0)), Some(2)));
    assert_eq!(loaded.intervals[2].end, None);
}

#[test]
fn rows_between_two_quotation_marks_do_not_vanish_in_silence() {
    let loaded = read("node,start,why\na,1,\"no\nb,2,x\nc,3,3.5\"\n");
    assert!(loaded.notes[0].contains("over several lines, from line 2: 1"), "{:?}", loaded.notes);
}

#[test]
fn a_log_of_prose_is_refused_with_what_is_read() {
    for text in [
        "2024-05-01T09:00:00.1+0000 mon.x (mon.0) 7 : cluster [INF] osd.1 failed (root=r,host=h)\n",
        "May 1 09:00:01 h kernel: sda: I/O error\nMay 1 09:00:02 h systemd: Stopped the OSD of disk 3\n",
    ] {
        let message = refusal(text);
        assert!(
            message.contains("`time,node,event`") && !message.contains("--column"),
            "{message}"
        );
    }
    let advised = read("time,node,event\n2024-01-31 15:04,host1,down\n2024-01-31 16:04,host1,up\n");
    assert_eq!(advised.tally(), (1, 1, 1, Some(1.0)));
}
