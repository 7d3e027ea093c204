//! Logs that have a row for going down and another for coming back, and samples of both states.

use lrcsim_cluster::FailureKind;

use super::failure::{End, Failure};
use super::notes::Notes;
use super::words::Change;

pub struct Event {
    pub unit: u32,
    /// Series that are about one unit each have their own ups and downs.
    pub series: u32,
    pub time: i128,
    pub change: Change,
    pub kind: Option<FailureKind>,
}

/// Pairs each going down with its coming back.
pub fn pair(mut events: Vec<Event>, notes: &mut Notes) -> Vec<Failure> {
    let begun =
        |event: &Event, end| Failure { unit: event.unit, start: event.time, end, kind: event.kind };
    if events.iter().all(|event| event.change.is_failure()) {
        return events.iter().map(|event| begun(event, End::Unknown)).collect();
    }
    // Changes of state at one instant keep the file's order.
    events.sort_by_key(|event| {
        (event.unit, event.series, event.time, event.change.min(Change::Down))
    });
    let mut failures: Vec<Failure> = Vec::new();
    let (mut repeated, mut unprompted) = (0, 0);
    for events in events.chunk_by(|a, b| (a.unit, a.series) == (b.unit, b.series)) {
        let mut open: Vec<usize> = Vec::new();
        for (earlier, event) in events.iter().enumerate() {
            let is_known = || open.iter().rev().take(4).any(|&at| failures[at].kind == event.kind);
            match event.change {
                Change::Down if is_known() => repeated += 1,
                Change::FaultStart | Change::Down => {
                    open.push(failures.len());
                    failures.push(begun(event, End::Never));
                }
                // A unit's first "up" is its joining, however late.
                Change::Up if open.is_empty() => repeated += usize::from(earlier > 0),
                _ if open.is_empty() => unprompted += 1,
                _ => {
                    let still_open =
                        if event.change == Change::FaultEnd { open.len() - 1 } else { 0 };
                    for ended in open.drain(still_open..) {
                        failures[ended].end = End::At(event.time);
                    }
                }
            }
        }
    }
    notes.count("rows that repeat their unit's state", repeated);
    notes.count("returns of a unit that was not seen to go down, dropped", unprompted);
    failures
}
