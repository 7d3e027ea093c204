//! Crashing the largest disk, node, rack and site in turn, and timing each rebuild.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use lrcsim_cluster::{
    Destination, Distribution, Failure, FailureKind, Observer, Repair, RunError, Scope, Simulation,
    When,
};

use super::fitting::Fit;
use crate::base::error::{Error, Result};
use crate::execution::threads::Control;
use crate::records::advice::{Loss, Rebuild, SCOPES};

/// For each crash, if the scenario asks for no more and the time allows.
const TRIALS: u64 = 5;
const MOST_TRIALS: u64 = 10_000;
/// A rebuild is timed from its first repair, so this has no bearing on it.
const UNTIL_REPLACED: Duration = Duration::from_secs(86_400);

struct Cancellation<'a>(&'a Control<'a>);

impl Observer for Cancellation<'_> {
    fn progress(&mut self, _share: f64) -> ControlFlow<()> {
        if self.0.is_stopped() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// Every crash gets one trial. Further rounds of trials begin only before the deadline.
pub fn crash_each(
    fits: &[&Fit],
    trials: u64,
    deadline: Option<Instant>,
    (control, jobs): (&Control, usize),
) -> Result<Vec<[Loss; 4]>> {
    let crashes = fits.iter().flat_map(|fit| SCOPES.map(|scope| crash(fit, scope)));
    let crashes: Vec<Option<Simulation>> = crashes.collect::<Result<_>>()?;
    let total = crashes.len() * trials.clamp(TRIALS, MOST_TRIALS) as usize;
    let (next, found) = (AtomicUsize::new(0), Mutex::new(vec![None; total]));
    let work = |_| {
        while let Some(at) = Some(next.fetch_add(1, Relaxed)).filter(|&at| at < total) {
            let (trial, place) = (at / crashes.len(), at % crashes.len());
            let is_late = trial > 0 && deadline.is_some_and(|deadline| Instant::now() > deadline);
            let Some(simulation) = crashes[place].as_ref().filter(|_| !is_late) else { continue };
            match rebuild(simulation, trial as u64, control) {
                Err(RunError::Interrupted) => break,
                rebuild => {
                    let rebuild = Some(rebuild.map_err(Error::failed)?);
                    found.lock().map_err(Error::failed)?[at] = rebuild;
                }
            }
        }
        Ok(())
    };
    let tick = || {
        let begun = next.load(Relaxed).min(total);
        Ok((begun as u64, begun as f64 / total as f64))
    };
    control.run(("crashes", total as u64), jobs, work, tick)?;

    let found = found.into_inner().map_err(Error::failed)?;
    let losses = |(code, fit): (usize, &&Fit)| {
        std::array::from_fn(|at| {
            let (scope, place) = (SCOPES[at], code * SCOPES.len() + at);
            let trials = found.iter().skip(place).step_by(crashes.len()).flatten().copied();
            let most = fit.most_racks_survived.filter(|_| scope == Scope::Rack);
            Loss {
                survives: fit.margins.survives(scope).min(most.unwrap_or(u32::MAX)),
                is_exact: fit.margins.is_exact(scope),
                rebuild: mean(trials.collect()),
            }
        })
    };
    Ok(fits.iter().enumerate().map(losses).collect())
}

/// `None` if the loss of one such unit can lose data.
fn crash(fit: &Fit, scope: Scope) -> Result<Option<Simulation>> {
    if fit.margins.survives(scope) == 0 {
        return Ok(None);
    }
    let mut config = fit.simulation.config().clone();
    let unit = When::Targets(Duration::ZERO, vec![fit.margins.largest(scope)]);
    let mut crash = Failure::new(FailureKind::Crash, unit).of(scope);
    if config.repair.destination == Destination::Replacement || config.repair.wait == Repair::NEVER
    {
        crash = crash.lasting(Distribution::Constant(UNTIL_REPLACED));
    }
    (config.failures, config.duration) = (vec![crash], None);
    (config.repair.scrub, config.repair.rebalance) = (None, false);
    Simulation::new(config, fit.code.clone()).map(Some).map_err(Error::input)
}

fn rebuild(
    simulation: &Simulation,
    trial: u64,
    control: &Control,
) -> std::result::Result<Rebuild, RunError> {
    let outcome = simulation.run_observed(trial, &mut Cancellation(control))?;
    let counts = &outcome.counts;
    Ok(match outcome.rebuild {
        _ if counts.stripes_lost > 0 => Rebuild::DataLost,
        _ if counts.chunks_without_home > 0 => Rebuild::NoRoom,
        Some(time) if counts.chunks_pending == 0 => Rebuild::Seconds(time.as_secs_f64()),
        _ => Rebuild::NotStarted,
    })
}

/// A time only if every trial has one. With no trial, the loss was known to lose data.
fn mean(trials: Vec<Rebuild>) -> Rebuild {
    let seconds: Option<f64> = trials.iter().map(|rebuild| rebuild.seconds()).sum();
    match seconds {
        _ if trials.is_empty() || trials.contains(&Rebuild::DataLost) => Rebuild::DataLost,
        Some(seconds) => Rebuild::Seconds(seconds / trials.len() as f64),
        None if trials.contains(&Rebuild::NoRoom) => Rebuild::NoRoom,
        None => Rebuild::NotStarted,
    }
}
