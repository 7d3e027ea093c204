//! Two codes' figures side by side.

use super::{Grid, words};
use crate::base::units::{format_count, format_number};
use crate::records::compared::{Evidence, SweepPoint};
use crate::records::results::Measure;
use crate::records::stored::Codes;

/// Both codes have a case at each of the `points`.
pub fn grid(evidence: &Evidence, pair: [usize; 2], points: &[&SweepPoint]) -> Grid {
    let [first, second] = pair.map(|code| evidence.codes.name(code));
    let measured = points.iter().map(|at| (at.full_title(), measured_rows(evidence, pair, at)));
    Grid {
        head: ["", first, second, "difference, 95% interval"].map(String::from).into(),
        groups: [(String::new(), design_rows(evidence.codes, pair))]
            .into_iter()
            .chain(measured)
            .collect(),
    }
}

fn design_rows(codes: &Codes, pair: [usize; 2]) -> Vec<Vec<String>> {
    let number = |value: Option<f64>| value.map(|value| value.to_string());
    let shape =
        |code| Some(format!("[{},{}]", codes.parameters(code)[0]?, codes.parameters(code)[1]?));
    let distance = |code| {
        number(codes.parameters(code)[2]).or(codes.distance_at_least(code).map(|d| format!("≥{d}")))
    };
    let rows = [
        ("Storage overhead", pair.map(|code| words::overhead(codes, code))),
        ("Chunks and data chunks [n,k]", pair.map(shape)),
        ("Distance d", pair.map(distance)),
        ("Locality r", pair.map(|code| number(codes.locality(code)))),
        ("Disjoint repair sets t", pair.map(|code| number(codes.availability(code)))),
    ];
    rows.into_iter().filter_map(|(title, cells)| row(title, cells, None)).collect()
}

fn measured_rows(evidence: &Evidence, pair: [usize; 2], point: &SweepPoint) -> Vec<Vec<String>> {
    let Some(cases) = point.pair(pair) else {
        return Vec::new();
    };
    let measured = |measure: &Measure| {
        let cells = cases.map(|case| Some(words::value(measure, case.value(measure)?)));
        let difference = point.difference(pair, measure).map(|it| words::difference(measure, it));
        row(measure.title, cells, difference)
    };
    let mut rows = Vec::new();
    for measure in &evidence.measures {
        rows.extend(measured(measure));
        if measure.column == "rebuild_s" {
            rows.extend(Measure::find("rebuild_floor_s").and_then(measured));
            rows.extend(row(
                "Bottleneck",
                cases.map(|case| case.bottleneck().map(String::from)),
                None,
            ));
            let imbalance = cases.map(|case| case.number("imbalance").map(format_number));
            rows.extend(row("Busiest link over the mean", imbalance, None));
        }
    }
    // That nothing was out of reach is worth a row, wherever something failed.
    let has = |column| evidence.measures.iter().any(|measure| measure.column == column);
    if has("repair_read_bytes") && !has("unreadable_share") && point.change.is_empty() {
        rows.extend(measured(Measure::named("unreadable_share")));
    }
    let losses = cases.map(|case| case.losses());
    if losses.iter().flatten().any(|&(lost, _)| lost > 0) {
        let cell = |(lost, trials)| format!("{} of {}", format_count(lost), format_count(trials));
        rows.extend(row("Trials that lost data", losses.map(|counts| counts.map(cell)), None));
    }
    rows
}

/// `None` if neither code has a value.
fn row(title: &str, cells: [Option<String>; 2], difference: Option<String>) -> Option<Vec<String>> {
    cells.iter().any(Option::is_some).then(|| {
        let [first, second] = cells.map(|cell| cell.unwrap_or_else(|| "-".into()));
        vec![title.into(), first, second, difference.unwrap_or_default()]
    })
}
