//! The table that a run prints.

use lrcsim_cluster::{Choose, Config, Failure, FailureKind, Placement};
use lrcsim_codec::{Code, Figure};

use super::measures::Measure;
use super::quantity::Quantity;
use super::summary::{Estimate, Summary};
use super::terminal::{Table, wrap};
use crate::base::units::{format_bytes, format_count, format_number};
use crate::intake::scenario::Scenario;

/// Of these, one with only zeros and unknowns is left out.
const COLUMNS: [&str; 17] = [
    "repair_read_bytes",
    "cross_rack_bytes",
    "cross_site_bytes",
    "rebalance_bytes",
    "reads_per_repair",
    "local_share",
    "rebuild_s",
    "repair_p99_s",
    "service_p99_s",
    "unreadable_share",
    "loss_probability",
    "stripes_lost",
    "read_p50_s",
    "read_p99_s",
    "read_p999_s",
    "degraded_share",
    "failed_share",
];

const MEANINGS: [(&str, &str); 3] = [
    ("rebuild_s", "The rebuild time runs from a failure's first repair to its last."),
    ("unreadable_share", "Unreadable is the share of user data out of reach, averaged over time."),
    ("loss_probability", "Loss is the share of trials that lost data."),
];

fn positive(row: &Summary, name: &str) -> Option<f64> {
    row.value(name).filter(|&value| value > 0.0)
}

fn cell(row: &Summary, measure: &Measure) -> Option<String> {
    let estimate = row.estimate(measure);
    let text = match measure.column {
        "repair_read_bytes" => with_margin(estimate),
        "loss_probability" => Some(loss(row)),
        _ => Some(measure.quantity.format(estimate.value?)),
    }?;
    Some(if estimate.is_lower_bound { format!("≥{text}") } else { text })
}

fn with_margin(Estimate { value, half_width, .. }: Estimate) -> Option<String> {
    let bytes = value?;
    let margin = match half_width.filter(|_| bytes > 0.0).map(|half| 100.0 * half / bytes) {
        None => return Some(format_bytes(bytes)),
        Some(percent) if percent > 0.0 && percent < 1.0 => "±<1%".into(),
        Some(percent @ 100.0..) => {
            format!("(0 to {})", format_bytes(bytes * (1.0 + percent / 100.0)))
        }
        Some(percent) => format!("±{percent:.0}%"),
    };
    Some(format!("{} {margin:>4}", format_bytes(bytes)))
}

fn loss(row: &Summary) -> String {
    match row.losses {
        0 => format!("<{}", Quantity::Share.format(row.loss_interval().1)),
        losses => Quantity::Share.format(losses as f64 / row.trials as f64),
    }
}

/// The cells under `overhead` and `[n,k,d]`.
pub fn parameters(code: &Code) -> [String; 2] {
    let distance = code.distance();
    let bound = if distance.exact().is_some() { "" } else { "≥" };
    [
        format!("{}x", format_number(code.overhead())),
        format!("[{},{},{bound}{}]", code.n(), code.k(), distance.at_least()),
    ]
}

/// The cells under `r` and `t`. The larger locality and the smaller t are the proven ones.
fn repair_sets(code: &Code) -> [String; 2] {
    let cell = |figure: Figure, bound: String| figure.exact().map_or(bound, |all| all.to_string());
    let t = code.availability();
    [
        code.locality().map_or("-".into(), |r| cell(r, format!("≤{}", r.at_most()))),
        cell(t, format!("≥{}", t.at_least())),
    ]
}

/// Whether the time to a rebuilt chunk is anywhere mostly the code's doing, and not the wait's.
fn repair_outlasts_wait(scenario: &Scenario, summaries: &[Summary]) -> bool {
    scenario.cases().zip(summaries).any(|(case, row)| {
        let repair = &case.point.config.repair;
        row.value("repair_p99_s")
            > Some(2.0 * (repair.detect.as_secs_f64() + repair.wait.as_secs_f64()))
    })
}

/// Then the time of a repair's own reads is the question, which the wait in front would hide.
fn has_stragglers(config: &Config) -> bool {
    let slows = |failure: &Failure| matches!(failure.kind, FailureKind::Slow(_));
    config.repair.hedge.is_some() || config.failures.iter().any(slows)
}

fn minds_racks(config: &Config) -> bool {
    config.data.placement == Placement::RepairLocal || config.repair.choose == Choose::RackLocal
}

/// `summaries` has one entry for each case.
pub fn comparison(scenario: &Scenario, summaries: &[Summary]) -> String {
    let any_point =
        |holds: fn(&Config) -> bool| scenario.points.iter().any(|point| holds(&point.config));
    let any_row = |name| summaries.iter().any(|row| positive(row, name).is_some());
    // A scenario about reads alone has no use for columns of zeros.
    let about_repairs =
        !any_row("reads") || any_row("repair_read_bytes") || any_row("stripes_lost");
    let in_use = |column: &&str| match *column {
        "repair_read_bytes" | "loss_probability" => about_repairs,
        "cross_rack_bytes" => any_point(minds_racks),
        "repair_p99_s" => repair_outlasts_wait(scenario, summaries),
        "service_p99_s" if !any_point(has_stragglers) => false,
        _ => summaries.iter().any(|row| positive(row, column).is_some()),
    };
    let columns: Vec<_> = COLUMNS.into_iter().filter(in_use).map(Measure::named).collect();
    let mut headers = vec!["code", "overhead", "[n,k,d]", "r", "t"];
    headers.extend(columns.iter().map(|measure| measure.heading));
    let mut table = Table::new(&headers);
    for (case, row) in scenario.cases().zip(summaries) {
        if case.index % scenario.codes.len() == 0 {
            table.heading(&case.point_label());
        }
        let figures =
            columns.iter().map(|measure| cell(row, measure).unwrap_or_else(|| "-".into()));
        let code = [case.code.label.clone()].into_iter().chain(parameters(&case.code.code));
        table.row(code.chain(repair_sets(&case.code.code)).chain(figures));
    }
    let trials = match scenario.trials {
        1 => "1 trial".into(),
        trials => format!("means of {} trials, ± their 95% interval", format_count(trials)),
    };
    let title = wrap(&format!("{}: {trials}, seed {}", scenario.name, scenario.seed));
    format!("{title}\n{}\n{}", table.render(), footnotes(summaries, &columns))
}

fn footnotes(summaries: &[Summary], columns: &[&Measure]) -> String {
    let mut legend = String::from(
        "A stripe has n chunks, k of them data, and survives the loss of any d - 1. \
         A chunk has t disjoint repair sets of at most r chunks.",
    );
    let is_shown = |column| columns.iter().any(|measure| measure.column == column);
    let meanings = MEANINGS.iter().filter(|(column, _)| is_shown(*column));
    legend.extend(meanings.map(|(_, meaning)| format!(" {meaning}")));
    if is_shown("loss_probability") && summaries.iter().any(|row| row.losses == 0) {
        legend += " Where none did, < gives the upper end of the 95% interval; \
                   `lrcsim durability` resolves smaller chances.";
    }
    let mut text = wrap(&legend);
    let is_bound =
        |row: &Summary| columns.iter().any(|measure| row.estimate(measure).is_lower_bound);
    if summaries.iter().any(is_bound) {
        text += &wrap(
            "A figure after ≥ is a lower bound: reads failed, or reads or repairs were unfinished \
             when the trials ended and count only as far as they had got.",
        );
    }
    text
}
