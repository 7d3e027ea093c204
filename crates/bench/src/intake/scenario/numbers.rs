//! Swept quantities as plain numbers, which the CSV files hold beside the text.

use super::cases::Point;
use crate::base::units::QUANTITIES;

/// Gives each point a number for each key that has a value with a unit, and names their columns.
pub fn add(keys: &[String], points: &mut [Point]) -> Vec<String> {
    let mut columns = Vec::new();
    for (key, name) in keys.iter().enumerate() {
        let kind = (points.iter().map(|point| &point.values[key]))
            .filter(|value| value.parse::<f64>().is_err())
            .find_map(|value| QUANTITIES.into_iter().find(|(_, parse)| parse(value).is_some()));
        if let Some((suffix, parse)) = kind {
            columns.push(format!("{name}{suffix}"));
            points.iter_mut().for_each(|point| point.numbers.push(parse(&point.values[key])));
        }
    }
    columns
}
