//! Draws the units of a burst or a `count` so that they fall heavily on some group.
//!
//! A draw picks a group, how many of its units to hit, and which, and fills up with others at
//! random. Any group could have led to the same units, so the draw's chance is a sum over groups.

use std::collections::BTreeSet;
use std::ops::Range;

use lrcsim_codec::ChunkSet;
use rand::RngExt;
use rustc_hash::FxHashMap;

use super::guide::{Guide, StripeState};
use super::odds::Level;
use super::pick::pick_one;
use super::trial::Trial;
use crate::base::{GroupId, Random, below, deal};
use crate::durability::footprint::{Footprint, hypergeometric};

/// The share of draws that are left to chance.
const UNGUIDED: f64 = 0.15;
/// The share of guided draws that aim at a fatal set, if the code has a list of them.
const AT_FATAL_SETS: f64 = 0.7;
/// How much less a fatal set is worth for each chunk that a draw leaves it short.
const SHORTFALL: f64 = 0.01;

/// A group's live chunks within one of the pools that a failure draws from.
struct Target {
    state: usize,
    pool: Range<u32>,
    /// Its place in `UnitSampler::holders`.
    holders: Range<usize>,
    /// Its place in `UnitSampler::tilts`.
    tilt: usize,
}

/// By units hit: what that is worth, and the same times its chance.
struct Tilt {
    worth: Vec<f64>,
    expected: Vec<f64>,
    total: f64,
}

pub(super) struct UnitSampler {
    size: usize,
    units: u32,
    states: Vec<(GroupId, StripeState)>,
    targets: Vec<Target>,
    /// Units, each with a chunk that it holds.
    holders: Vec<(u32, usize)>,
    tilts: Vec<Tilt>,
    /// By unit, what a burst that begins there draws from.
    pools: Vec<Range<u32>>,
    patterns_matter: bool,
}

impl UnitSampler {
    pub fn new(
        trial: &Trial,
        footprint: Footprint,
        crashes: bool,
        states: Vec<(GroupId, StripeState)>,
        guide: &mut Guide,
    ) -> Self {
        let (topology, units) = (&trial.setup.topology, trial.setup.units(footprint.scope) as u32);
        let pool = |unit| {
            if footprint.same_rack { topology.rack_mates(footprint.scope, unit) } else { 0..units }
        };
        let (mut targets, mut holders, mut tilts) = (Vec::new(), Vec::new(), Vec::new());
        let (mut numbers, mut held) = (FxHashMap::default(), Vec::new());
        for (at, (group, state)) in states.iter().enumerate() {
            let disks = trial.engine.layout().group(*group).iter().enumerate();
            let live = disks.filter(|&(index, _)| !state.gone.contains(index));
            held.clear();
            held.extend(
                live.map(|(index, &disk)| (topology.unit_of(footprint.scope, disk), index)),
            );
            held.sort_unstable();
            for chunks in held.chunk_by(|a, b| pool(a.0) == pool(b.0)) {
                let (first, pool) = (holders.len(), pool(chunks[0].0));
                holders.extend(chunks.chunk_by(|a, b| a.0 == b.0).map(|together| together[0]));
                let shape = (state.level(), holders.len() - first, chunks.len(), pool.len());
                let tilt = *numbers.entry(shape).or_insert_with(|| {
                    tilts.push(Tilt::new(shape, footprint.size, units, crashes, guide));
                    tilts.len() - 1
                });
                targets.push(Target { state: at, pool, holders: first..holders.len(), tilt });
            }
        }
        Self {
            size: footprint.size as usize,
            units,
            states,
            targets,
            holders,
            tilts,
            pools: (0..units).map(pool).collect(),
            patterns_matter: crashes && !footprint.takes_racks() && !guide.fatal_sets.is_empty(),
        }
    }

    /// The units, and their true chance over the chance with which they were drawn.
    pub fn sample(&self, guide: &Guide, random: &mut Random) -> (Vec<u32>, f64) {
        let totals = self.targets.iter().map(|target| self.tilts[target.tilt].total);
        let total: f64 = totals.clone().sum();
        let unguided = if total > 0.0 { UNGUIDED } else { 1.0 };
        let taken = match pick_one(totals, random).filter(|_| random.random::<f64>() >= unguided) {
            Some(target) => self.sample_at(&self.targets[target], guide, random),
            None => {
                let pool = self.pools[below(random, self.units as usize)].clone();
                self.fill(BTreeSet::new(), pool, &[], random)
            }
        };
        let mut is_taken = vec![false; self.units as usize];
        taken.iter().for_each(|&unit| is_taken[unit as usize] = true);
        let (mut guided, mut known) = (0.0, FxHashMap::default());
        for target in &self.targets {
            let holders = &self.holders[target.holders.clone()];
            let hits = holders.iter().filter(|holder| is_taken[holder.0 as usize]);
            let worth = self.tilts[target.tilt].worth[hits.clone().count()];
            if worth > 0.0 && self.patterns_matter {
                let chunks = |holders: &mut dyn Iterator<Item = &(u32, usize)>| -> ChunkSet {
                    holders.map(|holder| holder.1).collect()
                };
                let gone = &self.states[target.state].1.gone;
                let pattern = (gone, chunks(&mut holders.iter()), chunks(&mut { hits }));
                let favour = known.entry(pattern).or_insert_with_key(|(gone, within, hit)| {
                    favour(&guide.fatal_sets, gone, within, hit)
                });
                guided += worth * (1.0 - AT_FATAL_SETS + AT_FATAL_SETS * *favour) / total;
            } else if worth > 0.0 {
                guided += worth / total;
            }
        }
        (taken.into_iter().collect(), 1.0 / (unguided + (1.0 - unguided) * guided))
    }

