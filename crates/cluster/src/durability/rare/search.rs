//! Rounds of the search, one after another, and what they add up to.

use serde::{Deserialize, Serialize};

use super::blind_spots::{Evidence, left_out};
use super::corrections::Corrections;
use super::cost::{commonest_crash, width};
use super::explorer::Explorer;
use super::guide::Guide;
use super::roles::Roles;
use super::roots::share_out;
use super::tally::{Found, Tally};
use super::trial::Trial;
use crate::base::{Seed, Subsystem};
use crate::config::Failure;
use crate::durability::answer::{Bound, Durability, NO_DURATION, Status};
use crate::durability::footprint::crash_rate;
use crate::durability::magnitude::Magnitude;
use crate::durability::steadiness::{damage_is_brief, failures_are_steady};
use crate::durability::stopwatch::Stopwatch;
use crate::outcome::{Observer, RunError};
use crate::placement::Layout;
use crate::setup::{Setup, estimate};
use crate::sim::Engine;

/// Plain trials are considered once so many of them have lost data.
const PLAIN_LOSSES: f64 = 4.0;
/// What making or copying a trial costs, in steps.
const SETTING_UP: u64 = 10;
/// Where plain trials have fewer events than this, each round has further ones to check it: as
/// many as take a tenth of its steps, and at most `MOST_CHECKS`.
const CHEAP_TRIAL: f64 = 2000.0;
const MOST_CHECKS: u64 = 8;

/// What a [`Search`] has found so far. A later search of the same experiment can go on from it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Findings {
    trials: u64,
    split: Tally,
    /// Each round's trunk is a plain trial. Where loss is common, those alone are the cheaper way.
    plain: Tally,
    plain_only: bool,
    /// The plain trials that were no round's trunk.
    #[serde(default)]
    checks: u64,
    /// The rounds that were not the first of their trunk.
    #[serde(default)]
    sharing: u64,
    /// The rounds that the last trunk has given, if it has more to give.
    #[serde(default)]
    unfinished: usize,
    #[serde(default)]
    corrections: Corrections,
    /// By source: whether it has given a root, and the most of its failures seen close together.
    rooted: Vec<bool>,
    crowds: Vec<u32>,
}

impl Findings {
    /// The simulated trials and branches of trials that went into it.
    pub fn trials(&self) -> u64 {
        self.trials
    }

    /// The rounds that they made up.
    pub fn rounds(&self) -> u64 {
        self.plain.rounds - self.checks + self.sharing
    }

    /// Whether any of them has lost data.
    pub fn has_seen_loss(&self) -> bool {
        self.split.effective_rounds() + self.plain.effective_rounds() > 0.0
    }

    /// Whether the 95% interval is within 10% of the estimate, so that more rounds are not needed.
    pub fn is_precise(&self) -> bool {
        self.interval().is_some_and(|interval| self.tally().is_precise(interval))
    }

    /// Whether plain trials lose data far more often than splitting allows. Only plain trials are
    /// then run and reported, unless further ones show that it was bad luck.
    fn is_contradicted(&self) -> bool {
        self.split.has_figure() && self.plain.contradicts(self.split.interval().1)
    }

    fn is_plain(&self) -> bool {
        self.plain_only || self.is_contradicted()
    }

    fn tally(&self) -> &Tally {
        if self.is_plain() { &self.plain } else { &self.split }
    }

    fn interval(&self) -> Option<(f64, f64)> {
        match self.is_plain() {
            true => Some(self.plain.binomial_interval()),
            false => self.split.has_figure().then(|| self.split.interval()),
        }
    }

    /// A trunk and then its checks, each with its steps.
    fn add_plain(&mut self, trials: &[(Found, u64)]) {
        trials.iter().for_each(|(found, steps)| self.plain.add(found, *steps));
        self.checks += trials.len() as u64 - 1;
        self.trials += trials.len() as u64;
    }

