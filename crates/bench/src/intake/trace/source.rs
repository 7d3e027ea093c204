//! What the user says about a trace.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use crate::intake::input::Level;

/// A trace file and how to read it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Source {
    pub file: PathBuf,
    /// From a role to its column, or to `none`.
    pub columns: BTreeMap<String, String>,
    /// The scenario's `where`: only rows with one of these values in each of these columns count.
    pub only: BTreeMap<String, Vec<String>>,
    /// Rows with any of these values in any of these columns do not count.
    pub except: BTreeMap<String, Vec<String>>,
    /// From the file's own words to what they mean.
    pub values: BTreeMap<String, Vec<String>>,
    /// The unit of times given as plain numbers.
    pub time_unit: Option<String>,
    /// `day-first` or `month-first`.
    pub date_order: Option<String>,
    /// How many units were watched, those that the file never names included.
    pub units: Option<u32>,
    /// The length of failures that have no end.
    pub lasts: Option<Duration>,
    /// What fails in a row that gives no scope.
    pub scope: Option<Level>,
    /// Whether a row that gives no kind destroys data, however short it is.
    pub destroys: bool,
}
