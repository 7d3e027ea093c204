//! A trial's failures, in order. They depend on the seed and the trial, never on the code.

pub(crate) mod forcing;
mod replay;

use rand::RngExt;

use crate::base::{Agenda, Random, Seed, Subsystem, Time, below};
use crate::config::{Failure, FailureKind, Scope, When};
use crate::setup::Setup;

/// What a failure belongs to: its source, and when it or the burst that brought it began.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cause {
    pub source: usize,
    pub began: Time,
}

/// One failure of one unit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strike {
    pub kind: FailureKind,
    pub scope: Scope,
    /// A chunk is `stripe * n + index`. The number of any other unit fits in 32 bits.
    pub unit: u64,
    /// Decides which of the unit's chunks a corruption hits.
    pub aim: Seed,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Change {
    Begin(Strike),
    End(Strike),
}

#[derive(Clone, Debug)]
enum Entry {
    /// A unit's clock has run out.
    Due {
        source: usize,
        unit: u32,
    },
    /// A scripted source draws its failures.
    Script {
        source: usize,
    },
    /// The next interval of a trace.
    Replay {
        source: usize,
        position: usize,
    },
    Begin {
        strike: Strike,
        lasts: Time,
    },
    End(Strike),
}

/// A unit's own process of recurring failures.
#[derive(Clone, Copy, Debug, Default)]
struct Clock {
    /// When its last failure ended; in the future while that failure lasts.
    since: Time,
    rounds: u64,
}

#[derive(Clone, Debug, Default)]
struct SourceState {
    clocks: Vec<Clock>,
    /// Whether it is scripted, and its time has not yet come.
    awaited: bool,
    /// For a trace: the unit that stands for each of its own.
    stand_ins: Vec<Option<u32>>,
}

/// Failures are drawn as they fall due, so memory does not grow with the duration.
#[derive(Clone)]
pub(crate) struct Timeline<'a> {
    setup: &'a Setup,
    seed: Seed,
    sources: Vec<SourceState>,
    agenda: Agenda<Entry>,
    /// While present, lists the failures as they are drawn.
    drawn: Option<Vec<Strike>>,
    /// A failure of no length, whose end is the next change.
    just_over: Option<Strike>,
}

impl<'a> Timeline<'a> {
    pub fn new(setup: &'a Setup, trial: Seed) -> Self {
        let failures = &setup.config.failures;
        let mut timeline = Self {
            setup,
            seed: trial.of(Subsystem::Failures),
            sources: vec![SourceState::default(); failures.len()],
            agenda: Agenda::new(),
            drawn: None,
            just_over: None,
        };
        for (source, failure) in failures.iter().enumerate() {
            timeline.open(source, failure);
        }
        timeline
    }

    fn open(&mut self, source: usize, failure: &Failure) {
        let units = self.setup.units(failure.scope);
        let mut random = self.seed.child(source as u64).random();
        match &failure.when {
            When::Targets(at, _) | When::Count(at, _) => {
                self.sources[source].awaited = true;
                self.agenda.add((*at).into(), Entry::Script { source });
            }
            When::Every(_) => {
                // Stored chunks are too many for a clock each, so they share a faster one.
                let clocks = if failure.scope == Scope::Chunk { 1 } else { units as u32 };
                self.sources[source].clocks = vec![Clock::default(); clocks as usize];
                for unit in 0..clocks {
                    let mut random = self.next_draws(source, unit);
                    self.wind(source, unit, Time::ZERO, &mut random);
                }
            }
            When::Trace(trace) => {
                self.sources[source].stand_ins =
                    replay::stand_ins(self.setup, trace, failure.scope, &mut random);
                self.queue_interval(source, 0);
            }
        }
    }

    fn script(&mut self, source: usize, at: Time) {
        let failure = &self.setup.config.failures[source];
        let units = match &failure.when {
            When::Targets(_, targets) => targets.iter().map(|&unit| unit.into()).collect(),
            When::Count(_, count) => {
                let mut random = self.seed.child(source as u64).random();
                distinct(&mut random, 0..self.setup.units(failure.scope), *count, None)
            }
            _ => Vec::new(),
        };
        self.sources[source].awaited = false;
        for unit in units {
            let mut random = self.seed.child(source as u64).child(unit).random();
            let (strike, lasts) = self.begin(source, unit, at, &mut random);
            self.agenda.add(at, Entry::Begin { strike, lasts });
        }
    }

    pub fn next_time(&self) -> Time {
        self.agenda.next_time()
    }

    /// The next change up to `now`. Of those at one time, recoveries come first. Call it until
    /// there is none.
    pub fn pop_due(&mut self, now: Time) -> Option<Change> {
        if let Some(strike) = self.just_over.take() {
            return Some(Change::End(strike));
        }
        loop {
            let (at, entry) = self.agenda.pop_due(now)?;
            let (strike, lasts) = match entry {
                Entry::End(strike) => return Some(Change::End(strike)),
                Entry::Begin { strike, lasts } => (strike, lasts),
                Entry::Script { source } => {
                    self.script(source, at);
                    continue;
                }
                Entry::Due { source, unit } => self.renew(source, unit, at),
                Entry::Replay { source, position } => match self.replay(source, position, at) {
                    Some(begun) => begun,
                    None => continue,
                },
            };
            let ends = match strike.kind {
                FailureKind::Corruption => Time::NEVER,
                // A quick replacement must not reveal a crash sooner than `detect` would.
                FailureKind::Crash => at + lasts.max(self.setup.detect),
                _ => at + lasts,
            };
            if ends == at {
                self.just_over = Some(strike);
            } else {
                self.agenda.add_urgent(ends, Entry::End(strike));
            }
            return Some(Change::Begin(strike));
        }
    }

