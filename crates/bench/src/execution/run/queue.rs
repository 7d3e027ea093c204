//! The trials still to run, handed out in order.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Mutex;

use super::Shard;

pub struct Queue {
    /// Slots, in pieces that each lie within one case.
    pieces: Mutex<VecDeque<(usize, Range<u64>)>>,
}

impl Queue {
    pub fn new(missing: Vec<Range<u64>>, shard: Shard, trials: u64) -> Self {
        let mut pieces = VecDeque::new();
        for mut gap in missing {
            while !gap.is_empty() {
                let (case, _) = shard.locate(gap.start, trials);
                let end = gap.end.min(shard.slots(case, trials).end);
                pieces.push_back((case, gap.start..end));
                gap.start = end;
            }
        }
        Self { pieces: Mutex::new(pieces) }
    }

    /// The sum of `cost(case)` over the trials left.
    pub fn total(&self, cost: impl Fn(usize) -> f64) -> f64 {
        let pieces = self.pieces.lock().expect("no worker panics here");
        pieces.iter().map(|(case, slots)| cost(*case) * (slots.end - slots.start) as f64).sum()
    }

    /// The next case, and up to `wanted(case)` of its slots.
    pub fn take(&self, wanted: impl FnOnce(usize) -> u64) -> Option<(usize, Range<u64>)> {
        let mut pieces = self.pieces.lock().expect("no worker panics here");
        let (case, slots) = pieces.pop_front()?;
        let end = slots.end.min(slots.start + wanted(case));
        if end < slots.end {
            pieces.push_front((case, end..slots.end));
        }
        Some((case, slots.start..end))
    }
}
