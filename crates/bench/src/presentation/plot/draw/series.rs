//! The data within one panel.

use std::collections::BTreeSet;

use super::axis::Axis;
use super::canvas::{Area, Canvas, Ink, Place};
use super::legend::Legend;
use super::marks::{self, ARROW_LENGTH};
use super::style::Style;
use crate::presentation::plot::figure::{Figure, Form, Panel, Point, Series};
use crate::records::results::Quantity;

const MARKER_WIDTH: f64 = 9.0;
/// With more markers than this in a panel, they shrink and may hide each other.
const CROWD: usize = 400;

pub struct Frame<'a> {
    pub area: Area,
    pub x: &'a Axis,
    pub y: &'a Axis,
    pub legend: &'a Legend,
}

impl Frame<'_> {
    fn height_of(&self, value: f64) -> f64 {
        self.area.bottom - self.y.offset(value)
    }

    fn place(&self, point: &Point) -> Place {
        (self.area.left + self.x.offset(point.x), self.height_of(point.y))
    }
}

pub struct Marker {
    pub code: usize,
    pub place: Place,
    /// The top and the bottom of the marker with its error bar or arrow.
    pub reach: (f64, f64),
    /// Whether other codes' markers are at the same place.
    pub is_nested: bool,
    zoom: f64,
    point: Point,
}

/// Gives the markers that stand for single points.
pub fn draw(canvas: &mut Canvas, figure: &Figure, panel: &Panel, frame: &Frame) -> Vec<Marker> {
    let longest = panel.series.iter().map(|series| series.points.len()).max();
    let is_dense = longest.unwrap_or(0) as f64 * MARKER_WIDTH > frame.x.length;
    match figure.form {
        Form::Strips { .. } => panel.series.iter().for_each(|series| strip(canvas, series, frame)),
        Form::Curves if figure.x.quantity != Quantity::Whole => curves(canvas, panel, frame, false),
        Form::Curves if is_dense => curves(canvas, panel, frame, true),
        Form::Lines if is_dense && !panel.points().any(|p| p.has_interval() || p.is_bound()) => {
            curves(canvas, panel, frame, true);
        }
        _ => return points(canvas, figure, panel, frame),
    }
    Vec::new()
}

fn points(canvas: &mut Canvas, figure: &Figure, panel: &Panel, frame: &Frame) -> Vec<Marker> {
    let mut markers = Vec::new();
    let mut covered = BTreeSet::new();
    let is_crowd = panel.points().count() > CROWD;
    for series in &panel.series {
        for &point in &series.points {
            let place = frame.place(&point);
            if is_crowd && !covered.insert((series.code, place.0 as i32 / 2, place.1 as i32 / 2)) {
                continue;
            }
            let reach = |has_arrow| if has_arrow { ARROW_LENGTH } else { MARKER_WIDTH / 2.0 };
            let top = frame.height_of(point.high).min(place.1 - reach(point.is_lower_bound));
            let bottom = frame
                .height_of(point.low.min(point.floor.unwrap_or(point.low)))
                .max(place.1 + reach(point.is_upper_bound));
            markers.push(Marker {
                code: series.code,
                place,
                reach: (top, bottom),
                is_nested: false,
                zoom: if is_crowd { 0.6 } else { 1.0 },
                point,
            });
        }
    }
    if figure.x.categorical {
        line_up(&mut markers, figure, frame);
    } else if !is_crowd {
        nest(&mut markers);
    }
    if has_floor_lines(figure) {
        markers.chunk_by(|a, b| a.code == b.code).for_each(|run| floor_line(canvas, run, frame));
    }
    for run in markers.chunk_by(|a, b| a.code == b.code).filter(|_| figure.form != Form::Scatter) {
        // A bound is no estimate, so no line leads to it.
        for estimates in run.split(|marker| marker.point.is_bound()) {
            let places: Vec<Place> = estimates.iter().map(|marker| marker.place).collect();
            marks::line(canvas, &places, frame.legend.style(run[0].code));
        }
    }
    for &Marker { code, place, point, .. } in &markers {
        let ink = frame.legend.style(code).ink;
        let end = |value| ((place.0, frame.height_of(value)), frame.y.contains(value));
        if let Some((floor, _)) = point.floor.filter(|_| !has_floor_lines(figure)).map(end) {
            canvas.path(&[place, floor], 2.5, ink.tint(0.3));
            marks::floor(canvas, floor, (1.0, 0.0), Ink::TEXT);
        }
        marks::error_bar(canvas, [end(point.low), end(point.high)], ink);
        if point.is_upper_bound {
            marks::arrow(canvas, place, (0.0, 1.0), ink);
        }
        if point.is_lower_bound {
            marks::arrow(canvas, place, (0.0, -1.0), ink);
        }
    }
    let mut largest_first = Vec::from_iter(&markers);
    largest_first.sort_by(|a, b| b.zoom.total_cmp(&a.zoom));
    for marker in largest_first {
        marks::marker(canvas, marker.place, frame.legend.style(marker.code), marker.zoom);
    }
    markers
}

/// Whether the codes share their x values, so that strokes would not tell whose floor they mark.
pub fn has_floor_lines(figure: &Figure) -> bool {
    figure.form == Form::Lines && !figure.x.categorical
}

