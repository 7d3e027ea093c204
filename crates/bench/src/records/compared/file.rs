//! differences.csv: a row for each compared pair, case and measure.

use std::path::Path;

use super::difference::{Difference, UnderChange, Verdict};
use super::evidence::Evidence;
use crate::base::error::Result;
use crate::intake::scenario::Scenario;
use crate::records::results::{CsvFile, Measure, Row};
use crate::records::stored::{File, Results};

const COLUMNS: &str =
    "measure ratio ratio_low ratio_high difference difference_ci95 bound verdict under_change";

/// From the CSV files in the folder, with `summary` for its summary.csv. Without `compare` the file
/// has only its header.
pub fn write_differences(folder: &Path, scenario: &Scenario, summary: &Path) -> Result<()> {
    let results = match scenario.compare.is_empty() {
        true => Results::default(),
        false => Results::for_comparing(folder, summary)?,
    };
    let evidence = Evidence::of(&results);
    let floor = Measure::find("rebuild_floor_s").filter(|floor| evidence.shows(floor));
    let measures = Vec::from_iter(evidence.measures.iter().copied().chain(floor));

    let keys = [&["against".to_owned()][..], &scenario.sweep_keys].concat();
    let numbers = scenario.number_columns.iter().map(String::as_str);
    let columns = Vec::from_iter(COLUMNS.split(' ').chain(numbers));
    let mut file = CsvFile::with_keys(&folder.join(File::Differences.name()), &keys, &columns)?;
    for specs in scenario.compare.iter().map(|pair| pair.map(|code| &scenario.codes[code].spec)) {
        let [Some(own), Some(other)] = specs.map(|spec| results.codes.find(spec)) else { continue };
        let points = evidence.points.iter();
        for (written, point) in
            points.flat_map(|it| it.with_changes().map(move |point| (it, point)))
        {
            let settings = scenario.case(point.first_case).point;
            let mut row =
                Row::starting(specs[0], &[&[specs[1].clone()][..], &settings.values].concat());
            for measure in &measures {
                let [before, found] =
                    [written, point].map(|at| at.difference([own, other], measure));
                figures(row.text(measure.column), found);
                row.text(verdict_name(found.map_or(Verdict::Unsettled, |found| found.verdict)));
                let outcome = before.zip(found).map(|(before, found)| before.under(&found));
                let outcome = outcome.unwrap_or(UnderChange::Unsettled);
                row.text(if point.change.is_empty() { "" } else { outcome_name(outcome) });
                for &number in &settings.numbers {
                    row.number(number);
                }
                file.write(&mut row)?;
            }
        }
    }
    file.finish()
}

/// From `ratio` to `bound`. Where the ratio is a bound, its interval has no end on the open side.
fn figures(row: &mut Row, found: Option<Difference>) {
    let Some(Difference { own, other, margin, ratio_interval, .. }) = found else {
        row.number(None).number(None).number(None).number(None).number(None).text("");
        return;
    };
    let may_be_higher = own.is_lower_bound || other.is_upper_bound;
    let may_be_lower = own.is_upper_bound || other.is_lower_bound;
    let (low, high) = ratio_interval.filter(|&ends| ends != (0.0, f64::INFINITY)).unzip();
    row.number(own.y / other.y);
    row.number(low.filter(|_| !may_be_lower)).number(high.filter(|_| !may_be_higher));
    row.number(own.y - other.y).number(margin.filter(|_| !may_be_lower && !may_be_higher));
    row.text(
        [["", "upper"], ["lower", "unknown"]][usize::from(may_be_higher)]
            [usize::from(may_be_lower)],
    );
}

fn verdict_name(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Lower => "lower",
        Verdict::Higher => "higher",
        Verdict::Same | Verdict::BothZero => "same",
        Verdict::Unsettled => "unsettled",
        Verdict::Open => "open",
    }
}

fn outcome_name(outcome: UnderChange) -> &'static str {
    match outcome {
        UnderChange::Reverses => "reverses",
        UnderChange::Vanishes => "vanishes",
        UnderChange::Appears => "appears",
        UnderChange::Unsettled => "unsettled",
        UnderChange::Holds => "holds",
    }
}
