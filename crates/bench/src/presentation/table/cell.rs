//! A column's cells, written in one unit.

use crate::base::units::format_number;
use crate::records::results::Quantity;
use crate::records::stored::Point;

pub enum Cell {
    Text(String),
    Number(Point),
}

pub struct Column {
    pub name: String,
    pub title: String,
    /// Empty for plain numbers.
    pub unit: String,
    unit_size: f64,
    is_overhead: bool,
    pub cells: Vec<Cell>,
}

impl Column {
    pub fn new(name: &str, title: String, quantity: Quantity, cells: Vec<Cell>) -> Self {
        let is_overhead = quantity == Quantity::Overhead;
        let mut column = Self {
            name: name.into(),
            title,
            unit: String::new(),
            unit_size: 1.0,
            is_overhead,
            cells,
        };
        let mut sizes: Vec<f64> =
            column.points().map(|point| point.y.abs()).filter(|&size| size > 0.0).collect();
        sizes.sort_by(f64::total_cmp);
        if column.is_numeric() && !is_overhead {
            (column.unit, column.unit_size) =
                quantity.unit_for(sizes.get(sizes.len() / 2).copied().unwrap_or(0.0));
        }
        column
    }

    pub fn points(&self) -> impl Iterator<Item = &Point> {
        self.cells.iter().filter_map(|cell| match cell {
            Cell::Number(point) => Some(point),
            Cell::Text(_) => None,
        })
    }

    pub fn is_numeric(&self) -> bool {
        self.points().next().is_some()
    }

    /// `12.3 ± 0.4`, `0.1 [0.03, 0.3]`, `≥ 21.5`; a dash where there is no figure.
    pub fn text(&self, cell: &Cell) -> String {
        let point = match cell {
            Cell::Text(text) if text.is_empty() && self.is_numeric() => return "–".into(),
            Cell::Text(text) => return text.clone(),
            Cell::Number(point) if self.is_overhead => return format!("{:.2}×", point.y),
            Cell::Number(point) => point,
        };
        let [y, low, high] = [point.y, point.low, point.high].map(|value| value / self.unit_size);
        let value = format_number(y);
        let (below, above) = (y - low, high - y);
        match (point.is_lower_bound, point.is_upper_bound) {
            (true, true) => format!("{value}?"),
            (true, false) => format!("≥ {value}"),
            (false, true) => format!("≤ {value}"),
            _ if !point.has_interval() => value,
            // Rounded up, a margin near the value would reach below zero.
            _ if (above - below).abs() > 0.05 * above
                || above.is_infinite()
                || (0.0..0.05 * y).contains(&low) =>
            {
                format!(
                    "{value} [{}, {}]",
                    format_number(low),
                    format_number(high).replace("inf", "∞")
                )
            }
            _ if value.contains('e') => format!("{value} ± {}", format_number(above)),
            // To the same decimals, and rounded up, so that it never reads as zero.
            _ => {
                let decimals = (2.0 - y.abs().max(above).log10().floor()).max(0.0);
                let half =
                    (above * 10f64.powf(decimals) - 1e-9).ceil().max(1.0) / 10f64.powf(decimals);
                match decimals as usize {
                    0 => format!("{value} ± {}", format_number(half)),
                    decimals => format!("{y:.decimals$} ± {half:.decimals$}"),
                }
            }
        }
    }
}
