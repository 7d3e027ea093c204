//! What a method has found, and how far to believe it.

use std::time::Duration;

use super::magnitude::Magnitude;

/// One method's answer for one code.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Durability {
    /// How far the method got.
    pub status: Status,
    /// The chance of losing any stripe within the duration. `None` if there is no figure.
    pub loss: Option<Magnitude>,
    /// Set if the figures leave something out, and so are no estimates. The caveats say what.
    pub bound: Option<Bound>,
    /// A 95% interval, where sampling was involved.
    pub interval: Option<(Magnitude, Magnitude)>,
    /// Where there is no figure, what the few losses that were seen still show with 97.5%
    /// confidence: the chance is at least this.
    pub at_least: Option<Magnitude>,
    /// The mean time to the first loss, in seconds. `None` where the rate of loss is not constant.
    pub mean_time_to_loss: Option<Magnitude>,
    /// The mean time from a crash until a chunk is rebuilt, where the method takes one.
    pub repair_time: Option<Duration>,
    /// For each of [`Config::failures`](crate::Config::failures), the share of the chance of loss
    /// in which it takes the lost stripe's first chunk. Empty if the method cannot tell.
    pub shares: Vec<f64>,
    /// The user bytes expected to be lost in a year.
    pub bytes_lost_per_year: Option<Magnitude>,
    /// Simulated trials and branches of trials that went into it.
    pub trials: u64,
    /// Why there is no figure, or why the figure may be off for this scenario.
    pub caveats: Vec<String>,
}

/// Which way a figure may be off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    /// The true chance of loss is about this or more.
    Lower,
    /// It is about this or less.
    Upper,
    /// It may be either.
    Unknown,
}

impl Bound {
    /// For a figure that is off in this way and perhaps in another too.
    #[must_use]
    pub fn and(self, other: Option<Self>) -> Self {
        if other.is_none_or(|other| other == self) { self } else { Self::Unknown }
    }
}

/// How far a method got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The chain was solved.
    Solved,
    /// The interval is within 10% of the estimate.
    Converged,
    /// The budget ran out first; the interval is wider.
    BudgetSpent,
    /// Too few branches reached a loss to give a figure.
    TooLittleSeen,
    /// The scenario has nothing that the method can work with.
    NotApplicable,
    /// The interval is within 10%, but a way to lose data may have gone unseen.
    Incomplete,
}

impl Durability {
    /// Minus the decimal logarithm of the chance of loss. `None` if that is unknown or zero.
    pub fn nines(&self) -> Option<f64> {
        self.loss.map(|loss| 0.0 - loss.log10()).filter(|nines| nines.is_finite())
    }

    pub(super) fn without_figure(status: Status, why: impl Into<String>) -> Self {
        Self {
            status,
            loss: None,
            bound: None,
            shares: Vec::new(),
            bytes_lost_per_year: None,
            interval: None,
            at_least: None,
            mean_time_to_loss: None,
            repair_time: None,
            trials: 0,
            caveats: vec![why.into()],
        }
    }
}

pub(super) const NO_DURATION: &str = "the scenario has no duration";
