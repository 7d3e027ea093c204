//! When to stop looking.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use lrcsim_cluster::{Findings, Observer};

use crate::execution::threads::Control;

pub const DEFAULT_TIME: Duration = Duration::from_secs(60);
/// Without a budget, a search that has seen no loss in this many branches is given up.
const FRUITLESS: u64 = 300_000;

#[derive(Clone, Copy)]
pub struct Limits<'a> {
    pub control: &'a Control<'a>,
    pub deadline: Option<Instant>,
    /// Trials and branches for each case.
    pub budget: Option<u64>,
}

impl<'a> Limits<'a> {
    /// A budget alone sets no time, so that it repeats from its seed.
    pub fn new(control: &'a Control, time: Option<Duration>, budget: Option<u64>) -> Self {
        let time = time.or(budget.is_none().then_some(DEFAULT_TIME));
        Self { control, deadline: time.and_then(|time| Instant::now().checked_add(time)), budget }
    }

    pub fn is_over(self) -> bool {
        self.control.is_stopped() || self.time_left() == Some(Duration::ZERO)
    }

    pub fn time_left(self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub fn is_spent(self, findings: &Findings) -> bool {
        match self.budget {
            Some(budget) => findings.trials() >= budget,
            None => findings.trials() >= FRUITLESS && !findings.has_seen_loss(),
        }
    }
}

impl Observer for Limits<'_> {
    fn progress(&mut self, _share: f64) -> ControlFlow<()> {
        if self.is_over() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
