//! Each main measure by code, or against the swept key.

use super::outline::{MOST_PANELS, Outline, placed};
use crate::presentation::plot::figure::{AxisSpec, Figure, Form};
use crate::records::results::{MAIN_MEASURES, Measure, Quantity};
use crate::records::stored::{Codes, Sheet};

pub fn figures(sheet: &Sheet, codes: &Codes) -> Vec<Figure> {
    let outline = |measure: &Measure, ending: &str, title: &str| {
        let y = AxisSpec::new(measure.axis, measure.quantity);
        Outline::new(format!("{}{ending}", measure.slug), format!("{}{title}", measure.title), y)
    };
    let traffic = MAIN_MEASURES[0];
    let mut figures: Vec<Figure> = match sheet.main_key() {
        None => (MAIN_MEASURES.iter())
            .map(|measure| outline(measure, "", "").by_code(sheet, measure.column))
            .collect(),
        Some(key) => (MAIN_MEASURES.iter())
            .map(|measure| outline(measure, "-sweep", "").by_key(sheet, measure.column, key))
            .chain([outline(traffic, "", " by code").by_code(sheet, traffic.column)])
            .collect(),
    };
    let trade_off = outline(traffic, "-vs-overhead", " against storage overhead");
    figures.insert(1, trade_off.by_overhead(sheet, traffic.column, |code| codes.overhead(code)));

    if let Some(tail) = MAIN_MEASURES.iter().find(|measure| measure.column == "read_p99_s") {
        let x = AxisSpec::new("Disjoint repair sets per chunk, t", Quantity::Whole);
        let outline = outline(tail, "-vs-availability", ", against t").against(x);
        figures.push(outline.fill(Form::Scatter, sheet.facets(None), MOST_PANELS, |rows| {
            placed(sheet, rows, tail.column, |row| sheet.get(row, "availability"))
        }));
    }

    let happens = |column| sheet.rows.iter().any(|row| sheet.get(row, column) > Some(0.0));
    let trials = sheet.rows.iter().map(|row| sheet.get(row, "trials"));
    let trials = trials.reduce(|a, b| a.filter(|_| a == b)).flatten();
    for figure in &mut figures {
        let measure = MAIN_MEASURES.iter().find(|measure| figure.y.title == measure.axis);
        let warning = match measure.and_then(|measure| measure.flattered_by()) {
            Some(column @ "stripes_lost") if happens(column) => {
                Some("Lost stripes are not repaired, which can flatter a code that loses data.")
            }
            Some("stripes_lost")
                if happens("chunks_without_home") || happens("chunks_stranded") =>
            {
                Some("Some codes could not rebuild all their chunks, which flatters them.")
            }
            Some(column) if happens(column) => Some("Reads that failed are not counted."),
            _ => None,
        };
        figure.notes.extend(warning.map(String::from));
        if let Some(trials) = trials {
            let plural = if trials == 1.0 { "" } else { "s" };
            figure.notes.insert(0, format!("{trials} trial{plural}."));
        }
    }
    figures
}
