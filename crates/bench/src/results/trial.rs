//! What is kept of trials between running them and writing the results.

use lrcsim_cluster::{Counts, Detail, Outcome};
use serde::{Deserialize, Serialize};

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
}

/// Consecutive trials of one case. They share their samples, which keeps short trials cheap.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Batch {
    pub trials: Vec<Trial>,
    pub samples: [Samples; 3],
    /// Of trial 0, if that is among them.
    pub detail: Option<Detail>,
}

impl Batch {
    pub fn add(&mut self, outcome: Outcome, event_bytes: u64) {
        let latencies = [&outcome.repair, &outcome.service, &outcome.read];
        for (samples, latencies) in self.samples.iter_mut().zip(latencies) {
            samples.add(latencies);
        }
        self.trials.push(Trial {
            times: latencies.map(Times::of),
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
