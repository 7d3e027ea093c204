//! Scenarios over all keys, at rates at which plain trials give the chance of loss.

#[path = "../../src/sim/invariants/own_cluster.rs"]
mod own_cluster;

use std::sync::Arc;
use std::time::Duration;

use lrcsim_cluster::*;
use lrcsim_codec::Code;

use crate::dice::{Dice, s};
use crate::{CODES, Case};

/// In seconds, about.
const REPAIR: f64 = 100.0;
/// The chance of loss that the rates are scaled to, within a factor of three.
const AIM: f64 = 0.02;
/// The truth comes from trials with these numbers and up, which the choice of rates has not seen.
const FRESH: u64 = 1 << 20;

/// `None` if no rates give a chance near the aim. Plain trials run until `losses` have lost data.
pub fn draw(seed: u64, losses: u64) -> Option<Case> {
    let mut pace = 1.0;
    for _ in 0..6 {
        let (spec, simulation) = scenario(seed, pace)?;
        let (lost, run) = run_until(&simulation, 0, 5, (5.0 / AIM) as u64);
        let ratio = lost.max(0.3) / run / AIM;
        if (0.3..3.0).contains(&ratio) {
            let (truth, noise) = truth(&simulation, losses)?;
            return Some(Case { spec, simulation, truth, noise });
        }
        pace /= ratio.powf(0.5);
    }
    None
}

/// The chance of loss, and the half-width of its 95% interval as a share of it.
pub fn truth(simulation: &Simulation, losses: u64) -> Option<(f64, f64)> {
    let (lost, run) = run_until(simulation, FRESH, losses, (4.0 * losses as f64 / AIM) as u64);
    // Unbiased for a count of trials that stops at a loss.
    (2.0 * lost >= losses as f64).then(|| ((lost - 1.0) / (run - 1.0), 1.96 / lost.sqrt()))
}

/// The trials that lost data, and all that were run.
fn run_until(simulation: &Simulation, first: u64, losses: u64, most: u64) -> (f64, f64) {
    let (mut lost, mut run) = (0, 0);
    while lost < losses && run < most {
        let outcome =
            simulation.run(first + run).unwrap_or_else(|it| panic!("{it} {simulation:?}"));
        (lost, run) = (lost + u64::from(outcome.counts.stripes_lost > 0), run + 1);
    }
    (lost as f64, run as f64)
}

