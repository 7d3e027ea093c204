//! Rough chances of losing so many more chunks, from counts alone.

use rustc_hash::FxHashMap;

use super::roles::{Roles, Timing};
use crate::base::{Distribution, GroupId, Time};
use crate::config::{Failure, FailureKind, When};
use crate::durability::footprint::{among_the_live, corruption_rate, frequency};
use crate::durability::hindrance::hold_up;
use crate::setup::Setup;

/// A stripe's trouble, without saying which chunks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Level {
    pub gone: usize,
    /// Of those gone, the corrupt ones.
    pub latent: usize,
    /// Chunks that are silent or slow.
    pub hindered: usize,
    /// Whether a corruption in any stripe of the group would add to it.
    pub whole_group: bool,
    /// Whether a scripted failure is about to come.
    pub before_script: bool,
}

/// When a source crashes units by script, if it does.
pub(super) fn scripted_crash(failure: &Failure) -> Option<Time> {
    match failure.when {
        When::Targets(at, _) | When::Count(at, _) if failure.kind == FailureKind::Crash => {
            Some(at.into())
        }
        _ => None,
    }
}

/// What one source does to a stripe.
struct SourceEffect {
    kind: FailureKind,
    /// Per second, or 1 for a scripted failure.
    frequency: f64,
    recurs: bool,
    /// By chunks gone, the chances of hitting so many more.
    hits: Vec<Vec<f64>>,
    /// The chance that it has nothing to do with the stripe.
    misses: f64,
}

pub(super) struct Odds {
    sources: Vec<Option<SourceEffect>>,
    distance: usize,
    lazy: usize,
    stripes_per_group: f64,
    /// Whether chunks that go together come back together.
    in_step: bool,
    /// In seconds: a repair, a corrupt chunk's wait for the scrub, and the duration.
    pub repair: f64,
    scrub: f64,
    duration: f64,
    /// In seconds, for how long an outage and a slowdown hold a repair up.
    stall: f64,
    drag: f64,
    known: FxHashMap<(Level, usize), f64>,
}

impl Odds {
    pub fn new(setup: &Setup, roles: &Roles, repair: f64) -> Self {
        let (n, duration, policy) = (setup.code.n(), setup.horizon.seconds(), &setup.config.repair);
        let (mut sources, mut stall, mut drag) = (Vec::new(), 0.0_f64, 0.0_f64);
        for (failure, role) in setup.config.failures.iter().zip(&roles.by_source) {
            let hits = |gone: usize| match failure.kind {
                FailureKind::Corruption => vec![0.0, (n - gone) as f64],
                _ => among_the_live(&role.coverage, gone),
            };
            let is_known = role.forced.is_some() || scripted_crash(failure).is_some();
            sources.push(is_known.then(|| SourceEffect {
                kind: failure.kind,
                frequency:
                    corruption_rate(setup, failure).or(frequency(setup, failure)).unwrap_or(1.0),
                recurs: matches!(role.forced, Some(Timing::Random(_))),
                hits: (0..=n).map(hits).collect(),
                misses: if role.concerns_all { 0.0 } else { hits(0)[0] },
            }));
            if let Some(held) = hold_up(setup, failure, repair)
                .filter(|_| role.forced.is_some() || frequency(setup, failure).is_none())
            {
                let longest =
                    if failure.kind == FailureKind::Outage { &mut stall } else { &mut drag };
                *longest = longest.max(held);
            }
        }
        Self {
            sources,
            distance: setup.distance,
            lazy: policy.lazy as usize,
            stripes_per_group: setup.stripes_in(GroupId(0)) as f64,
            in_step: !matches!(policy.time, Some(Distribution::Exponential(_))),
            repair,
            scrub: policy.scrub.map_or(duration, |period| period.as_secs_f64().min(duration)) / 2.0,
            duration,
            stall,
            drag,
            known: FxHashMap::default(),
        }
    }

    /// How many repairs race to end this level; 0 if it waits for something else.
    pub fn repairs_racing(&self, level: Level) -> usize {
        let noticed = level.gone - level.latent;
        let is_stalled = level.hindered > 0 && level.gone + level.hindered >= self.distance;
        match noticed.checked_sub(self.lazy) {
            _ if is_stalled => 0,
            Some(since) if self.in_step => since + 1,
            Some(_) => noticed,
            None => 0,
        }
    }

