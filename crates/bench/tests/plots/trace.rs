use std::io::Write;
use std::path::Path;

use serde_json::Value;

use crate::{folder_with, output_of, refusal_of};

fn figures(folder: &Path, arguments: &str) -> Value {
    let arguments: Vec<&str> =
        ["trace", "--json"].into_iter().chain(arguments.split(' ')).collect();
    serde_json::from_str(&output_of(folder, &arguments)).unwrap()
}

#[test]
fn the_public_traces_give_their_reference_figures() {
    let Some(folder) = std::env::var_os("LRCSIM_TRACES") else {
        // Past the test harness, which hides what a passing test prints.
        let skipped = b"skipped: set LRCSIM_TRACES to the folder of public traces\n";
        return std::io::stderr().write_all(skipped).unwrap();
    };
    for (arguments, peak_down, hours) in [
        ("infinitehbd.json", 35, 77_551.73),
        ("google-2011-machine-events.csv", 254, 61_016.66),
        ("lanl.csv --where System=18", 12, 11_874.23),
    ] {
        let figures = figures(Path::new(&folder), arguments);
        assert_eq!(figures["peak_down"], peak_down, "{arguments}");
        assert!((figures["down_node_hours"].as_f64().unwrap() - hours).abs() < 0.005, "{figures}");
    }
}

#[test]
fn every_flag_has_its_effect() {
    let tickets = "Site;Asset;Opened;Took\nA;x;01/02/2024 10:00;1,5\nA;y;01/02/2024 11:00;2\n\
                   A;x;02/02/2024 10:00;0,5\nB;z;01/02/2024 11:00;9\n";
    let folder = folder_with(&[("t.csv", tickets)]);
    let columns = "t.csv --column node=asset --column start=opened --column duration=took";
    let undated: Vec<&str> = ["trace"].into_iter().chain(columns.split(' ')).collect();
    assert!(refusal_of(folder.path(), &undated).contains("date_order"));

    let figures = figures(
        folder.path(),
        &format!("{columns} --where site=A --time-unit h --date-order day-first"),
    );
    let keys = ["nodes", "outages", "peak_down", "down_node_hours", "span_s"];
    assert_eq!(keys.map(|key| figures[key].as_f64().unwrap()), [2.0, 3.0, 2.0, 4.0, 24.5 * 3600.0]);
}

#[test]
fn the_page_says_what_was_merged() {
    let folder = folder_with(&[("t.csv", "node,start,end\na,0h,2h\na,1h,3h\n")]);
    let page = output_of(folder.path(), &["trace", "t.csv"]);
    assert!(
        page.contains("node-hours down    3\n") && page.contains("overlap or touch: 1"),
        "{page}"
    );
}
