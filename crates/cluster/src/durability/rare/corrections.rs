//! What earlier rounds have shown about the guide's errors.
//!
//! The guide takes one repair time for all crashes, though a node's recovery is slower than a
//! disk's, and so on. Each round compares what its branches promised with what they found, and
//! later rounds scale the promises to match. Only earlier rounds are used, so this biases nothing.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// A lineage begins as if this many of its branches had done as well as the others of their depth.
const PRIOR_BRANCHES: f64 = 2.0;
/// A lineage whose losses are rare and heavy must not starve because it has had none yet.
const LEAST_FACTOR: f64 = 0.3;
const MOST_FACTOR: f64 = 30.0;
/// Further lineages go uncorrected.
const MOST_LINEAGES: usize = 1000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Record {
    branches: f64,
    promised: f64,
    found: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Corrections {
    by_lineage: BTreeMap<u64, Record>,
    by_depth: Vec<Record>,
}

impl Corrections {
    /// Takes one branch: the chance of loss that was promised for it, and what its offspring found.
    pub fn learn(&mut self, depth: usize, lineage: u64, promised: f64, found: f64) {
        self.by_depth.resize(self.by_depth.len().max(depth + 1), Record::default());
        let is_kept =
            self.by_lineage.len() < MOST_LINEAGES || self.by_lineage.contains_key(&lineage);
        let own = is_kept.then(|| self.by_lineage.entry(lineage).or_default());
        for record in own.into_iter().chain([&mut self.by_depth[depth]]) {
            record.branches += 1.0;
            record.promised += promised;
            record.found += found;
        }
    }

    /// How much better than the others of its depth this lineage does, against the guide.
    pub fn factor(&self, depth: usize, lineage: u64) -> f64 {
        let (Some(own), Some(all)) = (self.by_lineage.get(&lineage), self.by_depth.get(depth))
        else {
            return 1.0;
        };
        let ratio = (own.found / all.found) * (all.promised / own.promised);
        let factor = (own.branches * ratio + PRIOR_BRANCHES) / (own.branches + PRIOR_BRANCHES);
        if factor.is_nan() { 1.0 } else { factor.clamp(LEAST_FACTOR, MOST_FACTOR) }
    }
}
