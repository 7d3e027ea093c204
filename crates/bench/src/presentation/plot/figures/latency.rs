//! Distributions of repair and read times.

use super::outline::{MOST_PANELS, Outline};
use crate::presentation::plot::figure::{AxisSpec, Figure, Form, Point, Scale};
use crate::records::results::Quantity;
use crate::records::stored::{Row, Sheet};

/// A few stragglers would squeeze everything else into a corner; the tail has its own plot.
const LAST_QUANTILE: f64 = 0.99;

pub fn figures(sheet: &Sheet) -> Vec<Figure> {
    let outline = |name: &str, title: &str, time: &str, y| {
        Outline::new(name, title, y).against(AxisSpec::new(time, Quantity::Seconds).tight())
    };
    let slower = |what| {
        AxisSpec::new(format!("Share of {what} that take longer"), Quantity::Probability)
            .scaled(Scale::Log)
    };
    let finished = AxisSpec::new("Chunks rebuilt by then", Quantity::Share).scaled(Scale::Linear);
    let (repair, service) = ("Failure to rebuilt chunk", "First read to rebuilt chunk");
    let outlines = [
        (
            "repair",
            outline("repair-latency", "Repair time, up to the 99th percentile", repair, finished),
        ),
        (
            "repair",
            outline("repair-latency-tail", "Tail of the repair time", repair, slower("repairs")),
        ),
        ("service", outline("service-latency", "Service time", service, slower("repairs"))),
        ("read", outline("read-latency", "Read latency", "Time to serve a read", slower("reads"))),
    ];
    outlines.map(|(kind, outline)| distribution(&sheet.only("kind", kind), outline)).into()
}

/// A log axis shows the tail: the share of the samples above each time, not below.
fn distribution(sheet: &Sheet, outline: Outline) -> Figure {
    let shows_tail = outline.y.scale == Scale::Log;
    let point = |row: &&Row| {
        let (seconds, quantile) = (sheet.get(row, "seconds")?, sheet.get(row, "quantile")?);
        let is_lower_bound = sheet.get(row, "lower_bound") == Some(1.0);
        let at = |y| Point { is_lower_bound, ..Point::exact(seconds, y) };
        if !shows_tail {
            return (quantile <= LAST_QUANTILE).then(|| at(quantile));
        }
        // The samples cannot tell of anything rarer than one among them.
        let rarest = 0.999 / sheet.get(row, "samples").unwrap_or(f64::MAX);
        (1.0 - quantile >= rarest).then(|| at(1.0 - quantile))
    };
    let figure = outline.fill(Form::Curves, sheet.facets(None), MOST_PANELS, |rows| {
        let mut points: Vec<Point> = rows.iter().filter_map(point).collect();
        let rising = if shows_tail { -1.0 } else { 1.0 };
        points.sort_by(|a, b| (rising * a.y).total_cmp(&(rising * b.y)));
        // A read that had only just begun when a trial ended leaves the very fastest open too.
        let first_known = points.iter().position(|point| !point.is_lower_bound);
        points.drain(..first_known.unwrap_or(0));
        points
    });
    let marks_unfinished = sheet.rows.iter().any(|row| sheet.get(row, "lower_bound").is_some());
    let note = match figure.points().any(|point| point.is_lower_bound) {
        true => "All trials pooled. Where a curve is pale, unfinished work leaves it open.",
        false if marks_unfinished => "All trials pooled.",
        false => "All trials pooled; what never finished is not counted.",
    };
    figure.noting(note)
}
