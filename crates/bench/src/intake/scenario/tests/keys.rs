//! The JSON Schema, the loader and the manual agree on the keys.

use serde_json::Value;

use super::{BASE, assert_refused, load_files, load_text};
use crate::intake::scenario::json_schema;
use crate::intake::scenario::keys::SCENARIO;

/// Each key's path and schema, as an editor would find them.
fn schema_keys() -> Vec<(String, Value)> {
    fn walk(schema: &Value, prefix: &str, keys: &mut Vec<(String, Value)>) {
        match (&schema["anyOf"][0], &schema["items"]) {
            (Value::Null, Value::Null) => {}
            (Value::Null, items) => walk(items, &format!("{prefix}0."), keys),
            (first, _) => walk(first, prefix, keys),
        }
        for (name, inner) in schema["properties"].as_object().into_iter().flatten() {
            keys.push((format!("{prefix}{name}"), inner.clone()));
            walk(inner, &format!("{prefix}{name}."), keys);
        }
    }
    let mut keys = Vec::new();
    walk(&json_schema(), "", &mut keys);
    keys
}

/// The settings without which a key would be refused or do nothing.
fn setting_for(path: &str) -> &'static [&'static str] {
    match path.trim_start_matches("failures.0.") {
        "compare" => &[r#"codes=["bent:m=6", "rs:k=10,parity=4"]"#],
        "data.copysets_per_node" => &["data.placement=copyset"],
        "cluster.site_bandwidth" => &["cluster.sites=2"],
        "reads.nearest" => &["reads.rate=1/s", "reads.size=1MB", "cluster.sites=2"],
        "data.fill" | "cluster.full_ratio" => &["cluster.disk_size=1GB"],
        "repair.max_hedges" => &["repair.hedge=1s"],
        "reads.max_hedges" => &["reads.rate=1/s", "reads.size=1MB", "reads.hedge=1s"],
        "repair.scrub" => &["failures.0.kind=corruption"],
        "factor" => &["failures.0.kind=slow", "failures.0.factor=0.5"],
        "every" | "afr" => &["duration=1d", "failures.0.lasts=1h"],
        path if path.starts_with("burst.") => {
            &["failures.0.burst.size=2", "failures.0.burst.within=1s"]
        }
        path if path.starts_with("reads.") => &["reads.rate=1/s", "reads.size=1MB"],
        _ => &[],
    }
}

#[test]
fn every_example_in_the_schema_loads_and_changes_the_experiment() {
    let mut tried = 0;
    for (path, schema) in schema_keys() {
        let elsewhere = ["format", "include", "files"].contains(&path.as_str())
            || ["trace", "inventory", "map", "from"].iter().any(|file| path.contains(file));
        let Some(example) = schema["examples"].get(0).filter(|_| !elsewhere) else {
            continue;
        };
        let describe = |sets: &[&str]| {
            let scenario = load_text(BASE, &[setting_for(&path), sets].concat());
            let scenario = scenario.unwrap_or_else(|error| panic!("{path}: {error}"));
            (
                (scenario.name, scenario.question, scenario.compare),
                scenario.trials,
                Vec::from_iter(scenario.codes.iter().map(|code| code.label.clone())),
                scenario.points[0].config.clone(),
            )
        };
        let example: toml::Value = serde_json::from_value(example.clone()).unwrap();
        assert_ne!(describe(&[&format!("{path}={example}")]), describe(&[]), "{path}");
        tried += 1;
    }
    assert!(tried >= 47, "{tried}");
}

#[test]
fn the_value_that_stands_for_an_omitted_key_changes_nothing() {
    let mut tried = 0;
    for (path, _) in schema_keys().into_iter().filter(|(path, _)| path.contains('.')) {
        let key = path.split('.').try_fold(SCENARIO, |key, step| key.child(step)).unwrap();
        let without = load_text(BASE, setting_for(&path)).unwrap();
        let value = key.omitted().filter(|_| without.tree.find(&path).is_none());
        let Some(Ok(with)) = value.map(|value| without.set(&path, value)) else { continue };
        let mut config = with.points[0].config.clone();
        // Stating it only ends the caution about full disks.
        config.cluster.full_ratio.take_if(|ratio| *ratio == 1.0);
        assert_eq!(config, without.points[0].config, "{path}");
        tried += 1;
    }
    assert!(tried >= 25, "{tried}");
}

#[test]
fn each_key_of_a_trace_reaches_its_reader() {
    let load = |rows: &str, sets: &[&str]| {
        let text = BASE.replace("at = \"1s\"\ncount = 1", "trace = { file = \"t.csv\" }");
        let scenario = load_files(&[("s.toml", &text), ("t.csv", rows)], sets).unwrap();
        scenario.points[0].config.failures[0].when.clone()
    };
    let one_day = load("node,start,end\na,0s,86400s\n", &[]);
    let sets = [
        r#"failures.0.trace.columns={ node = "x", start = "y", end = "z" }"#,
        "failures.0.trace.where.site=7",
        "failures.0.trace.time_unit=h",
    ];
    assert_eq!(load("x,y,z,site\na,0,24,7\nb,1,2,8\n", &sets), one_day);
    let sets = ["failures.0.trace.values.gone=down", r#"failures.0.trace.except.node=["b", "c"]"#];
    assert_eq!(load("node,time,state\na,0s,gone\nb,1s,x\nc,1s,y\na,1d,up\n", &sets), one_day);
    assert_ne!(load("node,start,end\na,0s,1d\n", &["failures.0.trace.units=2"]), one_day);
    let dates = "node,start,end\na,01/02/2024,02/02/2024\n";
    assert_eq!(load(dates, &["failures.0.trace.date_order=day-first"]), one_day);
}

#[test]
fn what_the_schema_forbids_the_loader_refuses() {
    for (path, schema) in schema_keys() {
        if !["include", "files"].contains(&path.as_str()) {
            assert_refused(load_text(BASE, &[&format!("{path}_x=1")]), &["unknown key"]);
        }
        if let Some(words) = schema["anyOf"][0]["enum"].as_array() {
            let words: Vec<_> = words.iter().map(|word| word.as_str().unwrap()).collect();
            assert_refused(load_text(BASE, &[&format!("{path}=zzz")]), &[&words.join(", ")]);
        }
    }
}

#[test]
fn the_schema_takes_the_spellings_that_the_loader_does() {
    let (_, schema) = schema_keys().into_iter().find(|(path, _)| path == "repair.order").unwrap();
    assert_eq!(schema["anyOf"][1]["pattern"], r"^\s*([rR][iI][sS][kK]|[fF][iI][fF][oO])\s*$");
    assert!(load_text(BASE, &["repair.order= FiFo"]).is_ok());
}

#[test]
fn every_word_stands_for_the_variant_of_that_name() {
    use crate::intake::scenario::keys::{
        CHOOSE, DESTINATION, DOMAIN, ORDER, PLACEMENT, PLAN, SCOPE, SHARING,
    };
    fn check<T: Copy + std::fmt::Debug>(choices: &crate::intake::scenario::kind::Choices<T>) {
        for word in choices.words {
            let variant = format!("{:?}", choices.parse(word).unwrap());
            assert_eq!(variant.to_lowercase(), word.replace('-', "").replace("host", "node"));
        }
    }
    check(&CHOOSE);
    check(&DESTINATION);
    check(&DOMAIN);
    check(&ORDER);
    check(&PLACEMENT);
    check(&PLAN);
    check(&SCOPE);
    check(&SHARING);
}

#[test]
fn the_manual_describes_every_key() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/scenarios.md");
    let manual = std::fs::read_to_string(path).unwrap();
    for (path, _) in schema_keys() {
        let name = path.rsplit('.').next().unwrap();
        let forms = [format!("`{name}`"), format!("[{name}]")];
        assert!(forms.iter().any(|form| manual.contains(form)), "{path}");
    }
}