/// The run is one code's markers.
fn floor_line(canvas: &mut Canvas, run: &[Marker], frame: &Frame) {
    let ink = frame.legend.style(run[0].code).ink.tint(0.4);
    let place = |marker: &Marker| Some((marker.place.0, frame.height_of(marker.point.floor?)));
    for known in run.split(|marker| marker.point.floor.is_none()) {
        match Vec::from_iter(known.iter().filter_map(place))[..] {
            [] => {}
            [only] => marks::floor(canvas, only, (1.0, 0.0), ink),
            ref places => canvas.path(places, 1.8, ink),
        }
    }
}

/// Gives each code the same slot within each category.
fn line_up(markers: &mut [Marker], figure: &Figure, frame: &Frame) {
    let codes = figure.codes();
    let step = (0.8 * frame.x.length / (figure.x.marks.len() * codes.len()) as f64).min(16.0);
    for marker in markers {
        let slot = codes.partition_point(|&code| code < marker.code) as f64;
        marker.place.0 += step * (slot - (codes.len() - 1) as f64 / 2.0);
        marker.zoom *= (step / MARKER_WIDTH).clamp(0.7, 1.0);
    }
}

/// Gives markers that would hide each other different sizes. Moving them would change their values.
fn nest(markers: &mut [Marker]) {
    for first in 0..markers.len() {
        let is_hidden = |&other: &usize| {
            let (a, b) = (&markers[first], &markers[other]);
            !b.is_nested
                && marks::distance(a.place, b.place) < 3.0
                && (a.code != b.code || other == first)
        };
        let pile: Vec<usize> = (first..markers.len()).filter(is_hidden).collect();
        if pile.len() > 1 && pile[0] == first {
            let gaps = (pile.len() - 1) as f64;
            let (least, most) = (if gaps > 1.0 { 0.6 } else { 0.75 }, (1.1 + 0.25 * gaps).min(2.1));
            for (depth, index) in pile.into_iter().enumerate() {
                markers[index].zoom = most - (most - least) * depth as f64 / gaps;
                markers[index].is_nested = true;
            }
        }
    }
}

/// Each code's markers lie at other distances along its curve, so equal curves all show. A tail
/// of lower bounds is pale, and its arrow says that it truly lies to the right. If the data `is_discrete`,
/// nothing lies between its points, and so no marker does.
fn curves(canvas: &mut Canvas, panel: &Panel, frame: &Frame, is_discrete: bool) {
    let paths: Vec<Vec<Place>> =
        panel.series.iter().map(|series| simplified(&series.points, frame)).collect();
    for (series, path) in panel.series.iter().zip(&paths) {
        let style = frame.legend.style(series.code);
        let known = series.points.iter().rposition(|point| !point.is_lower_bound);
        let known = &series.points[..known.map_or(0, |last| last + 1)];
        if let Some(&end) = path.last().filter(|_| known.len() < series.points.len()) {
            marks::line(canvas, path, Style { ink: style.ink.tint(0.35), ..style });
            marks::arrow(canvas, end, (1.0, 0.0), style.ink);
        }
        marks::line(canvas, &simplified(known, frame), style);
    }
    let count = panel.series.len() as f64;
    for (slot, (series, path)) in panel.series.iter().zip(&paths).enumerate() {
        let length: f64 = path.windows(2).map(|pair| marks::distance(pair[0], pair[1])).sum();
        let markers = (length / (9.0 * count).max(70.0)).round().clamp(1.0, 12.0);
        for index in 0..markers as usize {
            let share = (index as f64 + (slot as f64 + 0.5) / count) / markers;
            let nearest_point = |place: Place| {
                let places = series.points.iter().map(|point| frame.place(point));
                places.min_by(|&a, &b| {
                    marks::distance(a, place).total_cmp(&marks::distance(b, place))
                })
            };
            let place = along(path, share * length);
            if let Some(place) = if is_discrete { place.and_then(nearest_point) } else { place } {
                marks::marker(canvas, place, frame.legend.style(series.code), 0.9);
            }
        }
    }
}

fn along(path: &[Place], mut distance: f64) -> Option<Place> {
    for pair in path.windows(2) {
        let length = marks::distance(pair[0], pair[1]);
        if distance < length {
            return Some(marks::between(pair[0], pair[1], distance / length));
        }
        distance -= length;
    }
    path.last().copied()
}

fn strip(canvas: &mut Canvas, series: &Series, frame: &Frame) {
    let path = simplified(&series.points, frame);
    let (Some(first), Some(last)) = (path.first(), path.last()) else {
        return;
    };
    let ink = frame.legend.style(series.code).ink;
    let base = [(last.0, frame.height_of(0.0)), (first.0, frame.height_of(0.0))];
    canvas.polygon(&[&path[..], &base].concat(), ink.tint(0.35));
    canvas.path(&path, 1.0, ink);
}

/// Drops the points that would change no pixel, keeping every peak.
fn simplified(points: &[Point], frame: &Frame) -> Vec<Place> {
    let places: Vec<Place> = points.iter().map(|point| frame.place(point)).collect();
    let mut path: Vec<Place> = Vec::new();
    for column in places.chunk_by(|a, b| (a.0 * 2.0).floor() == (b.0 * 2.0).floor()) {
        let by_height = |a: &usize, b: &usize| column[*a].1.total_cmp(&column[*b].1);
        let extremes = [(0..column.len()).min_by(by_height), (0..column.len()).max_by(by_height)];
        let kept: BTreeSet<usize> =
            extremes.into_iter().flatten().chain([0, column.len() - 1]).collect();
        for place in kept.into_iter().map(|index| column[index]) {
            if matches!(path[..], [.., a, b] if a.1 == place.1 && b.1 == place.1) {
                path.pop();
            }
            path.push(place);
        }
    }
    path
}
