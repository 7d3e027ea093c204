//! Answers that are costly, and so are worked out once.

use std::sync::{Arc, OnceLock};

use super::census::{self, Census};
use super::counting::Count;
use super::share::Share;
use crate::Figure;
use crate::linear::Linear;
use crate::repair::Repairs;

pub(crate) struct Analysis {
    pub(super) code: Arc<Linear>,
    pub(super) repairs: Arc<Repairs>,
    pub(super) findings: Findings,
}

#[derive(Default)]
pub(super) struct Findings {
    census: OnceLock<Census>,
    pub distance: OnceLock<Figure>,
    pub weights: OnceLock<Option<Vec<Count>>>,
    pub fatal: OnceLock<Vec<Share>>,
    pub local: OnceLock<Vec<Share>>,
    pub rounds: OnceLock<[Vec<Share>; 2]>,
}

impl Analysis {
    pub fn new(repairs: Arc<Repairs>) -> Self {
        Self { code: repairs.code.clone(), repairs, findings: Findings::default() }
    }

    /// Call only if [`census::work`] allows.
    pub(super) fn census(&self) -> &Census {
        self.findings.census.get_or_init(|| census::take(&self.code))
    }
}
