use proptest::prelude::*;

use crate::intake::input::Table;
use crate::records::stored::{Results, arbitrary};

proptest! {
    #![proptest_config(arbitrary::config())]

    #[test]
    fn no_results_cause_a_panic(csv in arbitrary::csv()) {
        let table = Table::parse("t.csv", &csv, &["code"]);
        if let Ok(results) = table.and_then(|table| Results::from_table(&table)) {
            prop_assert!(super::page(&results, &[]).ends_with("</html>\n"));
        }
    }
}
