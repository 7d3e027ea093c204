use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::{BASE, load_text};

const KEYS: &str = "name seed trials duration codes codes.0 codes.1 cluster cluster.racks \
    cluster.latency data.size data.placement data.copysets_per_node repair repair.hedge repair.time \
    repair.lazy failures failures.0 failures.0.count failures.0.targets failures.0.kind \
    failures.0.every failures.0.lasts failures.0.burst failures.0.burst.size failures.1.kind reads \
    reads.rate sweep sweep.seed sweep.repair.hedge sweep.failures.0.count sweep.data.size \
    sweep.failures.0.burst sweep.failures.0 sweep.failures sweep.repair.time . sweep. failures.00";

#[rustfmt::skip]
const VALUES: &[&str] = &[
    "", "0", "1", "3", "0x10", "+2", "1e1", "-1", "nan", "18446744073709551615", "true", "false", "none",
    "1s", "1 GB", "copyset", "outage", "exponential(1h)", "simplex:m=3", "a\"\\\n\u{7f}é", "2024-01-01",
    "[]", "{}", "[1, 2]", "[[1]]", r#"["1s", "never"]"#, r#"["1 GB", "2 GB"]"#, "{ hedge = \"1s\" }",
    r#"{ size = 2, within = "1s" }"#, r#"["none", { within = "1s", size = 2 }]"#,
    r#"[{ kind = "outage", at = "2s", targets = 1 }]"#, r#"{ seed = [1, 2], repair.lazy = [2] }"#,
];

fn settings() -> impl Strategy<Value = Vec<String>> {
    let keys: Vec<_> = KEYS.split(' ').collect();
    let setting = (select(keys), select(VALUES)).prop_map(|(key, value)| format!("{key}={value}"));
    prop::collection::vec(setting, 1..6)
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(400)
    })]

    /// Settings that are refused are left out, so that the accepted ones pile up.
    #[test]
    fn whatever_loads_is_loaded_again_from_its_resolved_file(settings in settings()) {
        let mut accepted = Vec::new();
        let mut first = load_text(BASE, &[]).unwrap();
        for setting in &settings {
            accepted.push(setting.as_str());
            match load_text(BASE, &accepted) {
                Ok(scenario) => first = scenario,
                Err(_) => drop(accepted.pop()),
            }
        }
        let second = load_text(&first.resolved, &[]).unwrap();
        prop_assert_eq!(&first.resolved, &second.resolved);
        prop_assert_eq!(&first.name, &second.name);
        prop_assert_eq!(first.points.len(), second.points.len());
        for (first, second) in first.points.iter().zip(&second.points) {
            prop_assert_eq!((&first.values, &first.config), (&second.values, &second.config));
        }
    }

    #[test]
    fn a_damaged_file_loads_or_is_named_in_the_error(
        edits in prop::collection::vec((any::<Index>(), 0..8_usize, "[\\[\\]{}\"'=.,#\n\\\\ 0-9é“\t-]{0,3}"), 1..4)
    ) {
        let mut text: Vec<_> = format!("{BASE}[sweep]\nrepair.lazy = [1, 2]\n").chars().collect();
        for (place, length, new) in edits {
            let start = place.index(text.len());
            text.splice(start..(start + length).min(text.len()), new.chars());
        }
        if let Err(error) = load_text(&String::from_iter(text), &[]) {
            prop_assert!(error.render().contains("s.toml"));
        }
    }
}
