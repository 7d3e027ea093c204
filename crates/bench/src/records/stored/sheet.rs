//! One CSV file's rows, by code and sweep point.

use std::collections::BTreeMap;

use super::codes::Codes;
use super::point::{LARGEST, Point};
use crate::base::error::Result;
use crate::base::units::QUANTITIES;
use crate::intake::input::{self, Table, is_same_name, simplified};
use crate::intake::scenario::VARIED;
use crate::records::results::{Measure, Quantity, Rule};

/// The columns to load.
pub struct Selection {
    /// Tells series apart; in results, `code`.
    pub series: Option<usize>,
    /// Tell sweep points apart.
    pub keys: Vec<usize>,
    /// These and `texts` may be absent from the table.
    pub numbers: Vec<String>,
    pub texts: Vec<&'static str>,
}

#[derive(Clone)]
pub struct Sheet {
    pub keys: Vec<String>,
    /// Each sweep point's value for each key.
    pub points: Vec<Vec<String>>,
    pub rows: Vec<Row>,
    numbers: Vec<String>,
}

#[derive(Clone)]
pub struct Row {
    pub code: usize,
    pub point: usize,
    /// One for each of the selection's texts.
    pub texts: Vec<String>,
    /// NaN where unknown.
    numbers: Vec<f64>,
    /// The columns whose values are lower bounds, with spaces between.
    lower_bounds: String,
    /// Which way a chance of loss or a ratio may be off.
    bound: String,
}

/// The columns that hold sweep keys: those `listed`, and those named like a scenario's keys.
pub fn sweep_columns(table: &Table, listed: &[&str]) -> Vec<usize> {
    let listed: Vec<usize> = listed.iter().filter_map(|key| table.column(key)).collect();
    let sections = ["cluster", "data", "repair", "failures", "reads"];
    let is_key = |name: &str| {
        let section = name.split_once('.').map(|(section, _)| simplified(section));
        section.is_some_and(|section| sections.contains(&section.as_str()))
            || matches!(simplified(name).as_str(), "seed" | "duration" | "failures" | VARIED)
    };
    let (code, n) = (table.column("code"), table.column("n"));
    let precedes_n = |at| code.zip(n).is_some_and(|(code, n)| code < at && at < n);
    let is_numeric_twin = |name: &str| {
        let mut keys = QUANTITIES.iter().filter_map(|(suffix, _)| name.strip_suffix(suffix));
        keys.any(|key| table.header().iter().any(|other| other == key))
    };
    let header = table.header().iter().enumerate();
    header
        .filter(|(_, name)| !is_numeric_twin(name))
        .filter(|&(at, name)| {
            listed.contains(&at) || is_key(name) || (precedes_n(at) && name.contains(['.', ' ']))
        })
        .map(|(at, _)| at)
        .collect()
}

impl Sheet {
    pub fn load(
        table: &Table,
        selection: &Selection,
        is_wanted: impl Fn(&input::Row) -> bool,
        codes: &mut Codes,
    ) -> Result<Self> {
        let (numbers, columns): (Vec<String>, Vec<usize>) = (selection.numbers.iter())
            .filter_map(|name| Some((name.clone(), table.column(name)?)))
            .unzip();
        let texts: Vec<Option<usize>> =
            selection.texts.iter().map(|name| table.column(name)).collect();
        let is_code = selection.series.is_some() && selection.series == table.column("code");
        let (bounds, bound) = (table.column("lower_bounds"), table.column("bound"));
        let mut sheet = Self {
            keys: selection.keys.iter().map(|&at| table.header()[at].clone()).collect(),
            points: Vec::new(),
            rows: Vec::new(),
            numbers,
        };
        let mut point_index = BTreeMap::new();
        for row in table.rows() {
            let row = row?;
            let spec = selection.series.map_or("", |column| row.text(column));
            let code =
                if is_code { codes.described(spec, table, &row)? } else { codes.named(spec) };
            if !is_wanted(&row) {
                continue;
            }
            let values: Vec<String> =
                selection.keys.iter().map(|&at| key_value(&row, at)).collect();
            let point = *point_index.entry(values).or_insert_with_key(|values| {
                sheet.points.push(values.clone());
                sheet.points.len() - 1
            });
            let numbers = columns.iter().map(|&at| Ok(row.number(at)?.unwrap_or(f64::NAN)));
            let texts = texts.iter().map(|at| at.map_or("", |at| row.text(at)).to_owned());
            sheet.rows.push(Row {
                code,
                point,
                texts: texts.collect(),
                bound: bound.map_or("", |at| row.text(at)).to_owned(),
                lower_bounds: bounds.map_or("", |at| row.text(at)).to_owned(),
                numbers: numbers.collect::<Result<_>>()?,
            });
        }
        Ok(sheet)
    }

    pub fn get(&self, row: &Row, column: &str) -> Option<f64> {
        let Some(at) = self.numbers.iter().position(|name| name == column) else {
            let Rule::Share(part, whole) = Measure::find(column)?.rule else {
                return None;
            };
            return Some(self.get(row, part)? / self.get(row, whole)?).filter(|x| x.is_finite());
        };
        Some(row.numbers[at]).filter(|value| value.abs() < LARGEST)
    }

