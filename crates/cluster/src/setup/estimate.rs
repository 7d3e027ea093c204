//! What a trial will cost, before it runs.

use lrcsim_codec::Recipe;

use super::Setup;
use crate::base::{ByteSize, Distribution};
use crate::config::{Choose, ConfigError, Failure, FailureKind, Scope, When};

/// From one source in one trial; some hours of work.
const MOST_EVENTS: f64 = 1e10;
const EVENTS_PER_STREAM: f64 = 20.0;
/// To compare the ways of rebuilding a member: in any case, and for each local set.
const EVENTS_TO_COMPARE_WAYS: (f64, f64) = (15.0, 4.0);
/// Once this many repairs share the links, each helper's rate is worked out again and again.
const CROWD: f64 = 2000.0;
const EVENTS_PER_CROWDED_HELPER: f64 = 15.0;

/// Failures from one source in one trial. The median stands in for a mean that a heavy tail has
/// inflated.
fn strikes(setup: &Setup, failure: &Failure) -> f64 {
    let typical = |time: Distribution| time.mean_seconds().min(2.0 * time.median_seconds());
    let first = match &failure.when {
        When::Targets(_, targets) => targets.len() as f64,
        When::Count(_, count) => f64::from(*count),
        When::Trace(trace) => trace.intervals.len() as f64,
        When::Every(every) => {
            let cycle = typical(*every) + failure.lasts.map_or(0.0, typical);
            let is_final = failure.lasts.is_none() && failure.kind != FailureKind::Corruption;
            let rounds = setup.horizon.seconds() / cycle;
            setup.units(failure.scope) as f64 * if is_final { rounds.min(1.0) } else { rounds }
        }
    };
    first * failure.burst_size()
}

/// Roughly when the last scripted failure that ends does so, or the last begins.
pub(crate) fn last_scripted_end(setup: &Setup) -> f64 {
    let end = |failure: &Failure| {
        let lasts = failure.lasts.map_or(0.0, Distribution::median_seconds);
        match &failure.when {
            When::Targets(at, _) | When::Count(at, _) => at.as_secs_f64() + lasts,
            When::Trace(trace) => (trace.intervals.iter())
                .map(|interval| {
                    interval
                        .end
                        .map_or(interval.start.as_secs_f64() + lasts, |end| end.as_secs_f64())
                })
                .fold(0.0, f64::max),
            When::Every(_) => 0.0,
        }
    };
    setup.config.failures.iter().map(end).fold(0.0, f64::max)
}

fn reads(setup: &Setup) -> f64 {
    let scripted = || last_scripted_end(setup) + setup.seconds_to_give_up();
    let seconds = setup.config.duration.map_or_else(scripted, |time| time.as_secs_f64());
    setup.config.reads.as_ref().map_or(0.0, |reads| reads.rate * seconds)
}

pub(crate) fn all_chunks_rebuilt(setup: &Setup) -> f64 {
    setup.config.failures.iter().map(|failure| rebuilt(setup, failure, setup.chunks() as f64)).sum()
}

fn members(setup: &Setup) -> f64 {
    f64::from(setup.groups) * setup.code.n() as f64
}

pub(crate) fn helpers_per_repair(setup: &Setup) -> f64 {
    lone_repair(setup).map_or(setup.code.k(), |recipe| recipe.helpers().len()) as f64
}

/// In chunks.
pub(crate) fn reads_per_repair(setup: &Setup) -> f64 {
    lone_repair(setup).map_or(setup.code.k() as f64, |recipe| recipe.reads())
}

/// Of chunk 0, if that reads less than k chunks.
fn lone_repair(setup: &Setup) -> Option<Recipe> {
    let code = &setup.code;
    match code.sub_chunks() > 1 && !setup.route_forgoes_portions() {
        true => code.recipe(&[0], &(1..code.n()).collect()).ok(),
        false => code.local_sets(0).first().cloned(),
    }
}

