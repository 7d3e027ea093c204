use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const CELL: &str = "(|a|b|[0-9]{1,3}|[0-9]{1,22}[.,e:][0-9]{1,3}|-1|inf|down|up|rack|disk|---|n\\[[0-9,-]{0,5}\\]|0|1|crash|slow|\"|\\PC{0,6}\
    |[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}([T ][0-9]{1,2}:[0-9:.,]{0,6}( ?[-+zpm0-9:é]{0,6})?)?\
    |[0-9]{8}t[0-9é]{0,7}|[0-9]{1,20}[yhm])";

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_table_causes_a_panic(
        header in "(node,start,end|node,time,event|rack,node,start,scope|disk,host,time,failure|date,time,node|node,start,duration,kind|\\[\\{\"node\":|)",
        rows in prop::collection::vec(prop::collection::vec(CELL, 1..5), 0..4),
        separator in "[,;\t |]|  ",
        units in prop::option::of(1..50u32),
    ) {
        let rows = rows.iter().map(|cells| cells.join(&separator));
        let lines: Vec<_> = [header.replace(',', &separator)].into_iter().chain(rows).collect();
        if let Ok(loaded) = read_with(&lines.join("\n"), &Source { units, ..Source::default() }) {
            prop_assert!(loaded.figures.failing_units <= loaded.watched());
        }
    }

    #[test]
    fn time_down_agrees_with_counting_hour_by_hour(
        failures in prop::collection::vec((0..4u32, 0..20u32, 1..6u32), 1..12),
    ) {
        let rows = failures.iter().map(|(node, start, hours)| format!("{node},{start},{hours}\n"));
        let figures = read(&format!("node,start_h,duration_h\n{}", rows.collect::<String>())).figures;
        let is_down = |node, hour| failures.iter().any(|f| f.0 == node && (f.1..f.1 + f.2).contains(&hour));
        let down = (0..26).map(|hour| (0..4).filter(|&node| is_down(node, hour)).count());
        prop_assert_eq!(figures.peak_down, down.clone().max());
        prop_assert_eq!(figures.down_unit_hours, Some(down.sum::<usize>() as f64));
    }
}
