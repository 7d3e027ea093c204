//! Sorts a scenario's failures into those that the chain takes, and says what it makes of the rest.

use super::caveats::Caveats;
use crate::base::Distribution;
use crate::config::{Failure, FailureKind, When};
use crate::durability::footprint::{Footprint, corruption_rate, frequency};
use crate::durability::hindrance::{added_risk, given_up, hold_up};
use crate::durability::homes::Homes;
use crate::setup::Setup;

/// Each takes a solve of its own.
const MOST_SCRIPTED: usize = 6;
/// What moves the figure by less than this share is no reason to call it a bound.
pub(super) const SLIGHT: f64 = 0.2;

pub(super) struct Sources<'a> {
    /// Recurring crashes of one node or disk, and of more, each with its failures per second.
    pub lone: Vec<(&'a Failure, f64)>,
    pub wide: Vec<(&'a Failure, f64)>,
    /// Crashes of random units, each with its second, in order.
    pub scripted: Vec<(&'a Failure, f64)>,
    /// Per chunk and second.
    pub corruption_rate: f64,
}

impl<'a> Sources<'a> {
    pub fn of(setup: &'a Setup, caveats: &mut Caveats) -> Self {
        let mut sources =
            Self { lone: Vec::new(), wide: Vec::new(), scripted: Vec::new(), corruption_rate: 0.0 };
        for failure in setup.config.failures.iter().filter(|failure| failure.destroys()) {
            let (footprint, crashes) = (Footprint::of(failure), failure.kind == FailureKind::Crash);
            let takes_script = crashes
                && sources.scripted.len() < MOST_SCRIPTED
                && (matches!(failure.when, When::Count(..))
                    || footprint.scattered(setup).is_some());
            match (&failure.when, frequency(setup, failure)) {
                (When::Every(every), Some(frequency)) => {
                    let ages = !matches!(every, Distribution::Exponential(_));
                    caveats.may_err(ages, "takes lifetimes as exponential");
                    caveats.understates(
                        !crashes && footprint.size > 1,
                        "takes a burst of corruptions as that many apart",
                    );
                    match corruption_rate(setup, failure) {
                        Some(rate) => sources.corruption_rate += rate,
                        None if footprint.is_wide(setup) => sources.wide.push((failure, frequency)),
                        None => sources.lone.push((failure, frequency)),
                    }
                }
                (When::Count(at, count), _) if takes_script => {
                    let merged = *count > 1 && failure.burst_size() > 1.0;
                    caveats.may_err(merged, "takes several scripted bursts as one");
                    sources.scripted.push((failure, at.as_secs_f64()));
                }
                (When::Targets(at, _), _) if takes_script => {
                    let names_units = |other: &&Failure| matches!(other.when, When::Targets(..));
                    let others = setup.config.failures.iter().filter(names_units).count() > 1;
                    caveats.may_err(others, "takes scripted targets as random");
                    sources.scripted.push((failure, at.as_secs_f64()));
                }
                _ => caveats.understates(true, "leaves out scripted and traced failures"),
            }
        }
        sources.scripted.sort_by(|a, b| a.1.total_cmp(&b.1));
        sources
    }

    pub fn is_empty(&self) -> bool {
        self.crashes().next().is_none() && self.corruption_rate == 0.0
    }

    /// Lone ones, wide ones, scripted ones.
    pub fn crashes(&self) -> impl Iterator<Item = &'a Failure> {
        self.lone.iter().chain(&self.wide).chain(&self.scripted).map(|&(failure, _)| failure)
    }

    /// The rate per second at which lone crashes take a chunk.
    pub fn crash_rate(&self, setup: &Setup) -> f64 {
        self.lone.iter().map(|&(failure, rate)| rate / setup.units(failure.scope) as f64).sum()
    }
}

/// Names the outages and slowdowns that could hold up a repair of this many seconds.
pub(super) fn name_hindrances(setup: &Setup, repair: f64, caveats: &mut Caveats) {
    let policy = &setup.config.repair;
    caveats.understates(
        Homes::of(setup).risk_of_wearing_out(setup, repair) > SLIGHT,
        "leaves out that too many disks of one failure domain may be down to take a chunk",
    );
    for failure in &setup.config.failures {
        let matters = match &failure.when {
            When::Every(_) => added_risk(setup, failure, repair) > SLIGHT,
            When::Trace(_) => true,
            _ => hold_up(setup, failure, repair).is_some_and(|held| held > SLIGHT * repair),
        };
        caveats.understates(matters, "leaves out outages and slowdowns that hold repairs up");
        let gives_up = failure.kind == FailureKind::Outage && given_up(setup, failure) > 1e-3;
        caveats.overstates(gives_up && policy.lazy > 1, "lets no outage set a lazy repair off");
        let moved = frequency(setup, failure).unwrap_or(0.0) * given_up(setup, failure);
        let competes = gives_up && policy.time.is_none() && moved * repair > SLIGHT;
        caveats.understates(competes, "leaves out the repairs that long outages set off");
    }
}
