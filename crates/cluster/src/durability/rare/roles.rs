//! How the search treats each source of failures.

use super::cost::rounds_per_trunk;
use crate::base::{Distribution, Time};
use crate::config::{Failure, FailureKind, Scope, When};
use crate::durability::footprint::{Footprint, crowds_nodes, frequency, ignores_racks};
use crate::durability::hindrance::{active_units, added_risk, hold_up};
use crate::durability::homes::Shortage;
use crate::durability::magnitude::ln_choose;
use crate::durability::room::Overflow;
use crate::failures::forcing::lifetime;
use crate::placement::Layout;
use crate::setup::Setup;

/// What is under way for a larger share of the time than this is met often enough by chance.
const COMMON: f64 = 0.4;
/// What adds less than this share to the chance of loss is not worth seeking.
const SLIGHT: f64 = 0.01;

/// When a source's failures can be forced.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Timing {
    /// At any time, by the hazard of this lifetime.
    Random(Distribution),
    /// At this time, with units that the search may choose.
    Scripted(Time),
}

#[derive(Clone, Debug)]
pub(super) struct Role {
    /// `None`: its failures are taken as they come.
    pub forced: Option<Timing>,
    pub footprint: Footprint,
    /// See [`Footprint::unit_is_wide`].
    pub unit_is_wide: bool,
    /// While it lasts it may hold up any repair, and not only those of the chunks that it hits.
    pub concerns_all: bool,
    /// It is rare and empties a rack or a node, whose chunks then crowd the others for good.
    pub is_prelude: bool,
    /// See [`Footprint::coverage`].
    pub coverage: Vec<f64>,
}

pub(super) struct Roles {
    pub by_source: Vec<Role>,
    /// If a lack of spare failure domains adds to the chance of loss.
    pub shortage: Option<Shortage>,
    pub overflow: Overflow,
    /// Whether all that destroys data comes by script, with bursts only where they are forced.
    pub all_scripted: bool,
    /// Whether all that destroys data can be forced at any time.
    pub all_recurring: bool,
    /// The rounds that take their roots from one trunk.
    pub rounds_per_trunk: usize,
}

