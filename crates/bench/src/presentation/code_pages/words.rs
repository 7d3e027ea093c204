//! Wording that the pages share.

use lrcsim_codec::{Code, Figure};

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
