//! Chooses what a forced failure hits, and says how likely that really was.

use rand::RngExt;

use super::explorer::Explorer;
use super::guide::StripeState;
use super::pick::{blend, pick_one};
use super::roles::Timing;
use super::trial::{Stripes, Trial};
use super::unit_sampler::UnitSampler;
use crate::base::{Distribution, GroupId, Member, Random, Time, below};
use crate::config::{FailureKind, Scope};
use crate::failures::forcing::Forced;

/// The share of draws that ignore the guide, which bounds the weights where it is wrong.
const UNGUIDED: f64 = 0.1;

/// A failure, and its true likelihood over the chance with which it was chosen. For a recurring
/// source that is per second.
pub(super) type Aimed = Option<(Forced, f64)>;

impl Explorer<'_, '_> {
    /// Aims at the suspects, or for a `root` at any stripe. `None` if nothing can be hit now.
    pub(super) fn aim(
        &mut self,
        trial: &Trial,
        source: usize,
        root: bool,
        random: &mut Random,
    ) -> Aimed {
        let (failure, role) = (&self.setup.config.failures[source], &self.roles.by_source[source]);
        let hazards = match role.forced? {
            Timing::Random(_) => trial.engine.timeline.hazards(source, trial.engine.now),
            Timing::Scripted(_) => {
                let units = self.setup.units(failure.scope);
                vec![1.0 / units as f64; units as usize]
            }
        };
        let (mut forced, mut likelihood) = match failure.kind {
            FailureKind::Corruption if root => unaimed(source, failure.scope, &hazards, random),
            FailureKind::Corruption => self.aim_corruption(trial, source, &hazards, random),
            _ if role.footprint.size > 1 => self.aim_many(trial, source, root, &hazards, random),
            _ => self.aim_one(trial, source, root, &hazards, random),
        }?;
        if failure.kind != FailureKind::Crash || role.concerns_all {
            likelihood *= self.favour_long(&mut forced, failure.lasts, random);
        }
        Some((forced, likelihood))
    }

    /// The groups that the failure is meant for.
    fn targets(trial: &Trial, root: bool) -> Vec<(GroupId, StripeState)> {
        if root {
            let whole = StripeState { whole_group: true, ..StripeState::default() };
            return (0..trial.setup.groups).map(|group| (GroupId(group), whole.clone())).collect();
        }
        trial
            .suspects
            .iter()
            .map(|(&group, stripes)| (group, trial.state(group, stripes)))
            .collect()
    }

    fn aim_one(
        &mut self,
        trial: &Trial,
        source: usize,
        root: bool,
        hazards: &[f64],
        random: &mut Random,
    ) -> Aimed {
        let (role, layout) = (&self.roles.by_source[source], trial.engine.layout());
        let (topology, scope) = (&self.setup.topology, role.footprint.scope);
        let (mut gains, mut exposed) = (vec![0.0; hazards.len()], vec![false; hazards.len()]);
        if root && !role.unit_is_wide {
            for (unit, (gain, exposed)) in (0..).zip(gains.iter_mut().zip(&mut exposed)) {
                let disks = topology.disks_of(scope, unit);
                *gain = disks.map(|disk| layout.places_on(disk)).sum::<usize>() as f64;
                *exposed = *gain > 0.0;
            }
        } else {
            let crashes = self.setup.config.failures[source].kind == FailureKind::Crash;
            let (mut hits, mut elsewhere) = (Vec::new(), 0.0);
            for (group, mut state) in Self::targets(trial, root) {
                state.down += usize::from(role.concerns_all);
                elsewhere += if role.concerns_all { self.guide.nearness(&state) } else { 0.0 };
                hits.clear();
                let disks = layout.group(group).iter().enumerate();
                hits.extend(disks.map(|(index, &disk)| (topology.unit_of(scope, disk), index)));
                hits.sort_unstable();
                for together in hits.chunk_by(|a, b| a.0 == b.0) {
                    let (unit, mut after) = (together[0].0 as usize, state.clone());
                    let live = together.iter().filter(|hit| !state.gone.contains(hit.1));
                    match crashes {
                        true => after.gone.extend(live.map(|hit| hit.1)),
                        false => after.hindered += live.count(),
                    }
                    gains[unit] += self.guide.nearness(&after);
                    exposed[unit] = true;
                }
            }
            gains.iter_mut().for_each(|gain| *gain = (*gain + elsewhere).min(1.0));
        }
        let guided: Vec<f64> =
            hazards.iter().zip(gains).map(|(hazard, gain)| hazard * gain).collect();
        let plain: Vec<f64> = (hazards.iter().zip(exposed))
            .map(|(&hazard, exposed)| if exposed || role.concerns_all { hazard } else { 0.0 })
            .collect();
        let chances = blend(&guided, &plain, UNGUIDED);
        let unit = pick_one(chances.iter().copied(), random)?;
        Some((Forced::one(source, scope, unit as u32), hazards[unit] / chances[unit]))
    }

