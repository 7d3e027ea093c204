//! Markers, lines, error bars and arrows.

use std::f64::consts::TAU;

use super::canvas::{Canvas, Ink, Place};
use super::style::{Shape, Style};

const LINE_WIDTH: f64 = 1.5;

pub fn marker(canvas: &mut Canvas, centre: Place, style: Style, zoom: f64) {
    let mut fill = |zoom: f64, ink: Ink| {
        let (corners, turn, radii): (usize, f64, &[f64]) = match style.shape {
            Shape::Circle => return canvas.disc(centre, 4.1 * zoom, ink),
            Shape::Square => (4, 0.125, &[5.2]),
            Shape::Triangle => (3, 0.0, &[5.7]),
            Shape::Diamond => (4, 0.0, &[5.3]),
            Shape::Wedge => (3, 0.5, &[5.7]),
            Shape::Star => (10, 0.0, &[6.2, 2.8]),
            Shape::Cross => (12, 0.0, &[2.3, 5.6, 5.6]),
        };
        let corner = |index: usize| {
            let angle = TAU * (turn + index as f64 / corners as f64);
            let radius = radii[index % radii.len()] * zoom;
            (centre.0 + radius * angle.sin(), centre.1 - radius * angle.cos())
        };
        canvas.polygon(&(0..corners).map(corner).collect::<Vec<_>>(), ink);
    };
    fill(zoom, style.ink);
    if style.hollow && style.shape == Shape::Cross {
        canvas.disc(centre, 1.7 * zoom, Ink::PAPER);
    } else if style.hollow {
        let is_pointed = !matches!(style.shape, Shape::Circle | Shape::Square | Shape::Diamond);
        fill(zoom * if is_pointed { 0.52 } else { 0.63 }, Ink::PAPER);
    }
}

pub fn line(canvas: &mut Canvas, places: &[Place], style: Style) {
    if places.len() < 2 {
        return;
    }
    if style.dash.is_empty() {
        return canvas.path(places, LINE_WIDTH, style.ink);
    }
    let mut lengths = style.dash.iter().copied().cycle();
    let (mut left, mut is_drawn) = (lengths.next().unwrap_or(f64::MAX), true);
    let mut dash = vec![places[0]];
    for pair in places.windows(2) {
        let (length, mut covered) = (distance(pair[0], pair[1]), 0.0);
        while length - covered > left {
            covered += left;
            let place = between(pair[0], pair[1], covered / length);
            dash.push(place);
            if is_drawn {
                canvas.path(&dash, LINE_WIDTH, style.ink);
            }
            (left, is_drawn, dash) = (lengths.next().unwrap_or(f64::MAX), !is_drawn, vec![place]);
        }
        left -= length - covered;
        dash.push(pair[1]);
    }
    if is_drawn {
        canvas.path(&dash, LINE_WIDTH, style.ink);
    }
}

/// An end with no cap runs on beyond the axis.
pub fn error_bar(canvas: &mut Canvas, ends: [(Place, bool); 2], ink: Ink) {
    let [(from, _), (to, _)] = ends;
    // A shorter one would lie wholly under its marker.
    if distance(from, to) < 5.0 {
        return;
    }
    canvas.path(&[from, to], 1.1, ink);
    let (dx, dy) = if from.0 == to.0 { (3.0, 0.0) } else { (0.0, 3.5) };
    for ((x, y), _) in ends.into_iter().filter(|(_, has_cap)| *has_cap) {
        canvas.path(&[(x - dx, y - dy), (x + dx, y + dy)], 1.1, ink);
    }
}

/// A short stroke across the value's axis, where `(dx, dy)` has length 1 and runs along the stroke.
pub fn floor(canvas: &mut Canvas, (x, y): Place, (dx, dy): (f64, f64), ink: Ink) {
    canvas.path(&[(x - 6.5 * dx, y - 6.5 * dy), (x + 6.5 * dx, y + 6.5 * dy)], 1.8, ink);
}

pub const ARROW_LENGTH: f64 = 19.0;

/// `(dx, dy)` has length 1.
pub fn arrow(canvas: &mut Canvas, (x, y): Place, (dx, dy): (f64, f64), ink: Ink) {
    let at = |along: f64, aside: f64| (x + dx * along + dy * aside, y + dy * along + dx * aside);
    let neck = ARROW_LENGTH - 4.5;
    canvas.path(&[(x, y), at(ARROW_LENGTH, 0.0)], 1.1, ink);
    canvas.path(&[at(neck, -2.8), at(ARROW_LENGTH, 0.0), at(neck, 2.8)], 1.1, ink);
}

pub fn distance(from: Place, to: Place) -> f64 {
    ((to.0 - from.0).powi(2) + (to.1 - from.1).powi(2)).sqrt()
}

pub fn between(from: Place, to: Place, share: f64) -> Place {
    (from.0 + (to.0 - from.0) * share, from.1 + (to.1 - from.1) * share)
}
