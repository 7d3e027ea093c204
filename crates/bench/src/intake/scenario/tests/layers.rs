use std::time::Duration;

use lrcsim_cluster::{Amount, Placement, When};

use super::{BASE, load_files, load_text};

#[test]
fn a_file_overrides_what_it_includes_key_by_key() {
    let files = [
        ("runs/s.toml", "include = [\"../base.toml\", \"more.toml\"]\n[data]\nsize = \"1 GB\""),
        (
            "runs/more.toml",
            "[cluster]\nracks = 9\n[[failures]]\nkind = \"outage\"\nat = \"2s\"\ncount = 3",
        ),
        ("base.toml", BASE),
    ];
    let scenario = load_files(&files, &[]).unwrap();
    let config = &scenario.points[0].config;
    assert_eq!((config.cluster.racks, config.cluster.nodes_per_rack), (9, 4));
    assert!(matches!(config.data.amount, Amount::Size(size) if size.0 == 1_000_000_000));
    assert_eq!(config.failures.len(), 1);
    assert_eq!(config.failures[0].when, When::Count(Duration::from_secs(2), 3));
    assert!(scenario.notes[0].contains("replace those in"));
    assert_eq!((scenario.name.as_str(), scenario.seed, scenario.trials), ("s", 1, 1));
}

#[test]
fn an_included_key_that_does_nothing_here_is_dropped() {
    let base = format!("{BASE}[repair]\nhedge = \"1s\"");
    let files = [("s.toml", "include = \"base.toml\"\nrepair.time = \"1h\""), ("base.toml", &base)];
    let scenario = load_files(&files, &[]).unwrap();
    assert_eq!(scenario.points[0].config.repair.hedge, None);
    assert!(!scenario.resolved.contains("hedge"));
}

#[test]
fn a_sweep_gives_every_combination_with_the_last_key_fastest() {
    let sweep = "[sweep]\nrepair.hedge = [\"never\", \"2s\"]\n\"failures.0.count\" = [0, 4]";
    let scenario = load_text(&format!("{BASE}{sweep}"), &[]).unwrap();
    assert_eq!(scenario.sweep_keys, ["repair.hedge", "failures.0.count"]);
    let values: Vec<_> = scenario.points.iter().map(|point| point.values.join(" ")).collect();
    assert_eq!(values, ["never 0", "never 4", "2s 0", "2s 4"]);
    assert_eq!(scenario.points[1].config.repair.hedge, None);
    let last = &scenario.points[3].config;
    assert_eq!(last.repair.hedge, Some(Duration::from_secs(2)));
    assert_eq!(last.failures[0].when, When::Count(Duration::from_secs(1), 4));
}

#[test]
fn a_key_need_only_matter_at_one_sweep_point() {
    let sets = ["data.copysets_per_node=2", r#"sweep.data.placement=["Random", "copyset"]"#];
    let scenario = load_text(BASE, &sets).unwrap();
    let data = &scenario.points[1].config.data;
    assert_eq!((data.placement, data.copysets_per_node), (Placement::Copyset, 2));
}

#[test]
fn set_pins_a_swept_key_replaces_rivals_adds_and_removes() {
    let text = format!("{BASE}[repair]\nwait = \"1h\"\n[sweep]\n\"failures.0.count\" = [1, 2]");
    let sets = [
        "failures.0.targets=[3, 5]",
        "repair.wait=",
        "codes=bent:m=4,weight=high",
        r#"failures.1={ kind = "outage", at = "5s", count = 2 }"#,
    ];
    let scenario = load_text(&text, &sets).unwrap();
    assert_eq!((scenario.points.len(), scenario.codes[0].code.n()), (1, 10));
    let config = &scenario.points[0].config;
    assert_eq!(config.repair.wait, Duration::ZERO);
    assert_eq!(config.failures[0].when, When::Targets(Duration::from_secs(1), vec![3, 5]));
    assert_eq!(config.failures[1].when, When::Count(Duration::from_secs(5), 2));
}

#[test]
fn spread_is_on_unless_turned_off() {
    let spread = |sets: &[&str]| {
        let sets = [&["reads.rate=1/s", "reads.size=1MB"], sets].concat();
        load_text(BASE, &sets).unwrap().points[0].config.reads.as_ref().unwrap().spread
    };
    assert_eq!(spread(&[]), Some(4));
    assert_eq!(spread(&["reads.spread=false"]), None);
}

#[test]
fn a_trace_with_more_nodes_than_the_cluster_says_so() {
    let rows: String = (0..40).map(|node| format!("n{node},1s,2s\n")).collect();
    let trace = format!("node,start,end\n{rows}");
    let text = BASE.replace("at = \"1s\"\ncount = 1", "trace = { file = \"t.csv\" }");
    let scenario = load_files(&[("s.toml", &text), ("t.csv", &trace)], &[]).unwrap();
    assert!(scenario.notes.iter().any(|note| note.contains("32 of the trace's 40 nodes")));
}

#[test]
fn a_scenario_pasted_from_a_web_page_reads_as_it_was_written() {
    let pasted = BASE.replace(' ', "\u{a0}").replace('8', "８").replace("count\u{a0}=", "count＝");
    let pasted = format!("question = \"为什么？\" # it's\n{pasted}");
    let [pasted, plain] = [&pasted, BASE].map(|text| load_text(text, &[]).unwrap());
    assert_eq!(format!("{:?}", pasted.points[0].config), format!("{:?}", plain.points[0].config));
    assert_eq!(pasted.question.unwrap(), "为什么？");
    let code = &load_text(BASE, &["codes=rs：k＝１０，parity＝４"]).unwrap().codes[0].code;
    assert_eq!((code.n(), code.k()), (14, 10));
}