/// How many of the stored chunks, or members, one source causes to be rebuilt.
fn rebuilt(setup: &Setup, failure: &Failure, stored: f64) -> f64 {
    let patience = (setup.detect + setup.wait).seconds();
    let by_one = |kind, scope, lasts: Option<Distribution>| {
        let per_unit = stored / setup.units(scope) as f64;
        match (kind, lasts) {
            (FailureKind::Slow(_), _) => 0.0,
            (FailureKind::Corruption, _) => 1.0,
            (FailureKind::Outage, Some(lasts)) => per_unit * lasts.survival(patience),
            _ => per_unit,
        }
    };
    let When::Trace(trace) = &failure.when else {
        return strikes(setup, failure) * by_one(failure.kind, failure.scope, failure.lasts);
    };
    let recorded = trace.intervals.iter().map(|interval| {
        let length =
            interval.end.map(|end| Distribution::Constant(end.saturating_sub(interval.start)));
        let scope = trace.scope_of(interval, failure.scope);
        by_one(interval.kind.unwrap_or(failure.kind), scope, length.or(failure.lasts))
    });
    recorded.sum::<f64>() * failure.burst_size()
}

pub(crate) fn check_event_counts(setup: &Setup) -> Result<(), ConfigError> {
    let refuse = |key: String, count: f64, what: &str| {
        let problem =
            format!("gives about {count:.1e} {what} in a trial, and the limit is {MOST_EVENTS:e}");
        Err(ConfigError::new(key, problem, "make them rarer or shorten the duration"))
    };
    for (number, failure) in setup.config.failures.iter().enumerate() {
        let count = strikes(setup, failure);
        if count > MOST_EVENTS {
            return refuse(format!("failures.{number}.every"), count, "failures");
        }
    }
    match reads(setup) {
        count if count > MOST_EVENTS => refuse("reads.rate".into(), count, "reads"),
        _ => Ok(()),
    }
}

pub(crate) fn events(setup: &Setup) -> f64 {
    let failures: f64 = setup.config.failures.iter().map(|failure| strikes(setup, failure)).sum();
    let repairs = |failure: &Failure| {
        let (all, helpers) = (rebuilt(setup, failure, members(setup)), helpers_per_repair(setup));
        let at_once = match failure.when {
            When::Targets(..) | When::Count(..) => all,
            _ => all * failure.burst_size() / strikes(setup, failure).max(1.0),
        };
        let crowding = EVENTS_PER_CROWDED_HELPER * helpers * (at_once / CROWD).min(1.0);
        all * (crowding + if setup.is_grouped() { EVENTS_PER_STREAM } else { helpers + 2.0 })
    };
    let placing = if setup.is_dealt_evenly() {
        members(setup) / 5.0 + setup.topology.disks() as f64
    } else {
        members(setup) / 50.0
    };
    placing
        + 2.0 * (failures + reads(setup))
        + setup.config.failures.iter().map(repairs).sum::<f64>()
}

/// The further work of floors and of the balanced policy, in events that take as long.
pub(crate) fn comparisons(setup: &Setup) -> f64 {
    let (always, by_set) = EVENTS_TO_COMPARE_WAYS;
    let each = always + by_set * setup.code.local_sets(0).len() as f64;
    let is_balanced = setup.config.repair.choose == Choose::Balanced;
    let of_failure = |failure: &Failure| {
        let times =
            f64::from(failure.when.is_scripted() && setup.is_grouped()) + f64::from(is_balanced);
        times * each * rebuilt(setup, failure, members(setup))
    };
    setup.config.failures.iter().map(of_failure).sum()
}

pub(crate) fn memory(setup: &Setup) -> ByteSize {
    let (groups, failures) = (f64::from(setup.groups), &setup.config.failures);
    let rebuilt = failures.iter().map(|failure| rebuilt(setup, failure, members(setup)));
    let damaged = rebuilt.sum::<f64>().min(groups);
    let recurring = failures
        .iter()
        .filter(|failure| matches!(failure.when, When::Every(_)) && failure.scope != Scope::Chunk);
    let clocks: f64 = recurring.map(|failure| setup.units(failure.scope) as f64).sum();
    let scheduled = |failure: &Failure| match failure.when {
        When::Targets(..) | When::Count(..) => strikes(setup, failure),
        When::Every(_) | When::Trace(_) => failure.burst_size(),
    };
    let repairs =
        damaged.min(setup.topology.nodes() as f64 * f64::from(setup.config.repair.max_per_node));
    // Dealing holds each member in two lists and a deck for a while.
    let per_member = if setup.is_dealt_evenly() { 17.0 } else { 9.0 };
    let bytes = per_member * members(setup)
        + 8.0 * groups
        + 400.0 * damaged
        + 100.0 * (clocks + failures.iter().map(scheduled).sum::<f64>())
        + 600.0 * setup.topology.disks() as f64
        + repairs * (600.0 + 300.0 * setup.code.k() as f64);
    ByteSize(200_000 + bytes as u64)
}
