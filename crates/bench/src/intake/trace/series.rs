//! The answer of a Prometheus range query: series of samples, each known by its labels.

use std::collections::{BTreeMap, BTreeSet};

use super::columns::Columns;
use super::events::Event;
use super::failure::{End, Failure};
use super::format::Format;
use super::notes::Notes;
use super::role::Role;
use super::words::{Change, Meaning};
use crate::base::units::format_seconds;
use crate::intake::input::{Level, Row, Table, listed};

const DISK_LABELS: [&str; 6] = ["ceph_daemon", "disk", "drive", "device", "dev", "serial_number"];
const UP: Meaning = Meaning::Change(Change::Up);
const DOWN: Meaning = Meaning::Change(Change::Down);

pub fn format(table: &Table) -> Option<Format> {
    let [time, value] = ["timestamp", "value"].map(|name| table.column(name));
    let (time, value) = time.zip(value).filter(|_| table.is_series())?;
    let alert_state = table.column("alertstate");
    let mut defaults =
        vec![(Role::Start, vec![time]), (Role::Event, vec![alert_state.unwrap_or(value)])];
    let disk = DISK_LABELS.iter().find_map(|label| table.column(label));
    defaults.extend(disk.map(|column| (Role::Name(Level::Disk), vec![column])));
    // The `instance` of Ceph's metrics is the manager that reports them.
    if table.column(DISK_LABELS[0]).is_some() {
        let host = ["hostname", "host", "node"].iter().find_map(|label| table.column(label));
        defaults.push((Role::Name(Level::Node), host.into_iter().collect()));
    }
    let all_are = |fits: fn(&str) -> bool| {
        let name = table.header().iter().position(|label| label == "__name__");
        name.is_some_and(|name| table.open_rows().all(|row| fits(row.text(name))))
    };
    let events: &[(&str, Meaning)] = match alert_state {
        Some(_) => &[("pending", Meaning::Ignore)],
        None if all_are(|name| name == "ALERTS") => &[("1", DOWN)],
        None if all_are(|name| name == "up" || name.ends_with("_up")) => &[("1", UP), ("0", DOWN)],
        None => &[],
    };
    Some(Format { name: "Prometheus series", defaults, events, ..Format::default() })
}

/// Numbers the series of a table as they first appear.
#[derive(Default)]
pub struct Series(BTreeMap<Vec<String>, u32>);

impl Series {
    /// 0 for every row of any other table.
    pub fn number(&mut self, table: &Table, columns: &Columns, row: &Row) -> u32 {
        if !table.is_series() {
            return 0;
        }
        let label = |(at, name): (usize, &String)| {
            let is_sample = name == "timestamp" || name == "value";
            let is_label = !is_sample && columns.role_of(at) != Some(Role::Event);
            if is_label { row.text(at).to_owned() } else { String::new() }
        };
        let next = self.0.len() as u32;
        *self.0.entry(table.header().iter().enumerate().map(label).collect()).or_insert(next)
    }

    /// A warning if several series are about one unit, which names the labels that differ.
    pub fn sharing_units(&self, table: &Table, events: &[Event]) -> Option<String> {
        let labels: BTreeMap<u32, &Vec<String>> = self.0.iter().map(|(l, &n)| (n, l)).collect();
        let pairs = BTreeSet::from_iter(events.iter().map(|event| (event.unit, event.series)));
        let pairs = Vec::from_iter(pairs);
        let differ = |&at: &usize| {
            let label = |series: u32| labels.get(&series).map(|labels| &labels[at]);
            pairs.windows(2).any(|two| two[0].0 == two[1].0 && label(two[0].1) != label(two[1].1))
        };
        let differing = (0..table.header().len()).filter(differ);
        let differing = listed(differing.map(|at| table.header()[at].as_str()), 10);
        (!differing.is_empty()).then(|| {
            format!(
                "several series are about one unit, which counts as down while any of them says so. \
                 They differ in {differing}. If that names a disk or a node, say so in `columns`; to \
                 pick some series, use `where`"
            )
        })
    }
}

/// For series that have samples only while their unit is down, as `ALERTS` and `up == 0` do. Each
/// run of samples is one failure, which ends where its next sample is missing. `None` if no series
/// has two samples to show the step.
pub fn runs(events: &mut [Event], notes: &mut Notes) -> Option<Vec<Failure>> {
    events.sort_by_key(|event| (event.unit, event.series, event.time));
    let gap = |a: &Event, b: &Event| {
        ((a.unit, a.series) == (b.unit, b.series)).then_some(b.time - a.time)
    };
    let gaps = events.windows(2).filter_map(|pair| gap(&pair[0], &pair[1]));
    let step = gaps.filter(|&gap| gap > 0).min()?;
    notes.add(format!(
        "no sample says that a unit is up, so each run of samples {} apart is one failure",
        format_seconds(step as f64 / 1e9)
    ));
    let failure = |run: &[Event]| {
        let (Event { unit, time, kind, .. }, last) = (&run[0], &run[run.len() - 1]);
        Failure { unit: *unit, start: *time, end: End::At(last.time + step), kind: *kind }
    };
    // The times of raw samples jitter.
    Some(
        events
            .chunk_by(|a, b| gap(a, b).is_some_and(|gap| 2 * gap <= 3 * step))
            .map(failure)
            .collect(),
    )
}
