mod meanings;
mod monitoring;
mod properties;
mod reading;
mod units;

use std::collections::BTreeMap;
use std::time::Duration;

use lrcsim_cluster::{Trace, TraceInterval};

use super::loaded::from_text;
use super::{Loaded, Source};
use crate::base::error::Result;
use crate::intake::input::all_by_name;

const HOUR: u64 = 3_600;

fn read_with(text: &str, source: &Source) -> Result<Loaded> {
    from_text(text.into(), &Source { file: "t.csv".into(), ..source.clone() })
}

fn read(text: &str) -> Loaded {
    read_with(text, &Source::default()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn refusal(text: &str) -> String {
    format!("{:?}", read_with(text, &Source::default()).unwrap_err())
}

fn interval(node: u32, start: u64, end: Option<u64>) -> TraceInterval {
    TraceInterval::new(node, Duration::from_secs(start), end.map(Duration::from_secs))
}

/// Node a is down for the first hour and a half, and node b from hour 1 to hour 25.
fn two_failures() -> Trace {
    let failures = vec![interval(0, 0, Some(5_400)), interval(1, HOUR, Some(25 * HOUR))];
    Trace::new(2, failures)
}

fn pairs(pairs: &[(&str, &str)]) -> BTreeMap<String, String> {
    pairs.iter().map(|&(key, value)| (key.into(), value.into())).collect()
}

fn lists(pairs: &[(&str, &str)]) -> BTreeMap<String, Vec<String>> {
    all_by_name(pairs.iter().map(|&(key, value)| (key.into(), value.into())).collect())
}

fn with_columns(columns: &[(&str, &str)]) -> Source {
    Source { columns: pairs(columns), ..Source::default() }
}

fn with_values(values: &[(&str, &str)]) -> Source {
    Source { values: lists(values), ..Source::default() }
}

impl Loaded {
    fn trace(&self) -> Trace {
        Trace::new(self.units.len() as u32, self.intervals.clone())
    }

    /// Units that fail, units in all, failures, and hours down.
    fn tally(&self) -> (usize, usize, usize, Option<f64>) {
        let figures = &self.figures;
        (figures.failing_units, self.watched(), figures.failures, figures.down_unit_hours)
    }
}
