//! A rough idea of how near to loss a stripe is. It steers the search and biases nothing.

use lrcsim_codec::ChunkSet;
use rustc_hash::FxHashMap;

use super::odds::{Level, Odds, scripted_crash};
use super::roles::Roles;
use crate::durability::footprint::frequency;
use crate::durability::homes::Shortage;
use crate::setup::Setup;

const MOST_FATAL_SETS: usize = 2000;
const MOST_REMEMBERED: usize = 1 << 16;
/// The trust in the list of fatal sets; the rest goes to the failure profile.
const LISTED: f64 = 0.95;

/// Which of one stripe's chunks are gone or held up.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct StripeState {
    pub gone: ChunkSet,
    pub latent: usize,
    pub hindered: usize,
    /// Failure domains that are down anywhere, if spare ones are scarce.
    pub down: usize,
    pub whole_group: bool,
}

impl StripeState {
    pub fn level(&self) -> Level {
        let &Self { latent, hindered, whole_group, .. } = self;
        Level { gone: self.gone.len(), latent, hindered, whole_group, before_script: false }
    }
}

/// The guide's guesses for one state of a stripe.
pub(super) struct Outlook {
    pub level: Level,
    /// The chance of loss, just after the failure that led here.
    pub nearness: f64,
    /// By source, the same per second through its next failure.
    pub rates: Vec<f64>,
    /// The same, if a scripted crash follows in time. Empty if the scenario has none.
    pub rates_before_script: Vec<f64>,
    /// The fewest further chunks that lose data, and in how many ways.
    pub fewest: usize,
    pub ways: f64,
    /// If running out of spare domains is the likeliest way: those that are down, those that
    /// must follow, and the seconds for which one stays down.
    pub shortage: Option<(usize, usize, f64)>,
}

/// Fatal sets that lack `more` chunks and have `had`.
struct Way {
    more: usize,
    had: usize,
    sets: f64,
}

pub(super) struct Guide<'a> {
    setup: &'a Setup,
    pub odds: Odds,
    shortage: Option<Shortage>,
    /// The smallest, in order of size. Empty if any set of a size is as likely fatal as another.
    pub fatal_sets: Vec<ChunkSet>,
    ln_factorials: Vec<f64>,
    numbers: FxHashMap<StripeState, usize>,
    outlooks: Vec<Outlook>,
}

impl<'a> Guide<'a> {
    pub fn new(setup: &'a Setup, roles: &Roles, repair: f64) -> Self {
        let code = &setup.code;
        let is_mds = setup.distance == code.n() - code.k() + 1;
        let mut fatal_sets =
            if is_mds { Vec::new() } else { code.small_fatal_sets(MOST_FATAL_SETS) };
        // A part of the smallest sets would draw the search away from the others.
        if fatal_sets.len() == MOST_FATAL_SETS
            && fatal_sets[0].len() == fatal_sets[MOST_FATAL_SETS - 1].len()
        {
            fatal_sets.clear();
        }
        Self {
            setup,
            odds: Odds::new(setup, roles, repair),
            shortage: roles.shortage,
            fatal_sets,
            ln_factorials: (0..=2 * code.n()).map(|n| libm::lgamma(n as f64 + 1.0)).collect(),
            numbers: FxHashMap::default(),
            outlooks: Vec::new(),
        }
    }

    /// Frees memory if there is much to free, after which no earlier number holds.
    pub fn tidy(&mut self) {
        if self.outlooks.len() > MOST_REMEMBERED {
            self.numbers.clear();
            self.outlooks.clear();
        }
    }

    /// The number under which the state's outlook is kept.
    pub fn number(&mut self, state: &StripeState) -> usize {
        if let Some(&number) = self.numbers.get(state) {
            return number;
        }
        let ways = self.ways_to_loss(&state.gone);
        let outlook = self.work_out(state.level(), state.down, &ways);
        self.outlooks.push(outlook);
        self.numbers.insert(state.clone(), self.outlooks.len() - 1);
        self.outlooks.len() - 1
    }

    pub fn outlook(&self, number: usize) -> &Outlook {
        &self.outlooks[number]
    }

    pub fn nearness(&mut self, state: &StripeState) -> f64 {
        let number = self.number(state);
        self.outlooks[number].nearness
    }

    /// The nearness of a level, over all patterns of gone chunks.
    pub fn mean_nearness(&mut self, level: Level) -> f64 {
        let mut ways = Vec::new();
        self.add_average_ways(level.gone, 1.0, &mut ways);
        let chances =
            ways.iter().map(|way| self.share(level, way) * self.odds.chance(level, way.more));
        chances.sum::<f64>().min(1.0)
    }

