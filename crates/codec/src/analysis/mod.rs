//! What a code's matrix says about it.

mod bounds;
mod cauchy;
mod census;
pub(crate) mod codewords;
mod cores;
mod counting;
mod distance;
mod profile;
mod shape;
mod walk;
mod weights;

use std::sync::OnceLock;

pub use bounds::{Bound, BoundKind, Limit};
pub(crate) use cauchy::is_cauchy;
pub use counting::Count;
pub use profile::Share;

use crate::Figure;

/// Answers that are costly, and so are worked out once.
#[derive(Default)]
pub(crate) struct Findings {
    distance: OnceLock<Figure>,
    census: OnceLock<census::Census>,
    weights: OnceLock<Option<Vec<Count>>>,
    fatal: OnceLock<Vec<Share>>,
    local: OnceLock<Vec<Share>>,
}
