//! Percentiles over all trials of a case, with their intervals.
//!
//! The samples of one trial share its failures, so only whole trials are independent. They are
//! kept in a few blocks, and intervals come from how the blocks differ.

use lrcsim_codec::interval::critical_t;

use super::times::{Cumulative, Samples, Times, rank};

const MOST_BLOCKS: u64 = 32;
/// With fewer samples beyond a percentile, even the longest may well be short of it.
const FEWEST_BEYOND: f64 = 4.0;
/// A figure that unfinished work could raise by no more than this share is not called a bound.
pub const NEGLIGIBLE: f64 = 0.01;

fn blocks(trials: u64) -> u64 {
    trials.clamp(1, MOST_BLOCKS)
}

pub fn block_of(trial: u64, trials: u64) -> usize {
    (trial * blocks(trials) / trials) as usize
}

/// All trials' samples of one kind, so far.
pub struct Pool {
    /// Finished or not.
    blocks: Vec<Samples>,
    unfinished: Samples,
    failed: u64,
    /// The length of a trial, if the work arrives at a steady rate throughout.
    steady_for: Option<f64>,
    min: f64,
    max: f64,
}

impl Pool {
    pub fn new(trials: u64) -> Self {
        Self {
            blocks: vec![Samples::default(); blocks(trials) as usize],
            unfinished: Samples::default(),
            failed: 0,
            steady_for: None,
            min: f64::INFINITY,
            max: 0.0,
        }
    }

    pub fn add(&mut self, block: usize, finished: &Samples, unfinished: &Samples) {
        // Blocks fill in order, so the one before needs its spare room no longer.
        if let [.., before, new] = &mut self.blocks[..=block]
            && new.0.is_empty()
            && !finished.0.is_empty()
        {
            before.compact();
            before.0.shrink_to_fit();
        }
        self.blocks[block].join(finished);
        self.blocks[block].join(unfinished);
        self.unfinished.join(unfinished);
    }

    /// Work that was given up, and so has no time.
    pub fn add_failed(&mut self, count: u64) {
        self.failed += count;
    }

    pub fn arrives_steadily_for(&mut self, seconds: f64) {
        self.steady_for = Some(seconds);
    }

    pub fn add_extremes(&mut self, times: &Times) {
        self.min = self.min.min(times.min);
        self.max = self.max.max(times.max);
    }

    pub fn finish(self) -> Percentiles {
        let mut all = Samples::default();
        self.blocks.iter().for_each(|block| all.join(block));
        let (all, unfinished) = (all.into_cumulative(), self.unfinished.into_cumulative());
        // By Little's law, so many are under way at any moment while nothing piles up.
        let usual = self.steady_for.map(|seconds| all.seconds() / seconds);
        Percentiles {
            all,
            blocks: self.blocks.into_iter().map(Samples::into_cumulative).collect(),
            is_cut_at_random: usual.is_some_and(|usual| {
                unfinished.count() as f64 <= 1.25 * usual + 3.0 * usual.sqrt()
            }),
            unfinished,
            failed: self.failed,
            min: self.min.min(self.max),
            max: self.max,
        }
    }
}

pub struct Percentiles {
    all: Cumulative,
    blocks: Vec<Cumulative>,
    unfinished: Cumulative,
    /// Whether the unfinished are only the usual few that the end happened to meet.
    is_cut_at_random: bool,
    failed: u64,
    min: f64,
    max: f64,
}

impl Percentiles {
    pub fn samples(&self) -> u64 {
        self.all.count()
    }

    /// The seconds that this share of the samples do not exceed: to 0.1%, and exact at the ends.
    pub fn at(&self, share: f64) -> Option<f64> {
        let rank = rank(share, self.samples());
        let nanos = self.all.ranked(rank, None)?;
        Some(if rank == self.samples() {
            self.max
        } else if rank <= 1 {
            self.min
        } else {
            let step = 10_u64.pow(nanos.checked_ilog10().unwrap_or(0).saturating_sub(3));
            let four_digits = (nanos + step / 2) / step * step;
            (four_digits as f64 / 1e9).clamp(self.min, self.max)
        })
    }

    /// Whether the percentile could be higher, given what is unfinished or has failed. All that
    /// may take for ever, unless it was cut at random and so will go on as other work did.
    pub fn is_open(&self, share: f64) -> bool {
        let rank = rank(share, self.samples() + self.failed);
        self.nanos_at(share, None).is_some_and(|least| {
            let limit = (least as f64 * (1.0 + NEGLIGIBLE)) as u64;
            let surely_within = self.all.up_to(limit) - self.unfinished.up_to(limit);
            surely_within < rank
                && !(self.is_cut_at_random && self.likely_within(limit).round() as u64 >= rank)
        })
    }

