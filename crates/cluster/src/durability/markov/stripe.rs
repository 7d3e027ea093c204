//! One stripe as a chain over how many of its chunks are gone, and in what way.

use std::collections::BTreeMap;

use super::chain::{Chain, Moves};
use crate::durability::footprint::among_the_live;

/// A source of crashes, as one stripe meets it.
#[derive(Clone)]
pub(super) struct CrashSource {
    /// Failures per second in the whole cluster; for a scripted one, the second at which it comes.
    pub timing: f64,
    /// Entry k is the chance that one of them covers k of the stripe's chunks.
    pub coverage: Vec<f64>,
    /// Its entry in [`Stripe::repair_seconds`].
    pub slowness: usize,
}

impl CrashSource {
    /// The most chunks that it can take at once.
    pub fn hardest(&self) -> usize {
        self.coverage.iter().rposition(|&chance| chance > 0.0).unwrap_or(0)
    }
}

#[derive(Clone)]
pub(super) struct Stripe {
    /// Entry f is the share of the ways to lose f chunks that lose data; it ends in 1.
    pub fatal: Vec<f64>,
    pub recurring: Vec<CrashSource>,
    pub scripted: Vec<CrashSource>,
    /// Ascending. Until a stripe is whole, its repairs take the longest that a crash has brought.
    pub repair_seconds: Vec<f64>,
    /// Whether chunks whose repairs begin together are back together.
    pub in_step: bool,
    pub lazy: usize,
    /// Per chunk and second.
    pub corruption_rate: f64,
    /// The rate per second at which the scrub finds a corrupt chunk.
    pub scrub_rate: f64,
    /// The helpers that a repair reads, and so checks.
    pub helpers: usize,
    /// Further corruptions are left out.
    pub most_latent: usize,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    /// Missing chunks that are rebuilt one by one, and those that come back together.
    single: usize,
    batch: usize,
    /// Corrupt chunks that nobody knows of.
    latent: usize,
    /// Whether enough were missing for `lazy`.
    repairing: bool,
    slowness: usize,
}

impl State {
    fn gone(self) -> usize {
        self.single + self.batch + self.latent
    }
}

/// Where a state leads, with a rate or a chance. `None` is loss.
type Exits = Vec<(Option<State>, f64)>;

impl Stripe {
    /// `None` if it would have more states than this.
    pub fn chain(&self, most_states: usize) -> Option<Chain> {
        let mut states = vec![State::default()];
        let mut numbers = BTreeMap::from([(State::default(), 0)]);
        let mut tables: Vec<Vec<Exits>> = vec![Vec::new(); 1 + self.scripted.len()];
        while let Some(&state) = states.get(tables[0].len()) {
            let scripted = self.scripted.iter().map(|crash| self.struck(state, crash, 1.0));
            for (table, mut exits) in
                tables.iter_mut().zip([self.exits(state)].into_iter().chain(scripted))
            {
                exits.retain(|&(_, rate)| rate > 0.0);
                for next in exits.iter().filter_map(|exit| exit.0) {
                    numbers.entry(next).or_insert_with(|| {
                        states.push(next);
                        states.len() - 1
                    });
                }
                table.push(exits);
            }
            if states.len() > most_states {
                return None;
            }
        }
        let lost = states.len();
        let numbered = |table: Vec<Exits>, from_loss: Vec<(usize, f64)>| -> Moves {
            let number =
                |(next, rate): (Option<State>, f64)| (next.map_or(lost, |it| numbers[&it]), rate);
            table
                .into_iter()
                .map(|exits| exits.into_iter().map(number).collect())
                .chain([from_loss])
                .collect()
        };
        let mut tables = tables.into_iter();
        let rates = numbered(tables.next()?, Vec::new());
        let jumps = self.scripted.iter().zip(tables);
        let jumps = jumps.map(|(crash, table)| (crash.timing, numbered(table, vec![(lost, 1.0)])));
        let is_prompt = self.lazy == 1 && self.corruption_rate == 0.0;
        let slowest = self.repair_seconds.last().filter(|_| is_prompt);
        Some(Chain {
            rates,
            jumps: jumps.collect(),
            settled: slowest.map_or(f64::INFINITY, |it| 5.0 * it),
        })
    }

    fn exits(&self, state: State) -> Exits {
        let (n, mut exits) = (self.fatal.len() - 1, Exits::new());
        for crash in &self.recurring {
            let changes = self.struck(state, crash, crash.timing).into_iter();
            exits.extend(changes.filter(|&(next, _)| next != Some(state)));
        }
        if state.latent < self.most_latent {
            let rate = (n - state.gone()) as f64 * self.corruption_rate;
            self.lose(state, State { latent: state.latent + 1, ..state }, rate, &mut exits);
        }
        let found = |state: State| self.notice(State { latent: state.latent - 1, ..state }, 1, 0);
        if state.latent > 0 {
            exits.push((Some(found(state)), state.latent as f64 * self.scrub_rate));
        }
        if state.repairing {
            let rate = 1.0 / self.repair_seconds[state.slowness];
            let one_back = State { single: state.single.saturating_sub(1), ..state };
            let batch_back = State { batch: 0, ..state };
            for (after, count) in [(one_back, state.single), (batch_back, state.batch.min(1))] {
                let readable = (n - state.single - state.batch) as f64;
                let finds = ((state.latent * self.helpers) as f64 / readable).min(1.0);
                let is_whole = after.single + after.batch == 0;
                let eased = if is_whole {
                    State { latent: after.latent, ..State::default() }
                } else {
                    after
                };
                exits.push((Some(eased), count as f64 * rate * (1.0 - finds)));
                if finds > 0.0 {
                    exits.push((Some(found(after)), count as f64 * rate * finds));
                }
            }
        }
        exits
    }

    fn struck(&self, state: State, crash: &CrashSource, rate: f64) -> Exits {
        let mut exits = Exits::new();
        for (hit, chance) in among_the_live(&crash.coverage, state.gone()).into_iter().enumerate() {
            let next = if hit == 0 { state } else { self.notice(state, hit, crash.slowness) };
            self.lose(state, next, rate * chance, &mut exits);
        }
        // A crash also brings to light a corrupt chunk on its unit.
        if state.latent > 0
            && let Some((Some(spared), rest)) = exits.first_mut()
            && *spared == state
        {
            let covered: f64 =
                crash.coverage.iter().enumerate().map(|(k, chance)| k as f64 * chance).sum();
            let found =
                (rate * covered * state.latent as f64 / (self.fatal.len() - 1) as f64).min(*rest);
            *rest -= found;
            let next = self.notice(State { latent: state.latent - 1, ..state }, 1, crash.slowness);
            exits.push((Some(next), found));
        }
        exits
    }

    /// So many more chunks are known to be missing.
    fn notice(&self, state: State, count: usize, slowness: usize) -> State {
        let mut next =
            State { single: state.single + count, slowness: state.slowness.max(slowness), ..state };
        next.repairing |= next.single >= self.lazy;
        let begun = if state.repairing { count } else { next.single };
        if next.repairing && self.in_step && begun > 1 && next.batch == 0 {
            (next.single, next.batch) = (next.single - begun, begun);
        }
        next
    }

    /// Splits a move to a state with more chunks gone into loss and survival.
    fn lose(&self, state: State, next: State, rate: f64, exits: &mut Exits) {
        let (before, after) = (self.fatal[state.gone()], self.fatal[next.gone()]);
        exits.push((Some(next), rate * (1.0 - after) / (1.0 - before)));
        exits.push((None, rate * (after - before) / (1.0 - before)));
    }
}
