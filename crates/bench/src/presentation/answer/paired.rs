//! Differences between two codes over the same trials.

use std::collections::BTreeSet;

/// The total of weighted values over the total of the weights.
pub fn pooled(blocks: &[(f64, f64)]) -> Option<f64> {
    let (values, weights) = blocks.iter().fold((0.0, 0.0), |sum, (x, y)| (sum.0 + x, sum.1 + y));
    (weights > 0.0).then_some(values / weights)
}

/// The standard error of the difference of two [`pooled`] values, and its degrees of freedom.
/// With one trial in each block, it is that of the trials' differences.
pub fn standard_error(first: &[(f64, f64)], second: &[(f64, f64)]) -> Option<(f64, usize)> {
    // How far each block pulls the pooled value.
    let pulls = |blocks: &[(f64, f64)]| {
        let (value, weight) = (pooled(blocks)?, blocks.iter().map(|block| block.1).sum::<f64>());
        let pull = |&(x, y): &(f64, f64)| (y > 0.0).then(|| (x - value * y) / weight);
        Some(Vec::from_iter(blocks.iter().map(pull)))
    };
    let sides = [pulls(first)?, pulls(second)?];
    let count = sides.iter().map(|side| side.iter().flatten().count()).min()?;
    let freedom = count.checked_sub(1).filter(|&freedom| freedom > 0)?;
    let square = |block: usize| {
        let [a, b] = sides.each_ref().map(|side| side.get(block).copied().flatten().unwrap_or(0.0));
        (a - b).powi(2)
    };
    let squares: f64 = (0..first.len().max(second.len())).map(square).sum();
    Some(((squares * count as f64 / freedom as f64).sqrt(), freedom))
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
        let (error, freedom) = standard_error(&more, &less).unwrap();
        assert!((error - 6f64.sqrt().recip()).abs() < 1e-9 && freedom == 3);
        assert_eq!(standard_error(&more[..1], &less[..1]), None);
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