    fn add_split(&mut self, found: &Found, steps: u64, episodes: u64, explorer: &Explorer) {
        self.split.add(found, steps);
        self.trials += episodes;
        self.plain_only = self.plain_is_cheaper();
        self.corrections.clone_from(&explorer.corrections);
        self.rooted.clone_from(&explorer.rooted);
        self.crowds.clone_from(&explorer.crowds);
        let rounds = explorer.roles.rounds_per_trunk;
        self.unfinished = (self.unfinished + 1) % rounds;
        if rounds > 1 && self.unfinished == 0 {
            self.split.end_trunk();
        }
    }

    fn plain_is_cheaper(&self) -> bool {
        let cost = |tally: &Tally| tally.spread() * tally.steps as f64 / tally.rounds as f64;
        let losses = self.plain.effective_rounds();
        losses >= PLAIN_LOSSES
            && (!self.split.has_figure() || cost(&self.plain) <= cost(&self.split))
    }
}

/// The rare-event method on one experiment, run round by round.
///
/// Round r is the same whenever it is run, so a search that is stopped and resumed from its
/// [`Findings`] ends as one that was not.
pub struct Search<'a> {
    setup: &'a Setup,
    findings: Findings,
    /// Made for the first round, as that takes a simulated crash.
    tools: Option<Tools<'a>>,
}

struct Tools<'a> {
    roles: Roles,
    guide: Guide<'a>,
    /// One trial's, which stands for all.
    layout: Layout,
}

impl<'a> Search<'a> {
    pub(crate) fn new(setup: &'a Setup, mut findings: Findings) -> Self {
        findings.rooted.resize(setup.config.failures.len(), false);
        findings.crowds.resize(setup.config.failures.len(), 0);
        Self { setup, findings, tools: None }
    }

    /// What the finished rounds have found.
    pub fn findings(&self) -> &Findings {
        &self.findings
    }

    /// Whether there is no use in further rounds.
    pub fn is_finished(&self) -> bool {
        self.refusal().is_some() || self.findings.is_precise()
    }

