//! The name and the style of each series, and the key that shows them.

use std::collections::BTreeMap;

use super::canvas::{Align, Canvas, Ink};
use super::page::{LINE, TEXT, TWO_COLUMNS};
use super::style::Style;
use super::{font, marks};
use crate::presentation::plot::figure::{Figure, Form};
use crate::presentation::plot::look::Look;
use crate::records::stored::Codes;

const GAP: f64 = 14.0;

pub struct Legend(BTreeMap<usize, (String, Style)>);

impl Legend {
    pub fn new(figure: &Figure, codes: &Codes, look: &Look) -> Self {
        let entry = |code: usize| match figure.form {
            Form::Forest => (code, (figure.x.marks[code].1.clone(), Style::at(0))),
            _ => (code, (look.label(codes, code), Style::of(codes, code))),
        };
        Self(figure.codes().into_iter().map(entry).collect())
    }

    pub fn label(&self, code: usize) -> &str {
        &self.0[&code].0
    }

    pub fn style(&self, code: usize) -> Style {
        self.0[&code].1
    }

    /// In as many columns as fit, read downwards. Gives its bottom edge.
    pub fn draw(&self, canvas: &mut Canvas, form: Form, margin: f64, top: f64) -> f64 {
        let entries: Vec<_> = self.0.values().collect();
        if entries.iter().all(|(label, _)| label.is_empty()) {
            return top - 8.0;
        }
        let is_narrow = canvas.width < TWO_COLUMNS;
        let key = match (form, is_narrow) {
            (Form::Scatter, _) => 12.0,
            (_, true) => 26.0,
            (_, false) => 34.0,
        };
        let room = canvas.width - 2.0 * margin + GAP;
        let width_of = |column: &[&(String, Style)]| {
            let widths = column.iter().map(|(label, _)| font::width(label, TEXT));
            (widths.fold(0.0, f64::max) + key + 6.0 + GAP).min(if is_narrow {
                room
            } else {
                0.56 * room
            })
        };
        let total = |rows: usize| entries.chunks(rows).map(width_of).sum::<f64>();
        let rows = (1..entries.len()).find(|&rows| total(rows) <= room).unwrap_or(entries.len());
        let mut left = margin + (room - total(rows)) / 2.0;
        let mut bottom = top;
        for column in entries.chunks(rows) {
            let mut y = top + LINE / 2.0;
            for (label, style) in column {
                if form != Form::Scatter {
                    marks::line(canvas, &[(left, y), (left + key, y)], *style);
                }
                marks::marker(canvas, (left + key / 2.0, y), *style, 1.0);
                for line in font::wrap(label, TEXT, width_of(column) - key - GAP - 5.9) {
                    canvas.text((left + key + 6.0, y), &line, TEXT, Align::Left, Ink::TEXT);
                    y += LINE;
                }
                y += if is_narrow { 0.0 } else { 3.0 };
            }
            bottom = bottom.max(y - LINE / 2.0);
            left += width_of(column);
        }
        bottom
    }
}