    /// The column's value as `y`, with its 95% interval where the file gives one.
    pub fn estimate(&self, row: &Row, column: &str) -> Option<Point> {
        let y = self.get(row, column)?;
        if let Some(point) = as_bound(&row.bound, column, y) {
            return Some(point);
        }
        let loss_interval = self.get(row, "loss_ci_low").zip(self.get(row, "loss_ci_high"));
        let (low, high) = match (simplified(column).as_str(), loss_interval) {
            // A probability too small for a float would otherwise pass for a true zero.
            ("lossprobability", _) if y < 1.0 / LARGEST && self.get(row, "nines").is_some() => {
                return Some(Point { is_upper_bound: true, ..Point::exact(0.0, 1.0 / LARGEST) });
            }
            ("lossprobability", Some((_, high))) if y == 0.0 && high > 0.0 => {
                return Some(Point { is_upper_bound: true, ..Point::exact(0.0, high) });
            }
            ("lossprobability", Some(interval)) => interval,
            ("nines", Some((low, high))) if high > 0.0 => (-high.log10(), -low.log10()),
            ("ratio", _) if self.key("against").is_some() => {
                let [low, high] = ["ratio_low", "ratio_high"].map(|end| self.get(row, end));
                (low.unwrap_or(0.0), high.unwrap_or(f64::INFINITY))
            }
            _ => {
                let half = self.get(row, &format!("{column}_ci95")).unwrap_or(0.0);
                let floor = if y < 0.0 || column == "difference" { f64::MIN } else { 0.0 };
                let is_share =
                    Measure::find(column).is_some_and(|it| it.quantity == Quantity::Share);
                ((y - half).max(floor), (y + half).min(if is_share { 1.0 } else { f64::INFINITY }))
            }
        };
        let is_lower_bound = row.lower_bounds.split(' ').any(|bound| bound == column);
        Some(Point { low: low.min(y), high: high.max(y), is_lower_bound, ..Point::exact(0.0, y) })
    }

    /// As [`Sheet::for_whole_job`], but where plain trials lost nothing, the chance of loss is 0 with its
    /// interval. Drawn at the interval's end, it would pass for a loss. A bound has no interval, as
    /// that would seem to hold the true value.
    pub fn observed(&self, row: &Row, column: &str) -> Option<Point> {
        let floor = self.get(row, "rebuild_floor_s").filter(|_| column == "rebuild_s");
        let point = Point { floor, ..self.for_whole_job(row, column)? };
        let is_durability =
            self.key("method").is_some() || self.numbers.iter().any(|name| name == "nines");
        let saw_none = point.is_upper_bound && !is_durability && self.get(row, column) == Some(0.0);
        Some(match point {
            _ if saw_none => Point { high: point.y, ..Point::exact(0.0, 0.0) },
            _ if point.is_bound() => Point { low: point.y, high: point.y, ..point },
            _ => point,
        })
    }

    pub fn key(&self, name: &str) -> Option<usize> {
        self.keys.iter().position(|key| is_same_name(key, name))
    }

    /// The row's value for the named key, if there is such a key.
    pub fn text(&self, row: &Row, key: &str) -> Option<&str> {
        Some(&self.points[row.point][self.key(key)?])
    }

    /// The rows that have this value for this key.
    pub fn only(&self, key: &str, value: &str) -> Self {
        let key = self.key(key);
        let has_value = |row: &&Row| {
            key.is_some_and(|at| self.points[row.point][at].eq_ignore_ascii_case(value))
        };
        Self {
            keys: self.keys.clone(),
            points: self.points.clone(),
            rows: self.rows.iter().filter(has_value).cloned().collect(),
            numbers: self.numbers.clone(),
        }
    }
}

/// The value as a bound, if the row's chance of loss or ratio is one and the column follows from it.
fn as_bound(bound: &str, column: &str, y: f64) -> Option<Point> {
    let (low, high) = match bound {
        "lower" => (true, false),
        "upper" => (false, true),
        "unknown" => (true, true),
        _ => return None,
    };
    let (is_lower_bound, is_upper_bound, y) = match simplified(column).as_str() {
        "lossprobability" | "byteslostperyear" => (low, high, y.max(1.0 / LARGEST)),
        "ratio" | "difference" => (low, high, y),
        "nines" | "mttdls" => (high, low, y),
        _ => return None,
    };
    Some(Point { is_lower_bound, is_upper_bound, ..Point::exact(0.0, y) })
}

/// As the scenario wrote it, even if a spreadsheet gave it a decimal comma or a needless `.0`.
pub(super) fn key_value(row: &input::Row, column: usize) -> String {
    plain(row.text(column), row.number_if_any(column).ok().flatten())
}

/// As [`key_value`], for a cell that lrcsim wrote.
pub(super) fn key_text(text: &str) -> String {
    plain(text, text.parse().ok())
}

fn plain(text: &str, number: Option<f64>) -> String {
    match number.filter(|_| !text.ends_with('%')) {
        Some(0.0) => "0".into(),
        Some(number) if (1e-6..1e15).contains(&number.abs()) => number.to_string(),
        _ => text.to_owned(),
    }
}
