//! The ratios of the compared pairs, with their intervals, in every case.

use std::collections::BTreeMap;

use super::outline::MOST_SWEEP_PANELS;
use crate::presentation::plot::figure::{
    AxisSpec, Figure, Form, Panel, Point, Scale, Series, extent,
};
use crate::records::results::{Measure, Quantity};
use crate::records::stored::{CHANGE, Codes, Row, Sheet, spread_evenly};

const MOST_CASES: usize = 30;

/// One for each measure of differences.csv. The floors' ratio goes into the rebuild time's.
pub fn figures(sheet: &Sheet, codes: &Codes) -> Vec<Figure> {
    let by_change = sheet.by_change();
    let sheet = by_change.as_ref().unwrap_or(sheet);
    let columns = sheet.key("measure").map_or(Vec::new(), |key| sheet.values(key));
    let measures =
        columns.into_iter().filter(|&it| it != "rebuild_floor_s").filter_map(Measure::find);
    measures.map(|measure| forest(sheet, codes, measure)).collect()
}

fn forest(sheet: &Sheet, codes: &Codes, measure: &Measure) -> Figure {
    let rows_of =
        |column| sheet.rows.iter().filter(move |row| sheet.text(row, "measure") == Some(column));
    let names = |row: &Row| (pair_name(sheet, codes, row), case_name(sheet, row));
    let floors = rows_of("rebuild_floor_s").filter(|_| measure.column == "rebuild_s");
    let floors = BTreeMap::from_iter(floors.map(|row| (names(row), sheet.get(row, "ratio"))));
    let (mut pairs, mut cases, mut points) = (Vec::new(), Vec::new(), BTreeMap::new());
    for row in rows_of(measure.column) {
        let (pair, case) = names(row);
        pairs.extend((pairs.last() != Some(&pair)).then(|| pair.clone()));
        cases.extend((pairs.len() == 1).then(|| case.clone()));
        let floor = floors.get(&names(row)).copied().flatten();
        points.insert((pair, case), sheet.estimate(row, "ratio").map(|it| Point { floor, ..it }));
    }
    let limits = [(pairs.len(), MOST_SWEEP_PANELS, "pairs"), (cases.len(), MOST_CASES, "cases")];
    let omissions = limits.into_iter().filter(|(count, most, _)| count > most);
    let omissions = omissions
        .map(|(count, most, what)| format!("{most} of {count} {what} are shown, evenly spread."));
    let cases = spread_evenly(cases, MOST_CASES);
    let panel = |pair: String| {
        let series = cases.iter().enumerate().map(|(code, case)| Series {
            code,
            points: points
                .get(&(pair.clone(), case.clone()))
                .into_iter()
                .flatten()
                .copied()
                .collect(),
        });
        Panel { series: series.collect(), title: pair }
    };
    let (least, most) = extent(points.values().flatten().map(|point| point.y).chain([1.0]));
    let scale = if most > 5.0 * least { Scale::Log } else { Scale::Linear };
    let marks = (0..).map(f64::from).zip(cases.iter().cloned()).collect();
    Figure {
        name: format!("forest-{}", measure.slug),
        title: format!("{}, one code over the other", measure.title),
        form: Form::Forest,
        x: AxisSpec { marks, ..AxisSpec::default() },
        y: AxisSpec::new("First code over second", Quantity::Plain).tight().scaled(scale),
        panels: spread_evenly(pairs, MOST_SWEEP_PANELS).into_iter().map(panel).collect(),
        notes: vec![
            "Left of 1, the first code does better. A hollow marker's interval includes 1.".into(),
        ],
        omissions: omissions.collect(),
    }
}

fn pair_name(sheet: &Sheet, codes: &Codes, row: &Row) -> String {
    let against = sheet.text(row, "against").unwrap_or_default();
    format!(
        "{} against {}",
        codes.name(row.code),
        codes.find(against).map_or(against, |it| codes.name(it))
    )
}

/// The sweep point and the change.
fn case_name(sheet: &Sheet, row: &Row) -> String {
    let own = ["against", "measure"].map(|name| sheet.key(name));
    let settings = sheet.keys.iter().zip(&sheet.points[row.point]).enumerate();
    let parts = settings.filter(|(at, _)| !own.contains(&Some(*at))).map(|(_, (key, value))| {
        match &key[..] {
            CHANGE => value.clone(),
            _ => format!("{key} = {value}"),
        }
    });
    Vec::from_iter(parts).join(", ")
}
