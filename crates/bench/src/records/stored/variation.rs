//! The cases that `[vary]` adds, told from the sweep's.

use super::sheet::Sheet;
use crate::intake::scenario::VARIED;

/// What stands for the scenario with no change, where the changes are listed.
const AS_WRITTEN: &str = "As written";
/// The key that [`Sheet::by_change`] puts last.
pub const CHANGE: &str = "Change to the scenario";

/// Which of a file's keys are varied, and which swept.
pub struct Variation<'a> {
    keys: &'a [String],
    /// The place of the column that names the changed key.
    varied: Option<usize>,
    swept: Vec<usize>,
}

impl<'a> Variation<'a> {
    pub fn of(keys: &'a [String], points: &[Vec<String>]) -> Self {
        let varied = keys.iter().position(|key| key.eq_ignore_ascii_case(VARIED));
        let is_swept = |&key: &usize| {
            varied.is_none_or(|at| at != key && points.iter().all(|point| point[at] != keys[key]))
        };
        Self { keys, varied, swept: (0..keys.len()).filter(is_swept).collect() }
    }

    /// A point's swept keys with their values, and its change, as in `repair.choose = random`.
    pub fn split(&self, values: &'a [String]) -> (Vec<(&'a str, &'a str)>, String) {
        let swept = self.swept.iter().map(|&at| (&self.keys[at][..], &values[at][..]));
        let changed = self.varied.map_or("", |at| &values[at]);
        let change = match self.keys.iter().position(|key| key == changed) {
            Some(at) => format!("{changed} = {}", values[at]),
            None => changed.into(),
        };
        (swept.collect(), change)
    }
}

impl Sheet {
    /// With one last key for the change, in place of the varied keys; `None` if nothing is varied.
    pub fn by_change(&self) -> Option<Self> {
        let variation = Variation::of(&self.keys, &self.points);
        variation.varied?;
        let mut sheet = self.clone();
        sheet.keys = variation.swept.iter().map(|&at| self.keys[at].clone()).collect();
        sheet.keys.push(CHANGE.into());
        for (new, old) in sheet.points.iter_mut().zip(&self.points) {
            let (swept, change) = variation.split(old);
            *new = swept.into_iter().map(|(_, value)| value.into()).collect();
            new.push(if change.is_empty() { AS_WRITTEN.into() } else { change });
        }
        Some(sheet)
    }

    /// Without the changed cases; `None` if there are none.
    pub fn as_written(&self) -> Option<Self> {
        self.key(VARIED).map(|_| self.only(VARIED, ""))
    }
}
