//! Published traces and listings that their headers alone would not explain.

use super::role::Role;
use super::words::{Change, Meaning};
use super::{series, slurm};
use crate::intake::input::{Level, Table, simplified};

const NODE: Role = Role::Name(Level::Node);

pub const LANL_HEADERS: [&str; 5] = ["System", "nodenumz", "Prob Started", "Prob Fixed", "nodes"];

#[derive(Default)]
pub struct Format {
    /// Empty for a table like any other.
    pub name: &'static str,
    /// If there are any, no role is looked for by its header.
    pub columns: Vec<(Role, Vec<usize>)>,
    /// Columns for some roles, or none; the others are looked for by their headers.
    pub defaults: Vec<(Role, Vec<usize>)>,
    pub time_unit: Option<&'static str>,
    /// What the words in its column of events mean.
    pub events: &'static [(&'static str, Meaning)],
    /// Holds the number of nodes in the system that the first column of `node` names.
    pub system_size: Option<usize>,
    /// Whether a row that names no node is about the cluster as a whole, and no failure.
    pub has_cluster_rows: bool,
    /// Holds the states of nodes as Slurm names them.
    pub slurm_states: Option<usize>,
}

impl Format {
    pub fn of(table: &Table) -> Self {
        [series::format, lanl, google, infinitehbd, slurm::format]
            .iter()
            .find_map(|known| known(table))
            .unwrap_or_default()
    }
}

fn lanl(table: &Table) -> Option<Format> {
    let [system, node, start, end, size] = LANL_HEADERS.map(|name| table.column(name));
    Some(Format {
        name: "LANL failure records",
        columns: vec![
            (NODE, vec![system?, node?]),
            (Role::Start, vec![start?]),
            (Role::End, vec![end?]),
        ],
        system_size: size,
        ..Format::default()
    })
}

/// No header, and six columns: a time, a machine, an event from 0 to 2, and a platform's hash.
fn google(table: &Table) -> Option<Format> {
    let fits = table.rows().take(100).flatten().all(|row| {
        let [time, machine, event, platform] = [0, 1, 2, 3].map(|at| row.number(at).ok().flatten());
        time.is_some()
            && machine.is_some()
            && matches!(event, Some(0.0 | 1.0 | 2.0))
            && platform.is_none()
    });
    (fits && !table.has_header() && table.header().len() >= 6).then(|| Format {
        name: "Google 2011 machine events",
        columns: vec![(Role::Start, vec![0]), (NODE, vec![1]), (Role::Event, vec![2])],
        time_unit: Some("us"),
        events: &[
            ("0", Meaning::Change(Change::Up)),
            ("1", Meaning::Change(Change::Down)),
            ("2", Meaning::Ignore),
        ],
        ..Format::default()
    })
}

fn infinitehbd(table: &Table) -> Option<Format> {
    let [node, time, event] = ["node_id", "event_time", "event_type"].map(|n| table.column(n));
    let first = table.rows().flatten().next()?;
    let word = simplified(first.text(event?));
    (node.and(time).is_some() && ["faultstart", "faultend"].contains(&word.as_str())).then(|| {
        Format { name: "InfiniteHBD fault trace", time_unit: Some("d"), ..Format::default() }
    })
}
