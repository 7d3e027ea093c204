//! A sweep key as an axis.

use std::collections::BTreeMap;

use crate::presentation::plot::figure::{AxisSpec, Scale};
use crate::records::stored::{Row, Sheet, magnitudes};

/// A key's values, placed along an axis.
pub struct SweepAxis {
    pub spec: AxisSpec,
    positions: BTreeMap<String, f64>,
    key: usize,
}

impl SweepAxis {
    pub fn new(sheet: &Sheet, key: usize) -> Self {
        let values = sheet.values(key);
        let magnitudes = magnitudes(&values);
        let categorical = magnitudes.is_none();
        let places = magnitudes.unwrap_or_else(|| (0..values.len()).map(|at| at as f64).collect());
        let mut marks: Vec<(f64, String)> =
            places.into_iter().zip(values.into_iter().map(String::from)).collect();
        marks.sort_by(|a, b| a.0.total_cmp(&b.0));
        let positions = marks.iter().map(|(place, value)| (value.clone(), *place)).collect();
        let places: Vec<f64> = marks.iter().map(|mark| mark.0).collect();
        let spec = AxisSpec {
            title: sheet.keys[key].clone(),
            scale: if !categorical && is_geometric(&places) { Scale::Log } else { Scale::Linear },
            marks,
            categorical,
            ..AxisSpec::default()
        };
        Self { spec, positions, key }
    }

    pub fn position(&self, sheet: &Sheet, row: &Row) -> f64 {
        self.positions[&sheet.points[row.point][self.key]]
    }
}

/// Whether the closest of these ascending values lie clearly further apart on a log axis.
fn is_geometric(sorted: &[f64]) -> bool {
    let positive: Vec<f64> = sorted.iter().copied().filter(|&value| value > 0.0).collect();
    let closest = |values: &[f64]| {
        let gaps = values.windows(2).map(|pair| pair[1] - pair[0]);
        gaps.clone().fold(f64::INFINITY, f64::min) / gaps.sum::<f64>()
    };
    let logs: Vec<f64> = positive.iter().map(|value| value.ln()).collect();
    positive.len() > 2 && sorted[0] >= 0.0 && closest(&logs) > 1.5 * closest(sorted)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn doublings_get_a_log_axis_and_counts_do_not() {
        assert!(is_geometric(&[1.0, 2.0, 4.0, 8.0]));
        assert!(is_geometric(&[0.0, 60.0, 900.0, 3600.0]));
        assert!(!is_geometric(&[1.0, 2.0, 3.0, 4.0]));
    }
}
