//! Small, violent clusters, each from one seed.

#[path = "own_cluster.rs"]
mod own_cluster;

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use lrcsim_codec::Code;
use rand::RngExt;

use crate::base::{Random, Seed, below};
use crate::setup::Setup;
use crate::*;

static CODES: LazyLock<Vec<Arc<Code>>> = LazyLock::new(|| {
    let specs = [
        "replication:copies=2",
        "replication:copies=3",
        "rs:k=3,parity=2",
        "rs:k=6,parity=3",
        "azure-lrc:k=6,local=2,global=2",
        "bent:m=4",
        "bent:m=4,weight=high",
        "anticode:m=4,s=4",
        "simplex:m=3",
        "augmented-simplex:m=5",
        "d7:q=7,groups=5",
        "ceph-lrc:k=4,m=2,l=3",
        "clay:k=3,m=2",
        "clay:k=3,m=3,d=4",
    ];
    specs.map(|spec| Arc::new(Code::from_spec(spec).unwrap())).to_vec()
});

struct Dice(Random);

impl Dice {
    fn one_of<T: Clone>(&mut self, options: &[T]) -> T {
        options[below(&mut self.0, options.len())].clone()
    }

    fn maybe<T: Clone>(&mut self, options: &[T]) -> Option<T> {
        self.one_of(&[false, false, true]).then(|| self.one_of(options))
    }

    /// Often a whole number, so that events coincide.
    fn seconds(&mut self, most: f64) -> Duration {
        let seconds = self.0.random::<f64>() * most;
        Duration::from_secs_f64(self.one_of(&[seconds, seconds.floor(), seconds.floor()]))
    }
}

/// `None` if the dice gave settings that are refused.
pub(super) fn world(seed: u64) -> Option<Setup> {
    let dice = &mut Dice(Seed::of_trial(seed, 0).random());
    let code = dice.one_of(&CODES);
    let racks = dice.one_of(&[1, 2, 3, 5, 12]);
    let nodes = code.n() as u32 + dice.one_of(&[0, 1, 3, 8, 20]);
    let mut cluster = Cluster::new(racks, nodes.div_ceil(racks), Bandwidth(1e6));
    cluster.disks_per_node = dice.one_of(&[1, 1, 3]);
    cluster.sites = dice.maybe(&[3]).filter(|&sites| racks.is_multiple_of(sites)).unwrap_or(1);
    cluster.site_bandwidth = dice.maybe(&[Bandwidth(1e6)]).filter(|_| cluster.sites > 1);
    cluster.disk_size =
        dice.maybe(&[None, Some(ByteSize(12_000_000)), Some(ByteSize(32_000_000))]).flatten();
    cluster.rack_bandwidth = dice.maybe(&[Bandwidth(5e5), Bandwidth(3e6)]);
    cluster.disk_bandwidth = dice.maybe(&[Bandwidth(5e5), Bandwidth(2e6)]);
    cluster.latency = dice.maybe(&[Duration::from_millis(250)]).unwrap_or_default();

    let mut data = Data::new(Amount::Stripes(dice.one_of(&[1, 2, 7, 30])), ByteSize(1_000_000));
    data.placement = dice.one_of(&[
        Placement::RackAware,
        Placement::Random,
        Placement::Copyset,
        Placement::RepairLocal,
        Placement::Fixed,
    ]);
    data.groups = dice.one_of(&[
        None,
        None,
        Some(Groups::Total(1)),
        Some(Groups::Total(2)),
        Some(Groups::Total(5)),
    ]);
    let mut config = Config::new(cluster, data);
    config.seed = seed;
    config.repair = repair_policy(dice);
    config.duration = dice.maybe(&[Duration::from_secs(60)]);
    config.reads =
        dice.maybe(&[0.1, if config.duration.is_some() { 5.0 } else { 0.5 }]).map(|rate| {
            let mut reads = Reads::new(rate, ByteSize(300_000));
            reads.hedge = dice.maybe(&[Duration::ZERO, Duration::from_millis(500)]);
            reads.max_hedges = dice.one_of(&[1, 3]);
            reads.popularity = dice.one_of(&[Popularity::Uniform, Popularity::Zipf(2.0)]);
            reads.spread = dice.one_of(&[None, Some(1), Some(4)]);
            reads
        });
    let [is_uneven, is_mapped] = [(); 2].map(|()| dice.one_of(&[true, false, false, false]));
    let mut draw = |count: u32| below(&mut dice.0, count as usize) as u32;
    if is_uneven {
        own_cluster::make_uneven(&mut config.cluster, &mut draw);
    }
    if is_mapped {
        own_cluster::map_groups(&mut config, [code.n(), code.k()], 8, &mut draw);
    }
    let is_operated = dice.one_of(&[true, false]);
    let is_small = is_operated && dice.one_of(&[true, false]);
    if is_small {
        shrink(&mut config.cluster, code.n() as u32, dice);
    }
    if is_small || dice.one_of(&[true, false]) {
        crowd_the_map(&mut config, dice);
    }
    if config.repair.time.is_none() {
        config.repair.choose = dice.maybe(&[Choose::Balanced]).unwrap_or(config.repair.choose);
        config.cluster.disk_iops = dice.maybe(&[None, Some(1), Some(20)]).flatten();
        config.repair.bandwidth_per_disk = dice.maybe(&[None, Some(Bandwidth(3e5))]).flatten();
        config.repair.sleep = Duration::from_millis(dice.maybe(&[0, 0, 100, 4000]).unwrap_or(0));
    }
    config.failures = (0..dice.one_of(&[1, 3, 6, 12])).map(|_| failure(dice, &config)).collect();
    if is_operated {
        operate(&mut config, &code, dice);
    }
    Setup::new(config, code).ok().filter(|setup| crate::placement::check_fit(setup).is_ok())
}

