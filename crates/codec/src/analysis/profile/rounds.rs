//! The losses that local sets alone mend: in one round, and in any number of rounds.

use num_bigint::BigInt;

use crate::ChunkSet;
use crate::algebra::butterflies;
use crate::analysis::counting::binomials;
use crate::analysis::findings::Analysis;
use crate::analysis::share::Share;
use crate::random::Random;
use crate::repair::Repairs;

/// The most patterns that are tried one by one, over all components.
const MAX_PATTERNS: f64 = (1 << 22) as f64;
/// In local sets looked at.
const SAMPLING_WORK: usize = 1 << 24;
const FEWEST_SAMPLES: usize = 20;

/// By the number of lost chunks: the patterns that one round mends, and that any number do.
type Mended = [Vec<u64>; 2];

impl Analysis {
    /// The shares for one round, and for any number.
    pub fn round_profiles(&self) -> &[Vec<Share>; 2] {
        self.findings.rounds.get_or_init(|| {
            let (sets, patterns) = (LocalSets::new(&self.repairs), binomials(self.code.n()));
            let counted = |lost: usize, count| Share::counted(count, &patterns[lost]);
            if let Some(components) = sets.count_by_component() {
                return [0, 1].map(|kind| {
                    let mut counts = product(components.iter().map(|mended| &mended[kind][..]));
                    counts.resize(patterns.len(), BigInt::ZERO);
                    (0..).zip(counts).map(|(lost, count)| counted(lost, count)).collect()
                });
            }
            let surely = sets.sample(&[]);
            // At best, the sets that were not listed mend their chunks whatever else is lost.
            let at_best = (!sets.unsure.is_empty()).then(|| sets.sample(&sets.unsure));
            [0, 1].map(|kind| {
                let share = |lost: usize| match (&surely[kind][lost], &at_best) {
                    _ if lost <= sets.disjoint => counted(lost, patterns[lost].clone()),
                    _ if lost > self.code.n() - self.code.k() => counted(lost, BigInt::ZERO),
                    (share, None) => share.clone(),
                    (share, Some(best)) => Share::estimated(
                        share.value(),
                        share.interval().0,
                        best[kind][lost].interval().1,
                    ),
                };
                (0..patterns.len()).map(share).collect()
            })
        })
    }
}

/// The local sets of all chunks, packed tightly, as the longest codes have millions.
struct LocalSets {
    /// For each set: the chunk that it repairs, its size, and its helpers.
    packed: Vec<u16>,
    /// For each chunk, where the sets that it helps in start.
    by_helper: Vec<Vec<u32>>,
    /// Every chunk has this many disjoint sets, so one round mends as many losses.
    disjoint: usize,
    /// The chunks that may have more sets than were listed.
    unsure: Vec<usize>,
}

impl LocalSets {
    fn new(repairs: &Repairs) -> Self {
        let n = repairs.code.n();
        let mut all = Self {
            packed: Vec::new(),
            by_helper: vec![Vec::new(); n],
            disjoint: n,
            unsure: Vec::new(),
        };
        for chunk in 0..n {
            let (sets, complete) = repairs.local_helpers(chunk);
            let (mut taken, mut disjoint) = (ChunkSet::new(), 0);
            for set in sets {
                if set.iter().all(|&helper| !taken.contains(helper)) {
                    taken.extend(set.iter().copied());
                    disjoint += 1;
                }
                set.iter().for_each(|&helper| all.by_helper[helper].push(all.packed.len() as u32));
                all.packed.extend([chunk, set.len()].iter().chain(&set).map(|&word| word as u16));
            }
            all.disjoint = all.disjoint.min(disjoint);
            all.unsure.extend((!complete).then_some(chunk));
        }
        all
    }

    /// The sets that a chunk helps in, each after the chunk that it repairs.
    fn helped_by(&self, helper: usize) -> impl Iterator<Item = (usize, &[u16])> {
        self.by_helper[helper].iter().map(|&start| {
            let set = &self.packed[start as usize..];
            (set[0].into(), &set[2..][..set[1].into()])
        })
    }

    /// The classes of chunks that local sets tie together. Losses in one do not affect another.
    fn components(&self) -> Vec<Vec<usize>> {
        let mut chunks = Vec::from_iter(0..self.by_helper.len());
        let mut labels = chunks.clone();
        for &helper in &chunks {
            for (chunk, _) in self.helped_by(helper) {
                let (kept, merged) = (labels[helper], labels[chunk]);
                if kept != merged {
                    labels
                        .iter_mut()
                        .filter(|label| **label == merged)
                        .for_each(|label| *label = kept);
                }
            }
        }
        chunks.sort_by_key(|&chunk| labels[chunk]);
        chunks.chunk_by(|&a, &b| labels[a] == labels[b]).map(<[_]>::to_vec).collect()
    }

