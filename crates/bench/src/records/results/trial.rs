//! What is kept of trials between running them and writing the results.

use lrcsim_cluster::{Bottleneck, Counts, Detail, Latencies, Outcome};
use serde::{Deserialize, Serialize};

use super::percentiles::block_of;
use super::times::{Samples, Times};

/// The kinds of time that are measured, in the order of every array of three.
pub const TIME_KINDS: [&str; 3] = ["repair", "service", "read"];
pub const REPAIR: usize = 0;
pub const SERVICE: usize = 1;
pub const READ: usize = 2;

/// One trial's figures. Times are in seconds.
#[derive(Clone, Serialize, Deserialize)]
pub struct Trial {
    pub counts: Counts,
    pub elapsed: f64,
    pub recovery: Option<f64>,
    pub first_loss: Option<f64>,
    pub unavailable_stripe_seconds: f64,
    pub machine_bound: Option<bool>,
    pub times: [Option<Times>; 3],
    /// The length of its rows of repairs.csv.
    pub event_bytes: u64,
    pub rebuild: Option<f64>,
    pub unreadable_share: f64,
    pub drift: f64,
    pub layout: Layout,
    pub rebuild_floor: Option<f64>,
    pub bottleneck: Option<Bottleneck>,
    pub unavailable_share: f64,
    pub peak_fill: Option<f64>,
    pub first_full: Option<f64>,
}

/// What the program that ran a trial measured, and how its journal encodes that.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Layout {
    /// Commit 91c6cc0, which had no incidents, `rebuild`, `unreadable_share` or `drift`.
    First,
    /// Commit 4edf5c7, in which `rebuild` was the mean over incidents.
    Second,
    Third,
}

impl Trial {
    /// The value, unless the trial is older than the layout that brought it.
    pub fn since<T>(&self, layout: Layout, value: T) -> Option<T> {
        (self.layout >= layout).then_some(value)
    }

    /// What `rebuild` is the mean over, and how many of those were unfinished.
    pub fn rebuilds(&self) -> (f64, f64) {
        let Counts { incidents, incidents_unfinished, rebuilds, rebuilds_unfinished, .. } =
            self.counts;
        match self.layout {
            Layout::Third => ((rebuilds + rebuilds_unfinished) as f64, rebuilds_unfinished as f64),
            _ => (incidents as f64, incidents_unfinished as f64),
        }
    }
}

/// Consecutive trials of one case. They share their samples, which keeps short trials cheap.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Batch {
    pub trials: Vec<Trial>,
    pub blocks: Vec<Block>,
    /// Of trial 0, if that is among them.
    pub detail: Option<Detail>,
}

/// The samples of those of a batch's trials that are in one block.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Block {
    pub number: usize,
    pub finished: [Samples; 3],
    /// The ages of what was unfinished when its trial ended.
    pub unfinished: [Samples; 3],
}

impl Batch {
    pub fn compact(&mut self) {
        for block in &mut self.blocks {
            block.finished.iter_mut().chain(&mut block.unfinished).for_each(Samples::compact);
        }
    }

    /// Adds trial number `trial` of `trials`.
    pub fn add(&mut self, outcome: Outcome, trial: u64, trials: u64, event_bytes: u64) {
        let number = block_of(trial, trials);
        let same = self.blocks.pop_if(|block| block.number == number);
        let mut block = same.unwrap_or_else(|| Block { number, ..Block::default() });
        let none = Latencies::default();
        let finished = [&outcome.repair, &outcome.service, &outcome.read];
        let unfinished = [&outcome.unfinished_repairs, &none, &outcome.unfinished_reads];
        let times = [REPAIR, SERVICE, READ].map(|kind| {
            block.finished[kind].add(finished[kind]);
            block.unfinished[kind].add(unfinished[kind]);
            Times::of(finished[kind], unfinished[kind])
        });
        self.blocks.push(block);
        self.trials.push(Trial {
            times,
            rebuild: outcome.rebuild.map(|time| time.as_secs_f64()),
            unreadable_share: outcome.unreadable_share,
            drift: outcome.drift,
            unavailable_share: outcome.unavailable_share,
            peak_fill: outcome.peak_fill,
            first_full: outcome.first_full.map(|time| time.as_secs_f64()),
            layout: Layout::Third,
            rebuild_floor: outcome.rebuild_floor.map(|time| time.as_secs_f64()),
            bottleneck: outcome.bottleneck,
            counts: outcome.counts,
            elapsed: outcome.elapsed.as_secs_f64(),
            recovery: outcome.recovery.map(|time| time.as_secs_f64()),
            first_loss: outcome.first_loss.map(|time| time.as_secs_f64()),
            unavailable_stripe_seconds: outcome.unavailable_stripe_seconds,
            machine_bound: outcome.machine_bound,
            event_bytes,
        });
        self.detail = self.detail.take().or(outcome.detail);
    }
}
