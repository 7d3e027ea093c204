//! Dealing trials out to shards.
//!
//! A scenario's trials are numbered case by case, and dealt in turn, so that every shard gets an
//! even share of each case. A trial's *slot* is its place among those of its own shard.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

const MAX_SHARDS: u64 = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// How many of the scenario's first `trials` trials are this shard's.
    pub fn share_of(self, trials: u64) -> u64 {
        trials.saturating_sub(self.index).div_ceil(self.count)
    }

    /// The slots of one case, when each case has `trials` trials.
    pub fn slots(self, case: usize, trials: u64) -> Range<u64> {
        self.share_of(case as u64 * trials)..self.share_of((case as u64 + 1) * trials)
    }

    /// The case and the trial in a slot.
    pub fn locate(self, slot: u64, trials: u64) -> (usize, u64) {
        let number = slot * self.count + self.index;
        ((number / trials) as usize, number % trials)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = |text: &str| text.trim().parse::<u64>().ok();
        let parts =
            text.split_once('/').and_then(|(index, count)| number(index).zip(number(count)));
        match parts {
            None => Err("write I/N, as in 0/4".into()),
            Some((_, count)) if !(1..=MAX_SHARDS).contains(&count) => {
                Err(format!("N must be from 1 to {MAX_SHARDS}"))
            }
            Some((index, count)) if index >= count => {
                Err(format!("shards are numbered from 0 to {}", count - 1))
            }
            Some((index, count)) => Ok(Self { index, count }),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}/{}", self.index, self.count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_trial_is_in_exactly_one_shard() {
        for (count, trials) in [(1, 4), (3, 4), (4, 4), (5, 1), (20, 2)] {
            let mut dealt = Vec::new();
            for shard in (0..count).map(|index| Shard { index, count }) {
                for case in 0..3 {
                    let located = shard.slots(case, trials).map(|slot| shard.locate(slot, trials));
                    dealt.extend(located.inspect(|&(found, _)| assert_eq!(found, case)));
                }
            }
            dealt.sort_unstable();
            let all = (0..3).flat_map(|case| (0..trials).map(move |trial| (case, trial)));
            assert_eq!(dealt, all.collect::<Vec<_>>());
        }
    }
}
