//! Logs that have a row for going down and another for coming back.

use lrcsim_cluster::FailureKind;

use super::failure::{End, Failure};
use super::notes::Notes;
use crate::error::Result;
use crate::input::{Row, Table, simplified};

/// In the order that they take effect at one instant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    /// One of a node's faults, which may overlap, begins or ends.
    FaultStart,
    FaultEnd,
    /// The node as a whole is down, or up.
    State {
        down: bool,
    },
    /// Says only that the node exists.
    Update,
}

pub struct Event {
    pub node: u32,
    pub time: i128,
    pub change: Change,
    pub kind: Option<FailureKind>,
}

impl Change {
    fn named(word: &str) -> Option<Self> {
        Some(match simplified(word).as_str() {
            "faultstart" | "start" | "begin" => Self::FaultStart,
            "faultend" | "end" => Self::FaultEnd,
            "down" | "fail" | "failed" | "failure" | "offline" | "remove" => {
                Self::State { down: true }
            }
            "up" | "recover" | "recovered" | "recovery" | "repair" | "repaired" | "online"
            | "add" => Self::State { down: false },
            "update" => Self::Update,
            _ => return None,
        })
    }

    pub fn read(row: &Row, column: usize, numbered: bool) -> Result<Self> {
        let word = match numbered.then(|| row.number(column)).transpose()?.flatten() {
            Some(0.0) => "add",
            Some(1.0) => "remove",
            Some(2.0) => "update",
            _ => row.text(column),
        };
        Self::named(word).ok_or_else(|| {
            row.cell_error(column, "is not an event").with_help(
                "use down and up, remove and add, or start and end; \
                 or pick the failures' rows with `where` (--where)",
            )
        })
    }
}

/// Whether the column ever tells of a node's return, and so is no mere label.
pub fn is_log(table: &Table, column: usize) -> bool {
    let changes = || table.rows().flatten().filter_map(|row| Change::named(row.text(column)));
    changes().any(|change| matches!(change, Change::FaultEnd | Change::State { down: false }))
        && changes()
            .any(|change| matches!(change, Change::FaultStart | Change::State { down: true }))
}

/// Pairs each going down with its coming back.
pub fn pair(mut events: Vec<Event>, notes: &mut Notes) -> Vec<Failure> {
    // Changes of state at one instant keep the file's order.
    events.sort_by_key(|event| {
        (event.node, event.time, event.change.min(Change::State { down: false }))
    });
    let mut failures: Vec<Failure> = Vec::new();
    let (mut repeated, mut unprompted) = (0, 0);
    for events in events.chunk_by(|a, b| a.node == b.node) {
        let mut open: Vec<usize> = Vec::new();
        let mut seen = false;
        for event in events.iter().filter(|event| event.change != Change::Update) {
            match event.change {
                Change::State { down: true } if !open.is_empty() => repeated += 1,
                Change::FaultStart | Change::State { down: true } => {
                    open.push(failures.len());
                    failures.push(Failure {
                        node: event.node,
                        start: event.time,
                        end: End::Never,
                        kind: event.kind,
                    });
                }
                // A node's first "up" is its joining, however late.
                _ if open.is_empty() => {
                    unprompted += usize::from(seen || event.change == Change::FaultEnd)
                }
                _ => {
                    let still_open =
                        if event.change == Change::FaultEnd { open.len() - 1 } else { 0 };
                    for ended in open.drain(still_open..) {
                        failures[ended].end = End::At(event.time);
                    }
                }
            }
            seen = true;
        }
    }
    notes.count("failures of a node already down, dropped", repeated);
    notes.count("returns of a node that was not down, dropped", unprompted);
    failures
}
