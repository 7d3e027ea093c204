//! Panels with shared axes, laid out in rows.

use super::axis::Axis;
use super::canvas::{Align, Area, Canvas, Ink};
use super::legend::Legend;
use super::marks::ARROW_LENGTH;
use super::page::{Drawn, LINE, PAGE_WIDTH, TEXT, TWO_COLUMNS};
use super::series::{self, Frame};
use super::{font, labels};
use crate::presentation::plot::figure::{Figure, Form, Panel};

const GUTTER: f64 = 22.0;

pub fn draw(
    canvas: &mut Canvas,
    figure: &Figure,
    legend: &Legend,
    margin: f64,
    mut top: f64,
) -> Drawn {
    let is_strips = matches!(figure.form, Form::Strips { .. });
    let has_wide_names = figure.x.categorical && figure.x.marks.len() * figure.codes().len() > 30;
    let is_narrow = canvas.width < TWO_COLUMNS;
    let (columns, height) = match (figure.form, figure.panels.len()) {
        (Form::Strips { columns }, count) => {
            let columns = if is_narrow { 1 } else { columns };
            (columns, if count > 2 * columns { 66.0 } else { 130.0 })
        }
        (_, ..=1) => (1, (330.0 * (canvas.width / PAGE_WIDTH).powf(0.75)).round()),
        _ if is_narrow => (1, 130.0),
        _ if has_wide_names => (1, 200.0),
        (_, 2) => (2, 280.0),
        _ => (2, 200.0),
    };
    let title_size = if is_narrow { TEXT } else { TEXT + 1.0 };
    let mut y =
        Axis::for_values(&figure.y, figure.points(), height, if is_strips { 22.0 } else { 32.0 });
    if !is_strips {
        y.make_room_for_arrows(figure.points().filter(|_| figure.form != Form::Curves), (8.0, 8.0));
    }
    let rows = figure.panels.len().div_ceil(columns);
    let y_title = font::wrap(&y.title, title_size, (height + 20.0) * rows as f64 - 14.0);
    let left = margin + y_title.len() as f64 * LINE + 8.0 + y.label_width() + 8.0;
    let width = (canvas.width - margin - 4.0 - left + GUTTER) / columns as f64 - GUTTER;
    let xs: Vec<f64> = figure.points().map(|point| point.x).collect();
    let mut x = Axis::fit(&figure.x, &xs, &[], width, 52.0);
    if !is_strips && !figure.x.categorical {
        let side = match figure.x.marks.len() {
            0 => 12.0,
            marks => (0.35 * width / marks as f64).clamp(12.0, 40.0),
        };
        let ends_in_arrow =
            figure.form == Form::Curves && figure.points().any(|p| p.is_lower_bound);
        x.padding = (side, if ends_in_arrow { side.max(ARROW_LENGTH + 2.0) } else { side });
    }

    let mut drawn = Drawn {
        zero_on_log: x.has_zero_band || y.has_zero_band,
        needs_legend: !is_strips,
        ..Drawn::default()
    };
    let (mut first_top, mut last_bottom) = (None, top);
    for (row, panels) in figure.panels.chunks(columns).enumerate() {
        let lefts = (0..columns).map(|column| left + column as f64 * (width + GUTTER));
        let title = |(column, panel): (usize, &Panel)| match (is_strips, panel.series.first()) {
            (true, Some(series)) => {
                let above =
                    (row * columns + column).checked_sub(columns).map(|at| &figure.panels[at]);
                let is_new = above.is_none_or(|above| above.title != panel.title);
                format!("{}\n{}", if is_new { &panel.title } else { "" }, legend.label(series.code))
            }
            _ => panel.title.clone(),
        };
        top = headings(canvas, panels.iter().enumerate().map(title), lefts.clone(), width, top);
        first_top.get_or_insert(top);
        last_bottom = top + height;
        let mut bottom = last_bottom;
        for (column, (panel, left)) in panels.iter().zip(lefts).enumerate() {
            let area = Area { left, top, right: left + width, bottom: top + height };
            let is_lowest = (row + 1) * columns + column >= figure.panels.len();
            y.draw_upright(canvas, area, column == 0);
            let below = x.draw_level(
                canvas,
                area,
                is_lowest || !is_strips,
                (GUTTER / 2.0 - 2.0).min(margin + 3.0),
            );
            bottom = bottom.max(below);
            let frame = Frame { area, x: &x, y: &y, legend };
            let markers = series::draw(canvas, figure, panel, &frame);
            drawn.nested_markers |= markers.iter().any(|marker| marker.is_nested);
            if figure.form == Form::Scatter && figure.panels.len() == 1 {
                drawn.needs_legend = !labels::name_markers(canvas, &markers, legend, area);
            }
        }
        top = bottom + if is_strips { 5.0 } else { 10.0 };
    }

    let middle = (first_top.unwrap_or(top) + last_bottom) / 2.0;
    for (index, line) in y_title.iter().enumerate() {
        let x = margin + (index as f64 + 0.5) * LINE;
        canvas.text((x, middle), line, title_size, Align::Upright, Ink::TEXT);
    }
    top -= 4.0;
    for line in font::wrap(&x.title, title_size, canvas.width - margin - left) {
        let centre = (left + canvas.width - margin) / 2.0;
        canvas.text((centre, top + LINE / 2.0), &line, title_size, Align::Centre, Ink::TEXT);
        top += LINE;
    }
    Drawn { bottom: top + 4.0, ..drawn }
}

/// Draws the titles of one row of panels, and gives where the panels begin.
pub fn headings(
    canvas: &mut Canvas,
    titles: impl Iterator<Item = String>,
    lefts: impl Iterator<Item = f64>,
    width: f64,
    top: f64,
) -> f64 {
    let size = TEXT - 0.5;
    let titles: Vec<Vec<String>> =
        titles.map(|title| heading_lines(&title, size, width - 8.0)).collect();
    let Some(lines @ 1..) = titles.iter().map(Vec::len).max() else {
        return top;
    };
    let bottom = top + lines as f64 * (LINE - 1.0) + 4.0;
    for (title, left) in titles.iter().zip(lefts) {
        canvas.rectangle(Area { left, top, right: left + width, bottom }, Ink::BAND);
        for (index, line) in title.iter().enumerate() {
            let y = top + 2.5 + (index as f64 + 0.5) * (LINE - 1.0);
            canvas.text((left + width / 2.0, y), line, size, Align::Centre, Ink::TEXT);
        }
    }
    bottom + 5.0
}

/// A title too long for a line breaks between its keys first.
fn heading_lines(title: &str, size: f64, room: f64) -> Vec<String> {
    let lines = font::wrap(title, size, room);
    let by_key = font::wrap(&title.replace(", ", ",\n"), size, room);
    if by_key.len() <= lines.len() { by_key } else { lines }
}
