//! From a figure to SVG, PNG and PDF. Lengths are in CSS pixels.

mod axis;
mod canvas;
mod font;
mod grid;
mod labels;
mod legend;
mod marks;
mod page;
mod pdf;
mod png;
mod rows;
mod series;
mod style;
mod svg;
mod ticks;

use super::figure::{Figure, Form};
use super::look::{Format, LegendPart, Look};
use crate::base::error::Result;
use crate::records::stored::Codes;
use canvas::{Align, Canvas, Ink};
use legend::Legend;
use page::{Drawn, PAGE_INCHES, PAGE_WIDTH, TWO_COLUMNS};
#[cfg(test)]
pub use png::parse;
use style::Style;

/// A figure, laid out.
pub struct Picture {
    canvas: Canvas,
    inches: Option<f64>,
    /// The title and the notes, which a bare figure leaves to its caption.
    pub caption: String,
}

impl Picture {
    pub fn of(figure: &Figure, codes: &Codes, look: &Look) -> Self {
        let width =
            look.width.map_or(PAGE_WIDTH, |inches| (inches / PAGE_INCHES * PAGE_WIDTH).round());
        let legend = Legend::new(figure, codes, look);
        // A document puts its own space around a figure.
        let margin = if look.bare { 3.0 } else { 14.0 };
        let mut caption = String::new();
        let canvas = Canvas::record(width, |canvas| {
            let mut top = margin + 3.0;
            if !look.bare {
                let size = if width < TWO_COLUMNS { 14.0 } else { 16.0 };
                top = paragraph(canvas, &figure.title, size, Ink::TEXT, margin, margin) + 10.0;
            }
            let drawn = match figure.form {
                Form::Rows | Form::Forest => rows::draw(canvas, figure, &legend, margin, top),
                _ => grid::draw(canvas, figure, &legend, margin, top),
            };
            top = drawn.bottom;
            if drawn.needs_legend {
                top = legend.draw(canvas, figure.form, margin, top + 8.0);
            }
            let (omissions, notes) =
                (figure.omissions.join(" "), notes(figure, codes, look, &drawn));
            caption = format!("{}. {notes}", figure.title);
            let shown = if look.bare { omissions } else { format!("{omissions} {notes}") };
            if !shown.trim().is_empty() {
                top = paragraph(canvas, &shown, 11.0, Ink::NOTE, margin, top + 8.0);
            }
            top + 0.7 * margin
        });
        Self { canvas, inches: look.width, caption }
    }

    pub fn svg(&self) -> String {
        svg::svg(&self.canvas, self.inches)
    }

    pub fn bytes(&self, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Svg => Ok(self.svg().into_bytes()),
            Format::Png => png::png(&svg::svg(&self.canvas, None), self.inches),
            Format::Pdf => pdf::pdf(&self.canvas, self.inches.unwrap_or(PAGE_INCHES)),
        }
    }
}

/// Gives its bottom edge.
fn paragraph(
    canvas: &mut Canvas,
    text: &str,
    size: f64,
    ink: Ink,
    margin: f64,
    mut top: f64,
) -> f64 {
    for line in font::wrap(text, size, canvas.width - 2.0 * margin) {
        canvas.text((margin, top + 0.6 * size), &line, size, Align::Left, ink);
        top += 1.3 * size;
    }
    top
}

/// A code's marker on its own, to stand beside its name in the report.
pub fn swatch(codes: &Codes, code: usize) -> String {
    let canvas = Canvas::record(14.0, |canvas| {
        marks::marker(canvas, (7.0, 7.0), Style::of(codes, code), 1.1);
        14.0
    });
    svg::svg(&canvas, None).replace(svg::BACKGROUND, "")
}

fn notes(figure: &Figure, codes: &Codes, look: &Look, drawn: &Drawn) -> String {
    let has_overhead = look.legend.contains(&LegendPart::Overhead)
        && figure.form != Form::Forest
        && figure.codes().iter().any(|&code| codes.overhead(code).is_some());
    let explanations = [
        (has_overhead, "In brackets: storage overhead."),
        (figure.points().any(|p| p.has_interval()), "Error bars: 95% confidence intervals."),
        (
            figure.points().any(|point| point.is_bound()),
            "Arrows: bounds; the true value lies further that way.",
        ),
        (
            figure.points().any(|point| point.floor.is_some()),
            match figure.form {
                Form::Forest => "Black strokes: the ratio of the two codes' floors.",
                _ if series::has_floor_lines(figure) => {
                    "Pale lines: each code's floor, which no scheduler can beat."
                }
                _ => "Black strokes: the floor, which no scheduler can beat.",
            },
        ),
        (drawn.zero_on_log, "Zeros lie apart from the log axis, past the break."),
        (drawn.nested_markers, "Markers at one place lie within each other."),
    ];
    let explanations =
        explanations.into_iter().filter_map(|(applies, note)| applies.then_some(note));
    let notes = figure.notes.iter().map(String::as_str).chain(explanations);
    notes.collect::<Vec<_>>().join(" ")
}