    /// `None` if some sets are unknown, or there are too many patterns.
    fn count_by_component(&self) -> Option<Vec<Mended>> {
        let needs_all_others = |component: &Vec<usize>| {
            let sets = || component.iter().flat_map(|&helper| self.helped_by(helper));
            sets().all(|(_, helpers)| helpers.len() + 1 == component.len())
                && sets().map(|(chunk, _)| chunk).collect::<ChunkSet>().len() == component.len()
        };
        let (groups, others): (Vec<_>, Vec<_>) =
            self.components().into_iter().partition(needs_all_others);
        let patterns: f64 = others.iter().map(|component| (component.len() as f64).exp2()).sum();
        let one_loss = |group: &Vec<usize>| [0, 1].map(|_| vec![1, group.len() as u64]);
        let enumerated = others.iter().map(|component| self.enumerate(component));
        (self.unsure.is_empty() && patterns <= MAX_PATTERNS)
            .then(|| groups.iter().map(one_loss).chain(enumerated).collect())
    }

    fn enumerate(&self, component: &[usize]) -> Mended {
        let bit = |chunk: usize| 1 << component.partition_point(|&other| other < chunk);
        let all = (1 << component.len()) - 1;
        // For each set of live chunks, the chunks that have a local set among them.
        let mut served = vec![0u32; all + 1];
        for (chunk, helpers) in component.iter().flat_map(|&helper| self.helped_by(helper)) {
            served[helpers.iter().map(|&helper| bit(helper.into())).sum::<usize>()] |=
                bit(chunk) as u32;
        }
        butterflies(&mut served, |without, with| (without, with | without));
        let [mut parallel, mut sequential] = [0, 1].map(|_| vec![0; component.len() + 1]);
        let mut is_mended = vec![false; all + 1];
        for live in (0..=all).rev() {
            let (next, lost) = (live | served[live] as usize, (all ^ live).count_ones() as usize);
            is_mended[live] = next == all || is_mended[next];
            parallel[lost] += u64::from(next == all);
            sequential[lost] += u64::from(is_mended[live]);
        }
        [parallel, sequential]
    }

    /// Takes the chunks in random orders. Where some of them mend the rest, more do too. The
    /// `given` chunks count as mended from the start.
    fn sample(&self, given: &[usize]) -> [Vec<Share>; 2] {
        let n = self.by_helper.len();
        let (mut order, mut random) = (Vec::from_iter(0..n), Random::new(0));
        let (mut mended, mut samples, mut work) = ([0, 1].map(|_| vec![0; n + 1]), 0, 0);
        while samples < FEWEST_SAMPLES || work < SAMPLING_WORK {
            random.shuffle(&mut order);
            for (counts, rebuilt_help) in mended.iter_mut().zip([false, true]) {
                let survivors = self.survivors_needed(&order, given, rebuilt_help, &mut work);
                counts[..=n - survivors].iter_mut().for_each(|count| *count += 1);
            }
            (samples, work) = (samples + 1, work + 4 * n);
        }
        mended.map(|counts| {
            counts.iter().map(|&count| Share::sampled(count as f64, samples)).collect()
        })
    }

    /// How many chunks from the front of `order` mend all the others.
    fn survivors_needed(
        &self,
        order: &[usize],
        given: &[usize],
        rebuilt_help: bool,
        work: &mut usize,
    ) -> usize {
        let (mut is_there, mut helps) = (vec![false; order.len()], vec![false; order.len()]);
        given.iter().for_each(|&chunk| is_there[chunk] = true);
        let mut missing = order.len() - given.len();
        let mut new_helpers = if rebuilt_help { given.to_vec() } else { Vec::new() };
        let mends_all = |&survivor: &usize| {
            missing -= usize::from(!std::mem::replace(&mut is_there[survivor], true));
            new_helpers.extend((!helps[survivor]).then_some(survivor));
            while let Some(helper) = new_helpers.pop().filter(|_| missing > 0) {
                helps[helper] = true;
                *work += self.by_helper[helper].len();
                for (chunk, helpers) in self.helped_by(helper) {
                    if !is_there[chunk] && helpers.iter().all(|&other| helps[usize::from(other)]) {
                        (is_there[chunk], missing) = (true, missing - 1);
                        new_helpers.extend(rebuilt_help.then_some(chunk));
                    }
                }
            }
            missing == 0
        };
        order.iter().position(mends_all).map_or(order.len(), |last| last + 1)
    }
}

/// Of polynomials, each with its constant term first.
fn product<'a>(factors: impl Iterator<Item = &'a [u64]>) -> Vec<BigInt> {
    factors.fold(vec![BigInt::from(1)], |so_far, factor| {
        let degree = factor.iter().rposition(|&term| term > 0).unwrap_or(0);
        let mut product = vec![BigInt::ZERO; so_far.len() + degree];
        for (power, &term) in factor[..=degree].iter().enumerate() {
            product[power..].iter_mut().zip(&so_far).for_each(|(sum, count)| *sum += count * term);
        }
        product
    })
}
