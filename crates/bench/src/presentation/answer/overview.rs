//! The table of all codes that a run prints.

use super::words;
use crate::base::units::{format_count, format_number};
use crate::records::compared::{Case, Evidence, SweepPoint};
use crate::records::results::{Measure, Quantity, Table, wrap};
use crate::records::stored::{Codes, spread_evenly};

/// The first screen leaves out sweep points beyond so many rows.
const MOST_ROWS: usize = 60;

/// In the order shown. One with only zeros and unknowns is left out.
const COLUMNS: &str = "repair_read_bytes cross_rack_bytes cross_site_bytes rebalance_bytes \
    reads_per_repair local_share rebuild_s rebuild_floor_s bottleneck imbalance repair_p99_s \
    service_p99_s unreadable_share loss_probability stripes_lost read_p50_s read_p99_s read_p999_s \
    degraded_share failed_share";

const MEANINGS: [(&str, &str); 5] = [
    ("rebuild_floor_s", "No scheduler can rebuild faster than the floor."),
    ("bottleneck", "The bottleneck is the busiest kind of link."),
    ("imbalance", "The imbalance is the busiest link's work over the mean of its kind."),
    ("unreadable_share", "Unreadable is the share of user data out of reach, over time."),
    ("loss_probability", "Loss is the share of trials that lost data."),
];

struct Overview<'a> {
    evidence: &'a Evidence<'a>,
    points: Vec<&'a SweepPoint<'a>>,
}

/// One block of the columns that matter most, with the changed cases only if `with_changes`.
pub fn brief(evidence: &Evidence, with_changes: bool) -> String {
    let all =
        Vec::from_iter(evidence.all_points().filter(|at| with_changes || at.change.is_empty()));
    let (count, most) = (all.len(), (MOST_ROWS / evidence.codes.count().max(1)).max(2));
    let overview = Overview { evidence, points: spread_evenly(all, most) };
    let mut wanted = vec!["loss_probability"];
    for measure in &evidence.measures {
        wanted.push(measure.column);
        wanted.extend((measure.column == "rebuild_s").then_some("rebuild_floor_s"));
    }
    wanted.extend(["bottleneck", "reads_per_repair", "local_share", "degraded_share"]);
    let mut chosen = Vec::new();
    for column in wanted {
        chosen.push(column);
        if !overview.table(&overview.columns(|it| chosen.contains(&it))).fits() {
            chosen.pop();
        }
    }
    let left_out = (count > most).then(|| format!("These are {most} of {count} sweep points."));
    overview.text(&overview.columns(|it| chosen.contains(&it)), left_out)
}

/// Every case and every column.
pub fn full(evidence: &Evidence) -> String {
    let overview = Overview { evidence, points: evidence.all_points().collect() };
    overview.text(&overview.columns(|_| true), None)
}

impl Overview<'_> {
    fn cases(&self) -> impl Iterator<Item = &Case<'_>> {
        self.points.iter().flat_map(|point| point.cases.values())
    }

    fn columns(&self, is_wanted: impl Fn(&'static str) -> bool) -> Vec<&'static str> {
        let shows = |column: &str, case: &Case| match column {
            "bottleneck" => case.bottleneck().is_some(),
            _ => case.number(column) > Some(0.0),
        };
        let wanted = COLUMNS.split(' ').filter(|column| is_wanted(column));
        wanted.filter(|column| self.cases().any(|case| shows(column, case))).collect()
    }

    fn table(&self, columns: &[&str]) -> Table {
        let mut headers = vec!["code", "overhead", "[n,k,d]", "r", "t"];
        headers.extend(columns.iter().map(|&column| match column {
            "bottleneck" => "bottle-\nneck",
            "rebuild_floor_s" => "its\nfloor",
            _ => Measure::find(column).map_or(column, |measure| measure.heading),
        }));
        let mut table = Table::new(&headers);
        for point in &self.points {
            table.heading(&point.full_title());
            for (&code, case) in &point.cases {
                let figures = columns.iter().map(|column| cell(case, column));
                let cells = parameters(self.evidence.codes, code).into_iter().chain(figures);
                table.row(cells.map(|cell| cell.unwrap_or_else(|| "-".into())));
            }
        }
        table
    }

    fn text(&self, columns: &[&str], left_out: Option<String>) -> String {
        let mut legend = Vec::from_iter(left_out);
        legend.extend(self.cases().find_map(Case::trial_count).map(|trials| match trials {
            1 => "One trial.".into(),
            _ => format!("Means of {} trials, ± their 95% interval.", format_count(trials)),
        }));
        legend.push(
            "A stripe has n chunks, k of them data, and survives any d-1 losses. A chunk has t \
             disjoint repair sets of at most r chunks."
                .into(),
        );
        let meanings = MEANINGS.iter().filter(|(column, _)| columns.contains(column));
        legend.extend(meanings.map(|(_, meaning)| (*meaning).into()));
        let mut cells =
            self.cases().flat_map(|case| columns.iter().filter_map(|it| cell(case, it)));
        if cells.any(|cell| cell.starts_with('≥')) {
            legend.push("≥ marks a lower bound, as some work failed or was left undone.".into());
        }
        if self.evidence.cases().all(|case| case.losses().is_some_and(|(lost, _)| lost == 0)) {
            let most = self.cases().find_map(|case| case.number("loss_ci_high"));
            let most = most.map(|most| format!(" (chance <{})", Quantity::Share.format(most)));
            legend.push(format!("No trial lost data{}.", most.unwrap_or_default()));
        }
        format!("{}\n{}", self.table(columns).render(), wrap(&legend.join(" ")))
    }
}

fn parameters(codes: &Codes, code: usize) -> [Option<String>; 5] {
    let [r, t] = [codes.locality(code), codes.availability(code)].map(|it| it.map(format_number));
    [Some(codes.name(code).into()), words::overhead(codes, code), codes.nkd(code), r, t]
}

fn cell(case: &Case, column: &str) -> Option<String> {
    match column {
        "bottleneck" => case.bottleneck().map(String::from),
        "loss_probability" => Some(Quantity::Share.format(case.number(column)?)),
        "repair_read_bytes" | "rebuild_s" => {
            let measure = Measure::named(column);
            let (point, half) = (case.value(measure)?, case.number(&format!("{column}_ci95")));
            let value = words::value(measure, point);
            Some(match half.filter(|_| !point.is_bound()).map(|half| 100.0 * half / point.y) {
                Some(100.0..) => format!("{value} (0 to {})", measure.quantity.format(point.high)),
                Some(percent) if percent > 0.0 && percent < 1.0 => format!("{value} ±<1%"),
                Some(percent @ 0.0..) => format!("{value} {:>4}", format!("±{percent:.0}%")),
                _ => value,
            })
        }
        _ => {
            let measure = Measure::find(column)?;
            // Only a cost falls short with the work that was left undone, and no rate or share does.
            let is_cost = matches!(measure.quantity, Quantity::Bytes | Quantity::Seconds);
            Some(words::value(
                measure,
                if is_cost { case.value(measure)? } else { case.stated(column)? },
            ))
        }
    }
}
