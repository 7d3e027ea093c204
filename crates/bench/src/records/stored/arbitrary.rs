//! Result files with any numbers at all in them, for tests.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const HEADER: &str = "code,(overhead,repair_read_bytes,repair_read_bytes_ci95|repair\\.wait,rebuild_s,trials\
    |loss_probability,loss_ci_low,loss_ci_high|method,loss_probability,overhead|trial,lost,rebuild_s\
    |start_s,end_s,degraded_stripes|lost_chunks,fatal_share,exact|quantile,seconds,kind|node,repair_sent_bytes,n)";
const CELL: &str =
    "(|0|1|2|-?[0-9]{1,19}|-?[1-9]e-?[0-9]{1,3}|0\\.[0-9]{1,3}|1\\.0{14}1|5e-324|inf)";

pub fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 1_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub fn csv() -> impl Strategy<Value = String> {
    let rows = prop::collection::vec(("[ab]|\\PC{0,9}", CELL, CELL, CELL), 0..6);
    (HEADER, rows).prop_map(|(header, rows)| {
        let rows = rows.iter().map(|(code, a, b, c)| {
            let last = if header.ends_with("kind") { "read" } else { c };
            format!("{code},{a},{b},{last}\n")
        });
        format!("{header}\n{}", rows.collect::<String>())
    })
}
