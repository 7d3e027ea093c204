//! The first trial, over time and over the nodes.

use super::calendar;
use super::outline::{MOST_PANELS, Outline};
use crate::base::units::format_seconds;
use crate::presentation::plot::figure::{
    AxisSpec, Figure, Form, Panel, Point, Scale, Series, extent,
};
use crate::records::results::Quantity;
use crate::records::stored::{Row, Sheet};

/// Each sweep point takes a column of strips.
const MOST_COLUMNS: usize = 3;

/// `start_date` is that of time 0, if the failures come from a dated trace.
pub fn timelines(sheet: &Sheet, start_date: Option<String>) -> Vec<Figure> {
    let start_date = start_date.and_then(|text| text.parse().ok());
    let (rate, count) = (Quantity::BytesPerSecond, Quantity::Plain);
    let plots = [
        ("repair_bytes_per_s", "repair-traffic", "Repair traffic", rate),
        ("degraded_stripes", "degraded-stripes", "Degraded stripes", count),
        ("unavailable_stripes", "unavailable-stripes", "Unavailable stripes", count),
        ("read_bytes_per_s", "read-traffic", "Read traffic", rate),
    ];
    let figures = plots.map(|(column, name, title, quantity)| {
        let y = AxisSpec::new(title, quantity).scaled(Scale::Linear);
        let x = AxisSpec::new("Time", Quantity::Seconds).scaled(Scale::Linear).tight();
        let outline = Outline::new(format!("timeline-{name}"), format!("{title} over time"), y);
        let step = |row: &&Row| {
            let value = sheet.get(row, column)?;
            let [start, end] = ["start_s", "end_s"].map(|time| sheet.get(row, time));
            Some([Point::exact(start?, value), Point::exact(end?, value)])
        };
        let figure =
            outline.against(x).fill(Form::Curves, sheet.facets(None), MOST_COLUMNS, |rows| {
                let mut steps: Vec<[Point; 2]> = rows.iter().filter_map(step).collect();
                steps.sort_by(|a, b| a[0].x.total_cmp(&b[0].x));
                steps.concat()
            });
        let mut figure = without_idle_ends(figure);
        let (first, last) = extent(figure.points().map(|point| point.x));
        if let Some(dates) = start_date.and_then(|start| calendar::axis(start, (first, last))) {
            figure.x = dates;
        } else if first > 10.0 * (last - first) {
            // Ticks at 43.21, 43.22 and 43.23 days would not tell how long it lasted.
            let series = figure.panels.iter_mut().flat_map(|panel| &mut panel.series);
            series.flat_map(|series| &mut series.points).for_each(|point| point.x -= first);
            figure.x.title = format!("Time since {} into the trial", format_seconds(first));
        }
        into_strips(figure).noting("First trial; each step is the mean over one bin of time.")
    });
    figures.into()
}

/// A long wait before or after all the work would leave no room to see it.
fn without_idle_ends(mut figure: Figure) -> Figure {
    let (start, end) = extent(figure.points().map(|point| point.x));
    let (first, last) = extent(figure.points().filter(|point| point.y != 0.0).map(|point| point.x));
    if last - first < (end - start) / 2.0 {
        for series in figure.panels.iter_mut().flat_map(|panel| &mut panel.series) {
            series.points.retain(|point| (first..=last).contains(&point.x));
        }
        figure.notes.push("Before and after the time shown, all values are 0.".into());
    }
    figure
}

/// Spiky series hide each other, so each code gets a panel of its own.
fn into_strips(mut figure: Figure) -> Figure {
    let shown = figure.codes();
    let sweep_points = std::mem::take(&mut figure.panels);
    let columns = match sweep_points.len() {
        1 if shown.len() > 4 => 2,
        count => count.max(1),
    };
    figure.form = Form::Strips { columns };
    for code in shown {
        for panel in &sweep_points {
            let series = panel.series.iter().find(|series| series.code == code).cloned();
            figure.panels.push(Panel {
                title: panel.title.clone(),
                series: vec![series.unwrap_or(Series { code, points: Vec::new() })],
            });
        }
    }
    figure
}

pub fn node_loads(sheet: &Sheet) -> Vec<Figure> {
    let plots = [
        ("repair_sent_bytes", "node-load", "Repair load per node", "Sent for repairs"),
        (
            "repair_received_bytes",
            "node-load-received",
            "Repair load per receiving node",
            "Received for repairs",
        ),
        ("read_sent_bytes", "node-load-reads", "Read load per node", "Sent for reads"),
    ];
    let figures = plots.map(|(column, name, title, axis)| {
        let y = AxisSpec::new(axis, Quantity::Bytes).scaled(Scale::Linear);
        let x = AxisSpec::new("Nodes, busiest first", Quantity::Whole).scaled(Scale::Linear);
        let outline = Outline::new(name, title, y).against(x);
        let figure = outline.fill(Form::Curves, sheet.facets(None), MOST_PANELS, |rows| {
            let mut loads: Vec<f64> =
                rows.iter().filter_map(|row| sheet.get(row, column)).collect();
            loads.sort_by(|a, b| b.total_cmp(a));
            (1..).zip(loads).map(|(rank, load)| Point::exact(f64::from(rank), load)).collect()
        });
        figure.noting("First trial. A flat curve is an even load.")
    });
    figures.into()
}
