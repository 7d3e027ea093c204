//! A weighted sample of the failures that could begin a loss in one plain trial.

use super::aim::unaimed;
use super::cost;
use super::explorer::{Branch, Explorer, Lineage};
use super::pick::{blend, pick_evenly, pick_one};
use super::roles::Timing;
use super::root_times::RootTimes;
use super::trial::Trial;
use crate::base::{Random, Seed, Time, below, deal};
use crate::config::FailureKind;
use crate::failures::Strike;
use crate::failures::forcing::{Forced, lifetime};
use crate::outcome::RunError;

/// A *prelude* is the death of a rack before the roots. Beyond so many, they come by chance.
pub(super) const MOST_PRELUDES: u32 = 2;

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Forced,
    /// A failure that comes by itself.
    Given,
    /// Begins another trunk.
    Prelude,
}

struct Root {
    at: Time,
    source: usize,
    purpose: Purpose,
    weight: f64,
}

impl<'a> Explorer<'a, '_> {
    /// Runs a trunk until it is over or has lost data, and copies it at each root. Every source
    /// gets as many, so that one too rare to show up in plain trials is not overlooked. A trunk
    /// that has `preludes` forced ones ends at the next, which is another trunk's to examine.
    pub(super) fn take_roots(
        &mut self,
        trunk: &mut Trial<'a>,
        (preludes, trunk_weight): (u32, f64),
        branches: &mut Vec<Branch<'a>>,
        random: &mut Random,
    ) -> Result<(), RunError> {
        for Root { at, source, purpose, weight } in self.choose_roots(trunk, preludes, random) {
            self.advance(trunk, at)?;
            if trunk.has_lost_data() || (trunk.preludes > 0 && preludes < MOST_PRELUDES) {
                break;
            }
            let (mut trial, mut weight) = (trunk.clone(), trunk_weight * weight);
            if purpose == Purpose::Given {
                self.step(&mut trial, at, Some(source))?;
                trial.engine.diverge(Seed::drawn(random));
            } else {
                trial.arrive(at)?;
                let aimed = match purpose {
                    Purpose::Prelude => self.aim_prelude(&trial, source, random),
                    _ => self.aim(&trial, source, true, random),
                };
                let Some((forced, likelihood)) = aimed else { continue };
                weight *= likelihood;
                if purpose == Purpose::Prelude {
                    trial.force_prelude(&forced, self.roles, random);
                    self.step(&mut trial, at, None)?;
                    self.take_roots(&mut trial, (preludes + 1, weight), branches, random)?;
                    continue;
                }
                trial.force(&forced, true, self.roles, random);
                if self.setup.config.failures[source].kind == FailureKind::Corruption {
                    self.step(&mut trial, at, Some(source))?;
                }
            }
            self.rooted[source] = true;
            if !trial.suspects.is_empty() {
                branches.push(Branch { trial, weight, lineage: Lineage::root(source, preludes) });
            }
        }
        Ok(())
    }

    /// In order of time.
    fn choose_roots(&mut self, trunk: &Trial, preludes: u32, random: &mut Random) -> Vec<Root> {
        let (failures, roles) = (&self.setup.config.failures, &self.roles.by_source);
        let is_given =
            |source: usize| roles[source].forced.is_none() && failures[source].destroys();
        let is_known = |source: usize| is_given(source) || lifetime(&failures[source]).is_none();
        let coming = match (0..failures.len()).any(is_known) {
            true => trunk.engine.timeline.clone().preview(is_known),
            false => Vec::new(),
        };
        let sources: Vec<usize> =
            (0..failures.len()).filter(|&at| roles[at].forced.is_some() || is_given(at)).collect();
        let (even, rounds) =
            ((self.width >> preludes.min(1)).div_ceil(sources.len()), self.roles.rounds_per_trunk);

        let start = trunk.engine.now;
        let mut anchors: Vec<Time> = (preludes > 0).then_some(start).into_iter().collect();
        anchors.extend(coming.iter().map(|&(at, _)| at));
        anchors.dedup();
        let root_times = RootTimes::new(start, self.setup.horizon, anchors, self.guide.odds.repair);
        let mut roots = Vec::new();
        for source in sources {
            let count = rounds * cost::roots(self.setup, &failures[source], even, rounds > 1);
            let (purpose, times) = match roles[source].forced {
                Some(Timing::Random(lifetime)) => {
                    (Purpose::Forced, root_times.sample(lifetime, count, random))
                }
                Some(Timing::Scripted(at)) if trunk.engine.timeline.awaits_script(source) => {
                    (Purpose::Forced, vec![(at, 1.0 / count as f64); count])
                }
                Some(Timing::Scripted(_)) => continue,
                None => (Purpose::Given, self.sample_onsets(&coming, source, count, random)),
            };
            roots.extend(times.into_iter().map(|(at, weight)| Root {
                at,
                source,
                purpose,
                weight,
            }));
        }

        let eligible =
            roles.iter().map(|role| f64::from(role.is_prelude && preludes < MOST_PRELUDES));
        if let Some(source) = pick_one(eligible.clone(), random)
            && let Some(lifetime) = lifetime(&failures[source])
        {
            let sources: f64 = eligible.sum();
            let times = root_times.sample(lifetime, 1, random).into_iter();
            let purpose = Purpose::Prelude;
            roots.extend(times.map(|(at, weight)| Root {
                at,
                source,
                purpose,
                weight: weight * sources,
            }));
        }
        roots.sort_by_key(|root| root.at);
        roots
    }

    /// Times at which a source destroys something by itself, with their weights. Those that others
    /// follow closely are favoured.
    fn sample_onsets(
        &mut self,
        coming: &[(Time, Strike)],
        source: usize,
        count: usize,
        random: &mut Random,
    ) -> Vec<(Time, f64)> {
        let destroys =
            |strike: &Strike| matches!(strike.kind, FailureKind::Crash | FailureKind::Corruption);
        let own =
            coming.iter().filter(|(_, strike)| strike.cause.source == source && destroys(strike));
        let times: Vec<Time> = own.map(|&(at, _)| at).collect();
        let (mut onsets, mut crowds) = (Vec::new(), Vec::new());
        let window = Time::from_seconds(2.0 * self.guide.odds.repair);
        for (place, &at) in times.iter().enumerate() {
            if onsets.last() != Some(&at) {
                onsets.push(at);
                crowds.push(times[place..].partition_point(|&other| other <= at + window) as f64);
            }
        }
        self.crowds[source] =
            crowds.iter().fold(self.crowds[source], |most, &it| most.max(it as u32));
        let power = (self.setup.distance as i32 - 1).min(8);
        let favours: Vec<f64> = crowds.iter().map(|crowd| crowd.powi(power)).collect();
        let chances = blend(&favours, &vec![1.0; onsets.len()], 0.4);
        let step = 1.0 / count as f64;
        let picks = pick_evenly(chances.iter().copied(), step, random).into_iter();
        picks.map(|pick| (onsets[pick], step / chances[pick])).collect()
    }

    /// Units as chance would have them.
    fn aim_prelude(
        &self,
        trial: &Trial,
        source: usize,
        random: &mut Random,
    ) -> Option<(Forced, f64)> {
        let failure = &self.setup.config.failures[source];
        let hazards = trial.engine.timeline.hazards(source, trial.engine.now);
        let (mut forced, likelihood) = unaimed(source, failure.scope, &hazards, random)?;
        if let Some(burst) = failure.burst {
            let pool = match burst.same_rack {
                true => self.setup.topology.rack_mates(failure.scope, forced.clock),
                false => 0..self.setup.units(failure.scope) as u32,
            };
            let mut others: Vec<u32> = pool.filter(|&unit| unit != forced.clock).collect();
            let count = others.len().min(burst.size as usize - 1);
            forced.units.extend((0..count).map(|place| deal(random, &mut others, place)));
        }
        Some((forced, likelihood))
    }
}

/// Shares a trunk's roots out among rounds, so that each round's stand for all. Every round gets
/// each kind of root evenly, from a random start.
pub(super) fn share_out<'a>(
    mut roots: Vec<Branch<'a>>,
    rounds: usize,
    random: &mut Random,
) -> Vec<Vec<Branch<'a>>> {
    let mut shares: Vec<Vec<Branch>> = (0..rounds).map(|_| Vec::new()).collect();
    roots.sort_by_key(|root| root.lineage);
    for (place, root) in (below(random, rounds)..).zip(roots) {
        shares[place % rounds].push(Branch { weight: root.weight * rounds as f64, ..root });
    }
    shares
}
