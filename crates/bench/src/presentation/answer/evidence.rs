//! What is known of each code at each sweep point, and how two of them compare.

use std::collections::BTreeMap;

use super::paired::{self, Noise};
use crate::records::results::{ANSWER_MEASURES, Measure, NEGLIGIBLE};
use crate::records::stored::{Codes, File, Point, Results, Row, Sheet, Sums, Titles};

pub const RISK: f64 = 0.05;
/// Values that are surely this close, as a share of the larger, count as the same.
const SAME_WITHIN: f64 = 0.01;

pub struct Evidence<'a> {
    pub codes: &'a Codes,
    pub points: Vec<SweepPoint<'a>>,
    /// Those that have something to say here.
    pub measures: Vec<&'static Measure>,
}

pub struct SweepPoint<'a> {
    /// Empty if nothing is swept.
    pub title: String,
    /// The same within a sentence.
    pub clause: String,
    pub cases: BTreeMap<usize, Case<'a>>,
}

/// One code at one sweep point.
#[derive(Clone, Copy, Default)]
pub struct Case<'a> {
    summary: Option<(&'a Sheet, &'a Row)>,
    trials: Option<&'a Sums>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Lower,
    Higher,
    Same,
    BothZero,
    /// Chance could explain the difference, or nothing tells how much chance there is.
    Unsettled,
    /// The lower value is only a lower bound.
    Open,
}

/// One code's value beside another's.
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

impl SweepPoint<'_> {
    fn new(titles: &Titles, keys: &[String], values: &[String]) -> Self {
        let named = || keys.iter().map(|key| titles.of(key).0).zip(values);
        let settings = named().map(|(name, value)| format!("{name}: {value}"));
        let clauses = named().map(|(name, value)| format!("{} = {value}", name.to_lowercase()));
        Self {
            title: Vec::from_iter(settings).join(", "),
            clause: format!("where {}", Vec::from_iter(clauses).join(" and ")),
            cases: BTreeMap::new(),
        }
    }
}

impl<'a> Evidence<'a> {
    pub fn of(results: &'a Results) -> Self {
        let (mut points, mut index) = (Vec::<SweepPoint>::new(), BTreeMap::new());
        let titles = Titles::new(results.scenario.as_deref(), &results.run.sweep_keys());
        let mut add = |keys: &'a [String], values: &'a [String], code, new: Case<'a>| {
            let at = *index.entry((keys, values)).or_insert_with(|| {
                points.push(SweepPoint::new(&titles, keys, values));
                points.len() - 1
            });
            let case = points[at].cases.entry(code).or_default();
            *case =
                Case { summary: case.summary.or(new.summary), trials: case.trials.or(new.trials) };
        };
        if let Some(sheet) = results.sheet(File::Summary) {
            for row in &sheet.rows {
                let case = Case { summary: Some((sheet, row)), trials: None };
                add(&sheet.keys, &sheet.points[row.point], row.code, case);
            }
        }
        if let Some(trials) = &results.trials {
            for (&(point, code), sums) in &trials.cases {
                let case = Case { summary: None, trials: Some(sums) };
                add(&trials.keys, &trials.points[point], code, case);
            }
        }
        let mut evidence = Self { codes: &results.codes, points, measures: Vec::new() };
        let telling = ANSWER_MEASURES.iter().filter(|measure| evidence.is_told_by(measure));
        evidence.measures = telling.copied().collect();
        evidence
    }

    pub fn cases(&self) -> impl Iterator<Item = &Case<'a>> {
        self.points.iter().flat_map(|point| point.cases.values())
    }

    fn is_told_by(&self, measure: &Measure) -> bool {
        let tells = |case: &Case| match measure.column {
            // Otherwise it only repeats the repair traffic.
            "cross_rack_bytes" => {
                let all = case.number("network_bytes").unwrap_or(0.0);
                case.number("cross_rack_bytes").is_some_and(|across| across < 0.8 * all)
            }
            "service_p99_s" => case.number("repairs_hedged") > Some(0.0),
            _ => true,
        };
        let is_seen = |case: &Case| case.value(measure).is_some_and(|point| point.y != 0.0);
        self.cases().any(tells) && self.cases().any(is_seen)
    }
}