    /// How many of the samples end within this time, by the estimate of Kaplan and Meier.
    fn likely_within(&self, limit: u64) -> f64 {
        let (mut going_on, mut seen, mut seen_unfinished) = (1.0, 0, 0);
        for (nanos, up_to) in self.all.steps().take_while(|&(nanos, _)| nanos <= limit) {
            let unfinished = self.unfinished.up_to(nanos);
            let ended = (up_to - seen) - (unfinished - seen_unfinished);
            going_on *= 1.0 - ended as f64 / (self.samples() - seen) as f64;
            (seen, seen_unfinished) = (up_to, unfinished);
        }
        (1.0 - going_on) * self.samples() as f64
    }

    /// Whether the unfinished and the failed are a part of all that matters.
    pub fn lacks_many(&self) -> bool {
        (self.unfinished.count() + self.failed) as f64 > NEGLIGIBLE * self.samples() as f64
    }

    /// The same, or whether the unfinished are such a part of the `mean`.
    pub fn is_mean_open(&self, mean: f64) -> bool {
        self.lacks_many() || self.unfinished.seconds() > NEGLIGIBLE * self.samples() as f64 * mean
    }

    /// Half the width of a 95% interval. Each of the two methods is too narrow where the other
    /// is not: the jackknife where times come in steps, Woodruff's where a few trials make the tail.
    pub fn half_width(&self, share: f64) -> Option<f64> {
        let in_use = self.blocks.iter().filter(|block| block.count() > 0).count();
        if in_use < 2 || self.samples() as f64 * (1.0 - share) < FEWEST_BEYOND {
            return None;
        }
        let whole = self.nanos_at(share, None)?;
        // Where many times are equal, the trials may differ on only one side of them.
        let [below, within] =
            [whole.saturating_sub(1), whole].map(|nanos| self.error_of_share(nanos, share));
        let (share_error, freedom) = if below.0 > within.0 { below } else { within };
        let t = critical_t(freedom.max(2).min(in_use - 1), 0.05);
        // Woodruff's: an interval for the share's log odds, turned into times.
        let factor = (t * share_error / (share * (1.0 - share))).exp();
        let end = |factor: f64| self.nanos_at(1.0 / (1.0 + factor * (1.0 - share) / share), None);
        let reach = whole.abs_diff(end(factor)?).max(whole.abs_diff(end(1.0 / factor)?));
        Some((t * self.jackknife_error(share)?).max(reach as f64) / 1e9)
    }

    fn nanos_at(&self, share: f64, without: Option<&Cumulative>) -> Option<u64> {
        let count = self.samples() - without.map_or(0, Cumulative::count);
        self.all.ranked(rank(share, count), without)
    }

    /// The standard error, from the percentiles with one block left out.
    fn jackknife_error(&self, share: f64) -> Option<f64> {
        let (whole, blocks) = (self.nanos_at(share, None)? as f64, self.blocks.len() as f64);
        let square = |block| Some((self.nanos_at(share, Some(block))? as f64 - whole).powi(2));
        let squares: f64 = self.blocks.iter().map(square).sum::<Option<f64>>()?;
        Some((squares * (blocks - 1.0) / blocks).sqrt())
    }

    /// The standard error of the share of samples up to `nanos`, by the jackknife, and its degrees
    /// of freedom by Satterthwaite's rule: few, if a few blocks make most of it.
    fn error_of_share(&self, nanos: u64, share: f64) -> (f64, usize) {
        let (within, all) = (self.all.up_to(nanos) as f64, self.samples() as f64);
        let (mut squares, mut fourths, blocks) = (0.0, 0.0, self.blocks.len() as f64);
        for block in &self.blocks {
            let rest = (within - block.up_to(nanos) as f64) / (all - block.count() as f64);
            squares += (rest - within / all).powi(2);
            fourths += (rest - within / all).powi(4);
        }
        if fourths == 0.0 {
            return (0.0, usize::MAX);
        }
        // Trials that differ at all cannot agree better than independent samples would.
        let variance = (squares * (blocks - 1.0) / blocks).max(share * (1.0 - share) / all);
        let kurtosis = blocks * fourths / (squares * squares);
        (variance.sqrt(), (2.0 * blocks / (kurtosis - 1.0).abs()) as usize)
    }
}

#[cfg(test)]
mod tests;
