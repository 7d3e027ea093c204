//! One code's value beside another's, and what a change to the scenario makes of that.

use super::paired::Noise;
use crate::records::stored::Point;

/// The chance of calling equal codes different.
pub const RISK: f64 = 0.05;
/// Values that are surely this close, as a share of the larger, count as the same.
const SAME_WITHIN: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Lower,
    Higher,
    Same,
    BothZero,
    /// Chance could explain the difference, or nothing tells how much chance there is.
    Unsettled,
    /// A value is only a bound, and the true one may lie on either side of the other.
    Open,
}

/// What becomes of a verdict when one key of the scenario is changed. The worst news comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum UnderChange {
    Reverses,
    Vanishes,
    /// The scenario as written showed no difference.
    Appears,
    Unsettled,
    Holds,
}

#[derive(Clone, Copy)]
pub struct Difference {
    pub own: Point,
    pub other: Point,
    /// Half the width of the difference's interval.
    pub margin: Option<f64>,
    /// The interval of `own` over `other`, which may have no upper end.
    pub ratio_interval: Option<(f64, f64)>,
    pub verdict: Verdict,
}

impl Difference {
    /// Of two figures from trials.
    pub(super) fn of_means(own: Point, other: Point, noise: Option<Noise>, risk: f64) -> Self {
        let margin = noise.map(|noise| noise.margin(risk));
        let ratio_interval =
            noise.filter(|_| other.y > 0.0).map(|noise| noise.ratio_interval(own.y, other.y, risk));
        let gaps = margin.map(|margin| (own.y - other.y - margin, own.y - other.y + margin));
        Self { own, other, margin, ratio_interval, verdict: verdict(own, other, gaps) }
    }

    /// Of two chances from `lrcsim durability`, whose errors are independent and are factors.
    pub(super) fn of_chances(own: Point, other: Point, has_intervals: bool) -> Self {
        let up = (own.high / own.y).ln().hypot((other.y / other.low).ln());
        let down = (own.y / own.low).ln().hypot((other.high / other.y).ln());
        let ratio = own.y / other.y;
        let ratio_interval = Some((ratio / down.exp(), ratio * up.exp()))
            .filter(|(low, high)| has_intervals && low <= high);
        let gaps = match ratio_interval {
            Some((low, high)) => Some(((low - 1.0) * other.y, (high - 1.0) * other.y)),
            None if has_intervals => Some((own.low - other.high, own.high - other.low)),
            None => None,
        };
        Self { own, other, margin: None, ratio_interval, verdict: verdict(own, other, gaps) }
    }

    pub fn ratio(&self) -> f64 {
        self.own.y / self.other.y
    }

    /// How far apart the two are, whichever is larger.
    pub fn size(&self) -> f64 {
        self.ratio().ln().abs()
    }

    pub fn is_clear(&self) -> bool {
        matches!(self.verdict, Verdict::Lower | Verdict::Higher)
    }

    pub fn is_settled(&self) -> bool {
        !matches!(self.verdict, Verdict::Unsettled | Verdict::Open)
    }

    /// `self` is the difference in the scenario as written.
    pub fn under(&self, changed: &Self) -> UnderChange {
        let is_none = |it: &Self| matches!(it.verdict, Verdict::Same | Verdict::BothZero);
        // An interval around no difference that rules out even half of the first one.
        let is_gone = |(low, high): (f64, f64)| high.ln().max(-low.ln()) < self.size() / 2.0;
        match (self.is_clear(), changed.is_clear()) {
            (true, true) if self.verdict == changed.verdict => UnderChange::Holds,
            (true, true) => UnderChange::Reverses,
            (false, true) => UnderChange::Appears,
            (false, false) if is_none(self) && is_none(changed) => UnderChange::Holds,
            (true, false) if is_none(changed) => UnderChange::Vanishes,
            (true, false)
                if changed.verdict == Verdict::Unsettled
                    && self.size().is_finite()
                    && !(changed.own.is_bound() || changed.other.is_bound())
                    && changed.ratio_interval.is_some_and(is_gone) =>
            {
                UnderChange::Vanishes
            }
            _ => UnderChange::Unsettled,
        }
    }
}

/// `gaps` is the interval of `own` less `other`.
fn verdict(own: Point, other: Point, gaps: Option<(f64, f64)>) -> Verdict {
    let [lower, higher] = if own.y < other.y { [own, other] } else { [other, own] };
    let is_close = |gap: f64| gap.abs() <= SAME_WITHIN * own.y.abs().max(other.y.abs());
    let is_open = lower.is_lower_bound
        || higher.is_upper_bound
        || (own.is_bound() || other.is_bound()) && is_close(own.y - other.y);
    match gaps {
        _ if is_open => Verdict::Open,
        _ if own.y == 0.0 && other.y == 0.0 => Verdict::BothZero,
        Some((least, most)) if is_close(least) && is_close(most) => Verdict::Same,
        Some((_, most)) if most < 0.0 => Verdict::Lower,
        Some((least, _)) if least > 0.0 => Verdict::Higher,
        _ => Verdict::Unsettled,
    }
}