impl Case<'_> {
    pub fn number(&self, column: &str) -> Option<f64> {
        self.summary.and_then(|(sheet, row)| sheet.get(row, column))
    }

    fn stated(&self, column: &str) -> Option<Point> {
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

    /// Chunks of lost stripes are pending too, but they leave no repair time open.
    pub fn left_repairs_undone(&self) -> bool {
        let repaired = self.number("chunks_repaired").unwrap_or(0.0);
        let tail = self.stated("repair_p99_s");
        self.number("chunks_pending") > Some(NEGLIGIBLE * repaired)
            && (self.number("stripes_lost") == Some(0.0)
                || tail.is_some_and(|p99| p99.is_lower_bound))
    }

    /// Whether it had to leave many chunks alone until their disks came back.
    pub fn was_stranded(&self) -> bool {
        let repaired = self.number("chunks_repaired").unwrap_or(0.0);
        match self.number("chunks_stranded") {
            Some(stranded) => stranded > NEGLIGIBLE * repaired,
            // Older results tell only how long stripes could not be decoded.
            None => {
                let waited = repaired * self.number("repair_mean_s").unwrap_or(0.0);
                self.number("unavailable_stripe_s") > Some(NEGLIGIBLE * waited)
                    && self.number("outages") > Some(0.0)
            }
        }
    }

    /// Whether every rebuild that it began was called off.
    pub fn finished_no_rebuild(&self) -> bool {
        self.number("rebuilds") == Some(0.0)
            && ["outages", "wasted_bytes"].iter().all(|column| self.number(column) > Some(0.0))
    }

    /// Why its repair traffic and rebuild time are not those of the whole job, after "it".
    pub fn unrebuilt(&self) -> Option<&'static str> {
        let happened = |column| self.number(column) > Some(0.0);
        let reasons = [
            (self.losses().is_some_and(|(lost, _)| lost > 0), "lost data"),
            (happened("chunks_without_home"), "had no disk for some chunks"),
            (self.left_repairs_undone(), "left chunks unrepaired"),
            (self.was_stranded(), "could not rebuild some chunks before their disks came back"),
            (self.finished_no_rebuild(), "finished no rebuild before the disks came back"),
        ];
        reasons.into_iter().find_map(|(holds, reason)| holds.then_some(reason))
    }

    /// What it left undone that the measure does not see, after "it".
    pub fn shortfall(&self, measure: &Measure) -> Option<&'static str> {
        match measure.flattered_by()? {
            "stripes_lost" => self.unrebuilt(),
            column => (self.number(column)? > 0.0).then_some("failed reads"),
        }
    }

    /// A code that did not rebuild all its chunks would have needed more to do so.
    pub fn value(&self, measure: &Measure) -> Option<Point> {
        let pooled = || paired::pooled(self.trials?.blocks(measure)?);
        let mut point =
            self.stated(measure.column).or_else(|| Some(Point::exact(0.0, pooled()?)))?;
        point.is_lower_bound |=
            measure.flattered_by() == Some("stripes_lost") && self.unrebuilt().is_some();
        Some(point)
    }

    /// `risk` is the chance of calling equal codes different.
    pub fn against(&self, other: &Self, measure: &Measure, risk: f64) -> Option<Difference> {
        let noise = self.noise(other, measure);
        let (own, other) = (self.value(measure)?, other.value(measure)?);
        let (margin, gap) = (noise.map(|noise| noise.margin(risk)), (own.y - other.y).abs());
        let is_close = |margin| gap + margin <= SAME_WITHIN * own.y.abs().max(other.y.abs());
        let lower = if own.y < other.y { own } else { other };
        let any_bound = own.is_lower_bound || other.is_lower_bound;
        let verdict = match margin {
            _ if lower.is_lower_bound || any_bound && is_close(0.0) => Verdict::Open,
            _ if own.y == 0.0 && other.y == 0.0 => Verdict::BothZero,
            None => Verdict::Unsettled,
            Some(margin) if is_close(margin) => Verdict::Same,
            Some(margin) if gap <= margin => Verdict::Unsettled,
            _ if own.y < other.y => Verdict::Lower,
            _ => Verdict::Higher,
        };
        let ratio_interval =
            noise.filter(|_| other.y > 0.0).map(|noise| noise.ratio_interval(own.y, other.y, risk));
        Some(Difference { own, other, margin, ratio_interval, verdict })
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