    fn aim_many(
        &mut self,
        trial: &Trial,
        source: usize,
        root: bool,
        hazards: &[f64],
        random: &mut Random,
    ) -> Aimed {
        let (failure, footprint) =
            (&self.setup.config.failures[source], self.roles.by_source[source].footprint);
        let crashes = failure.kind == FailureKind::Crash;
        let sampler =
            UnitSampler::new(trial, footprint, crashes, Self::targets(trial, root), self.guide);
        let (mut units, ratio) = sampler.sample(self.guide, random);
        let (clock, rate) = if footprint.scope == failure.scope {
            let rates = units.iter().map(|&unit| hazards[unit as usize]);
            let rate = rates.clone().sum::<f64>() / units.len() as f64 * hazards.len() as f64;
            let first = pick_one(rates, random)?;
            units.swap(0, first);
            (units[0], rate)
        } else {
            (pick_one(hazards.iter().copied(), random)? as u32, hazards.iter().sum())
        };
        Some((Forced { units, ..Forced::one(source, footprint.scope, clock) }, rate * ratio))
    }

    fn aim_corruption(
        &mut self,
        trial: &Trial,
        source: usize,
        hazards: &[f64],
        random: &mut Random,
    ) -> Aimed {
        let (setup, layout) = (self.setup, trial.engine.layout());
        let (mut members, mut guided, mut plain) = (Vec::new(), Vec::new(), Vec::new());
        for (&group, stripes) in &trial.suspects {
            let state = trial.state(group, stripes);
            let count = stripes.among(&(0..setup.stripes_in(group))) as f64;
            for index in 0..setup.code.n() {
                let mut after = StripeState { whole_group: false, ..state.clone() };
                let is_new = after.gone.insert(index);
                after.latent += usize::from(is_new);
                members.push(Member { group, index });
                guided.push(if is_new { count * self.guide.nearness(&after) } else { 0.0 });
                plain.push(count);
            }
        }
        let chances = blend(&guided, &plain, UNGUIDED);
        let pick = pick_one(chances.iter().copied(), random)?;
        let (member, scope) = (members[pick], setup.config.failures[source].scope);
        let (stripe, stripe_chance) = pick_stripe(trial, member.group, random)?;
        let (unit, chunks) = match scope {
            Scope::Chunk => (0, setup.chunks()),
            _ => {
                let unit = setup.topology.unit_of(scope, layout.disk_of(member));
                let disks = setup.topology.disks_of(scope, unit);
                let mut held: Vec<Member> =
                    disks.flat_map(|disk| layout.members_on(disk)).collect();
                held.sort_unstable();
                held.dedup();
                (unit, held.iter().map(|member| setup.stripes_in(member.group)).sum())
            }
        };
        let forced = Forced { victim: Some((member, stripe)), ..Forced::one(source, scope, unit) };
        Some((forced, hazards[unit as usize] / chunks as f64 / (chances[pick] * stripe_chance)))
    }

    /// Long failures hold repairs up most, so half of the lengths come from the far tail. Gives
    /// the length's likelihood over the chance of choosing it.
    fn favour_long(
        &self,
        forced: &mut Forced,
        lasts: Option<Distribution>,
        random: &mut Random,
    ) -> f64 {
        const POWER: f64 = 4.0;
        let has_tail =
            |lasts: &_| !matches!(lasts, Distribution::Constant(_) | Distribution::Uniform(..));
        let Some(lasts) = lasts.filter(has_tail) else { return 1.0 };
        let hazard =
            random.sample::<f64, _>(rand_distr::Exp1) * if random.random() { POWER } else { 1.0 };
        let seconds = lasts.age_at(hazard, 2.0 * self.setup.horizon.seconds());
        forced.lasts = Some(Time::from_seconds(seconds));
        2.0 / (1.0 + libm::exp(hazard * (1.0 - 1.0 / POWER)) / POWER)
    }
}

/// A unit by its hazard alone.
pub(super) fn unaimed(source: usize, scope: Scope, hazards: &[f64], random: &mut Random) -> Aimed {
    let unit = pick_one(hazards.iter().copied(), random)?;
    Some((Forced::one(source, scope, unit as u32), hazards.iter().sum()))
}

/// One of the group's suspects, more likely one of the worst off, and the chance of that choice.
fn pick_stripe(trial: &Trial, group: GroupId, random: &mut Random) -> Option<(u64, f64)> {
    let stripes = &trial.suspects[&group];
    if let Stripes::Only(listed) = stripes {
        return Some((listed[below(random, listed.len())], 1.0 / listed.len() as f64));
    }
    let all = 0..trial.setup.stripes_in(group);
    let worst = trial.worst_gap(group, stripes).map_or(all.clone(), |gap| gap.stripes);
    let from = if random.random::<f64>() < UNGUIDED { &all } else { &worst };
    let stripe = from.start + below(random, (from.end - from.start) as usize) as u64;
    let in_worst = f64::from(worst.contains(&stripe)) / (worst.end - worst.start) as f64;
    let chance = UNGUIDED / all.end as f64 + (1.0 - UNGUIDED) * in_worst;
    (stripes.among(&(stripe..stripe + 1)) > 0).then_some((stripe, chance))
}
