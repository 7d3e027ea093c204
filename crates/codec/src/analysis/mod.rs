//! What a code's matrix says about it.

mod cauchy;
mod codewords;
mod cores;
mod counting;
mod distance;
mod shape;

use std::sync::OnceLock;

pub(crate) use cauchy::is_cauchy;

use crate::Figure;

/// Answers that are costly, and so are worked out once.
#[derive(Default)]
pub(crate) struct Findings {
    distance: OnceLock<Figure>,
}