    fn refusal(&self) -> Option<&'static str> {
        let config = &self.setup.config;
        let is_harmless = !config.failures.iter().any(Failure::destroys);
        (config.duration.is_none().then_some(NO_DURATION))
            .or(is_harmless.then_some("no failure in the scenario destroys data"))
    }

    /// Runs one more round, or on a large cluster the few that share a plain trial. The observer is
    /// told `share_done` now and then, and may end a round, which then leaves no trace.
    pub fn round(&mut self, share_done: f64, observer: &mut dyn Observer) -> Result<(), RunError> {
        if self.refusal().is_some() {
            return Ok(());
        }
        self.tools(observer)?.guide.tidy();
        let Self { setup, findings, tools: Some(Tools { roles, guide, .. }) } = self else {
            unreachable!("the tools have just been made")
        };
        let (splits, done) = (!findings.is_plain(), findings.unfinished);
        let number = findings.plain.rounds - findings.checks - u64::from(done > 0);
        let seed = Seed::of_trial(setup.config.seed, number).of(Subsystem::RareEvent);
        let (random, mut trunk) = (&mut seed.child(0).random(), Trial::new(setup, seed));
        let mut explorer = Explorer {
            setup,
            roles,
            guide,
            observer,
            share_done,
            width: width(setup),
            steps: 0,
            episodes: 0,
            corrections: findings.corrections.clone(),
            rooted: findings.rooted.clone(),
            crowds: findings.crowds.clone(),
        };
        let mut roots = Vec::new();
        if splits {
            explorer.take_roots(&mut trunk, (0, 1.0), &mut roots, random)?;
        }
        let mut plain = vec![(finish(&mut explorer, &mut trunk)?, trunk.steps + SETTING_UP)];
        if !splits {
            findings.add_plain(&plain);
            return Ok(());
        }
        let shares = share_out(roots, roles.rounds_per_trunk, random);
        for (place, roots) in shares.into_iter().enumerate().skip(done) {
            // The trunk's steps count for its first round.
            explorer.steps *= u64::from(place == 0);
            let seed = seed.child(0).child(place as u64);
            let split = explorer.explore(roots, &mut seed.random())?;
            let episodes = std::mem::take(&mut explorer.episodes);
            let steps = explorer.steps + SETTING_UP * episodes;
            if place == 0 {
                let is_cheap = estimate::events(setup) < CHEAP_TRIAL;
                let checks = if is_cheap { (steps / 10 / plain[0].1).min(MOST_CHECKS) } else { 0 };
                for check in 0..checks {
                    let mut trial = Trial::new(setup, seed.child(check));
                    plain.push((finish(&mut explorer, &mut trial)?, trial.steps + SETTING_UP));
                }
                findings.add_plain(&plain);
            }
            findings.sharing += u64::from(place > 0);
            findings.add_split(&split, steps, episodes, &explorer);
            if findings.is_plain() {
                findings.unfinished = 0;
                break;
            }
        }
        Ok(())
    }

    fn tools(&mut self, observer: &mut dyn Observer) -> Result<&mut Tools<'a>, RunError> {
        let setup = self.setup;
        let tools = match self.tools.take() {
            Some(tools) => tools,
            None => {
                let repair = typical_repair(setup, observer)?;
                let layout = Engine::new(setup, Seed::of_trial(setup.config.seed, 0), false)
                    .layout()
                    .clone();
                let roles = Roles::new(setup, &layout, repair);
                let guide = Guide::new(setup, &roles, repair);
                Tools { roles, guide, layout }
            }
        };
        Ok(self.tools.insert(tools))
    }

    /// The figure that the rounds so far give.
    pub fn conclude(&mut self) -> Result<Durability, RunError> {
        if let Some(why) = self.refusal() {
            return Ok(Durability::without_figure(Status::NotApplicable, why));
        }
        let (setup, findings) = (self.setup, self.findings.clone());
        let (trials, tally) = (findings.trials, findings.tally());
        let Some((low, high)) = findings.interval() else {
            let why = "too few independent rounds reached a loss; more time may give a figure";
            // By Markov's inequality, one estimate in 40 at most is over 40 times the truth.
            let least = findings.split.mean().max(findings.plain.mean()).min(1.0) / 40.0;
            return Ok(Durability {
                trials,
                at_least: (least > 0.0).then(|| Magnitude::of(least)),
                ..Durability::without_figure(Status::TooLittleSeen, why)
            });
        };
        let (estimate, mut caveats) = (tally.mean(), Vec::new());
        let Tools { roles, guide, layout } = self.tools(&mut ())?;
        let is_steady = failures_are_steady(setup)
            && damage_is_brief(setup, guide.odds.repair, crash_rate(setup))
            && tally.looks_steady();
        if !findings.is_plain() {
            let (rooted, crowds) = (&findings.rooted[..], &findings.crowds[..]);
            let evidence =
                Evidence { estimate, trunks: tally.rounds - findings.sharing, rooted, crowds };
            caveats = left_out(setup, roles, layout, guide, &evidence);
        }
        let mut bound = (!caveats.is_empty()).then_some(Bound::Lower);
        if findings.is_contradicted() {
            caveats.push(
                "comes from plain trials, which lost data far more often than splitting allowed"
                    .into(),
            );
            bound = (tally.effective_rounds() < PLAIN_LOSSES).then_some(Bound::Unknown);
        }
        let chance = |value: f64| Magnitude::of(value.min(1.0));
        let seconds = setup.horizon.seconds();
        Ok(Durability {
            status: match findings.is_precise() {
                true if bound.is_none() => Status::Converged,
                true => Status::Incomplete,
                false => Status::BudgetSpent,
            },
            loss: Some(chance(estimate)),
            bound,
            interval: Some((chance(low), chance(high))),
            at_least: None,
            mean_time_to_loss: (is_steady && high < 1.0 - 1e-9)
                .then(|| Magnitude { ln: libm::log(seconds) - libm::log(-libm::log1p(-estimate)) }),
            repair_time: None,
            shares: tally.shares(),
            bytes_lost_per_year: tally
                .stripes()
                .map(|it| Magnitude::of(it).stripes_as_yearly_bytes(setup)),
            trials,
            caveats,
        })
    }
}