    /// How many more crashes it takes until a repair starts.
    pub fn crashes_until_repair(&self, level: Level) -> usize {
        self.lazy.saturating_sub(level.gone - level.latent)
    }

    /// The seconds for which a stripe stays at this level if nothing more fails.
    pub fn stay(&self, level: Level) -> f64 {
        let (noticed, hindered) = (level.gone - level.latent, level.hindered as f64);
        let unhindered = match noticed {
            0 if level.latent == 0 => 0.0,
            0 if self.lazy == 1 => self.scrub / level.latent as f64,
            _ if noticed < self.lazy => self.duration / (level.gone + 1) as f64,
            _ => self.repair / self.repairs_racing(Level { hindered: 0, ..level }) as f64,
        };
        let stalls = level.gone == 0 || level.gone + level.hindered >= self.distance;
        let held = self.drag.max(if stalls { self.stall } else { 0.0 });
        if level.hindered == 0 { unhindered } else { unhindered.max(held / hindered) }
    }

    /// The chance of losing `more` further chunks before the trouble eases.
    pub fn chance(&mut self, level: Level, more: usize) -> f64 {
        if more == 0 {
            return 1.0;
        }
        if let Some(&known) = self.known.get(&(level, more)) {
            return known;
        }
        let (stay, mut chance, mut crashes) = (self.stay(level), 0.0, 0.0);
        for source in 0..self.sources.len() {
            let Some(SourceEffect { recurs, kind, frequency, hits, .. }) = &self.sources[source]
            else {
                continue;
            };
            if !recurs {
                let after = Level { before_script: false, ..level };
                chance += if level.before_script { self.rate(source, after, more) } else { 0.0 };
                continue;
            }
            if *kind == FailureKind::Crash {
                crashes += stay * frequency * hits[level.gone][1..].iter().sum::<f64>();
            }
            chance += stay * self.rate(source, level, more);
        }
        chance = (chance / (1.0 + crashes)).min(1.0);
        self.known.insert((level, more), chance);
        chance
    }

    /// The same per second through this source's next failure; for a scripted one, as a chance.
    pub fn rate(&mut self, source: usize, level: Level, more: usize) -> f64 {
        let Some(SourceEffect { kind, frequency, hits, .. }) = &self.sources[source] else {
            return 0.0;
        };
        let (kind, mut frequency, most) = (*kind, *frequency, hits[level.gone].len());
        if kind == FailureKind::Corruption && level.whole_group {
            frequency *= self.stripes_per_group;
        }
        let mut rate = 0.0;
        for hit in 1..most {
            let chance = self.sources[source].as_ref().map_or(0.0, |it| it.hits[level.gone][hit]);
            if let Some((next, taken)) = self.after(kind, level, hit).filter(|_| chance > 0.0) {
                rate += frequency * chance * self.chance(next, more.saturating_sub(taken));
            }
        }
        rate
    }

    /// How often this source's failures join a stripe's story and make it no worse: they hit only
    /// chunks that are gone, or hold up what is held up already. The search must still force them,
    /// or it would drop every loss that comes after one.
    pub fn harmless_rate(&self, source: usize, level: Level) -> f64 {
        let Some(SourceEffect { kind, frequency, hits, misses, .. }) = &self.sources[source] else {
            return 0.0;
        };
        let is_saturated = self.after(*kind, level, 1).is_none();
        frequency * (if is_saturated { 1.0 } else { hits[level.gone][0] } - misses).max(0.0)
    }

    /// The level after so many chunks are hit, and how many that destroys. `None` if it is no worse.
    fn after(&self, kind: FailureKind, level: Level, hit: usize) -> Option<(Level, usize)> {
        let gone = level.gone + hit;
        Some(match kind {
            FailureKind::Crash => (Level { gone, ..level }, hit),
            FailureKind::Corruption => {
                (Level { gone, latent: level.latent + hit, whole_group: false, ..level }, hit)
            }
            _ if level.hindered >= self.distance => return None,
            _ => (Level { hindered: (level.hindered + hit).min(self.distance), ..level }, 0),
        })
    }
}