/// Fewer nodes than chunks, as a rule, with few disks to spare.
fn shrink(cluster: &mut Cluster, n: u32, dice: &mut Dice) {
    (cluster.racks, cluster.nodes_per_rack) = (cluster.racks.min(3), dice.one_of(&[1, 2, 3]));
    let was_uneven = cluster.inventory.take().is_some();
    cluster.disks_per_node = n.div_ceil(cluster.nodes() as u32) + dice.one_of(&[0, 1, 3]);
    let mut uneven = cluster.clone();
    own_cluster::make_uneven(&mut uneven, &mut |count| below(&mut dice.0, count as usize) as u32);
    if was_uneven && uneven.count(Scope::Disk) >= n.into() {
        *cluster = uneven;
    }
}

/// The keys of clusters as operators run them.
fn operate(config: &mut Config, code: &Code, dice: &mut Dice) {
    let Config { cluster, data, repair, .. } = config;
    data.failure_domain =
        dice.one_of(&[Scope::Disk, Scope::Node, Scope::Node, Scope::Rack, Scope::Site]);
    if data.failure_domain != Scope::Disk {
        let tightest = (code.n() as u64).div_ceil(cluster.count(data.failure_domain)) as u32;
        data.chunks_per_domain = tightest + dice.one_of(&[0, 0, 1]);
    }
    data.min_size =
        dice.maybe(&[MinSize::AboveK(0), MinSize::AboveK(1), MinSize::Chunks(code.n() as u32)]);
    cluster.disk_size = cluster.disk_size.or(dice.maybe(&[ByteSize(32_000_000)]));
    if cluster.disk_size.is_some() {
        cluster.full_ratio = dice.one_of(&[None, Some(0.05), Some(0.3), Some(0.6)]);
    }
    repair.destination = dice.one_of(&[
        Destination::Idlest,
        Destination::Idlest,
        Destination::Crush,
        Destination::Crush,
        Destination::Replacement,
    ]);
    if dice.one_of(&[true, false, false, false, false]) {
        repair.wait = Repair::NEVER;
    }
    let [location, scale] = [2, 30].map(Duration::from_secs);
    let shifted = Distribution::ShiftedWeibull { location, scale, shape: 0.5 };
    for failure in &mut config.failures {
        if matches!(failure.when, When::Every(_)) && failure.scope != Scope::Chunk {
            failure.lasts = failure.lasts.and(dice.one_of(&[failure.lasts, None, Some(shifted)]));
        }
    }
    config.reads.iter_mut().for_each(|reads| reads.nearest = dice.one_of(&[true, false]));
    config.repair.overlap = config.repair.time.is_some() || dice.one_of(&[true, true, false]);
}