/// The same seed gives the same scenario, with all rates in proportion to `pace`.
fn scenario(seed: u64, pace: f64) -> Option<(&'static str, Simulation)> {
    let dice = &mut Dice::new(seed);
    let spec = dice.pick(&CODES);
    let code = Arc::new(Code::from_spec(spec).unwrap());
    let (n, distance) = (code.n() as u32, code.distance().at_least() as u32);
    let per_rack = dice.between(1, 3);
    let racks = (n + dice.pick(&[0, 1, 2, 5, 12])).div_ceil(per_rack);
    let speed = |chunks: f64| Bandwidth::megabytes_per_second(chunks / REPAIR);
    let mut cluster = Cluster::new(racks, per_rack, speed(5.0));
    cluster.disks_per_node = dice.pick(&[1, 1, 2, 3]);
    cluster.rack_bandwidth = dice.chance(0.2).then(|| speed(6.0));
    cluster.disk_bandwidth = dice.chance(0.2).then(|| speed(3.0));
    let mut data = Data::new(Amount::Stripes(dice.pick(&[1, 1, 2, 4, 8])), ByteSize::megabytes(1));
    data.placement = dice.pick(&[
        Placement::RackAware,
        Placement::RackAware,
        Placement::Random,
        Placement::Random,
        Placement::Copyset,
        Placement::Fixed,
        Placement::RepairLocal,
    ]);
    let is_mapped = dice.chance(0.15);
    if is_mapped || dice.chance(0.25) {
        let groups = dice.pick(&[1, 2, 4]);
        let each = dice.pick(&[3, 50]);
        (data.groups, data.amount) =
            (Some(Groups::Total(groups)), Amount::Stripes(u64::from(groups) * each));
        data.chunk = ByteSize(data.chunk.0 / each);
    }
    if dice.chance(0.1) && racks.is_multiple_of(3) {
        (cluster.sites, cluster.site_bandwidth) = (3, dice.chance(0.5).then(|| speed(8.0)));
    }
    cluster.disk_size = dice.chance(0.1).then(|| ByteSize::megabytes(9));
    if dice.chance(0.15) {
        // Disks that take one to three members, and are nearly full.
        let most = dice.between(1, 3);
        let places = racks * per_rack * cluster.disks_per_node * most;
        let groups = ((f64::from(places / n) * dice.size(0.6, 1.0)) as u32).clamp(1, 12);
        let each = ByteSize::megabytes(1).0 / data.chunk.0;
        (cluster.disk_size, data.amount) =
            (Some(ByteSize::megabytes(most.into())), Amount::Stripes(u64::from(groups) * each));
        data.groups = data.groups.map(|_| Groups::Total(groups));
    }
    let (mut config, duration) = (Config::new(cluster, data), REPAIR * dice.size(8.0, 50.0));
    (config.seed, config.duration) = (seed, Some(s(duration)));
    policy(dice, &mut config, distance);
    if dice.chance(0.05) {
        config.reads = Some(Reads::new(5.0 / duration, ByteSize(1000)));
    }
    let lifetime = REPAIR * f64::from(n) * 30.0 / pace;
    let main = crashes(dice, lifetime);
    config.failures.push(main.of(dice.pick(&[Scope::Node, Scope::Node, Scope::Disk])));
    for _ in 0..dice.pick(&[0, 1, 1, 2, 2]) {
        let failure = further(dice, &mut config, lifetime, distance);
        config.failures.push(failure);
    }
    let mut at = duration * dice.pick(&[0.0, 0.3, 0.8]);
    for _ in 0..dice.pick(&[0, 0, 0, 0, 1, 2, 3, 3, 4]) {
        config.failures.push(scripted(dice, &config.cluster, s(at), distance));
        at += REPAIR * dice.pick(&[0.0, 0.01, 0.01, 0.3]);
    }
    let is_uneven = dice.chance(0.2);
    let mut below = |count| dice.between(0, count - 1);
    if is_uneven {
        own_cluster::make_uneven(&mut config.cluster, &mut below);
    }
    if is_mapped {
        let stripes = (ByteSize::megabytes(1).0 / config.data.chunk.0) as u32;
        own_cluster::map_groups(&mut config, [code.n(), code.k()], stripes, &mut below);
    }
    if is_mapped && dice.chance(0.6) {
        crowd(dice, &mut config);
    }
    if dice.chance(0.5) {
        operate(dice, &mut config, n);
    }
    Some((spec, Simulation::new(config, code).ok()?))
}

/// The keys of clusters as operators run them.
fn operate(dice: &mut Dice, config: &mut Config, n: u32) {
    let Config { cluster, data, repair, failures, .. } = config;
    let names_units = failures.iter().any(|it| !matches!(it.when, When::Every(_)));
    if cluster.inventory.is_none() && data.map.is_none() && !names_units && dice.chance(0.5) {
        // Fewer nodes than chunks, as a rule.
        (cluster.racks, cluster.nodes_per_rack) = (cluster.racks.min(3), dice.between(1, 2));
        cluster.disks_per_node =
            n.div_ceil(cluster.racks * cluster.nodes_per_rack) + dice.between(0, 2);
    }
    data.failure_domain = dice.pick(&[Scope::Disk, Scope::Node, Scope::Node, Scope::Rack]);
    if data.failure_domain != Scope::Disk {
        let tightest = n.div_ceil(cluster.count(data.failure_domain) as u32);
        data.chunks_per_domain = tightest + dice.pick(&[0, 0, 1]);
    }
    data.min_size = dice.chance(0.1).then_some(MinSize::AboveK(1));
    cluster.full_ratio = cluster.disk_size.and_then(|_| dice.pick(&[None, Some(0.4), Some(0.7)]));
    repair.destination =
        dice.pick(&[Destination::Idlest, Destination::Crush, Destination::Replacement]);
    if dice.chance(0.2) {
        repair.wait = Repair::NEVER;
    }
    if repair.time.is_none() {
        let stripes = (ByteSize::megabytes(1).0 / data.chunk.0) as f64;
        repair.sleep = s(dice.pick(&[0.0, 0.0, REPAIR / stripes]));
        repair.overlap = dice.chance(0.8);
        cluster.disk_iops = dice.chance(0.2).then_some(1);
        repair.bandwidth_per_disk =
            dice.chance(0.2).then(|| Bandwidth::megabytes_per_second(1.0 / REPAIR));
        repair.choose = if dice.chance(0.2) { Choose::Balanced } else { repair.choose };
    }
    let [location, scale] = [REPAIR, 2.0 * REPAIR].map(s);
    let shifted = Distribution::ShiftedWeibull { location, scale, shape: 0.8 };
    failures[0].lasts = dice.pick(&[failures[0].lasts, failures[0].lasts, None, Some(shifted)]);
}