    fn next_draws(&mut self, source: usize, unit: u32) -> Random {
        let clock = &mut self.sources[source].clocks[unit as usize];
        clock.rounds += 1;
        self.seed
            .child((source as u64) << 32 | u64::from(unit) | 1 << 63)
            .child(clock.rounds)
            .random()
    }

    fn renew(&mut self, source: usize, unit: u32, at: Time) -> (Strike, Time) {
        let mut random = self.next_draws(source, unit);
        let failure = &self.setup.config.failures[source];
        let struck = match failure.scope {
            Scope::Chunk => below(&mut random, self.setup.units(Scope::Chunk) as usize) as u64,
            _ => unit.into(),
        };
        let (strike, lasts) = self.begin(source, struck, at, &mut random);
        let ends = if strike.kind == FailureKind::Corruption { at } else { at + lasts };
        self.wind(source, unit, ends, &mut random);
        (strike, lasts)
    }

    fn wind(&mut self, source: usize, unit: u32, since: Time, random: &mut Random) {
        let failure = &self.setup.config.failures[source];
        let When::Every(every) = failure.when else {
            return;
        };
        self.sources[source].clocks[unit as usize].since = since;
        let gap = if failure.scope == Scope::Chunk {
            let mean = every.mean_seconds() / self.setup.units(Scope::Chunk) as f64;
            Time::from_seconds(mean * random.sample::<f64, _>(rand_distr::Exp1))
        } else {
            every.sample(random)
        };
        // At least a tick, so that a run of tiny draws cannot hold the clock still.
        let at = since + gap.max(Time(1));
        if at <= self.setup.horizon {
            self.agenda.add(at, Entry::Due { source, unit });
        }
    }

    fn queue_interval(&mut self, source: usize, position: usize) {
        if let When::Trace(trace) = &self.setup.config.failures[source].when
            && let Some(interval) = trace.intervals.get(position)
        {
            self.agenda.add(interval.start.into(), Entry::Replay { source, position });
        }
    }

    fn replay(&mut self, source: usize, position: usize, at: Time) -> Option<(Strike, Time)> {
        self.queue_interval(source, position + 1);
        let failure = &self.setup.config.failures[source];
        let When::Trace(trace) = &failure.when else {
            return None;
        };
        let interval = trace.intervals[position];
        let unit = self.sources[source].stand_ins[interval.node as usize]?.into();
        let mut random = self.seed.child(source as u64).child(position as u64).random();
        let (strike, drawn) = self.begin(source, unit, at, &mut random);
        let (kind, scope) =
            (interval.kind.unwrap_or(strike.kind), trace.scope_of(&interval, strike.scope));
        let strike = Strike { kind, scope, ..strike };
        Some((strike, interval.end.map_or(drawn, |end| Time::from(end) - at)))
    }

    /// Draws a failure and its length, and schedules the rest of its burst.
    fn begin(&mut self, source: usize, unit: u64, at: Time, random: &mut Random) -> (Strike, Time) {
        let failure = &self.setup.config.failures[source];
        let cause = Cause { source, began: at };
        if let Some(burst) = failure.burst {
            let pool = if burst.same_rack {
                let mates = self.setup.topology.rack_mates(failure.scope, unit as u32);
                mates.start.into()..mates.end.into()
            } else {
                0..self.setup.units(failure.scope)
            };
            for other in distinct(random, pool, burst.size - 1, Some(unit)) {
                let delay = Time::from_seconds(burst.within.as_secs_f64() * random.random::<f64>());
                let (strike, lasts) = draw(failure, other, cause, random);
                self.schedule(at + delay, strike, lasts);
            }
        }
        let (strike, lasts) = draw(failure, unit, cause, random);
        self.drawn.iter_mut().for_each(|drawn| drawn.push(strike));
        (strike, lasts)
    }

    fn schedule(&mut self, at: Time, strike: Strike, lasts: Time) {
        self.drawn.iter_mut().for_each(|drawn| drawn.push(strike));
        self.agenda.add(at, Entry::Begin { strike, lasts });
    }
}

fn draw(failure: &Failure, unit: u64, cause: Cause, random: &mut Random) -> (Strike, Time) {
    let aim = Seed::drawn(random);
    let lasts = failure.lasts.map_or(Time::NEVER, |lasts| lasts.sample(random));
    (Strike { kind: failure.kind, scope: failure.scope, unit, aim, cause }, lasts)
}

/// Random units, none twice. A larger `count` from the same seed extends a smaller one.
fn distinct(
    random: &mut Random,
    pool: std::ops::Range<u64>,
    count: u32,
    except: Option<u64>,
) -> Vec<u64> {
    let mut taken: std::collections::BTreeSet<u64> = except.into_iter().collect();
    let size = (pool.end - pool.start) as usize;
    std::iter::repeat_with(|| pool.start + below(random, size) as u64)
        .filter(|&unit| taken.insert(unit))
        .take(count as usize)
        .collect()
}
