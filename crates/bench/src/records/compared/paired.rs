//! Differences between two codes over the same trials.

use std::collections::BTreeSet;

use lrcsim_codec::interval::critical_t;

/// The total of weighted values over the total of the weights.
pub fn pooled(blocks: &[(f64, f64)]) -> Option<f64> {
    let (values, weights) = blocks.iter().fold((0.0, 0.0), |sum, (x, y)| (sum.0 + x, sum.1 + y));
    (weights > 0.0).then_some(values / weights)
}

/// How far two estimates may be off.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Noise {
    /// The variances of the first, of the second and of their difference.
    pub variances: [f64; 3],
    /// Their degrees of freedom.
    pub freedom: usize,
}

impl Noise {
    /// Of two [`pooled`] values. With one trial in each block, the variance of their difference is
    /// that of the mean of the trials' differences. `None` if fewer than two blocks tell of it.
    pub fn paired(first: &[(f64, f64)], second: &[(f64, f64)]) -> Option<Self> {
        // How far each block pulls the pooled value.
        let pulls = |blocks: &[(f64, f64)]| {
            let (value, weight) =
                (pooled(blocks)?, blocks.iter().map(|block| block.1).sum::<f64>());
            let pull = |&(x, y): &(f64, f64)| (y > 0.0).then(|| (x - value * y) / weight);
            Some(Vec::from_iter(blocks.iter().map(pull)))
        };
        let sides = [pulls(first)?, pulls(second)?];
        let count = sides.iter().map(|side| side.iter().flatten().count()).min()?;
        let freedom = count.checked_sub(1).filter(|&freedom| freedom > 0)?;
        let blocks = 0..first.len().max(second.len());
        // Trials in which nothing happened agree, but do not show that the codes do.
        let is_eventful = |&block: &usize| {
            [first, second].iter().any(|side| side.get(block).is_some_and(|sums| sums.0 != 0.0))
        };
        blocks.clone().filter(is_eventful).nth(1)?;
        let mut variances = [0.0; 3];
        for block in blocks {
            let [a, b] =
                sides.each_ref().map(|side| side.get(block).copied().flatten().unwrap_or(0.0));
            for (variance, pull) in variances.iter_mut().zip([a, b, a - b]) {
                *variance += pull * pull * count as f64 / freedom as f64;
            }
        }
        Some(Self { variances, freedom })
    }

    /// Of two estimates with these 95% half widths, taken to be independent.
    pub fn apart(half_widths: [f64; 2], freedom: usize) -> Self {
        let [a, b] = half_widths.map(|half| (half / critical_t(freedom, 0.05)).powi(2));
        Self { variances: [a, b, a + b], freedom }
    }

    /// Half the width of the difference's interval.
    pub fn margin(&self, risk: f64) -> f64 {
        critical_t(self.freedom, risk) * self.variances[2].sqrt()
    }

    /// Fieller's interval for `a / b`, where neither can be negative. It holds 1 just when the
    /// difference's interval holds 0, and has no upper end if `b` may be 0.
    pub fn ratio_interval(&self, a: f64, b: f64, risk: f64) -> (f64, f64) {
        let t = critical_t(self.freedom, risk);
        let [first, second, gap] = self.variances.map(|variance| variance * (t / b).powi(2));
        let (ratio, covariance) = (a / b, (first + second - gap) / 2.0);
        // The ends are the roots of square * x^2 - 2 * linear * x + constant.
        let (square, linear, constant) = (1.0 - second, ratio - covariance, ratio * ratio - first);
        let sum = linear + (linear * linear - square * constant).max(0.0).sqrt();
        let low = if constant > 0.0 { constant / sum } else { 0.0 };
        let high = if square > 0.0 { sum / square } else { f64::INFINITY };
        (low.min(ratio), high.max(ratio))
    }
}

/// By the exact sign test, the chance that two equal codes disagree as one-sidedly on which
/// trials lose data.
pub fn sign_test(first: &[u64], second: &[u64]) -> f64 {
    let [first, second] = [first, second].map(BTreeSet::from_iter);
    let alone = [first.difference(&second).count(), second.difference(&first).count()];
    let tosses = (alone[0] + alone[1]) as f64;
    let mut log_chance = -tosses * 2f64.ln();
    let mut tail = 0.0;
    for heads in 0..=alone[0].min(alone[1]) {
        tail += log_chance.exp();
        log_chance += ((tosses - heads as f64) / (heads + 1) as f64).ln();
    }
    (2.0 * tail).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pairing_sees_a_small_steady_gap_between_noisy_trials() {
        // The differences are 1, 2, 3 and 2, whose standard error is sqrt(1/6).
        let [more, less] = [[101.0, 502.0, 13.0, 902.0], [100.0, 500.0, 10.0, 900.0]]
            .map(|trials| trials.map(|value| (value, 1.0)));
        let noise = Noise::paired(&more, &less).unwrap();
        assert!((noise.variances[2] - 1.0 / 6.0).abs() < 1e-9 && noise.freedom == 3);
        assert_eq!(Noise::paired(&more[..1], &less[..1]), None);
        let once = [(0.0, 1.0), (7.0, 1.0), (0.0, 1.0)];
        assert_eq!(Noise::paired(&once, &once), None);
    }

    #[test]
    fn at_each_end_of_a_ratios_interval_the_t_test_is_on_its_edge() {
        let (a, b) = ([3.0, 5.0, 4.0, 9.0, 6.0], [7.0, 8.0, 9.0, 12.0, 8.0]);
        let noise = Noise::paired(&a.map(|x| (x, 1.0)), &b.map(|x| (x, 1.0))).unwrap();
        let (low, high) = noise.ratio_interval(5.4, 8.8, 0.05);
        for (end, t) in [(low, 2.776_445), (high, -2.776_445)] {
            let gaps = [0, 1, 2, 3, 4].map(|at| a[at] - end * b[at]);
            let mean = gaps.iter().sum::<f64>() / 5.0;
            let squares: f64 = gaps.iter().map(|gap| (gap - mean).powi(2)).sum();
            assert!((mean / (squares / 20.0).sqrt() - t).abs() < 1e-5);
        }
        assert_eq!(
            Noise::apart([2.0, 2.0], 9).ratio_interval(1.0, 1.0, 0.05),
            (0.0, f64::INFINITY)
        );
    }

    #[test]
    fn the_sign_test_counts_only_the_trials_that_disagree() {
        // Five heads or five tails come once in 16 runs of five tosses.
        assert!((sign_test(&[0, 1, 2, 3, 4, 9], &[9]) - 1.0 / 16.0).abs() < 1e-12);
        // Eight against one: 2 * 10 / 512.
        assert!((sign_test(&[8], &[0, 1, 2, 3, 4, 5, 6, 7]) - 20.0 / 512.0).abs() < 1e-12);
        assert_eq!(sign_test(&[], &[]), 1.0);
    }
}
