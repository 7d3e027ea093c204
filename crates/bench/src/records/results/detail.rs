//! The rows of latency.csv, timeline.csv, nodes.csv and profile.csv.

use std::path::Path;

use lrcsim_cluster::Detail;

use super::csv_file::{CsvFile, Row};
use super::percentiles::Percentiles;
use super::trial::TIME_KINDS;
use crate::base::error::Result;
use crate::intake::scenario::{Case, Scenario};

pub const LATENCY_COLUMNS: [&str; 5] = ["kind", "quantile", "seconds", "samples", "lower_bound"];
pub const TIMELINE_COLUMNS: [&str; 8] = [
    "trial",
    "start_s",
    "end_s",
    "repair_bytes_per_s",
    "read_bytes_per_s",
    "degraded_stripes",
    "unavailable_stripes",
    "nodes_down",
];
pub const NODE_COLUMNS: [&str; 6] =
    ["trial", "node", "rack", "repair_sent_bytes", "repair_received_bytes", "read_sent_bytes"];

/// The quantiles past the 99th percentile.
const TAIL: [f64; 10] =
    [0.995, 0.998, 0.999, 0.9995, 0.9998, 0.9999, 0.999_95, 0.999_98, 0.999_99, 1.0];

pub fn write_latencies(file: &mut CsvFile, case: Case, quantiles: &[Percentiles; 3]) -> Result<()> {
    let mut row = Row::of(case);
    for (kind, quantiles) in TIME_KINDS.into_iter().zip(quantiles) {
        for share in (0..100).map(|percent| f64::from(percent) / 100.0).chain(TAIL) {
            if let Some(seconds) = quantiles.at(share) {
                row.text(kind).number(share).number(seconds).whole(quantiles.samples());
                file.write(row.whole(quantiles.is_open(share).into()))?;
            }
        }
    }
    Ok(())
}

pub fn write_timeline(file: &mut CsvFile, case: Case, detail: &Detail) -> Result<()> {
    let mut row = Row::of(case);
    for bin in &detail.timeline {
        let seconds = (bin.end - bin.start).as_secs_f64();
        row.whole(0).number(bin.start.as_secs_f64()).number(bin.end.as_secs_f64());
        row.number(bin.repair_bytes / seconds).number(bin.read_bytes / seconds);
        row.number(bin.degraded_stripes).number(bin.unavailable_stripes);
        file.write(row.number(bin.nodes_down))?;
    }
    Ok(())
}

pub fn write_nodes(file: &mut CsvFile, case: Case, detail: &Detail) -> Result<()> {
    let mut row = Row::of(case);
    let cluster = &case.point.config.cluster;
    for (node, load) in (0..).zip(&detail.nodes) {
        row.whole(0).whole(node.into()).number(cluster.rack_of(node).map(f64::from));
        row.whole(load.repair_sent_bytes).whole(load.repair_received_bytes);
        file.write(row.whole(load.read_sent_bytes))?;
    }
    Ok(())
}

pub fn write_profiles(path: &Path, scenario: &Scenario) -> Result<()> {
    let columns = [
        "lost_chunks",
        "fatal_share",
        "local_repair_share",
        "exact",
        "parallel_share",
        "sequential_share",
        "rounds_exact",
    ];
    let mut file = CsvFile::with_keys(path, &[], &columns)?;
    for code in &scenario.codes {
        let mut row = Row::starting(&code.spec, &[]);
        let pairs = [
            [code.code.failure_profile(), code.code.local_repair_profile()],
            [code.code.parallel_repair_profile(), code.code.sequential_repair_profile()],
        ];
        for lost in 0..=code.code.n() {
            row.whole(lost as u64);
            for [first, second] in pairs.map(|pair| pair.map(|shares| &shares[lost])) {
                row.number(first.value()).number(second.value());
                row.whole((first.is_exact() && second.is_exact()).into());
            }
            file.write(&mut row)?;
        }
    }
    file.finish()
}
