//! Distributions of repair and read times.

use super::{MOST_PANELS, Outline};
use crate::plot::data::{Quantity, Row, Sheet};
use crate::plot::figure::{AxisSpec, Figure, Form, Point, Scale};

pub fn figures(sheet: &Sheet) -> Vec<Figure> {
    let finished = AxisSpec::new("Chunks rebuilt by then", Quantity::Share).scaled(Scale::Linear);
    let slower = |what| {
        AxisSpec::new(format!("Share of {what} slower"), Quantity::Probability).scaled(Scale::Log)
    };
    vec![
        distribution(
            sheet,
            "repair",
            "Repair time",
            "Failure to rebuilt chunk",
            finished,
        ),
        distribution(
            sheet,
            "service",
            "Service time",
            "First read to rebuilt chunk",
            slower("repairs"),
        ),
        distribution(
            sheet,
            "read",
            "Read latency",
            "Time to serve a read",
            slower("reads"),
        ),
    ]
}

/// A log axis shows the tail: the share of the samples above each time, not below.
fn distribution(sheet: &Sheet, kind: &str, title: &str, time: &str, y: AxisSpec) -> Figure {
    let sheet = sheet.only("kind", kind);
    let shows_tail = y.scale == Scale::Log;
    let point = |row: &&Row| {
        let (seconds, quantile) = (sheet.get(row, "seconds")?, sheet.get(row, "quantile")?);
        if !shows_tail {
            return Some(Point::exact(seconds, quantile));
        }
        // The samples cannot tell of anything rarer than one among them.
        let rarest = 0.999 / sheet.get(row, "samples").unwrap_or(f64::MAX);
        (1.0 - quantile >= rarest).then(|| Point::exact(seconds, 1.0 - quantile))
    };
    let outline = Outline::new(
        format!("{kind}-latency"),
        format!("{title}: distribution"),
        y,
    );
    let figure = outline
        .against(AxisSpec::new(time, Quantity::Seconds))
        .fill(Form::Curves, sheet.facets(None), MOST_PANELS, |rows| {
            let mut points: Vec<Point> = rows.iter().filter_map(point).collect();
            let rising = if shows_tail { -1.0 } else { 1.0 };
            points.sort_by(|a, b| (rising * a.y).total_cmp(&(rising * b.y)));
            points
        });
    figure.noting("All trials pooled.")
}
