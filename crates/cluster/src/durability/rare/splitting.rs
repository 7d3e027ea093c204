//! From roots, through forced failures, to losses.

use std::collections::BTreeMap;

use super::episode::Episode;
use super::explorer::{Branch, Explorer, Lineage};
use super::pick::pick_evenly;
use super::roles::Timing;
use super::tally::Found;
use crate::base::Random;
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
    /// See [`Lineage::key_with`].
    key: u64,
    /// The chance of loss that the guide expects of it, and the same after its correction.
    guess: f64,
    promise: f64,
    is_scripted: bool,
}

/// A candidate that was picked, and the chance of loss that has been found through it.
struct Pick {
    /// Among the round's picks, the one that made its branch.
    parent: Option<usize>,
    depth: usize,
    key: u64,
    promised: f64,
    found: f64,
}

impl<'a> Explorer<'a, '_> {
    /// The losses that grow from these roots.
    pub fn explore(
        &mut self,
        roots: Vec<Branch<'a>>,
        random: &mut Random,
    ) -> Result<Found, RunError> {
        let (mut found, mut picks) = (Found::nothing(self.setup), Vec::<Pick>::new());
        // Each with the pick that made it.
        let mut branches: Vec<_> = roots.into_iter().map(|root| (root, None::<usize>)).collect();
        for depth in 0.. {
            let (mut episodes, mut candidates) = (Vec::new(), Vec::new());
            for (at, (branch, pick)) in branches.iter().enumerate() {
                let episode = self.run_episode(&branch.trial, random)?;
                if let Some(blame) = episode.blame {
                    let chance = branch.weight * episode.weight_at(episode.end) * blame.share;
                    found.add(blame.source, chance, blame.stripes, episode.end);
                    pick.iter().for_each(|&pick| picks[pick].found = chance);
                }
                candidates.extend(self.candidates(depth, at, branch, &episode));
                episodes.push(episode);
                self.episodes += 1;
            }
            if candidates.is_empty() {
                break;
            }
            let (shares, step) =
                (apportion(&candidates), 1.0 / self.wanted(depth, &candidates, &found));
            let mut chosen = Vec::new();
            for at in pick_evenly(shares.iter().copied(), step, random) {
                let (candidate, weight) = (&candidates[at], step / shares[at]);
                chosen.push((candidate, weight, picks.len()));
                let (parent, promised) = (branches[candidate.branch].1, weight * candidate.guess);
                picks.push(Pick { parent, depth, key: candidate.key, promised, found: 0.0 });
            }
            let mut next = Vec::with_capacity(chosen.len());
            for (at, ((branch, _), episode)) in branches.into_iter().zip(&episodes).enumerate() {
                let own = chosen.partition_point(|(candidate, ..)| candidate.branch == at);
                self.split(branch, episode, chosen.drain(..own), &mut next, random)?;
            }
            branches = next;
        }
        while let Some(Pick { parent, depth, key, promised, found }) = picks.pop() {
            parent.iter().for_each(|&parent| picks[parent].found += found);
            self.corrections.learn(depth, key, promised, found);
        }
        Ok(found)
    }

    fn candidates(
        &self,
        depth: usize,
        at: usize,
        branch: &Branch,
        episode: &Episode,
    ) -> impl Iterator<Item = Candidate> {
        episode.promises.iter().enumerate().filter_map(move |(source, promise)| {
            let (key, guess) = (branch.lineage.key_with(source), branch.weight * promise);
            guess.is_normal().then(|| Candidate {
                branch: at,
                source,
                lineage: branch.lineage.then(source),
                key,
                guess,
                promise: guess * self.corrections.factor(depth, key),
                is_scripted: matches!(
                    self.roles.by_source[source].forced,
                    Some(Timing::Scripted(_))
                ),
            })
        })
    }

    /// How many branches go on. Thinning out by lot, with the weights raised to match, ends a round
    /// without bias.
    fn wanted(&self, depth: usize, candidates: &[Candidate], found: &Found) -> f64 {
        let patience = 0.8_f64.powi(depth.saturating_sub(20 + 5 * self.setup.distance) as i32);
        let promised: f64 = candidates.iter().map(|candidate| candidate.guess).sum();
        // The guide knows nothing of repairs that are stuck, so it may not end a round early.
        let is_early =
            depth + 2 < self.setup.distance || candidates.iter().any(|it| it.is_scripted);
        let least = if is_early { EARLY_WIDTH } else { 0.0 };
        self.width as f64 * patience * (promised / found.chance()).sqrt().min(1.0).max(least)
    }

    /// Runs a branch through its episode again, and forces a failure on a copy for each candidate.
    fn split<'l>(
        &mut self,
        mut parent: Branch<'a>,
        episode: &Episode,
        candidates: impl Iterator<Item = (&'l Candidate, f64, usize)>,
        children: &mut Vec<(Branch<'a>, Option<usize>)>,
        random: &mut Random,
    ) -> Result<(), RunError> {
        let span = (parent.trial.engine.now, episode.end);
        let mut timed: Vec<_> = candidates
            .map(|(candidate, weight, pick)| match self.roles.by_source[candidate.source].forced {
                Some(Timing::Scripted(at)) => (at, candidate, weight, pick),
                _ => {
                    let (at, density) =
                        episode.windows.draw(candidate.source, span, self.guide, random);
                    (at, candidate, weight / density, pick)
                }
            })
            .collect();
        timed.sort_by_key(|&(at, ..)| at);
        for (at, candidate, weight, pick) in timed {
            self.advance(&mut parent.trial, at)?;
            let mut trial = parent.trial.clone();
            trial.arrive(at)?;
            if let Some((forced, likelihood)) = self.aim(&trial, candidate.source, false, random) {
                trial.force(&forced, false, self.roles, random);
                let weight = parent.weight * episode.weight_at(at) * weight * likelihood;
                let child = Branch { trial, weight, lineage: candidate.lineage };
                children.extend(weight.is_normal().then_some((child, Some(pick))));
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
