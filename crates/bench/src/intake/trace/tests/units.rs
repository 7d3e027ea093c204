//! Which units a trace has, and which lies in which.

use super::*;
use crate::intake::input::Level::{Disk, Node, Rack};

fn only(conditions: &[(&str, &str)]) -> Source {
    Source { only: lists(conditions), ..Source::default() }
}

/// Each failure's unit, with the units around it.
fn paths(loaded: &Loaded) -> Vec<String> {
    let path = |interval: &TraceInterval| {
        let unit = |number: u32| &loaded.units[number as usize];
        let around =
            std::iter::successors(Some(unit(interval.node)), |inner| inner.within.map(unit));
        around
            .map(|unit| format!("{} {}", unit.level.name(), unit.name))
            .collect::<Vec<_>>()
            .join(" in ")
    };
    loaded.intervals.iter().map(path).collect()
}

#[test]
fn a_blank_start_is_a_unit_that_never_failed() {
    let text = "asset,bought,broke\nk1,2019-05-01,\nk2,2019-05-01,2019-07-01\nk3,2019-05-01,\n";
    let loaded = read_with(text, &with_columns(&[("node", "asset"), ("start", "broke")])).unwrap();
    assert_eq!(loaded.tally(), (1, 3, 1, None));
    assert_eq!(loaded.passed_over[0].column, "bought");
}

#[test]
fn healthy_rows_count_whether_they_are_read_or_left_out() {
    let text = "date,serial_number,model,failure\n2023-03-01,A,m,0\n2023-03-01,B,m,0\n\
                2023-03-01,C,n,0\n2023-03-02,A,m,0\n2023-03-02,B,m,1\n2023-03-02,C,n,0\n";
    for (conditions, units) in
        [(&[][..], 3), (&[("failure", "1")], 3), (&[("failure", "1"), ("model", "m")], 2)]
    {
        let loaded = read_with(text, &only(conditions)).unwrap();
        assert_eq!((loaded.figures.failures, loaded.watched()), (1, units), "{conditions:?}");
        assert_eq!(
            (&loaded.levels[..], loaded.intervals[0].start.as_secs()),
            (&[Disk][..], 24 * HOUR)
        );
    }
}

#[test]
fn where_takes_several_values_and_except_leaves_some_out() {
    let text = "pool,node,start\n1,a,1\n2,b,2\n3,c,3\n3,,4\n";
    assert!(refusal(text).contains("--except 'node='"));
    let loaded = read_with(text, &only(&[("pool", "1"), ("pool", "2")])).unwrap();
    assert_eq!(loaded.tally(), (2, 2, 2, None));
    let source = Source { except: lists(&[("node", ""), ("pool", "1")]), ..Source::default() };
    assert_eq!(paths(&read_with(text, &source).unwrap()), ["node b", "node c"]);
}

#[test]
fn a_list_of_nodes_is_a_failure_of_each() {
    let loaded = read("node;start\nn[08-10,12].x,db;1\nRack 4, left;2\n");
    let expected = ["db", "n08.x", "n09.x", "n10.x", "n12.x", "rack 4, left"];
    assert_eq!(paths(&loaded), expected.map(|name| format!("node {name}")));
}

#[test]
fn clusters_that_use_the_same_names_are_kept_apart() {
    let loaded = read("cluster,node,start,end\nx,n1,0h,2h\ny,n1,1h,3h\n");
    assert_eq!(loaded.tally(), (2, 2, 2, Some(4.0)));
    assert!(refusal("cluster,node,start\nx,n1,1\ny,n1,2\ny,,3\n").contains("--except 'node='"));
}

#[test]
fn disks_of_one_node_are_told_apart() {
    let text = "failure_time,disk_id,node_id\n5,0,n1\n5,1,n1\n9,0,n2\n";
    assert_eq!(paths(&read(text)), ["disk 0 in node n1", "disk 0 in node n2", "disk 1 in node n1"]);
    let of_nodes = read_with(text, &with_columns(&[("node", "node_id")])).unwrap();
    assert_eq!((of_nodes.figures.failures, &*of_nodes.passed_over[0].column), (2, "disk_id"));
}

#[test]
fn a_row_fails_the_smallest_unit_that_it_names_or_its_scope() {
    let text =
        "rack,node,disk,start,scope\nr1,a,sda,1,\nr1,a,,2,\nr2,,,3,\nr1,b,sda,4,rack\n,a,sdb,5,\n";
    let loaded = read(text);
    assert_eq!(loaded.levels, [Rack, Node, Disk]);
    let in_a = |disk| format!("disk {disk} in node a in rack r1");
    assert_eq!(
        paths(&loaded),
        ["rack r1", "rack r2", "node a in rack r1", &in_a("sda"), &in_a("sdb")]
    );
    assert_eq!(
        paths(&read("node,start,scope\nx,1,Host\ny,2,disk\nx,3,rack\n")),
        ["rack x", "node x in rack x", "disk y"]
    );
}

#[test]
fn the_scenarios_scope_says_what_the_names_are() {
    let at = |level| {
        let source = Source { scope: Some(level), ..Source::default() };
        paths(&read_with("rack,node,start\nr,a,1\n", &source).unwrap())
    };
    assert_eq!(
        [at(Rack), at(Node), at(Disk)].concat(),
        ["rack r", "node a in rack r", "disk a in rack r"]
    );
}

#[test]
fn failing_together_without_racks_is_warned_of() {
    let rows = "a,0,r\nb,30,r\nc,60,r\nd,9000,s\n";
    assert!(read(&format!("node,start,x\n{rows}")).scattering.unwrap().starts_with("3 units"));
    assert_eq!(read(&format!("node,start,rack\n{rows}")).scattering, None);
    assert_eq!(read("node,start\na,0\na,30\nb,60\nc,600\n").scattering, None);
}

#[test]
fn units_that_the_file_never_names_fill_racks_like_the_largest() {
    let text = "rack,node,start\nr,a,1\nr,b,2\nr,c,3\ns,d,4\n";
    let stating = |units| read_with(text, &Source { units: Some(units), ..Source::default() });
    let loaded = stating(11).unwrap();
    assert_eq!(
        (loaded.watched(), loaded.count(Rack), loaded.largest_units()[&(Rack, Node)]),
        (11, 4, 3)
    );
    assert!(stating(3).is_err());
}

#[test]
fn several_ranges_in_a_name_give_every_combination() {
    let expected = ["10.0.0.8", "10.0.0.9", "[::1]:9", "r1n09", "r1n10", "r2n09", "r2n10"];
    let loaded = read("node;start\nr[1-2]n[09-10];1\n10.0.0.[8-9];1\n[::1]:9;1\n");
    assert_eq!(paths(&loaded), expected.map(|name| format!("node {name}")));
}

#[test]
fn names_that_may_stand_for_several_units_are_warned_of() {
    for (name, doubt) in
        [("store-node-a+", "cut short"), ("store-n…", "cut short"), ("d[1-4]", "ranges")]
    {
        assert!(read(&format!("disk,start\n{name},1\n")).doubts[0].contains(doubt), "{name}");
    }
}

#[test]
fn a_list_in_which_every_unit_fails_asks_for_units() {
    let text = "node,start\na,1h\nb,2h\nc,3h\nd,5h\n";
    assert!(read(text).missing_units.unwrap().contains("every node in it fails, all 4"));
    assert_eq!(read(&format!("{text}e,\n")).missing_units, None);
    let stated = Source { units: Some(4), ..Source::default() };
    assert_eq!(read_with(text, &stated).unwrap().missing_units, None);
}