    fn choose(&self, n: usize, k: usize) -> f64 {
        let ln = &self.ln_factorials;
        if k > n { 0.0 } else { libm::exp(ln[n] - ln[k] - ln[n - k]) }
    }

    /// The chance that `way.more` further chunks complete one of these sets. Only the repair of a
    /// chunk in a set undoes that set, so one with fewer of the gone chunks has longer.
    fn share(&self, level: Level, way: &Way) -> f64 {
        let orders = |gone: usize| self.choose(gone.max(1) + way.more - 1, way.more);
        way.sets / self.choose(self.setup.code.n() - level.gone, way.more) * orders(level.gone)
            / orders(way.had)
    }

    fn work_out(&mut self, level: Level, down: usize, ways: &[Way]) -> Outlook {
        let setup = self.setup;
        let fewest = ways.first().map_or(0, |way| way.more);
        let sources = setup.config.failures.len();
        let is_scripted = setup.config.failures.iter().any(|it| scripted_crash(it).is_some());
        let mut outlook = Outlook {
            level,
            nearness: 0.0,
            rates: vec![0.0; sources],
            rates_before_script: vec![0.0; if is_scripted { sources } else { 0 }],
            fewest,
            shortage: None,
            ways: ways.iter().filter(|way| way.more == fewest).map(|way| way.sets).sum(),
        };
        for way in ways {
            let share = self.share(level, way);
            outlook.nearness += share * self.odds.chance(level, way.more);
            for (source, rate) in outlook.rates.iter_mut().enumerate() {
                *rate += share * self.odds.rate(source, level, way.more);
            }
            for (source, rate) in outlook.rates_before_script.iter_mut().enumerate() {
                *rate += share
                    * self.odds.rate(source, Level { before_script: true, ..level }, way.more);
            }
        }
        if let Some(shortage) = self.shortage {
            let down = down.max(shortage.homes.holding(level.gone - level.latent));
            let length = shortage.down / shortage.crash_rate;
            let course = (down.max(1), shortage.fatal.saturating_sub(down), length);
            outlook.shortage = Some(course).filter(|_| shortage.nearness(down) > outlook.nearness);
            outlook.nearness += shortage.nearness(down);
            for (failure, rate) in setup.config.failures.iter().zip(&mut outlook.rates) {
                let strikes = frequency(setup, failure)
                    .filter(|_| shortage.homes.are_taken_by(setup, failure));
                *rate += strikes.unwrap_or(0.0) * shortage.nearness(down + 1);
            }
        }
        outlook.nearness = outlook.nearness.min(1.0);
        for (source, rate) in outlook.rates.iter_mut().enumerate() {
            *rate += self.odds.harmless_rate(source, level) * outlook.nearness;
        }
        outlook
    }

    /// Nearest first. The listed sets see the pattern; the failure profile covers, on average,
    /// those that the list misses.
    fn ways_to_loss(&self, gone: &ChunkSet) -> Vec<Way> {
        let listed = if self.fatal_sets.is_empty() { 0.0 } else { LISTED };
        let mut ways = Vec::new();
        for alike in self.fatal_sets.chunk_by(|a, b| a.len() == b.len()) {
            let (size, mut by_had) = (alike[0].len(), vec![0.0; gone.len() + 1]);
            alike.iter().for_each(|set| by_had[set.common(gone)] += listed);
            let found = by_had.into_iter().enumerate().filter(|&(_, sets)| sets > 0.0);
            ways.extend(found.map(|(had, sets)| Way { more: size - had, had, sets }));
        }
        self.add_average_ways(gone.len(), 1.0 - listed, &mut ways);
        ways.sort_by_key(|way| way.more);
        let nearest = ways.first().map_or(0, |way| way.more);
        ways.retain(|way| way.more <= nearest + 3);
        ways
    }

    fn add_average_ways(&self, gone: usize, trust: f64, ways: &mut Vec<Way>) {
        let code = &self.setup.code;
        let (first, surely) = (gone.max(self.setup.distance), code.n() - code.k() + 1);
        for size in (first..surely).take(3).chain([surely.max(gone)]) {
            let sets =
                code.failure_profile()[size].value() * self.choose(code.n() - gone, size - gone);
            if sets > 0.0 && sets.is_finite() {
                ways.push(Way { more: size - gone, had: gone, sets: trust * sets });
            }
        }
    }
}
