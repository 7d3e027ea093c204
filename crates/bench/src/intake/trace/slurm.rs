//! What `sacctmgr show event` prints, and which of its states are failures.

use super::contents::Contents;
use super::format::Format;
use super::notes::Notes;
use super::role::Role;
use super::words::{Change, Meaning, Words};
use crate::base::output::shell_word;
use crate::intake::input::{Table, listed};

pub fn format(table: &Table) -> Option<Format> {
    let [node, start, end, length] =
        ["NodeName", "TimeStart", "TimeEnd", "Duration"].map(|name| table.column(name));
    node.and(start).and(end.or(length))?;
    Some(Format {
        name: "Slurm events",
        defaults: vec![(Role::Event, table.column("State").into_iter().collect())],
        has_cluster_rows: true,
        slurm_states: table.column("State"),
        ..Format::default()
    })
}

/// Gives a meaning to each state that the user gave none. Those that `where` picks are failures.
pub fn explain(states: &Contents, are_picked: bool, words: &mut Words, notes: &mut Notes) {
    let mut others = Vec::new();
    for state in states.words() {
        if are_picked || is_failure(state) {
            words.imply(state, Meaning::Change(Change::Down));
        } else if words.given_for(state).is_empty() && !words.explains_all_others() {
            words.imply(state, Meaning::Ignore);
            others.push(state);
        }
    }
    if let Some(first) = others.first() {
        notes.add(format!(
            "states that are not failures, left out: {}. To count one, say so in `values` (--value {})",
            listed(others.iter().copied(), 20),
            shell_word(format!("{first}=down").as_ref()),
        ));
    }
}

/// A node that is drained, reserved, saving power or yet to come has not failed. A `*` marks one
/// that does not respond, whatever its state.
fn is_failure(state: &str) -> bool {
    let is_down = |part: &str| {
        let part = part.trim_matches(|letter: char| !letter.is_alphabetic()).to_uppercase();
        ["DOWN", "FAIL", "NO_RES", "NOT_RES"].iter().any(|word| part.starts_with(word))
    };
    state.contains('*') || state.split(['+', ',']).any(is_down)
}
