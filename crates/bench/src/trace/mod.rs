//! Reading failure traces.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lrcsim_cluster::Trace;

use crate::error::{Error, Result};

/// A trace file and how to read it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Source {
    pub file: PathBuf,
    /// From a role (`node`, `start`, `end`, `duration`, `kind`, `event`) to the column that has it.
    pub columns: BTreeMap<String, String>,
    /// The scenario's `where`: only rows with these values in these columns count.
    pub filter: BTreeMap<String, String>,
    /// The unit of times given as plain numbers.
    pub time_unit: Option<String>,
    /// `day-first` or `month-first`.
    pub date_order: Option<String>,
}

/// A trace as it will be replayed.
#[derive(Clone, Debug)]
pub struct Loaded {
    pub trace: Trace,
    /// The trace's nodes, with those known never to fail.
    pub nodes: u32,
    /// Failures without an end, which take theirs from `lasts`.
    pub open_ended: usize,
    /// From the trace's start to its last timestamp.
    pub span: std::time::Duration,
    /// What was merged, dropped or assumed.
    pub notes: Vec<String>,
}

pub fn load(_source: &Source) -> Result<Loaded> {
    Err(Error::failed("traces are not built yet"))
}
