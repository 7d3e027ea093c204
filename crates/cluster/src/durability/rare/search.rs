//! Rounds of the search, one after another, and what they add up to.

use serde::{Deserialize, Serialize};

use super::blind_spots::{Evidence, left_out};
use super::cost::{commonest_crash, width};
use super::explorer::Explorer;
use super::guide::Guide;
use super::roles::Roles;
use super::tally::{Found, Tally};
use super::trial::Trial;
use crate::base::{Seed, Subsystem};
use crate::config::Failure;
use crate::durability::answer::{Bound, Durability, NO_DURATION, Status};
use crate::durability::magnitude::Magnitude;
use crate::durability::stopwatch::Stopwatch;
use crate::outcome::{Observer, RunError};
use crate::setup::Setup;
use crate::sim::Engine;

/// Plain trials are considered once so many of them have lost data.
const PLAIN_LOSSES: f64 = 4.0;
/// What making or copying a trial costs, in steps.
const SETTING_UP: u64 = 10;

/// What a [`Search`] has found so far. A later search of the same experiment can go on from it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Findings {
    trials: u64,
    split: Tally,
    /// Each round's trunk is a plain trial. Where loss is common, those alone are the cheaper way.
    plain: Tally,
    plain_only: bool,
    /// By source: whether it has given a root, and the most of its failures seen close together.
    rooted: Vec<bool>,
    crowds: Vec<u32>,
}

impl Findings {
    /// The simulated trials and branches of trials that went into it.
    pub fn trials(&self) -> u64 {
        self.trials
    }

    /// The independent rounds that they made up.
    pub fn rounds(&self) -> u64 {
        self.plain.rounds
    }

    /// Whether any of them has lost data.
    pub fn has_seen_loss(&self) -> bool {
        self.split.effective_rounds() + self.plain.effective_rounds() > 0.0
    }

    /// Whether the 95% interval is within 10% of the estimate, so that more rounds are not needed.
    pub fn is_precise(&self) -> bool {
        self.interval().is_some_and(|interval| self.tally().is_precise(interval))
    }

    fn tally(&self) -> &Tally {
        if self.plain_only { &self.plain } else { &self.split }
    }

    fn interval(&self) -> Option<(f64, f64)> {
        match self.plain_only {
            true => Some(self.plain.binomial_interval()),
            false => self.split.has_figure().then(|| self.split.interval()),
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
    tools: Option<(Roles, Guide<'a>)>,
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

    /// Runs one more round. The observer is told `share_done` now and then, and may end the round,
    /// which then leaves no trace.
    pub fn round(&mut self, share_done: f64, observer: &mut dyn Observer) -> Result<(), RunError> {
        if self.refusal().is_some() {
            return Ok(());
        }
        let (setup, mut findings) = (self.setup, self.findings.clone());
        let (roles, guide) = self.tools(observer)?;
        guide.tidy();
        let seed =
            Seed::of_trial(setup.config.seed, findings.plain.rounds).of(Subsystem::RareEvent);
        let (random, mut trunk) = (&mut seed.child(0).random(), Trial::new(setup, seed));
        let (rooted, crowds) = (&mut findings.rooted, &mut findings.crowds);
        let (width, steps, episodes) = (width(setup), 0, 0);
        let mut explorer = Explorer {
            setup,
            roles,
            guide,
            observer,
            share_done,
            width,
            steps,
            episodes,
            rooted,
            crowds,
        };
        let mut branches = Vec::new();
        if !findings.plain_only {
            explorer.take_roots(&mut trunk, (0, 1.0), &mut branches, random)?;
        }
        let plain = finish(&mut explorer, &mut trunk)?;
        let split = explorer.explore(branches, random)?;
        let Explorer { steps, episodes, .. } = explorer;
        findings.plain.add(&plain, trunk.steps + SETTING_UP);
        if !findings.plain_only {
            findings.split.add(&split, steps + SETTING_UP * episodes);
            findings.plain_only = findings.plain_is_cheaper();
        }
        findings.trials += 1 + episodes;
        self.findings = findings;
        Ok(())
    }

    fn tools(&mut self, observer: &mut dyn Observer) -> Result<&mut (Roles, Guide<'a>), RunError> {
        let setup = self.setup;
        let tools = match self.tools.take() {
            Some(tools) => tools,
            None => {
                let repair = typical_repair(setup, observer)?;
                let roles = Roles::new(setup, sample(setup).layout(), repair);
                let guide = Guide::new(setup, &roles, repair);
                (roles, guide)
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
            return Ok(Durability {
                trials,
                ..Durability::without_figure(Status::TooLittleSeen, why)
            });
        };
        let (estimate, mut caveats) = (tally.mean(), Vec::new());
        if !findings.plain_only {
            let (roles, guide) = self.tools(&mut ())?;
            let (rooted, crowds) = (&findings.rooted[..], &findings.crowds[..]);
            let evidence = Evidence { estimate, rounds: tally.rounds, rooted, crowds };
            caveats = left_out(setup, roles, sample(setup).layout(), guide, &evidence);
        }
        let chance = |value: f64| Magnitude::of(value.min(1.0));
        let seconds = setup.horizon.seconds();
        Ok(Durability {
            status: match findings.is_precise() {
                true if caveats.is_empty() => Status::Converged,
                true => Status::Incomplete,
                false => Status::BudgetSpent,
            },
            loss: Some(chance(estimate)),
            bound: (!caveats.is_empty()).then_some(Bound::Lower),
            interval: Some((chance(low), chance(high))),
            mean_time_to_loss: (high < 1.0 - 1e-9)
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

fn sample(setup: &Setup) -> Engine<'_> {
    Engine::new(setup, Seed::of_trial(setup.config.seed, 0), false)
}

/// Runs a trunk to its end, as a plain trial.
fn finish(explorer: &mut Explorer, trunk: &mut Trial) -> Result<Found, RunError> {
    let blamed =
        |trunk: &Trial, over| trunk.engine.losses(over).next().map(|loss| loss.cause.source);
    let mut first = blamed(trunk, false);
    while !trunk.is_out_of_danger(explorer.roles)
        && let Some(next) = trunk.engine.next_time()?
    {
        explorer.step(trunk, next, None)?;
        first = first.or_else(|| blamed(trunk, false));
    }
    let mut found = Found::nothing(explorer.setup);
    if let Some(source) = first.or_else(|| blamed(trunk, true)) {
        let stripes = trunk.engine.losses(true).map(|loss| loss.stripes.end - loss.stripes.start);
        found.add(source, 1.0, stripes.sum::<u64>() as f64);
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