/// Runs a trunk to its end, as a plain trial.
fn finish(explorer: &mut Explorer, trunk: &mut Trial) -> Result<Found, RunError> {
    let blamed = |trunk: &Trial, over| {
        trunk.engine.losses(over).next().map(|loss| (loss.cause.source, trunk.engine.now))
    };
    let mut first = blamed(trunk, false);
    while !trunk.is_out_of_danger(explorer.roles)
        && let Some(next) = trunk.engine.next_time()?
    {
        explorer.step(trunk, next, None)?;
        first = first.or_else(|| blamed(trunk, false));
    }
    let mut found = Found::nothing(explorer.setup);
    if let Some((source, at)) = first.or_else(|| blamed(trunk, true)) {
        let stripes = trunk.engine.losses(true).map(|loss| loss.stripes.end - loss.stripes.start);
        found.add(source, 1.0, stripes.sum::<u64>() as f64, at);
    }
    Ok(found)
}

/// The seconds for which the commonest kind of crash leaves a stripe short.
fn typical_repair(setup: &Setup, observer: &mut dyn Observer) -> Result<f64, RunError> {
    let timing = Stopwatch::new(setup, observer).lone(&commonest_crash(setup))?;
    // A group is short until its stream has reached the last stripe.
    let streams = setup.is_grouped();
    let seconds = timing.map(|it| if streams { (it.mean * it.longest).sqrt() } else { it.mean });
    Ok(seconds.unwrap_or(f64::INFINITY).min(setup.horizon.seconds()).max(1e-9))
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::time::Duration;

    use lrcsim_codec::Code;

    use super::*;
    use crate::base::Time;
    use crate::*;

    #[test]
    fn an_estimate_that_plain_trials_contradict_is_not_given() {
        // The only copy is lost with a chance of 1 - exp(-0.1).
        let cluster = Cluster::new(1, 1, Bandwidth::megabytes_per_second(1.0));
        let mut config = Config::new(cluster, Data::new(Amount::Stripes(1), ByteSize(1)));
        let every = When::Every(Distribution::Exponential(Duration::from_secs(10)));
        let crashes =
            Failure::new(FailureKind::Crash, every).lasting(Distribution::Constant(Duration::ZERO));
        (config.duration, config.failures) = (Some(Duration::from_secs(1)), vec![crashes]);
        let code = Arc::new(Code::from_spec("replication:copies=1").unwrap());
        let setup = Setup::new(config, code).unwrap();

        // Splitting has converged on 1e-5, while two plain trials in 200 lost data.
        let mut findings = Findings::default();
        for round in 0..200 {
            let [mut split, mut plain] = [(); 2].map(|()| Found::nothing(&setup));
            split.add(0, 1e-5, 1.0, Time::ZERO);
            plain.add(0, f64::from(round < 2), 1.0, Time::ZERO);
            findings.split.add(&split, 1);
            findings.plain.add(&plain, 1);
        }
        let mut search = Search::new(&setup, findings);
        let found = search.conclude().unwrap();
        assert!(found.loss.unwrap().value() > 1e-3 && found.bound == Some(Bound::Unknown));
        while !search.is_finished() {
            search.round(0.0, &mut ()).unwrap();
        }
        let found = search.conclude().unwrap();
        assert!((found.loss.unwrap().value() / 0.0952 - 1.0).abs() < 0.2, "{found:?}");
        assert_eq!(found.bound, None);
    }
}
