//! Means and ratios, with 95% confidence intervals.

use lrcsim_codec::interval::critical_t;

/// The ratio of two totals over trials, in constant memory. With every denominator 1, a mean.
#[derive(Clone, Default)]
pub struct Ratio {
    count: u64,
    totals: (f64, f64),
    /// Welford's running means and sums of products of deviations.
    means: (f64, f64),
    xx: f64,
    xy: f64,
    yy: f64,
}

impl Ratio {
    /// A trial with nothing to measure, such as one with no rebuild, says nothing of the spread.
    pub fn add(&mut self, x: f64, y: f64) {
        if x == 0.0 && y == 0.0 {
            return;
        }
        self.count += 1;
        self.totals = (self.totals.0 + x, self.totals.1 + y);
        let (dx, dy) = (x - self.means.0, y - self.means.1);
        let weight = 1.0 / self.count as f64;
        self.means = (self.means.0 + dx * weight, self.means.1 + dy * weight);
        self.xx += dx * (x - self.means.0);
        self.xy += dx * (y - self.means.1);
        self.yy += dy * (y - self.means.1);
    }

    pub fn value(&self) -> Option<f64> {
        // Trials that all agree give their value, free of the rounding in a long sum.
        let steady = self.xx == 0.0 && self.yy == 0.0;
        let (x, y) = if steady { self.means } else { self.totals };
        (y > 0.0).then(|| x / y)
    }

    /// Half the width of the t interval; for a true ratio, by the delta method.
    pub fn half_width(&self) -> Option<f64> {
        let ratio = self.value().filter(|_| self.count > 1)?;
        let residual = self.xx - 2.0 * ratio * self.xy + ratio * ratio * self.yy;
        // Below this it is only the rounding of terms that cancel.
        if residual <= 1e-12 * self.xx {
            return Some(0.0);
        }
        let n = self.count as f64;
        Some(
            critical_t((self.count - 1) as usize, 0.05) * (residual / (n - 1.0) / n).sqrt()
                / self.means.1,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ratio(pairs: &[(f64, f64)]) -> Ratio {
        let mut ratio = Ratio::default();
        pairs.iter().for_each(|&(x, y)| ratio.add(x, y));
        ratio
    }

    #[test]
    fn a_mean_far_from_zero_keeps_its_interval() {
        let mean = ratio(&[1.0, 2.0, 3.0, 4.0, 5.0].map(|x| (1e12 + x, 1.0)));
        assert_eq!(mean.value(), Some(1e12 + 3.0));
        let expected = 2.776_445 * (2.5_f64 / 5.0).sqrt();
        assert!((mean.half_width().unwrap() - expected).abs() < 1e-6);
    }

    #[test]
    fn a_ratio_weighs_trials_by_their_denominators() {
        // The residuals x - 3y are -1, 0 and 1, and the mean denominator is 2.
        let pooled = ratio(&[(2.0, 1.0), (0.0, 0.0), (3.0, 1.0), (13.0, 4.0)]);
        assert_eq!(pooled.value(), Some(3.0));
        // With two degrees of freedom, t has a closed form.
        let t = 0.95 * (2.0_f64 / (1.0 - 0.95 * 0.95)).sqrt();
        let expected = t * (1.0_f64 / 3.0).sqrt() / 2.0;
        assert!((pooled.half_width().unwrap() - expected).abs() < 1e-9);
    }

    #[test]
    fn what_is_unknown_is_not_zero() {
        assert_eq!(ratio(&[(0.0, 0.0), (0.0, 0.0)]).value(), None);
        assert_eq!(ratio(&[(4.0, 1.0)]).half_width(), None);
        assert_eq!(ratio(&[(0.0, 0.0), (4.0, 1.0), (0.0, 0.0)]).half_width(), None);
    }
}
