//! Scenarios of one stripe whose chance of loss, however small, the full chain gives exactly.

use std::sync::Arc;

use lrcsim_cluster::*;
use lrcsim_codec::Code;

use crate::dice::{Dice, s};
use crate::full_chain::{Crashes, FullChain};
use crate::{CODES, Case};

const REPAIR: f64 = 100.0;

pub fn draw(seed: u64) -> Case {
    let dice = &mut Dice::new(seed);
    let spec = dice.pick(&CODES);
    let code = Arc::new(Code::from_spec(spec).unwrap());
    let (n, per_rack) = (code.n() as u32, dice.between(1, 3));
    let racks = n.div_ceil(per_rack) + dice.pick(&[0, 1, 3, 30]);
    let mut data = Data::new(Amount::Stripes(1), ByteSize::megabytes(1));
    data.placement = Placement::Fixed;
    let cluster = Cluster::new(racks, per_rack, Bandwidth::megabytes_per_second(100.0));
    let (mut config, duration) = (Config::new(cluster, data), dice.size(3.0, 100.0));
    (config.seed, config.duration) = (seed, Some(s(duration * REPAIR)));
    config.repair.time = Some(Distribution::Exponential(s(REPAIR)));
    config.repair.lazy = dice.pick(&[1, 1, 2, 3]).min(code.distance().at_least() as u32 - 1);

    let (nodes, rate) = (racks * per_rack, dice.size(1e-7, 1e-3));
    let mut chain = FullChain {
        code: &code,
        crashes: Vec::new(),
        lazy: config.repair.lazy,
        scripted: Vec::new(),
    };
    let instant = Distribution::Constant(s(0.0));
    let every = |rate: f64| When::Every(Distribution::Exponential(s(REPAIR / rate)));
    let crash = |when| Failure::new(FailureKind::Crash, when).lasting(instant);
    let rack = |rack: u32| rack * per_rack..(rack + 1) * per_rack;
    config.failures.push(crash(every(rate)));
    chain.crashes.extend((0..n).map(|chunk| (1 << chunk, rate)));
    // A mean lifetime must fit in a `Duration`.
    let rarer = |dice: &mut Dice| rate * dice.size(rate, 1.0);
    if dice.chance(0.3) {
        let rate = rarer(dice);
        config.failures.push(crash(every(rate)).of(Scope::Rack));
        let sets = (0..racks).flat_map(|at| subsets(rack(at), per_rack, n, rate));
        chain.crashes.extend(sets.filter(|&(set, _)| set > 0));
    }
    if dice.chance(0.4) {
        let (rate, same_rack) = (rarer(dice), per_rack > 1 && dice.chance(0.3));
        let mut burst =
            Burst::new(dice.between(2, if same_rack { per_rack } else { nodes.min(5) }), s(0.0));
        burst.same_rack = same_rack;
        config.failures.push(crash(every(rate)));
        config.failures.last_mut().unwrap().burst = Some(burst);
        let pools =
            if same_rack { (0..racks).map(rack).collect() } else { Vec::from([0..nodes; 1]) };
        let sets = pools
            .into_iter()
            .flat_map(|pool| subsets(pool.clone(), burst.size, n, rate * pool.len() as f64));
        chain.crashes.extend(sets.filter(|&(set, _)| set > 0));
    }
    let mut at = duration * dice.pick(&[0.0, 0.5, 0.8]);
    for _ in 0..dice.pick(&[0, 0, 0, 0, 1, 1, 2, 3]) {
        let count = dice.pick(&[1, 1, 1, 2, 3, 4]).min(nodes);
        config.failures.push(crash(When::Count(s(at * REPAIR), count)));
        chain.scripted.push((at, subsets(0..nodes, count, n, 1.0)));
        at += dice.pick(&[0.0, 0.01, 0.2]);
    }
    let truth = chain.loss_probability(duration);
    Case { spec, simulation: Simulation::new(config, code).unwrap(), truth, noise: 0.0 }
}

/// The stripe's chunks lie on the first n nodes. Shares `whole` among the sets of them that
/// `size` random nodes of the pool may hold.
fn subsets(pool: std::ops::Range<u32>, size: u32, n: u32, whole: f64) -> Crashes {
    let choose = |all: u32, some: u32| -> f64 {
        (0..some).map(|at| f64::from(all.saturating_sub(at)) / f64::from(at + 1)).product()
    };
    let held: u32 = pool.clone().filter(|&node| node < n).map(|node| 1 << node).sum();
    let (all, others) = (pool.len() as u32, pool.len() as u32 - held.count_ones());
    let sets = (0..=held).filter(|set| set & !held == 0 && set.count_ones() <= size);
    sets.map(|set| (set, whole * choose(others, size - set.count_ones()) / choose(all, size)))
        .collect()
}