/// Moves one member of each mapped group to the disk after another's, which is often in its node.
fn crowd(dice: &mut Dice, config: &mut Config) {
    let mut groups = config.data.map.take().unwrap().groups().to_vec();
    for MappedGroup { disks, .. } in &mut groups {
        let [moved, stays] = [(); 2].map(|()| dice.between(0, disks.len() as u32 - 1) as usize);
        let next = disks[stays].map(|disk| (disk + 1) % config.cluster.count(Scope::Disk) as u32);
        if !disks.contains(&next) {
            disks[moved] = next;
        }
    }
    config.data.map = Some(Arc::new(GroupMap::new(groups).unwrap()));
}

fn policy(dice: &mut Dice, config: &mut Config, distance: u32) {
    let repair = &mut config.repair;
    repair.time = dice.chance(0.55).then(|| dice.length(REPAIR));
    repair.detect = s(dice.pick(&[0.0, 0.0, 0.1]) * REPAIR);
    repair.wait = s(dice.pick(&[0.0, 0.0, 0.5, 20.0]) * REPAIR);
    repair.lazy = dice.pick(&[1, 1, 1, 2, 3]).min(distance - 1);
    repair.choose =
        dice.pick(&[Choose::LeastLoaded, Choose::Random, Choose::RackLocal, Choose::First]);
    if repair.time.is_none() {
        repair.plan = dice.pick(&[Plan::Local, Plan::Joint]);
        repair.order = dice.pick(&[Order::Risk, Order::Fifo]);
        repair.route = dice.pick(&[
            Route::Direct,
            Route::Direct,
            Route::Primary,
            Route::Chain,
            Route::RackSums,
        ]);
        repair.max_per_disk = dice.chance(0.2).then_some(1);
        repair.rebalance = dice.chance(0.3);
        repair.max_per_node = dice.pick(&[1, 4]);
        repair.hedge = dice.chance(0.2).then(|| s(REPAIR));
        repair.bandwidth = dice.chance(0.2).then(|| Bandwidth::megabytes_per_second(3.0 / REPAIR));
    }
}

fn crashes(dice: &mut Dice, lifetime: f64) -> Failure {
    let every = match dice.between(0, 9) {
        0 => Distribution::Weibull { scale: s(lifetime), shape: dice.size(0.6, 1.6) },
        1 => Distribution::LogNormal { median: s(0.5 * lifetime), sigma: 1.8 },
        2 => Distribution::Uniform(s(0.0), s(lifetime)),
        _ => Distribution::Exponential(s(lifetime)),
    };
    // The last is never replaced within the duration.
    let lasts = dice.pick(&[0.0, 0.0, 0.5, 0.5, 2.0, 2.0, 6.0, 1e4]) * REPAIR;
    let lasts = if lasts > 0.0 { dice.length(lasts) } else { Distribution::Constant(s(0.0)) };
    Failure::new(FailureKind::Crash, When::Every(every)).lasting(lasts)
}

