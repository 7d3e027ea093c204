//! The data within one panel.

use std::collections::BTreeSet;

use super::axis::Axis;
use super::canvas::{Area, Canvas, Place};
use super::marks::{self, ARROW_LENGTH};
use super::style::Style;
use crate::plot::figure::{Figure, Form, Panel, Point, Series};

const MARKER_WIDTH: f64 = 9.0;
/// With more markers than this in a panel, they shrink and stay where they are.
const CROWD: usize = 400;

pub struct Frame<'a> {
    pub area: Area,
    pub x: &'a Axis,
    pub y: &'a Axis,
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
    pub is_moved: bool,
    point: Point,
}

/// Gives the markers that stand for single points.
pub fn draw(canvas: &mut Canvas, figure: &Figure, panel: &Panel, frame: &Frame) -> Vec<Marker> {
    let longest = panel.series.iter().map(|series| series.points.len()).max();
    let is_dense = longest.unwrap_or(0) as f64 * MARKER_WIDTH > frame.x.length;
    match figure.form {
        Form::Strips { .. } => panel.series.iter().for_each(|series| strip(canvas, series, frame)),
        Form::Curves => curves(canvas, panel, frame),
        Form::Lines
            if is_dense && !panel.points().any(|p| p.has_interval() || p.is_upper_bound) =>
        {
            curves(canvas, panel, frame);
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
            let arrow = if point.is_upper_bound { ARROW_LENGTH } else { 0.0 };
            let top = frame.height_of(point.high).min(place.1 - MARKER_WIDTH / 2.0);
            let bottom = (frame.height_of(point.low) + arrow).max(place.1 + MARKER_WIDTH / 2.0);
            markers.push(Marker {
                code: series.code,
                place,
                reach: (top, bottom),
                is_moved: false,
                point,
            });
        }
    }
    let mut zoom = if is_crowd { 0.6 } else { 1.0 };
    if figure.x.categorical {
        zoom *= line_up(&mut markers, figure, frame);
    } else if !is_crowd {
        zoom *= spread(&mut markers, figure, frame);
    }
    for run in markers.chunk_by(|a, b| a.code == b.code).filter(|_| figure.form == Form::Lines) {
        // A bound is no estimate, so no line leads to it.
        for estimates in run.split(|marker| marker.point.is_upper_bound) {
            let places: Vec<Place> = estimates.iter().map(|marker| marker.place).collect();
            marks::line(canvas, &places, Style::of(run[0].code));
        }
    }
    for &Marker { code, place, point, .. } in &markers {
        let ink = Style::of(code).ink;
        let end = |value| ((place.0, frame.height_of(value)), frame.y.contains(value));
        marks::error_bar(canvas, [end(point.low), end(point.high)], ink);
        if point.is_upper_bound {
            marks::arrow(canvas, place, (0.0, 1.0), ink);
        }
    }
    for marker in &markers {
        marks::marker(canvas, marker.place, Style::of(marker.code), zoom);
    }
    markers
}

/// Gives each code the same slot within each category. Returns how large markers can be.
fn line_up(markers: &mut [Marker], figure: &Figure, frame: &Frame) -> f64 {
    let codes = figure.codes();
    let step = (0.8 * frame.x.length / (figure.x.marks.len() * codes.len()) as f64).min(16.0);
    for marker in markers {
        let slot = codes.partition_point(|&code| code < marker.code) as f64;
        marker.place.0 += step * (slot - (codes.len() - 1) as f64 / 2.0);
    }
    (step / MARKER_WIDTH).clamp(0.7, 1.0)
}

/// Moves apart the markers of different codes that share an x and overlap. Returns how large
/// markers can be.
fn spread(markers: &mut [Marker], figure: &Figure, frame: &Frame) -> f64 {
    let mut order: Vec<usize> = (0..markers.len()).collect();
    let key = |index: usize| (markers[index].place.0, markers[index].reach.0);
    order.sort_by(|&a, &b| key(a).0.total_cmp(&key(b).0).then(key(a).1.total_cmp(&key(b).1)));
    let columns: Vec<&[usize]> = order.chunk_by(|&a, &b| key(a).0 == key(b).0).collect();
    let xs: Vec<f64> = columns.iter().map(|column| key(column[0]).0).collect();
    let mut zoom: f64 = 1.0;
    for (at, column) in columns.iter().enumerate() {
        let neighbours =
            [at.checked_sub(1), Some(at + 1)].into_iter().flatten().filter_map(|n| xs.get(n));
        let nearest = neighbours.map(|x| (x - xs[at]).abs()).fold(f64::INFINITY, f64::min);
        let to_edge =
            (xs[at] - frame.area.left).min(frame.area.right - xs[at]) - MARKER_WIDTH / 2.0;
        // On a line, a marker must stay nearest to its own tick.
        let room = if figure.form == Form::Lines { 0.6 * nearest } else { f64::INFINITY };
        for mut group in overlapping(markers, column) {
            group.sort_unstable();
            let repeats_code =
                group.windows(2).any(|pair| markers[pair[0]].code == markers[pair[1]].code);
            if group.len() < 2 || repeats_code {
                continue;
            }
            let gaps = (group.len() - 1) as f64;
            let step = (room.min(2.0 * to_edge) / gaps).min(MARKER_WIDTH - 1.0);
            zoom = zoom.min(step / 6.0);
            for (slot, index) in group.into_iter().enumerate() {
                markers[index].place.0 += step * (slot as f64 - gaps / 2.0);
                markers[index].is_moved = true;
            }
        }
    }
    zoom.max(0.78)
}

/// Splits markers, sorted by their tops, where there is a gap between them.
fn overlapping(markers: &[Marker], column: &[usize]) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut lowest = f64::NEG_INFINITY;
    for &index in column {
        let (top, bottom) = markers[index].reach;
        match groups.last_mut() {
            Some(group) if top < lowest - 2.0 => group.push(index),
            _ => groups.push(vec![index]),
        }
        lowest = lowest.max(bottom);
    }
    groups
}

/// Each code's markers lie at other distances along its curve, so equal curves all show.
fn curves(canvas: &mut Canvas, panel: &Panel, frame: &Frame) {
    let paths: Vec<Vec<Place>> =
        panel.series.iter().map(|series| simplified(series, frame)).collect();
    for (series, path) in panel.series.iter().zip(&paths) {
        marks::line(canvas, path, Style::of(series.code));
    }
    let count = panel.series.len() as f64;
    for (slot, (series, path)) in panel.series.iter().zip(&paths).enumerate() {
        let length: f64 = path.windows(2).map(|pair| marks::distance(pair[0], pair[1])).sum();
        let markers = (length / (9.0 * count).max(70.0)).round().clamp(1.0, 12.0);
        for index in 0..markers as usize {
            let share = (index as f64 + (slot as f64 + 0.5) / count) / markers;
            if let Some(place) = along(path, share * length) {
                marks::marker(canvas, place, Style::of(series.code), 0.9);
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
    let path = simplified(series, frame);
    let (Some(first), Some(last)) = (path.first(), path.last()) else {
        return;
    };
    let ink = Style::of(series.code).ink;
    let base = [(last.0, frame.height_of(0.0)), (first.0, frame.height_of(0.0))];
    canvas.polygon(&[&path[..], &base].concat(), ink.tint(0.35));
    canvas.path(&path, 1.0, ink);
}

/// Drops the points that would change no pixel, keeping every peak.
fn simplified(series: &Series, frame: &Frame) -> Vec<Place> {
    let places: Vec<Place> = series.points.iter().map(|point| frame.place(point)).collect();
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
