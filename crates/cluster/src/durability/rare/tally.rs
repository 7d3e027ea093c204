//! From independent rounds to an estimate, its interval, and whether to trust them.

use std::time::Duration;

use crate::durability::{Durability, Magnitude, Status};

/// The interval rests on the mean being about normal, and single rounds are far from it.
const ROUNDS_TO_CONVERGE: f64 = 40.0;
const ROUNDS_FOR_A_FIGURE: f64 = 8.0;
const PRECISION: f64 = 0.1;

/// Sums are in units of `scale`, as the square of 1e-200 is no float.
#[derive(Default)]
pub(super) struct Tally {
    rounds: u64,
    scale: f64,
    sum: f64,
    squares: f64,
}

impl Tally {
    pub fn add(&mut self, estimate: f64) {
        self.rounds += 1;
        if estimate > self.scale {
            let shrink = self.scale / estimate;
            (self.scale, self.sum, self.squares) =
                (estimate, self.sum * shrink, self.squares * shrink * shrink);
        }
        if estimate > 0.0 {
            self.sum += estimate / self.scale;
            self.squares += (estimate / self.scale).powi(2);
        }
    }

    pub fn rounds(&self) -> u64 {
        self.rounds
    }

    /// How many equal rounds would carry as much; low when a few rounds make the whole sum.
    fn telling_rounds(&self) -> f64 {
        if self.sum > 0.0 { self.sum * self.sum / self.squares } else { 0.0 }
    }

    /// Of the 95% interval, as a share of the estimate.
    fn half_width(&self) -> f64 {
        let (rounds, telling) = (self.rounds as f64, self.telling_rounds());
        let relative_error = ((rounds / telling - 1.0).max(0.0) / (rounds - 1.0)).sqrt();
        // Student's quantile, to within 1% from seven degrees of freedom.
        let freedom = telling - 1.0;
        (1.96 + 2.372 / freedom + 2.823 / (freedom * freedom)) * relative_error
    }

    pub fn has_converged(&self) -> bool {
        self.telling_rounds() >= ROUNDS_TO_CONVERGE && libm::expm1(self.half_width()) <= PRECISION
    }

    pub fn conclude(&self, duration: Duration, trials: u64) -> Durability {
        if self.telling_rounds() < ROUNDS_FOR_A_FIGURE {
            let why =
                "too few independent rounds reached a loss; a larger budget may give a figure";
            return Durability { trials, ..Durability::without_figure(Status::TooLittleSeen, why) };
        }
        let mean = self.sum / self.rounds as f64 * self.scale;
        // An interval of the logarithm suits an estimate that is skewed upwards.
        let factor = libm::exp(self.half_width());
        let chance = |value: f64| Magnitude::of(value.min(1.0));
        Durability {
            status: if self.has_converged() { Status::Converged } else { Status::BudgetSpent },
            loss: Some(chance(mean)),
            interval: Some((chance(mean / factor), chance(mean * factor))),
            mean_time_to_loss: (mean * factor < 1.0 - 1e-9).then(|| Magnitude {
                ln: libm::log(duration.as_secs_f64()) - libm::log(-libm::log1p(-mean)),
            }),
            repair_time: None,
            trials,
            caveats: Vec::new(),
        }
    }
}
