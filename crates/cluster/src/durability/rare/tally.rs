//! From independent rounds to an estimate, its interval, and whether to trust them.

use lrcsim_codec::interval::{critical_t, wilson};
use serde::{Deserialize, Serialize};

use crate::base::Time;
use crate::setup::Setup;

/// The interval rests on the mean being about normal, and single rounds are far from it.
const ROUNDS_TO_CONVERGE: f64 = 40.0;
/// Where rounds are cheap, this many are asked for, until they have taken this many steps.
const ROUNDS_IF_CHEAP: (f64, u64) = (100.0, 100_000);
/// Less than 5%, as rounds are skewed and the search stops when the interval happens to be narrow.
const RISK: f64 = 0.025;
const ROUNDS_FOR_A_FIGURE: f64 = 8.0;
const PRECISION: f64 = 0.1;
/// Five like trunks seldom give this many times the variance that their rounds give.
const TRUNKS_DIFFER: f64 = 2.5;
/// Plain trials contradict an estimate under which their losses have less than this chance.
const IMPLAUSIBLE: f64 = 0.01;

/// What one round, or one plain trial, has found.
pub(super) struct Found {
    /// The chance of loss, by the source that took the first chunk.
    by_source: Vec<f64>,
    /// The stripes expected to be lost.
    stripes: f64,
    /// The part of the chance that falls after `halfway`.
    late: f64,
    halfway: Time,
}

impl Found {
    pub fn nothing(setup: &Setup) -> Self {
        let (by_source, halfway) =
            (vec![0.0; setup.config.failures.len()], Time(setup.horizon.0 / 2));
        Self { by_source, stripes: 0.0, late: 0.0, halfway }
    }

    pub fn add(&mut self, source: usize, chance: f64, stripes: f64, at: Time) {
        self.late += if at > self.halfway { chance } else { 0.0 };
        self.by_source[source] += chance;
        self.stripes += chance * stripes;
    }

    pub fn chance(&self) -> f64 {
        self.by_source.iter().sum()
    }
}

/// Sums are in units of `scale`, as the square of 1e-200 is no float.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Sums {
    scale: f64,
    sum: f64,
    squares: f64,
}

impl Sums {
    fn add(&mut self, value: f64) {
        if value > self.scale {
            let shrink = self.scale / value;
            *self = Self {
                scale: value,
                sum: self.sum * shrink,
                squares: self.squares * shrink * shrink,
            };
        }
        if value > 0.0 {
            self.sum += value / self.scale;
            self.squares += (value / self.scale).powi(2);
        }
    }

    /// The effective sample size, which is low when a few rounds make the whole sum.
    fn effective_rounds(self) -> f64 {
        if self.sum > 0.0 { self.sum * self.sum / self.squares } else { 0.0 }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Tally {
    pub rounds: u64,
    /// The simulation's steps that they took.
    pub steps: u64,
    chance: Sums,
    stripes: Sums,
    by_source: Vec<f64>,
    /// The sum of the chances of a loss in the second half of the duration.
    #[serde(default)]
    late: f64,
    /// Where rounds share trunks: the sums of the finished trunks, how many they are, and the sum so
    /// far of the next.
    #[serde(default)]
    trunks: (Sums, u64, f64),
}

impl Tally {
    pub fn add(&mut self, found: &Found, steps: u64) {
        self.rounds += 1;
        self.steps += steps;
        self.chance.add(found.chance());
        self.stripes.add(found.stripes);
        self.late += found.late;
        self.trunks.2 += found.chance();
        self.by_source.resize(found.by_source.len(), 0.0);
        self.by_source.iter_mut().zip(&found.by_source).for_each(|(sum, chance)| *sum += chance);
    }

    /// The rounds since the last call have shared a trunk.
    pub fn end_trunk(&mut self) {
        let (sums, count, latest) = &mut self.trunks;
        sums.add(std::mem::take(latest));
        *count += 1;
    }

    pub fn effective_rounds(&self) -> f64 {
        self.chance.effective_rounds()
    }

    pub fn has_figure(&self) -> bool {
        self.effective_rounds() >= ROUNDS_FOR_A_FIGURE
    }

    pub fn mean(&self) -> f64 {
        self.chance.sum / self.rounds.max(1) as f64 * self.chance.scale
    }

    /// A round's variance over the square of its mean.
    pub fn spread(&self) -> f64 {
        (self.rounds as f64 / self.effective_rounds() - 1.0).max(0.0)
    }

    /// For rounds of splitting. An interval of the logarithm suits an estimate that is skewed.
    pub fn interval(&self) -> (f64, f64) {
        // A kind of round that is rarer than one in all of them may not have shown up.
        let unseen = 1.0 / self.rounds as f64;
        let mut variance = self.spread() / (self.rounds - 1) as f64;
        let mut effective = self.effective_rounds();
        // If trunks differ more than their rounds explain, only whole trunks are independent.
        if let (sums, count @ 2.., _) = self.trunks {
            let by_trunk =
                (count as f64 / sums.effective_rounds().max(1.0) - 1.0) / (count - 1) as f64;
            if by_trunk > TRUNKS_DIFFER * variance {
                (variance, effective) = (by_trunk, sums.effective_rounds().max(3.0));
            }
        }
        let error = variance.sqrt().hypot(unseen);
        let factor = libm::exp(critical_t(effective as usize - 1, RISK) * error);
        (self.mean() / factor, self.mean() * factor)
    }

    /// For plain trials: whether they lost data too often for this to be the chance of loss.
    pub fn contradicts(&self, chance: f64) -> bool {
        let (losses, expected) = (self.chance.sum, chance * self.rounds as f64);
        // Poisson's chance of that many, and a geometric series for the rest of its tail.
        let ln_exactly = losses * libm::log(expected) - expected - libm::lgamma(losses + 1.0);
        losses > expected && libm::exp(ln_exactly) / (1.0 - expected / (losses + 1.0)) < IMPLAUSIBLE
    }

    /// Whether the losses are shared between the duration's halves as a constant rate would have it.
    pub fn looks_steady(&self) -> bool {
        let expected = 1.0 - 1.0 / (1.0 + (1.0 - self.mean().min(1.0)).sqrt());
        let late = self.late / self.by_source.iter().sum::<f64>();
        (late - expected).abs() < 0.08 + 1.0 / self.effective_rounds().sqrt()
    }

    /// For plain trials.
    pub fn binomial_interval(&self) -> (f64, f64) {
        wilson(self.chance.sum, self.rounds)
    }

    pub fn is_precise(&self, (low, high): (f64, f64)) -> bool {
        let (many, steps) = ROUNDS_IF_CHEAP;
        self.effective_rounds() >= if self.steps < steps { many } else { ROUNDS_TO_CONVERGE }
            && high <= (1.0 + PRECISION) * self.mean()
            && low >= (1.0 - PRECISION) * self.mean()
    }

    /// The stripes expected to be lost, unless a few rounds make the whole sum.
    pub fn stripes(&self) -> Option<f64> {
        let mean = self.stripes.sum / self.rounds as f64 * self.stripes.scale;
        (self.stripes.effective_rounds() >= ROUNDS_FOR_A_FIGURE).then_some(mean)
    }

    /// Each source's share of the chance.
    pub fn shares(&self) -> Vec<f64> {
        let all: f64 = self.by_source.iter().sum();
        self.by_source.iter().map(|chance| chance / all).collect()
    }
}