/// Of any kind and scope, for a while or for good.
fn scripted(dice: &mut Dice, cluster: &Cluster, at: Duration, distance: u32) -> Failure {
    let slow = FailureKind::Slow(dice.size(0.02, 0.3));
    let (crash, outage) = (FailureKind::Crash, FailureKind::Outage);
    let kind = dice.pick(&[crash, crash, outage, outage, slow, slow, FailureKind::Corruption]);
    let scope = dice.pick(&[Scope::Node, Scope::Node, Scope::Node, Scope::Disk, Scope::Rack]);
    let units = cluster.count(scope) as u32;
    let most = if kind == slow || kind == outage { units } else { (distance - 1).min(units) };
    let (count, first) = (dice.between(1, most), dice.between(0, units - 1));
    let when = match dice.chance(0.75) {
        true => When::Count(at, count),
        false => When::Targets(at, (first..first + count).map(|unit| unit % units).collect()),
    };
    let (mut failure, length) = (Failure::new(kind, when).of(scope), REPAIR * dice.size(0.3, 20.0));
    failure.lasts =
        (kind != FailureKind::Corruption && dice.chance(0.7)).then(|| dice.length(length));
    failure
}

fn further(dice: &mut Dice, config: &mut Config, lifetime: f64, distance: u32) -> Failure {
    let (duration, per_rack) =
        (config.duration.unwrap().as_secs_f64(), config.cluster.nodes_per_rack);
    let nodes = config.cluster.racks * per_rack;
    let (rarer, at) = (lifetime * dice.size(1.0, 100.0), s(duration * dice.pick(&[0.0, 0.3, 0.9])));
    let often = When::Every(Distribution::Exponential(s(lifetime * dice.size(0.2, 5.0))));
    let (long, few) = (REPAIR * dice.size(1.0, 20.0), dice.between(1, distance).min(nodes));
    let long = dice.length(long);
    match dice.between(0, 11) {
        0 if config.cluster.sites > 1 => crashes(dice, rarer).of(Scope::Site),
        0 | 1 => crashes(dice, rarer).of(Scope::Rack),
        2 | 3 => {
            let (mut failure, same_rack) = (crashes(dice, rarer), per_rack > 1 && dice.chance(0.4));
            let size = dice.between(2, if same_rack { per_rack } else { nodes.min(4) });
            let mut burst = Burst::new(size, s(dice.pick(&[0.0, 0.1, 2.0]) * REPAIR));
            burst.same_rack = same_rack;
            failure.burst = Some(burst);
            failure
        }
        4 | 5 => {
            config.repair.scrub = dice.chance(0.8).then(|| s(REPAIR * dice.size(2.0, 30.0)));
            let mut failure = Failure::new(FailureKind::Corruption, often);
            failure.burst = dice.chance(0.1).then(|| Burst::new(2, s(REPAIR)));
            failure.of(dice.pick(&[Scope::Chunk, Scope::Disk, Scope::Node]))
        }
        6 | 7 => Failure::new(FailureKind::Outage, often).lasting(long).of(dice.pick(&[
            Scope::Node,
            Scope::Node,
            Scope::Rack,
        ])),
        8 => Failure::new(FailureKind::Slow(dice.size(0.02, 0.3)), often).lasting(long),
        9 => Failure::new(
            dice.pick(&[FailureKind::Crash, FailureKind::Crash, FailureKind::Outage]),
            When::Count(at, few),
        )
        .lasting(long),
        10 => Failure::new(
            FailureKind::Crash,
            When::Targets(at, (0..few.min(distance - 1)).collect()),
        )
        .lasting(long),
        _ => {
            let interval = |node| {
                let mut interval =
                    TraceInterval::new(node, s(duration * dice.size(0.2, 1.0)), None);
                interval.kind = Some(dice.pick(&[FailureKind::Crash, FailureKind::Outage]));
                interval
            };
            let trace = Trace::new(nodes, (0..few).map(interval).collect());
            Failure::new(FailureKind::Crash, When::Trace(Arc::new(trace))).lasting(long)
        }
    }
}
