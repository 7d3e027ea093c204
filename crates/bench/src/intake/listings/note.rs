//! Telling the user what was left out or assumed.

use crate::base::units::format_count;
use crate::intake::input::listed;

/// A note that names some things and counts them all, unless there are none.
pub fn note_on<'a>(what: &str, names: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let names: Vec<&str> = names.into_iter().collect();
    let count = format_count(names.len() as u64);
    (!names.is_empty()).then(|| format!("{what}: {count} ({})", listed(names, 5)))
}
