//! Columns of states, the user's own words, and roles.

use lrcsim_cluster::FailureKind::{Crash, Outage};

use super::*;

#[test]
fn unknown_states_are_listed_until_they_are_explained() {
    let text =
        "time,node,status\n0h,x,running\n0h,y,running\n4h,x,no ping\n5h,y,patching\n6h,x,running\n";
    let message = refusal(text);
    assert!(message.contains("line 4") && message.contains("no ping, patching"), "{message}");
    for values in
        [[("No Ping", "down"), ("patching", "ignore")], [("no ping", "down"), ("*", "up")]]
    {
        assert_eq!(read_with(text, &with_values(&values)).unwrap().tally(), (1, 2, 1, Some(2.0)));
    }
    assert_eq!(read_with(text, &with_columns(&[("event", "none")])).unwrap().figures.failures, 5);
}

#[test]
fn samples_become_the_stretches_between_them() {
    let rows = "0h,1,p\n0h,1,q\n1h,0,p\n1h,1,q\n2h,0.0,p\n2h,1,q\n3h,1,p\n3h,1,q\n";
    let expected = (1, 2, 1, Some(2.0));
    let text = format!("timestamp,value,instance\n{rows}");
    assert!(refusal(&text).contains("column `value` holds words"));
    let source = with_values(&[("0", "down"), ("1", "up")]);
    assert_eq!(read_with(&text, &source).unwrap().tally(), expected);
    assert_eq!(read(&format!("timestamp,up,instance\n{rows}")).tally(), expected);

    let series = r#"{"status":"success","data":{"result":[
        {"metric":{"instance":"p"},"values":[[0,"1"],[3600,"0"],[7200,"0"],[10800,"1"]]},
        {"metric":{"instance":"q"},"values":[[0,"1"],[10800,"1"]]}]}}"#;
    assert_eq!(read_with(series, &source).unwrap().tally(), expected);

    let unnamed = format!("timestamp,x,instance\n{rows}");
    assert!(read(&unnamed).doubts[0].contains("periodic samples"));
    assert_eq!(read_with(&unnamed, &source).unwrap().tally(), expected);
}

#[test]
fn states_are_found_under_any_header() {
    assert_eq!(read("node,time,zustand\na,1h,failed\na,3h,ok\n").tally(), (1, 1, 1, Some(2.0)));
    assert!(refusal("time,machine_id,type\n0,7,1\n5,7,2\n9,7,1\n").contains("1, 2"));
}

#[test]
fn stretches_of_being_up_are_no_failures() {
    let text = "node,event_type,start_h,end_h\na,1,0,5\na,0,5,6\nb,1,0,6\n";
    assert!(refusal(text).contains("0, 1"));
    let source = with_values(&[("0", "down"), ("1", "up")]);
    assert_eq!(read_with(text, &source).unwrap().tally(), (1, 2, 1, Some(1.0)));
    assert_eq!(
        read("node,state,start_h,end_h\na,up,0,5\na,down,5,6\n").tally(),
        (1, 1, 1, Some(1.0))
    );
}

#[test]
fn a_record_of_all_states_is_not_taken_for_failures_in_silence() {
    let text = |down| format!("host,start,end,status\na,0h,1h,RUN\na,1h,2h,{down}\na,2h,9h,RUN\n");
    assert!(refusal(&text("DOWN")).contains("RUN"));
    assert!(read(&text("HALT")).doubts[0].contains("all its states"));
    assert!(refusal("node,time,old_state,new_state\na,1h,up,gone\n").contains("`new_state` holds"));
}

#[test]
fn a_tickets_labels_are_passed_over_until_they_are_explained() {
    let text = "Host,Type,Status,Opened,Resolved\na,Board,Closed,0h,1h\nb,Power,Open,2h,\nc,Drill,Closed,0h,3h\n";
    let loaded = read(text);
    assert_eq!(loaded.columns_in_words(), "node = Host, start = Opened, end = Resolved");
    assert_eq!(
        loaded.passed_over_in_words().unwrap(),
        "Type (perhaps kind: Board, Drill, Power), Status (perhaps event: Closed, Open)"
    );
    let source = with_values(&[("board", "crash"), ("Drill", "ignore"), ("Power", "outage")]);
    let loaded = read_with(text, &source).unwrap();
    let kinds: Vec<_> = loaded.intervals.iter().map(|interval| interval.kind).collect();
    assert_eq!((kinds, loaded.watched()), (vec![Some(Crash), Some(Outage)], 3));
    let partial = read_with(text, &with_values(&[("Board", "crash")])).unwrap_err();
    assert!(partial.to_string().contains("Drill, Power"));
}

#[test]
fn a_crash_counts_though_its_unit_is_already_down() {
    let text = "node,time,state\na,1h,down\na,2h,wiped\na,3h,up\n";
    let loaded = read_with(text, &with_values(&[("wiped", "crash")])).unwrap();
    assert_eq!((loaded.figures.crashes, loaded.tally()), (1, (1, 1, 2, Some(2.0))));
}

#[test]
fn a_role_can_be_turned_off() {
    let text = "host,since,retired,duration,event\na,2021-02-01,2022-02-01,365d,fault\n\
                b,2021-02-01,2023-02-01,730d,\nc,2021-02-01,2021-03-01,28d,fault\n";
    let source = with_columns(&[("start", "retired"), ("duration", "none")]);
    assert_eq!(read_with(text, &source).unwrap().tally(), (2, 3, 2, None));
}

#[test]
fn a_word_can_stand_for_no_time() {
    let text = "node,start,end\na,2024-01-01,9999-12-31\nb,2024-01-02,2024-01-03\n";
    assert!(refusal(text).contains("--value 9999-12-31=empty"));
    let loaded = read_with(text, &with_values(&[("9999-12-31", "empty")])).unwrap();
    assert_eq!(loaded.tally(), (2, 2, 2, Some(72.0)));
}

#[test]
fn values_that_cannot_apply_are_refused() {
    for (values, cause) in [
        (&[("x", "dwn")][..], "did you mean `down`"),
        (&[("x", "down"), ("X", "up")], "two meanings"),
        (&[("x", "crash")], "--column kind=NAME"),
    ] {
        let error = read_with("node,start\na,1\n", &with_values(values)).unwrap_err();
        assert!(error.render().contains(cause), "{}", error.render());
    }
}