/// Moves each group onto disks that lie close together, so that its chunks share nodes.
fn crowd_the_map(config: &mut Config, dice: &mut Dice) {
    let disks = config.cluster.count(Scope::Disk) as usize;
    let Some(map) = &mut config.data.map else { return };
    let crowded = |group: &MappedGroup| {
        let (n, first) = (group.disks.len(), below(&mut dice.0, disks));
        let mut near =
            Vec::from_iter((0..disks.min(2 * n)).map(|at| ((first + at) % disks) as u32));
        let disk = |_| {
            let at = below(&mut dice.0, near.len());
            Some(near.swap_remove(at))
        };
        MappedGroup::new(group.name.clone(), group.bytes, (0..n).map(disk).collect())
    };
    *map = Arc::new(GroupMap::new(map.groups().iter().map(crowded)).unwrap());
}

fn repair_policy(dice: &mut Dice) -> Repair {
    let time = dice
        .maybe(&[
            None,
            Some(Distribution::Constant(Duration::from_secs(2))),
            Some(Distribution::Exponential(Duration::from_secs(3))),
        ])
        .flatten();
    let networked = time.is_none();
    Repair {
        detect: dice.seconds(3.0),
        wait: dice.seconds(4.0),
        choose: dice.one_of(&[
            Choose::LeastLoaded,
            Choose::Random,
            Choose::RackLocal,
            Choose::First,
        ]),
        plan: dice.maybe(&[Plan::Joint]).filter(|_| networked).unwrap_or_default(),
        hedge: dice.maybe(&[Duration::ZERO, Duration::from_secs(2)]).filter(|_| networked),
        max_hedges: dice.one_of(&[1, 3]),
        order: dice.one_of(&[Order::Risk, Order::Fifo]),
        lazy: dice.one_of(&[1, 1, 1, 2]),
        max_per_node: dice.one_of(&[1, 2, 4]),
        bandwidth: dice.maybe(&[Bandwidth(4e5)]).filter(|_| networked),
        time,
        scrub: dice.maybe(&[Duration::from_secs(7)]),
        route: dice.maybe(&[Route::Primary, Route::Chain, Route::RackSums]).unwrap_or_default(),
        max_per_disk: dice.maybe(&[1, 2]).filter(|_| networked),
        rebalance: dice.one_of(&[false, true]),
        ..Repair::default()
    }
}

fn failure(dice: &mut Dice, config: &Config) -> Failure {
    let may_recur = config.duration.is_some();
    use FailureKind::{Corruption, Crash, Outage, Slow};
    let kind = dice.one_of(&[Crash, Crash, Outage, Outage, Outage, Slow(0.2), Corruption]);
    let scope = dice.one_of(&[
        Scope::Node,
        Scope::Node,
        Scope::Node,
        Scope::Node,
        Scope::Disk,
        Scope::Rack,
    ]);
    let scope = match (kind, scope) {
        (Slow(_), Scope::Disk) => Scope::Node,
        (Corruption, Scope::Rack) => Scope::Chunk,
        (_, Scope::Rack) if config.cluster.sites > 1 => dice.one_of(&[Scope::Rack, Scope::Site]),
        _ => scope,
    };
    let is_wide = matches!(scope, Scope::Rack | Scope::Site | Scope::Chunk);
    let recurs = may_recur && dice.one_of(&[true, false]);
    let when = match (recurs, scope) {
        (true, _) => When::Every(Distribution::Exponential(Duration::from_secs(200))),
        (false, _) if is_wide => When::Count(dice.seconds(20.0), 1),
        (false, _) => When::Count(dice.seconds(20.0), dice.one_of(&[1, 1, 2])),
    };
    let mut failure = Failure::new(kind, when).of(scope);
    // Reads can overload a node that stays slow, and then hold up its repairs for hours.
    let ends =
        kind != Corruption && (recurs || kind == Slow(0.2) || dice.one_of(&[true, true, false]));
    failure.lasts = ends.then(|| Distribution::Constant(dice.seconds(15.0)));
    if !is_wide && dice.one_of(&[false, false, false, true]) {
        failure.burst = Some(Burst::new(2, dice.seconds(3.0)));
    }
    failure
}
