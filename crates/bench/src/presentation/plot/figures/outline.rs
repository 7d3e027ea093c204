//! What all figures share: an outline, filled with a panel for each facet of the results.

use std::collections::{BTreeMap, BTreeSet};

use super::sweep_axis::SweepAxis;
use crate::presentation::plot::figure::{AxisSpec, Figure, Form, Panel, Point, Scale, Series};
use crate::records::results::Quantity;
use crate::records::stored::{Facet, Row, Sheet, spread_evenly};

/// More panels would not fit a page.
pub(super) const MOST_PANELS: usize = 6;

pub(super) const MOST_SWEEP_PANELS: usize = 12;

pub(super) const MOST_CODES: usize = 100;

/// A figure that still lacks its data.
pub(super) struct Outline {
    pub name: String,
    pub title: String,
    pub x: AxisSpec,
    pub y: AxisSpec,
}

impl Outline {
    pub fn new(name: impl Into<String>, title: impl Into<String>, y: AxisSpec) -> Self {
        Self { name: name.into(), title: title.into(), x: AxisSpec::default(), y }
    }

    pub fn against(self, x: AxisSpec) -> Self {
        Self { x, ..self }
    }

    /// A panel for each facet that has any points, and in it a series for each code.
    pub fn fill(
        self,
        form: Form,
        facets: Vec<Facet>,
        most: usize,
        points: impl Fn(&[&Row]) -> Vec<Point>,
    ) -> Figure {
        let codes: BTreeSet<usize> =
            facets.iter().flat_map(|facet| &facet.rows).map(|row| row.code).collect();
        let panel = |facet: Facet| {
            let mut by_code: BTreeMap<usize, Vec<&Row>> = BTreeMap::new();
            for row in facet.rows {
                by_code.entry(row.code).or_default().push(row);
            }
            let series = by_code
                .into_iter()
                .take(MOST_CODES)
                .map(|(code, rows)| Series { code, points: points(&rows) });
            Panel { title: facet.title, series: series.collect() }
        };
        let panels = facets.into_iter().map(panel);
        let panels: Vec<Panel> = panels.filter(|panel| panel.points().next().is_some()).collect();
        let mut omissions = Vec::new();
        if panels.len() > most {
            omissions.push(format!("{most} of {} cases are shown, evenly spread.", panels.len()));
        }
        if codes.len() > MOST_CODES {
            omissions
                .push(format!("A panel shows at most {MOST_CODES} of the {} series.", codes.len()));
        }
        Figure {
            name: self.name,
            title: self.title,
            form,
            x: self.x,
            y: self.y,
            notes: Vec::new(),
            omissions,
            panels: spread_evenly(panels, most),
        }
    }

    /// A row for each code, and a panel for each sweep point.
    pub fn by_code(self, sheet: &Sheet, column: &str) -> Figure {
        self.fill(Form::Rows, sheet.facets(None), MOST_PANELS, |rows| {
            rows.iter().filter_map(|row| sheet.observed(row, column)).collect()
        })
    }

    /// One key along the x axis, and a panel for each combination of the others.
    pub fn by_key(self, sheet: &Sheet, column: &str, key: usize) -> Figure {
        let axis = SweepAxis::new(sheet, key);
        let form = if axis.spec.categorical { Form::Scatter } else { Form::Lines };
        let facets = sheet.facets(Some(key));
        self.against(axis.spec.clone()).fill(form, facets, MOST_SWEEP_PANELS, |rows| {
            placed(sheet, rows, column, |row| Some(axis.position(sheet, row)))
        })
    }

    pub fn by_overhead(
        self,
        sheet: &Sheet,
        column: &str,
        overhead: impl Fn(usize) -> Option<f64>,
    ) -> Figure {
        let x = AxisSpec::new("Storage overhead", Quantity::Overhead).scaled(Scale::Log);
        self.against(x).fill(Form::Scatter, sheet.facets(None), MOST_PANELS, |rows| {
            placed(sheet, rows, column, |row| overhead(row.code))
        })
    }
}

/// The column's estimates, from left to right.
pub(super) fn placed(
    sheet: &Sheet,
    rows: &[&Row],
    column: &str,
    x: impl Fn(&Row) -> Option<f64>,
) -> Vec<Point> {
    let point = |row: &&Row| Some(Point { x: x(row)?, ..sheet.observed(row, column)? });
    let mut points: Vec<Point> = rows.iter().filter_map(point).collect();
    points.sort_by(|a, b| a.x.total_cmp(&b.x));
    points
}