    fn sample_at(&self, target: &Target, guide: &Guide, random: &mut Random) -> BTreeSet<u32> {
        let mut holders = self.holders[target.holders.clone()].to_vec();
        let count = pick_one(self.tilts[target.tilt].expected.iter().copied(), random).unwrap_or(0);
        (0..holders.len()).for_each(|place| _ = deal(random, &mut holders, place));
        if self.patterns_matter && random.random::<f64>() < AT_FATAL_SETS {
            let within: ChunkSet = holders.iter().map(|holder| holder.1).collect();
            let gone = &self.states[target.state].1.gone;
            let sizes: Vec<f64> = (aims(&guide.fatal_sets, gone, &within, count))
                .map(|(_, worth, chance)| worth * chance)
                .collect();
            if let Some(set) = pick_one(sizes.into_iter(), random) {
                holders.sort_by_key(|holder| !guide.fatal_sets[set].contains(holder.1));
            }
        }
        let hit = holders[..count].iter().map(|holder| holder.0).collect();
        self.fill(hit, target.pool.clone(), &holders[count..], random)
    }

    /// Adds random units of the pool, apart from the spared ones, until there are enough.
    fn fill(
        &self,
        mut taken: BTreeSet<u32>,
        pool: Range<u32>,
        spared: &[(u32, usize)],
        random: &mut Random,
    ) -> BTreeSet<u32> {
        while taken.len() < self.size.min(pool.len()) {
            let unit = pool.start + below(random, pool.len()) as u32;
            if spared.iter().all(|holder| holder.0 != unit) {
                taken.insert(unit);
            }
        }
        taken
    }
}

impl Tilt {
    fn new(
        (level, holders, chunks, pool): (Level, usize, usize, usize),
        size: u32,
        units: u32,
        crashes: bool,
        guide: &mut Guide,
    ) -> Self {
        let (mut worth, mut expected) = (vec![0.0], vec![0.0]);
        for hit in 1..=holders {
            let taken = (hit * chunks).div_ceil(holders);
            let after = match crashes {
                true => Level { gone: level.gone + taken, ..level },
                false => Level { hindered: level.hindered + taken, ..level },
            };
            let (pool, drawn) = (pool as f64, f64::from(size).min(pool as f64));
            let chance =
                pool / f64::from(units) * hypergeometric(pool, holders as f64, drawn, hit as f64);
            // The root evens out the guide's errors between few hits and many.
            let nearness = guide.mean_nearness(after);
            worth.push(if chance > 0.0 { libm::pow(chance * nearness, 0.7) / chance } else { 0.0 });
            expected.push(chance * worth[hit]);
        }
        Self { total: expected.iter().sum(), worth, expected }
    }
}

/// For each fatal set, when `count` of the chunks `within` are hit: the most that can lie in the
/// set, what that is worth, and its chance.
fn aims(
    sets: &[ChunkSet],
    gone: &ChunkSet,
    within: &ChunkSet,
    count: usize,
) -> impl Iterator<Item = (usize, f64, f64)> {
    let (all, drawn) = (within.len() as f64, count as f64);
    let chances: Vec<f64> = (0..=within.len())
        .map(|inside| hypergeometric(all, inside as f64, drawn, inside.min(count) as f64))
        .collect();
    sets.iter().map(move |set| {
        let inside = set.common(within);
        let short = set.len() - set.common(gone) - inside.min(count);
        (inside.min(count), SHORTFALL.powi(short as i32).max(1e-200), chances[inside])
    })
}

/// How many times more likely these hits are when a draw aims at a fatal set than when it does not.
fn favour(sets: &[ChunkSet], gone: &ChunkSet, within: &ChunkSet, hit: &ChunkSet) -> f64 {
    let (mut met, mut expected) = (0.0, 0.0);
    for (set, (most, worth, chance)) in sets.iter().zip(aims(sets, gone, within, hit.len())) {
        met += if set.common(hit) == most { worth } else { 0.0 };
        expected += worth * chance;
    }
    met / expected
}