impl Roles {
    /// `repair` is the typical seconds from a crash to the rebuilt chunk.
    pub fn new(setup: &Setup, layout: &Layout, repair: f64) -> Self {
        let shortage = Some(Shortage::of(setup)).filter(|shortage| {
            let (n, more) = (setup.code.n() as f64, setup.distance as f64 - 1.0);
            let with_homes =
                libm::exp(ln_choose(n - 1.0, more) + more * (shortage.crash_rate * repair).ln());
            let is_possible = shortage.down > 0.0 && more > 0.0;
            is_possible && shortage.nearness(1) > SLIGHT * SLIGHT * with_homes.min(1.0)
        });
        let failures = &setup.config.failures;
        let shares = |failure: &Failure| {
            failure.scope == Scope::Node && setup.limit.shares_nodes() && crowds_nodes(setup)
        };
        let crowding_matters = failures.iter().any(|failure| {
            let footprint = Footprint::of(failure);
            failure.destroys()
                && (footprint.takes_racks() || footprint.same_rack || shares(failure))
        });
        let role = |failure: &Failure| {
            let footprint = Footprint::of(failure);
            let coverage = footprint.coverage(setup, layout);
            let hinders_all = match failure.kind {
                FailureKind::Slow(_) => true,
                _ => shortage.is_some_and(|it| it.homes.are_taken_by(setup, failure)),
            };
            let concerns_all = hinders_all
                && frequency(setup, failure).is_some()
                && active_units(setup, failure) < COMMON * failure.burst_size();
            let stand_in =
                footprint.scattered(setup).filter(|_| needs_luck(setup, footprint, &coverage));
            let forced = timing(setup, failure, stand_in.is_some()).filter(|_| {
                let is_rare = concerns_all || chunks_held_up(setup, failure) < COMMON;
                let is_long = hold_up(setup, failure, repair).is_some_and(|held| held > repair);
                let matters = added_risk(setup, failure, repair) > SLIGHT
                    || (is_long && frequency(setup, failure).is_none())
                    || (concerns_all && failure.kind == FailureKind::Outage);
                failure.destroys() || (is_rare && matters)
            });
            let is_rare = frequency(setup, failure)
                .is_some_and(|frequency| frequency * setup.horizon.seconds() < 1.0);
            let by_rack = (footprint.takes_racks() || footprint.same_rack) && !ignores_racks(setup);
            let crowds_others = (by_rack || shares(failure))
                && matches!(failure.kind, FailureKind::Crash | FailureKind::Outage);
            Role {
                forced,
                footprint: stand_in.unwrap_or(footprint),
                unit_is_wide: footprint.unit_is_wide(setup),
                concerns_all: concerns_all && forced.is_some(),
                is_prelude: crowding_matters
                    && crowds_others
                    && is_rare
                    && lifetime(failure).is_some(),
                coverage,
            }
        };
        let by_source: Vec<Role> = failures.iter().map(role).collect();
        let all_scripted = failures.iter().zip(&by_source).all(|(failure, role)| {
            let is_scripted = failure.when.is_scripted();
            !failure.destroys()
                || (is_scripted && (role.forced.is_some() || failure.burst.is_none()))
        });
        let all_recurring = failures.iter().zip(&by_source).all(|(failure, role)| {
            !failure.destroys() || matches!(role.forced, Some(Timing::Random(_)))
        });
        // Each layout is then a draw that matters.
        let is_lucky = |(failure, role): (&Failure, &Role)| {
            failure.destroys()
                && role.unit_is_wide
                && needs_luck(setup, Footprint::of(failure), &role.coverage)
        };
        let trunks_differ = !all_recurring || failures.iter().zip(&by_source).any(is_lucky);
        Self {
            rounds_per_trunk: if trunks_differ { 1 } else { rounds_per_trunk(setup) },
            by_source,
            shortage,
            overflow: Overflow::of(setup, layout),
            all_scripted,
            all_recurring,
        }
    }
}

/// How many of a stripe's chunks are in a failure of this source at one time, on average.
fn chunks_held_up(setup: &Setup, failure: &Failure) -> f64 {
    setup.code.n() as f64 * active_units(setup, failure) / setup.units(failure.scope) as f64
}

/// Whether most layouts have no group that this failure could hit as hard as it might.
fn needs_luck(setup: &Setup, footprint: Footprint, coverage: &[f64]) -> bool {
    let hardest = coverage.iter().rposition(|&chance| chance > 0.0).unwrap_or(0);
    let chance: f64 = coverage[hardest.min(setup.distance)..].iter().sum();
    let places =
        if footprint.takes_racks() || footprint.same_rack { setup.topology.racks() } else { 1 };
    chance * f64::from(setup.groups) * f64::from(places) < 1.0
}

/// `scattered`: random units may stand in for those that the source names.
fn timing(setup: &Setup, failure: &Failure, scattered: bool) -> Option<Timing> {
    let in_bursts = failure.burst_size() > 1.0;
    if failure.kind == FailureKind::Corruption {
        return lifetime(failure).filter(|_| !in_bursts).map(Timing::Random);
    }
    let names_units = |other: &&Failure| matches!(other.when, When::Targets(..));
    // Units that two tables name cannot be moved for one of them alone.
    let named_once = setup.config.failures.iter().filter(names_units).count() == 1;
    let (at, count) = match &failure.when {
        When::Count(at, count) => (at, *count as usize),
        When::Targets(at, targets) if scattered && named_once => (at, targets.len()),
        _ => return lifetime(failure).map(Timing::Random),
    };
    let is_one_draw = count == 1 || (count > 1 && !in_bursts);
    (is_one_draw && failure.scope != Scope::Chunk).then_some(Timing::Scripted((*at).into()))
}
