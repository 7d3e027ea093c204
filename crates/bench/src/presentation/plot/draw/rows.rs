//! A row for each code or case, with its name on the left and its value on the right.

use super::axis::Axis;
use super::canvas::{Align, Area, Canvas, Ink};
use super::font;
use super::grid::headings;
use super::legend::Legend;
use super::marks;
use super::page::{Drawn, LINE, TEXT, TWO_COLUMNS};
use super::style::Style;
use crate::presentation::plot::figure::{Figure, Form, Point, Series, extent};

const GUTTER: f64 = 16.0;

struct Line {
    code: usize,
    name: Vec<String>,
    height: f64,
}

pub fn draw(
    canvas: &mut Canvas,
    figure: &Figure,
    legend: &Legend,
    margin: f64,
    mut top: f64,
) -> Drawn {
    let is_forest = figure.form == Form::Forest;
    let is_wide = canvas.width >= 1.3 * TWO_COLUMNS;
    let columns = if figure.panels.len() > 2 && is_wide && !is_forest { 2 } else { 1 };
    let value_text = |series: &Series| value_text(series, figure, is_wide);
    let (name_room, spacing) = match columns {
        1 if canvas.width < TWO_COLUMNS => (0.42 * canvas.width, 4.0),
        1 => (300.0, if is_forest { 4.0 } else { 9.0 }),
        _ => (250.0, 4.0),
    };
    let lines: Vec<Line> = (figure.codes().into_iter())
        .map(|code| {
            let name = font::wrap(legend.label(code), TEXT, name_room);
            Line { code, height: name.len().max(1) as f64 * LINE + spacing, name }
        })
        .collect();
    let widest = |texts: &mut dyn Iterator<Item = String>| {
        extent(texts.map(|text| font::width(&text, TEXT))).1
    };
    let left = margin + widest(&mut lines.iter().flat_map(|line| line.name.clone())) + 10.0;
    let all_series = figure.panels.iter().flat_map(|panel| &panel.series);
    let value_width = widest(&mut all_series.map(value_text)) + 10.0;
    let width = (canvas.width - margin - left + GUTTER) / columns as f64 - GUTTER;
    let height: f64 = lines.iter().map(|line| line.height).sum();

    let axis = fit_axis(figure, (width - value_width).max(20.0));
    for (place, panels) in figure.panels.chunks(columns).enumerate() {
        let lefts = (0..columns).map(|column| left + column as f64 * (width + GUTTER));
        top = headings(
            canvas,
            panels.iter().map(|panel| panel.title.clone()),
            lefts.clone(),
            width,
            top,
        );
        let mut y = top;
        for line in &lines {
            let first = y + (spacing + LINE) / 2.0;
            for (index, text) in line.name.iter().enumerate() {
                canvas.text(
                    (left - 10.0, first + index as f64 * LINE),
                    text,
                    TEXT,
                    Align::Right,
                    Ink::TEXT,
                );
            }
            y += line.height;
        }
        let mut bottom = top;
        for (panel, left) in panels.iter().zip(lefts) {
            let area =
                Area { left, top, right: left + width - value_width, bottom: top + height + 3.0 };

            let mut below = axis.draw_level(canvas, area, true, 24.0) + 2.0;
            let fits = columns == 1 && font::width(&axis.title, TEXT) < area.right - area.left;
            let centre = if fits { (area.left + area.right) / 2.0 } else { left + width / 2.0 };
            let has_title = !is_forest || place + 1 == figure.panels.len();
            for text in font::wrap(&axis.title, TEXT, width).into_iter().filter(|_| has_title) {
                canvas.text((centre, below + LINE / 2.0), &text, TEXT, Align::Centre, Ink::TEXT);
                below += LINE;
            }
            bottom = bottom.max(below);
            if is_forest {
                let one = area.left + axis.offset(1.0);
                canvas.path(&[(one, area.top), (one, area.bottom)], 1.2, Ink::NOTE);
            }
            let mut y = top;
            for line in &lines {
                if let Some(series) = panel.series.iter().find(|series| series.code == line.code) {
                    let middle = y + line.height / 2.0;
                    let mut style = legend.style(series.code);
                    let includes_one = |point: &Point| (point.low..=point.high).contains(&1.0);
                    style.hollow |= is_forest && series.points.iter().any(includes_one);
                    row(canvas, series, style, &axis, area, middle, !is_forest);
                    let value = value_text(series);
                    canvas.text((left + width, middle), &value, TEXT, Align::Right, Ink::TEXT);
                }
                y += line.height;
            }
        }
        top = bottom + 12.0;
    }
    Drawn { bottom: top - 8.0, zero_on_log: axis.has_zero_band, ..Drawn::default() }
}

fn fit_axis(figure: &Figure, length: f64) -> Axis {
    let one = (figure.form == Form::Forest).then_some(Point::exact(0.0, 1.0));
    let mut axis = Axis::for_values(&figure.y, figure.points().chain(&one), length, 44.0);
    axis.make_room_for_arrows(
        figure.points(),
        (if axis.is_log || one.is_some() { 6.0 } else { 0.0 }, 4.0),
    );
    axis
}

fn row(
    canvas: &mut Canvas,
    series: &Series,
    style: Style,
    axis: &Axis,
    area: Area,
    y: f64,
    with_bar: bool,
) {
    let x = |value: f64| area.left + axis.offset(value);
    match series.points[..] {
        // A bar's length means something only from zero on a linear axis.
        [point] if with_bar && !axis.is_log && axis.contains(0.0) && !point.is_bound() => {
            let bar = Area { left: x(0.0), top: y - 6.5, right: x(point.y), bottom: y + 6.5 };
            canvas.rectangle(bar, style.ink.tint(0.3));
        }
        _ => canvas.path(&[(area.left, y), (area.right, y)], 0.8, Ink::GRID),
    }
    let mut places: Vec<&Point> = series.points.iter().collect();
    places.sort_by(|a, b| a.y.total_cmp(&b.y));
    places.dedup_by_key(|point| x(point.y) as i32);
    for point in places {
        let end = |value| ((x(value), y), axis.contains(value));
        if let Some(floor) = point.floor {
            marks::floor(canvas, (x(floor), y), (0.0, 1.0), Ink::TEXT);
        }
        marks::error_bar(canvas, [end(point.low), end(point.high)], style.ink);
        if point.is_upper_bound {
            marks::arrow(canvas, (x(point.y), y), (-1.0, 0.0), style.ink);
        }
        if point.is_lower_bound {
            marks::arrow(canvas, (x(point.y), y), (1.0, 0.0), style.ink);
        }
        marks::marker(canvas, (x(point.y), y), style, 1.0);
    }
}

fn value_text(series: &Series, figure: &Figure, is_wide: bool) -> String {
    let is_ratio = figure.form == Form::Forest;
    let text = |value: f64| match value {
        f64::INFINITY => "∞".into(),
        0.1..10.0 if is_ratio => format!("{value:.2}"),
        _ => figure.y.quantity.format(value),
    };
    match series.points[..] {
        [] => "no figure".into(),
        [point] if point.is_upper_bound && point.is_lower_bound => format!("{}?", text(point.y)),
        [point] if point.is_lower_bound => format!("≥ {}", text(point.y)),
        [point] if point.is_upper_bound => format!("< {}", text(point.y)),
        [Point { y, low, high, .. }] if is_ratio && is_wide && low < high => {
            format!("{} [{}, {}]", text(y), text(low), text(high))
        }
        [point] => text(point.y),
        ref several => format!("{} values", several.len()),
    }
}
