//! How long a crash leaves a chunk missing.

use std::ops::ControlFlow;
use std::time::Duration;

use super::hindrance::mean_length;
use crate::base::{Distribution, GroupId, Seed};
use crate::config::{Destination, Failure, FailureKind, When};
use crate::outcome::{Observer, Outcome, RunError};
use crate::setup::Setup;
use crate::sim::Engine;

/// A measurement ends after this many crashes, or once it has timed this many repairs.
const MOST_CRASHES: u64 = 20;
const ENOUGH_REPAIRS: f64 = 300.0;

/// Seconds from a crash until a chunk is rebuilt.
#[derive(Clone, Copy, Debug)]
pub(super) struct Timing {
    pub mean: f64,
    /// For the last chunk.
    pub longest: f64,
}

/// Times repairs by simulation, unless the scenario states how long they take.
pub(super) struct Stopwatch<'a, 'o> {
    setup: &'a Setup,
    observer: &'o mut dyn Observer,
    pub trials: u64,
}

/// Lets an observer end a trial, and tells it nothing else.
struct Interrupter<'o>(&'o mut dyn Observer);

impl Observer for Interrupter<'_> {
    fn progress(&mut self, _share: f64) -> ControlFlow<()> {
        self.0.progress(0.0)
    }
}

impl<'a, 'o> Stopwatch<'a, 'o> {
    pub fn new(setup: &'a Setup, observer: &'o mut dyn Observer) -> Self {
        Self { setup, observer, trials: 0 }
    }

    /// After one unit of the source's scope crashes in an otherwise healthy cluster. `None` if
    /// nothing is rebuilt.
    pub fn lone(&mut self, failure: &Failure) -> Result<Option<Timing>, RunError> {
        self.together(&[(failure, &[None])])
    }

    /// After several units crash at once. Each is given by a source, whose scope it has, and by
    /// the chunk of one group that it holds; `None` for any chunk.
    pub fn together(
        &mut self,
        crashes: &[(&Failure, &[Option<usize>])],
    ) -> Result<Option<Timing>, RunError> {
        let setup = self.setup;
        if let Some(time) = setup.config.repair.time {
            let (first, replaces) = (crashes[0].0, setup.config.repair.destination);
            let least =
                if replaces == Destination::Replacement { mean_length(setup, first) } else { 0.0 };
            let mean = (delay(setup, first.lasts) + time.mean_seconds()).max(least).max(1e-9);
            return Ok(Some(Timing { mean, longest: mean }));
        }
        let (mut chunks, mut chunk_seconds, mut longest) = (0.0, 0.0, 0.0_f64);
        for trial in 0..MOST_CRASHES {
            let Outcome { repair, counts, .. } = self.crash(crashes, trial)?;
            if counts.chunks_without_home > 0 && counts.stripes_lost == 0 {
                let never = never(setup);
                return Ok(Some(Timing { mean: never, longest: never }));
            }
            if let Some((mean, last)) = repair.mean().zip(repair.max()) {
                chunks += repair.count() as f64;
                chunk_seconds += repair.count() as f64 * mean.as_secs_f64();
                longest = longest.max(last.as_secs_f64());
            }
            if chunks / setup.stripes_in(GroupId(0)) as f64 >= ENOUGH_REPAIRS {
                break;
            }
        }
        let mean = (chunk_seconds / chunks).max(1e-9);
        Ok((chunks > 0.0).then_some(Timing { mean, longest: longest.max(mean) }))
    }

    fn crash(
        &mut self,
        crashes: &[(&Failure, &[Option<usize>])],
        trial: u64,
    ) -> Result<Outcome, RunError> {
        let seed = Seed::of_trial(self.setup.config.seed, trial);
        let mut calm = self.setup.clone();
        calm.config.failures.clear();
        calm.config.duration = None;
        (calm.config.repair.lazy, calm.config.repair.rebalance) = (1, false);
        calm.horizon = crate::config::LONGEST_TRIAL.into();
        let disks = Engine::new(&calm, seed, false).layout().group(GroupId(0)).to_vec();
        for &(failure, chunks) in crashes {
            let disk = |chunk: &Option<usize>| disks[chunk.unwrap_or(trial as usize % disks.len())];
            let mut units: Vec<u32> = (chunks.iter())
                .map(|chunk| calm.topology.unit_of(failure.scope, disk(chunk)))
                .collect();
            units.sort_unstable();
            units.dedup();
            let when = When::Targets(Duration::ZERO, units);
            let crash = Failure::new(FailureKind::Crash, when).of(failure.scope);
            calm.config.failures.push(Failure { lasts: failure.lasts, ..crash });
        }
        self.trials += 1;
        Engine::new(&calm, seed, false).without_floors().run(&mut Interrupter(self.observer))
    }
}

/// The detection, and then the wait unless an empty replacement ends it.
pub(super) fn delay(setup: &Setup, lasts: Option<Distribution>) -> f64 {
    const SLICES: u32 = 4096;
    /// Hardly any failure outlasts this cumulative hazard.
    const FAR_TAIL: f64 = 30.0;
    let (detect, wait) = (setup.detect.seconds(), setup.wait.seconds().min(never(setup)));
    let slice = lasts.map_or(wait, |lasts| lasts.age_at(FAR_TAIL, wait)) / f64::from(SLICES);
    let still_down =
        |at: u32| lasts.map_or(1.0, |lasts| lasts.survival(detect + (f64::from(at) + 0.5) * slice));
    if slice == 0.0 { detect } else { detect + slice * (0..SLICES).map(still_down).sum::<f64>() }
}

/// The seconds that stand for a repair that never comes.
pub(super) fn never(setup: &Setup) -> f64 {
    1e6 * setup.horizon.seconds()
}
