//! What is known of one code at one sweep point.

use super::difference::Difference;
use super::paired::{self, Noise};
use crate::records::results::{Measure, Rule};
use crate::records::stored::{BOTTLENECK, Point, Row, STATUS, Sheet, Sums};

#[derive(Clone, Copy, Default)]
pub struct Case<'a> {
    pub(super) summary: Option<(&'a Sheet, &'a Row)>,
    pub(super) durability: Option<(&'a Sheet, &'a Row)>,
    pub(super) trials: Option<&'a Sums>,
}

impl Case<'_> {
    pub fn number(&self, column: &str) -> Option<f64> {
        self.summary.and_then(|(sheet, row)| sheet.get(row, column))
    }

    /// As summary.csv has it.
    pub fn stated(&self, column: &str) -> Option<Point> {
        self.summary.and_then(|(sheet, row)| sheet.estimate(row, column))
    }

    pub fn has_trials(&self) -> bool {
        self.trials.is_some()
    }

    pub fn trial_count(&self) -> Option<u64> {
        self.trials.map(|sums| sums.trials).or(self.number("trials").map(|trials| trials as u64))
    }

    /// How many trials lost data, and how many there were.
    pub fn losses(&self) -> Option<(u64, u64)> {
        let trials = self.trial_count().filter(|&trials| trials > 0)?;
        let stated = || Some((self.number("loss_probability")? * trials as f64).round() as u64);
        Some((self.lost_trials().map(|lost| lost.len() as u64).or_else(stated)?, trials))
    }

    pub fn lost_trials(&self) -> Option<&[u64]> {
        self.trials?.losses.as_deref()
    }

    /// Asks this of its row in summary.csv.
    pub fn has(&self, shortfall: fn(&Sheet, &Row) -> bool) -> bool {
        self.summary.is_some_and(|(sheet, row)| shortfall(sheet, row))
    }

    /// Why its repair traffic and rebuild time are not those of the whole job, after "it".
    pub fn unrebuilt(&self) -> Option<&'static str> {
        match self.losses() {
            Some((1.., _)) => Some("lost data"),
            _ => self.summary.and_then(|(sheet, row)| sheet.unrebuilt(row)),
        }
    }

    /// What it left undone that the measure does not see, after "it".
    pub fn shortfall(&self, measure: &Measure) -> Option<&'static str> {
        match measure.flattered_by()? {
            "stripes_lost" => self.unrebuilt(),
            column => (self.number(column)? > 0.0).then_some("failed reads"),
        }
    }

    /// The kind of link that had the most repair work.
    pub fn bottleneck(&self) -> Option<&str> {
        Some(&self.summary?.1.texts[BOTTLENECK][..]).filter(|kind| !kind.is_empty())
    }

    /// The rebuild time over its floor, in the trials that have both.
    pub fn over_floor(&self) -> Option<f64> {
        let [time, floor] = ["rebuild_s", "rebuild_floor_s"].map(Measure::find);
        let (time, floor) = (time?, floor?);
        let blocks = |measure| self.trials?.blocks(measure);
        let (time, floor) = match blocks(time).zip(blocks(floor)) {
            Some((times, floors)) => (times.iter().zip(floors))
                .filter(|(time, floor)| time.1 == floor.1)
                .fold((0.0, 0.0), |sums, (time, floor)| (sums.0 + time.0, sums.1 + floor.0)),
            None => (self.value(time)?.y, self.value(floor)?.y),
        };
        (floor > 0.0).then(|| time / floor)
    }

    /// A code that did not rebuild all its chunks would have needed more to do so. The chance of
    /// loss is that of `lrcsim durability`; plain trials have [`Case::losses`].
    pub fn value(&self, measure: &Measure) -> Option<Point> {
        if matches!(measure.rule, Rule::Loss) {
            return self.durability.and_then(|(sheet, row)| sheet.estimate(row, measure.column));
        }
        let pooled = || Some(Point::exact(0.0, paired::pooled(self.trials?.blocks(measure)?)?));
        let mut point = self.stated(measure.column).or_else(pooled)?;
        point.is_lower_bound |=
            measure.flattered_by() == Some("stripes_lost") && self.unrebuilt().is_some();
        Some(point)
    }

    /// `risk` is the chance of calling equal codes different.
    pub fn against(&self, other: &Self, measure: &Measure, risk: f64) -> Option<Difference> {
        let (first, second) = (self.value(measure)?, other.value(measure)?);
        if !matches!(measure.rule, Rule::Loss) {
            return Some(Difference::of_means(first, second, self.noise(other, measure), risk));
        }
        // A chain is solved and not sampled, so chance has no part in it.
        let is_known = |case: &Self, point: Point| {
            point.has_interval() || case.durability.is_some_and(|it| it.1.texts[STATUS] == "solved")
        };
        Some(Difference::of_chances(
            first,
            second,
            is_known(self, first) && is_known(other, second),
        ))
    }

    /// Trial by trial where that can be done, and otherwise from the two codes' own intervals.
    fn noise(&self, other: &Self, measure: &Measure) -> Option<Noise> {
        let blocks = |case: &Self| case.trials?.blocks(measure);
        if let Some((own, other)) = blocks(self).zip(blocks(other)) {
            return Noise::paired(own, other);
        }
        let freedom = self.trial_count()?.checked_sub(1).filter(|&freedom| freedom > 0)? as usize;
        let [own, other] =
            [self, other].map(|case| case.number(&format!("{}_ci95", measure.column)));
        Some(Noise::apart([own?, other?], freedom))
    }
}
