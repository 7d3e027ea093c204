//! Rows grouped by their sweep keys.

use std::collections::{BTreeMap, BTreeSet};

use super::sheet::{Row, Sheet};
use super::variation::CHANGE;
use crate::base::units::QUANTITIES;

/// The rows that agree in every key but the one on the x axis.
pub struct Facet<'a> {
    /// Empty if it is the only one.
    pub title: String,
    pub rows: Vec<&'a Row>,
}

impl Sheet {
    /// A key's different values, in the order of the rows.
    pub fn values(&self, key: usize) -> Vec<&str> {
        let mut seen = BTreeSet::new();
        let values = self.rows.iter().map(|row| self.points[row.point][key].as_str());
        values.filter(|value| seen.insert(*value)).collect()
    }

    /// The key that suits the x axis: one with an order if any has, then the one with most values.
    pub fn main_key(&self) -> Option<usize> {
        (0..self.keys.len())
            .map(|key| (key, self.values(key)))
            .filter(|(key, values)| values.len() > 1 && Some(*key) != self.key("method"))
            .rev()
            .max_by_key(|(_, values)| {
                (values.len() > 2 && magnitudes(values).is_some(), values.len())
            })
            .map(|(key, _)| key)
    }

    pub fn facets(&self, x_key: Option<usize>) -> Vec<Facet<'_>> {
        let varying: Vec<usize> = (0..self.keys.len())
            .filter(|&key| {
                Some(key) != x_key
                    && (self.values(key).len() > 1 || Some(key) == self.key("method"))
            })
            .collect();
        let mut facets: Vec<Facet> = Vec::new();
        let mut index = BTreeMap::new();
        for row in &self.rows {
            let point = &self.points[row.point];
            let values: Vec<&str> = varying.iter().map(|&key| point[key].as_str()).collect();
            let at = *index.entry(values).or_insert_with(|| {
                let pairs = varying.iter().map(|&key| match &self.keys[key][..] {
                    CHANGE => point[key].clone(),
                    name => format!("{name} = {}", point[key]),
                });
                facets
                    .push(Facet { title: pairs.collect::<Vec<_>>().join(", "), rows: Vec::new() });
                facets.len() - 1
            });
            facets[at].rows.push(row);
        }
        facets
    }
}

/// The values as numbers, if they are all of one kind: plain, times, sizes, rates or shares.
pub fn magnitudes(values: &[&str]) -> Option<Vec<f64>> {
    let usable = |number: &f64| number.abs() < 1e300;
    let plain: fn(&str) -> Option<f64> = |text| text.parse().ok();
    let mut kinds = [plain].into_iter().chain(QUANTITIES.map(|(_, parse)| parse));
    kinds.find_map(|parse| values.iter().map(|value| parse(value).filter(usable)).collect())
}

/// At most `most` of the items, the first and the last among them.
pub fn spread_evenly<T>(items: Vec<T>, most: usize) -> Vec<T> {
    let last = items.len().saturating_sub(1);
    let kept: BTreeSet<usize> = (0..most).map(|at| at * last / (most - 1).max(1)).collect();
    let items = items.into_iter().enumerate();
    items.filter(|(at, _)| kept.contains(at)).map(|(_, item)| item).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_with_units_lie_at_their_true_distances() {
        assert_eq!(magnitudes(&["30s", "15min", "1h"]), Some(vec![30.0, 900.0, 3600.0]));
        assert_eq!(magnitudes(&["8 Gbit/s", "2 GB/s"]), Some(vec![1e9, 2e9]));
        assert_eq!(magnitudes(&["1 kB", "1 KiB"]), Some(vec![1000.0, 1024.0]));
        assert_eq!(magnitudes(&["1s", "never"]), None);
    }
}
