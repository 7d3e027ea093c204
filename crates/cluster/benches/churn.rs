//! Our side of scripts/simgrid/bench.py: `churn exact|batched FLOWS`.
//!
//! The solver is not public, so its source is compiled in.

#![allow(dead_code, unused_imports)]

#[path = "../src/base/time.rs"]
mod time;
#[path = "../src/base/weight.rs"]
mod weight;
mod base {
    pub(crate) use crate::{time::Time, weight::Weight};
}
#[path = "../src/sim/network/mod.rs"]
mod network;

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let flows = arguments.get(2).and_then(|flows| flows.parse().ok()).unwrap_or(20_000);
    let run = network::churn::churn(flows, arguments.iter().any(|argument| argument == "exact"));
    let marks = [flows / 20, flows / 4, flows / 2, flows].map(|count| run.completions[count - 1]);
    let quantiles = [flows / 2, flows * 99 / 100].map(|rank| run.durations[rank]);
    let figures: Vec<String> =
        marks.iter().chain(&quantiles).map(|seconds| format!("{seconds:.9}")).collect();
    println!("{}", figures.join(" "));
}
