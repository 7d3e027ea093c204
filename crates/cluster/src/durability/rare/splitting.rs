//! From roots, through forced failures, to losses.

use std::collections::BTreeMap;

use super::episode::Episode;
use super::explorer::{Branch, Explorer, Lineage};
use super::pick::pick_evenly;
use super::roles::Timing;
use super::tally::Found;
use crate::base::{Random, Time};
use crate::outcome::RunError;

/// The share of the branches that go on, however little they promise, until there have been
/// enough failures for a loss.
const EARLY_WIDTH: f64 = 0.3;
/// The share of the branches that go to scripted failures whatever the guide thinks of them. These
/// are sure to come, so all later losses may lie behind one.
const SCRIPTED: f64 = 0.3;

/// A further failure that could be forced on a branch.
struct Candidate {
    branch: usize,
    source: usize,
    lineage: Lineage,
    promise: f64,
    is_scripted: bool,
}

impl<'a> Explorer<'a, '_> {
    /// The losses that grow from these roots.
    pub fn explore(
        &mut self,
        mut branches: Vec<Branch<'a>>,
        random: &mut Random,
    ) -> Result<Found, RunError> {
        let (mut found, mut patience) = (Found::nothing(self.setup), 1.0);
        for depth in 0.. {
            let (mut episodes, mut candidates) = (Vec::new(), Vec::new());
            for (at, branch) in branches.iter().enumerate() {
                let episode = self.run_episode(&branch.trial, random)?;
                if let Some(blame) = episode.blame {
                    let weight = branch.weight * episode.weight_at(episode.end);
                    found.add(blame.source, weight * blame.share, blame.stripes, episode.end);
                }
                for (source, promise) in episode.promises.iter().enumerate() {
                    let (lineage, promise) = (branch.lineage.then(source), branch.weight * promise);
                    candidates.extend(promise.is_normal().then_some(Candidate {
                        branch: at,
                        source,
                        lineage,
                        promise,
                        is_scripted: matches!(
                            self.roles.by_source[source].forced,
                            Some(Timing::Scripted(_))
                        ),
                    }));
                }
                episodes.push(episode);
                self.episodes += 1;
            }
            if candidates.is_empty() {
                break;
            }
            // Thinning out by lot, with the weights raised to match, ends a round without bias.
            patience *= if depth > 20 + 5 * self.setup.distance { 0.8 } else { 1.0 };
            let promised: f64 = candidates.iter().map(|candidate| candidate.promise).sum();
            // The guide knows nothing of repairs that are stuck, so it may not end a round early.
            let is_early =
                depth + 2 < self.setup.distance || candidates.iter().any(|it| it.is_scripted);
            let least = if is_early { EARLY_WIDTH } else { 0.0 };
            let worth = (promised / found.chance()).sqrt().min(1.0).max(least);
            let wanted = self.width as f64 * patience * worth;
            let (shares, step) = (apportion(&candidates), 1.0 / wanted);
            let mut picks: Vec<_> = (pick_evenly(shares.iter().copied(), step, random).into_iter())
                .map(|pick| (&candidates[pick], step / shares[pick]))
                .collect();
            let mut next = Vec::with_capacity(picks.len());
            for (at, (branch, episode)) in branches.into_iter().zip(&episodes).enumerate() {
                let own = picks.partition_point(|(candidate, _)| candidate.branch == at);
                self.split(branch, episode, picks.drain(..own), &mut next, random)?;
            }
            branches = next;
        }
        Ok(found)
    }

    /// Runs a branch through its episode again, and forces a failure on a copy for each candidate.
    fn split<'l>(
        &mut self,
        mut parent: Branch<'a>,
        episode: &Episode,
        candidates: impl Iterator<Item = (&'l Candidate, f64)>,
        children: &mut Vec<Branch<'a>>,
        random: &mut Random,
    ) -> Result<(), RunError> {
        let span = (parent.trial.engine.now, episode.end);
        let mut timed: Vec<(Time, &Candidate, f64)> = candidates
            .map(|(candidate, weight)| match self.roles.by_source[candidate.source].forced {
                Some(Timing::Scripted(at)) => (at, candidate, weight),
                _ => {
                    let (at, density) =
                        episode.windows.draw(candidate.source, span, self.guide, random);
                    (at, candidate, weight / density)
                }
            })
            .collect();
        timed.sort_by_key(|&(at, ..)| at);
        for (at, candidate, weight) in timed {
            self.advance(&mut parent.trial, at)?;
            let mut trial = parent.trial.clone();
            trial.arrive(at)?;
            if let Some((forced, likelihood)) = self.aim(&trial, candidate.source, false, random) {
                trial.force(&forced, false, self.roles, random);
                let weight = parent.weight * episode.weight_at(at) * weight * likelihood;
                children.extend(weight.is_normal().then_some(Branch {
                    trial,
                    weight,
                    lineage: candidate.lineage,
                }));
            }
        }
        Ok(())
    }
}

/// Each candidate's share of the next branches. Most go by promise; the rest see to it that no
/// lineage, and no kind of root, dies out because the guide thinks too little of it.
fn apportion(candidates: &[Candidate]) -> Vec<f64> {
    let (mut by_lineage, mut by_root) = (BTreeMap::new(), BTreeMap::new());
    let mut by_script = BTreeMap::new();
    for candidate in candidates {
        if candidate.is_scripted {
            *by_script.entry((candidate.lineage, candidate.source)).or_insert(0.0) +=
                candidate.promise;
        }
        *by_lineage.entry(candidate.lineage).or_insert(0.0) += candidate.promise;
        *by_root.entry(candidate.lineage.root).or_insert(0.0) += candidate.promise;
    }
    let evened = |promise: f64| libm::pow(promise, 0.3);
    let (all, all_evened): (f64, f64) =
        (by_lineage.values().sum(), by_lineage.values().copied().map(evened).sum());
    let share = |candidate: &Candidate| {
        let (of_lineage, of_root) =
            (by_lineage[&candidate.lineage], by_root[&candidate.lineage.root]);
        0.55 * candidate.promise / all
            + 0.3 * candidate.promise / of_lineage * evened(of_lineage) / all_evened
            + 0.15 * candidate.promise / of_root / by_root.len() as f64
    };
    let reserved = if by_script.is_empty() { 0.0 } else { SCRIPTED };
    let reserve =
        |candidate: &Candidate| match by_script.get(&(candidate.lineage, candidate.source)) {
            Some(of_script) => candidate.promise / of_script / by_script.len() as f64,
            None => 0.0,
        };
    candidates.iter().map(|it| (1.0 - reserved) * share(it) + reserved * reserve(it)).collect()
}
