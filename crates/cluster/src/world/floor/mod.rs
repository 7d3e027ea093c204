//! The floor: a time that no scheduler can beat in rebuilding a crash's members.
//!
//! Give every link a price for a second of its time. Whichever way each stripe is rebuilt, it costs
//! at least its cheapest way, and a second of the rebuild buys at most a second of every link. So
//! the cheapest ways together, over the price of one second of all links, are a lower bound. That
//! holds for any prices; `prices` only looks for good ones.

mod bound;
mod options;
mod prices;
mod survey;

use std::sync::{Arc, Weak};

use crate::base::{Member, Time};
use crate::config::{FailureKind, Scope, When};
use crate::protocol::Stream;
use crate::setup::Setup;
use options::Options;
use survey::Remaining;
pub(super) use survey::Survey;

/// Covers the rounding of weights and of the clock.
const MARGIN: f64 = 1e-6;

/// Whether the scenario's crashes get a floor.
pub(super) fn applies(setup: &Setup) -> bool {
    let mut crashes = setup.config.failures.iter().filter(|it| it.kind == FailureKind::Crash);
    setup.is_grouped()
        && setup.config.repair.time.is_none()
        && !setup.config.failures.iter().any(|it| matches!(it.when, When::Trace(_)))
        && crashes.all(|it| it.when.is_scripted())
}

/// Stripes of a member that were rebuilt in a way that is not among its options, as when another
/// failure has moved a helper or has joined the read. They cost no more than that way did, which
/// keeps the floor a true bound.
#[derive(Clone, Debug)]
struct Detour {
    member: usize,
    stream: Arc<Stream>,
    stripes: u64,
}

/// The members of one crash.
#[derive(Clone, Debug, Default)]
pub(super) struct Floor {
    members: Vec<Options>,
    /// By member, the last stream that was among its options, which need not be checked again.
    included: Vec<Weak<Stream>>,
    detours: Vec<Detour>,
    remaining: Remaining,
}

impl Floor {
    /// Answers the member's number here.
    pub fn add(&mut self, member: Member, survey: &mut Survey) -> usize {
        if self.members.is_empty() {
            self.remaining = survey.remaining();
        }
        self.members.push(survey.options(member, &self.remaining));
        self.included.push(Weak::new());
        self.members.len() - 1
    }

    pub fn streamed(&mut self, setup: &Setup, member: usize, stream: &Arc<Stream>, stripes: u64) {
        if self.included[member].as_ptr() == Arc::as_ptr(stream) {
            return;
        }
        match self.members[member].include(setup, stream) {
            true => self.included[member] = Arc::downgrade(stream),
            false => self.detours.push(Detour { member, stream: stream.clone(), stripes }),
        }
    }

    fn is_gone(&self, setup: &Setup, scope: Scope, unit: u32) -> bool {
        self.remaining.among(setup.topology.disk_range(scope, unit)).next().is_none()
    }

    pub fn time(&self, setup: &Setup) -> Time {
        Time::from_seconds(prices::best_bound(setup, self) * (1.0 - MARGIN))
    }
}
