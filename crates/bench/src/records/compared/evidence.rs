//! Each code at each sweep point, as written and under each change.

use std::collections::BTreeMap;

use super::case::Case;
use super::difference::{Difference, RISK};
use crate::records::results::{ANSWER_MEASURES, Measure};
use crate::records::stored::{Codes, File, Results, Titles, Variation};

pub struct Evidence<'a> {
    pub codes: &'a Codes,
    /// As the scenario is written.
    pub points: Vec<SweepPoint<'a>>,
    /// Those that have something to say here.
    pub measures: Vec<&'static Measure>,
    /// Whether the scenario says how full a disk may get.
    pub has_full_ratio: bool,
}

#[derive(Default)]
pub struct SweepPoint<'a> {
    /// Empty if nothing is swept.
    pub title: String,
    /// The same within a sentence.
    pub clause: String,
    /// What `[vary]` has changed, as in `repair.choose = random`; empty if nothing.
    pub change: String,
    pub cases: BTreeMap<usize, Case<'a>>,
    /// The same point under each change.
    pub changes: Vec<SweepPoint<'a>>,
    /// The place of its first case among the scenario's.
    pub(super) first_case: usize,
}

impl<'a> SweepPoint<'a> {
    fn new(titles: &Titles, swept: &[(&str, &str)]) -> Self {
        let named = || swept.iter().map(|(key, value)| (titles.of(key).0, value));
        let settings = named().map(|(name, value)| format!("{name}: {value}"));
        let clauses = named().map(|(name, value)| format!("{} = {value}", name.to_lowercase()));
        Self {
            title: Vec::from_iter(settings).join(", "),
            clause: format!("where {}", Vec::from_iter(clauses).join(" and ")),
            ..Self::default()
        }
    }

    /// Itself if the change is empty. Adds the change if it is new.
    fn under(&mut self, change: String) -> &mut Self {
        if change.is_empty() {
            return self;
        }
        let known = self.changes.iter().rposition(|point| point.change == change);
        let at = known.unwrap_or(self.changes.len());
        if known.is_none() {
            let (title, clause) = (self.title.clone(), self.clause.clone());
            self.changes.push(Self { title, clause, change, ..Self::default() });
        }
        &mut self.changes[at]
    }

    /// As written, and then under each change.
    pub fn with_changes(&self) -> impl Iterator<Item = &Self> {
        [self].into_iter().chain(&self.changes)
    }

    /// The title with the change.
    pub fn full_title(&self) -> String {
        match (&self.title[..], &self.change[..]) {
            (title, "") => title.into(),
            ("", change) => format!("With {change}"),
            (title, change) => format!("{title}, with {change}"),
        }
    }

    pub fn pair(&self, pair: [usize; 2]) -> Option<[&Case<'a>; 2]> {
        Some([self.cases.get(&pair[0])?, self.cases.get(&pair[1])?])
    }

    pub fn difference(&self, pair: [usize; 2], measure: &Measure) -> Option<Difference> {
        self.pair(pair).and_then(|[own, other]| own.against(other, measure, RISK))
    }
}

impl<'a> Evidence<'a> {
    pub fn of(results: &'a Results) -> Self {
        let (mut points, mut index) = (Vec::<SweepPoint>::new(), BTreeMap::new());
        let titles = Titles::new(results.scenario.as_deref(), &results.run.sweep_keys());
        let mut add = |(swept, change): (Vec<_>, String), code, place, new: Case<'a>| {
            let at = *index.entry(swept).or_insert_with_key(|swept| {
                points.push(SweepPoint::new(&titles, swept));
                points.len() - 1
            });
            let point = points[at].under(change);
            if point.cases.is_empty() {
                point.first_case = place;
            }
            let case = point.cases.entry(code).or_default();
            case.summary = case.summary.or(new.summary);
            case.durability = case.durability.or(new.durability);
            case.trials = case.trials.or(new.trials);
        };
        // Older files of durability do not say which method's row to believe.
        let durability = results.sheet(File::Durability).filter(|it| it.key("method").is_none());
        for (sheet, is_summary) in [(results.sheet(File::Summary), true), (durability, false)] {
            let Some(sheet) = sheet else { continue };
            let variation = Variation::of(&sheet.keys, &sheet.points);
            for (place, row) in sheet.rows.iter().enumerate() {
                let mut case = Case::default();
                *if is_summary { &mut case.summary } else { &mut case.durability } =
                    Some((sheet, row));
                add(variation.split(&sheet.points[row.point]), row.code, place, case);
            }
        }
        if let Some(trials) = &results.trials {
            let variation = Variation::of(&trials.keys, &trials.points);
            for (place, (&(point, code), sums)) in trials.cases.iter().enumerate() {
                let case = Case { trials: Some(sums), ..Case::default() };
                add(variation.split(&trials.points[point]), code, place, case);
            }
        }
        let sets_it = |line: &str| {
            line.starts_with("full_ratio =") || line.starts_with("\"cluster.full_ratio\" =")
        };
        let has_full_ratio =
            results.scenario.as_deref().is_some_and(|text| text.lines().any(sets_it));
        let mut evidence =
            Self { codes: &results.codes, points, measures: Vec::new(), has_full_ratio };
        let measures = ANSWER_MEASURES.iter().copied().chain([Measure::named("loss_probability")]);
        evidence.measures = measures.filter(|measure| evidence.is_told_by(measure)).collect();
        evidence
    }

    /// The changed ones too.
    pub fn all_points(&self) -> impl Iterator<Item = &SweepPoint<'a>> {
        self.points.iter().flat_map(SweepPoint::with_changes)
    }

    pub fn cases(&self) -> impl Iterator<Item = &Case<'a>> {
        self.all_points().flat_map(|point| point.cases.values())
    }

    /// Whether `lrcsim run` gave any of it, and not only `lrcsim durability`.
    pub fn has_runs(&self) -> bool {
        self.cases().any(|case| case.summary.is_some() || case.trials.is_some())
    }

    /// Whether it is anywhere known and not zero.
    pub fn shows(&self, measure: &Measure) -> bool {
        self.cases().any(|case| case.value(measure).is_some_and(|point| point.y != 0.0))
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
        self.cases().any(tells) && self.shows(measure)
    }
}
