//! Wording that the pages share.

use lrcsim_codec::{Code, Figure};

use crate::base::units::format_number;

/// Longer lists end in a pointer to `--json`.
pub(super) const MAX_ITEMS: usize = 16;
pub(super) const BOUNDS_NOTE: &str =
    "\"A to B\" gives proven bounds, where the exact figure would take too long.";

pub(super) fn has_bounds(code: &Code) -> bool {
    let figures = [Some(code.distance()), code.locality(), Some(code.availability())];
    figures.into_iter().flatten().any(|figure| figure.exact().is_none())
}

pub(super) fn locality_text(locality: Option<Figure>) -> String {
    locality.map_or("none".into(), |locality| locality.to_string())
}

/// `1 chunk`, `2 chunks`.
pub(super) fn chunks(count: usize) -> String {
    format!("{count} chunk{}", if count == 1 { "" } else { "s" })
}

pub(super) fn listed(numbers: &[usize]) -> String {
    numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(", ")
}

/// `2 chunks`, `3.25 chunks`.
pub(super) fn chunks_worth(amount: f64) -> String {
    match amount.fract() == 0.0 {
        true => chunks(amount as usize),
        false => format!("{} chunks", format_number(amount)),
    }
}

/// `0-3, 7, 9-12`.
pub(super) fn spans(chunks: &[usize]) -> String {
    let run = |run: &[usize]| match run {
        [first, _, .., last] => format!("{first}-{last}"),
        _ => listed(run),
    };
    shortened(chunks.chunk_by(|a, b| a + 1 == *b).map(run).collect(), ", ")
}

pub(super) fn shortened(mut items: Vec<String>, separator: &str) -> String {
    if items.len() > MAX_ITEMS {
        items.truncate(MAX_ITEMS);
        items.push("... (all in --json)".into());
    }
    items.join(separator)
}
