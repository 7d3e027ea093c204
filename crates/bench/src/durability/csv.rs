//! `durability.csv`.

use std::path::Path;

use lrcsim_cluster::{Magnitude, Status};

use super::Answers;
use crate::error::Result;
use crate::results::{CsvFile, Row};
use crate::scenario::Scenario;

const COLUMNS: [&str; 14] = [
    "n",
    "k",
    "d",
    "overhead",
    "method",
    "loss_probability",
    "loss_ci_low",
    "loss_ci_high",
    "nines",
    "mttdl_s",
    "repair_time_s",
    "trials",
    "status",
    "note",
];

fn status_name(status: Status) -> &'static str {
    match status {
        Status::Solved => "solved",
        Status::Converged => "converged",
        Status::BudgetSpent => "budget-spent",
        Status::TooLittleSeen => "too-little-seen",
        _ => "not-applicable",
    }
}

pub fn write_csv(path: &Path, scenario: &Scenario, answers: &[Answers]) -> Result<()> {
    // Written from the logarithm, as these can lie beyond the range of a float.
    let wide = |value: Option<Magnitude>| {
        value
            .filter(|value| value.log10().is_finite())
            .map_or(String::new(), |value| format!("{value:.9}"))
    };
    let mut file = CsvFile::create(path, scenario, &COLUMNS)?;
    for (case, answers) in scenario.cases().zip(answers) {
        let (code, mut row) = (&case.code.code, Row::of(case));
        for (method, found) in answers {
            row.whole(code.n() as u64)
                .whole(code.k() as u64)
                .number(code.distance().exact().map(|distance| distance as f64))
                .number(code.overhead())
                .text(method.name())
                .text(&wide(found.loss))
                .text(&wide(found.interval.map(|(low, _)| low)))
                .text(&wide(found.interval.map(|(_, high)| high)))
                .number(found.nines())
                .text(&wide(found.mean_time_to_loss))
                .number(found.repair_time.map(|time| time.as_secs_f64()))
                .whole(found.trials)
                .text(status_name(found.status))
                .text(&found.caveats.join("; "));
            file.write(&mut row)?;
        }
    }
    file.finish()
}
