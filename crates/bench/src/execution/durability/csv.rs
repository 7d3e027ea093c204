//! `durability.csv`.

use std::path::Path;

use lrcsim_cluster::{Durability, Magnitude, Status};

use super::Answer;
use crate::base::error::Result;
use crate::intake::scenario::Scenario;
use crate::records::advice::bound_name;
use crate::records::results::{CsvFile, Row};

const COLUMNS: &str = "n k d overhead method loss_probability loss_ci_low loss_ci_high nines \
    mttdl_s repair_time_s trials status note bound preferred family label period_s \
    bytes_lost_per_year";

fn status_name(found: Option<&Durability>) -> &'static str {
    match found.map(|found| found.status) {
        None => "not-run",
        Some(Status::Solved) => "solved",
        Some(Status::Converged) => "converged",
        Some(Status::Incomplete) => "incomplete",
        Some(Status::BudgetSpent) => "budget-spent",
        Some(Status::TooLittleSeen) => "too-little-seen",
        Some(_) => "not-applicable",
    }
}

/// Written from the logarithm, as these can lie beyond the range of a float.
fn wide(value: Option<Magnitude>) -> String {
    let known = value.filter(|value| value.log10() < f64::INFINITY);
    known.map_or(String::new(), |value| format!("{value:.9}"))
}

pub fn write_csv(path: &Path, scenario: &Scenario, answers: &[Answer]) -> Result<()> {
    let sources =
        scenario.points.iter().map(|point| point.config.failures.len()).max().unwrap_or(0);
    let shares = (0..sources).map(|source| format!("share_failures_{source}"));
    let columns: Vec<String> = COLUMNS.split(' ').map(String::from).chain(shares).collect();
    let mut file = CsvFile::create(path, scenario, &columns)?;
    for (case, answer) in scenario.cases().zip(answers) {
        let (code, mut row) = (&case.code.code, Row::of(case));
        for (place, (method, found)) in answer.rows.iter().enumerate() {
            let (found, is_preferred) = (found.as_ref(), place == answer.preferred);
            let interval = found.and_then(|it| it.interval);
            let mut notes = found.map_or(Vec::new(), |it| it.caveats.clone());
            notes.extend(answer.disagreement.clone().filter(|_| is_preferred));
            row.whole(code.n() as u64)
                .whole(code.k() as u64)
                .number(code.distance().exact().map(|distance| distance as f64))
                .number(code.overhead())
                .text(method.name())
                .text(&wide(found.and_then(|it| it.loss)))
                .text(&wide(interval.map(|(low, _)| low)))
                .text(&wide(interval.map(|(_, high)| high)))
                .number(found.and_then(Durability::nines))
                .text(&wide(found.and_then(|it| it.mean_time_to_loss)))
                .number(found.and_then(|it| it.repair_time).map(|time| time.as_secs_f64()))
                .whole(found.map_or(0, |it| it.trials))
                .text(status_name(found))
                .text(&notes.join("; "))
                .text(found.and_then(|it| it.bound).map_or("", bound_name))
                .whole(is_preferred.into())
                .text(case.code.family)
                .text(&case.code.label)
                .number(case.point.config.duration.map(|period| period.as_secs_f64()))
                .text(&wide(found.and_then(|it| it.bytes_lost_per_year)));
            for source in 0..sources {
                row.number(found.and_then(|it| it.shares.get(source).copied()));
            }
            file.write(&mut row)?;
        }
    }
    file.finish()
}
