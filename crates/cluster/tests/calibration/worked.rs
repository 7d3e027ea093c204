//! Rare ways to lose data, each against a closed form.

use std::sync::Arc;

use lrcsim_cluster::*;
use lrcsim_codec::Code;

use crate::dice::s;

pub const HOUR: f64 = 3600.0;
pub const DAY: f64 = 24.0 * HOUR;
pub const YEAR: f64 = 365.0 * DAY;

/// One stripe for one year, rebuilt in exactly `repair` seconds.
pub fn config(racks: u32, nodes_per_rack: u32, placement: Placement, repair: f64) -> Config {
    let mut data = Data::new(Amount::Stripes(1), ByteSize::megabytes(1));
    data.placement = placement;
    let cluster = Cluster::new(racks, nodes_per_rack, Bandwidth::megabytes_per_second(100.0));
    let mut config = Config::new(cluster, data);
    (config.duration, config.repair.time) =
        (Some(s(YEAR)), Some(Distribution::Constant(s(repair))));
    config
}

fn every(kind: FailureKind, lifetime: f64, lasts: f64) -> Failure {
    Failure::new(kind, When::Every(Distribution::Exponential(s(lifetime))))
        .lasting(Distribution::Constant(s(lasts)))
}

pub fn crashes(lifetime: f64, lasts: f64) -> Failure {
    every(FailureKind::Crash, lifetime, lasts)
}

pub fn choose(all: u32, some: u32) -> f64 {
    (0..some).map(|at| f64::from(all - at) / f64::from(at + 1)).product()
}

/// The search converges near the truth, and the chain is near it too or has this bound.
#[track_caller]
pub fn assert_finds(config: Config, spec: &str, truth: f64, bound: Option<Bound>) -> Durability {
    let simulation = Simulation::new(config, Arc::new(Code::from_spec(spec).unwrap())).unwrap();
    let (found, chain) =
        (simulation.rare_event(200_000, &mut ()).unwrap(), simulation.markov().unwrap());
    let ratio = |found: &Durability| found.loss.map_or(f64::NAN, |loss| loss.value() / truth);
    let story =
        format!("{} and {} times the truth: {found:?} {chain:?}", ratio(&found), ratio(&chain));
    println!("{spec}: {:.3} of the truth in {} branches", ratio(&found), found.trials);
    assert!(found.status == Status::Converged && (ratio(&found) - 1.0).abs() < 0.2, "{story}");
    assert_eq!(chain.bound, bound, "{story}");
    let allowed = match bound {
        None => 0.75..1.3,
        Some(Bound::Lower) => 0.0..1.3,
        Some(Bound::Upper) => 0.75..f64::INFINITY,
        Some(Bound::Unknown) => 0.0..f64::INFINITY,
    };
    assert!(allowed.contains(&ratio(&chain)), "{story}");
    found
}

#[test]
fn a_crash_meets_an_error_that_the_scrub_has_not_reached() {
    let (crash, rot, scrub) = (50.0 * YEAR, 5e4 * YEAR, 10.0 * DAY);
    let mut config = config(8, 1, Placement::Fixed, HOUR);
    config.repair.scrub = Some(s(scrub));
    let corruption =
        Failure::new(FailureKind::Corruption, When::Every(Distribution::Exponential(s(rot))));
    config.failures = vec![crashes(crash, 0.0), corruption.of(Scope::Chunk)];
    let [by_crash, by_rot] =
        [HOUR / crash, scrub / 2.0 / rot].map(|first| 56.0 * first * YEAR / crash);
    let found = assert_finds(config, "rs:k=7,parity=1", by_crash + by_rot, None);
    assert!((found.shares[1] / (by_rot / (by_crash + by_rot)) - 1.0).abs() < 0.3, "{found:?}");
    // Each loss is one stripe of seven data chunks.
    let bytes = found.bytes_lost_per_year.unwrap().value();
    assert!((bytes / (7e6 * (by_crash + by_rot)) - 1.0).abs() < 0.2, "{bytes}");
}

#[test]
fn any_stripe_of_a_group_may_hold_the_error() {
    let (crash, rot, scrub) = (50.0 * YEAR, 5e6 * YEAR, 10.0 * DAY);
    let mut config = config(3, 1, Placement::Fixed, HOUR);
    (config.data.amount, config.data.groups) = (Amount::Stripes(10_000), Some(Groups::Total(1)));
    config.repair.scrub = Some(s(scrub));
    let corruption =
        Failure::new(FailureKind::Corruption, When::Every(Distribution::Exponential(s(rot))));
    config.failures = vec![crashes(crash, 0.0), corruption.of(Scope::Chunk)];
    let first = HOUR / crash + 1e4 * (scrub / 2.0 + 2.0 * HOUR) / rot;
    assert_finds(config, "rs:k=2,parity=1", 6.0 * first * YEAR / crash, None);
}

#[test]
fn a_stream_keeps_what_it_has_rebuilt() {
    // A copy takes 100 s. The group is lost if its source crashes before the last stripe is done,
    // and then half of it is, on average.
    let (lifetime, mut config) = (YEAR, config(2, 1, Placement::Fixed, 0.0));
    (config.data.amount, config.data.groups) = (Amount::Stripes(10_000), Some(Groups::Total(1)));
    (config.repair.time, config.failures) = (None, vec![crashes(lifetime, 0.0)]);
    let truth = 2.0 * 100.0 / lifetime;
    let found = assert_finds(config, "replication:copies=2", truth, Some(Bound::Upper));
    let bytes = found.bytes_lost_per_year.unwrap().value();
    assert!((bytes / (truth * 5e9) - 1.0).abs() < 0.15, "{bytes}");
}

#[test]
fn a_burst_takes_all_three_copies() {
    let mut config = config(20, 10, Placement::Random, HOUR);
    config.data.amount = Amount::Stripes(10);
    config.failures = vec![crashes(200.0 * YEAR, 0.0)];
    config.failures[0].burst = Some(Burst::new(3, s(10.0)));
    assert_finds(config, "replication:copies=3", 10.0 / choose(200, 3), None);
}

#[test]
fn a_lazy_repair_starts_three_crashes_from_loss() {
    let (lifetime, mut config) = (YEAR, config(16, 1, Placement::Random, DAY));
    (config.repair.lazy, config.duration) = (4, Some(s(4.0 * YEAR)));
    config.failures = vec![crashes(lifetime, 0.0)];
    // A renewal process, whose first cycle starts whole.
    let waits = [16.0, 15.0, 14.0, 13.0].map(|live| lifetime / live);
    let cycle = waits.iter().sum::<f64>() + DAY;
    let repairs = 4.0 * YEAR / cycle
        + (waits.map(|wait| wait * wait).iter().sum::<f64>() / cycle / cycle - 1.0) / 2.0;
    assert_finds(
        config,
        "rs:k=10,parity=6",
        repairs * choose(12, 3) * (DAY / lifetime).powi(3),
        None,
    );
}

#[test]
fn chunks_wait_for_a_home() {
    let (lifetime, lasts) = (200.0 * YEAR, 3.0 * DAY);
    for spares in [0, 2] {
        let mut config = config(6 + spares, 1, Placement::Random, 0.0);
        config.failures = vec![crashes(lifetime, lasts)];
        // Data is lost when the spares and three more nodes are down.
        let others = choose(5 + spares, 2 + spares) * (lasts / lifetime).powi(2 + spares as i32);
        assert_finds(
            config,
            "rs:k=4,parity=2",
            f64::from(6 + spares) * YEAR / lifetime * others,
            None,
        );
    }
}

#[test]
fn one_blow_takes_a_tenth_of_the_nodes() {
    let hit = |hit| choose(30, hit) * choose(970, 100 - hit) / choose(1000, 100);
    for when in [When::Count(s(0.0), 100), When::Targets(s(0.0), (0..100).collect())] {
        let mut config = config(100, 10, Placement::Random, HOUR);
        config.failures = vec![Failure::new(FailureKind::Crash, when)];
        assert_finds(config, "rs:k=14,parity=16", (17..=30).map(hit).sum(), None);
    }
}

#[test]
fn what_one_blow_loses_does_not_depend_on_the_network() {
    let mut config = config(100, 10, Placement::Random, 0.0);
    (config.repair.time, config.data.amount) = (None, Amount::Stripes(50));
    config.failures = vec![Failure::new(FailureKind::Crash, When::Count(s(0.0), 4))];
    assert_finds(config, "rs:k=6,parity=3", 50.0 * choose(9, 4) / choose(1000, 4), None);
}

#[test]
fn a_blow_finds_the_few_fatal_patterns_of_a_long_code() {
    // The [28, 6, 12] code has 28 words of weight 12.
    let mut config = config(200, 1, Placement::Random, HOUR);
    config.failures = vec![Failure::new(FailureKind::Crash, When::Count(s(0.0), 12))];
    assert_finds(config, "bent:m=6", 28.0 / choose(200, 12), None);
}

#[test]
fn a_rack_happens_to_hold_too_much_of_a_stripe() {
    let (lifetime, mut config) = (1e3 * YEAR, config(40, 5, Placement::Random, HOUR));
    config.failures = vec![crashes(lifetime, 0.0).of(Scope::Rack)];
    let fatal: f64 =
        (4..=5).map(|hit| choose(7, hit) * choose(193, 5 - hit) / choose(200, 5)).sum();
    assert_finds(config, "rs:k=4,parity=3", 40.0 * YEAR / lifetime * fatal, None);
}

#[test]
fn an_outage_hides_the_last_copy() {
    let (crash, outage, lasts) = (100.0 * YEAR, 1e3 * YEAR, 10.0 * DAY);
    let mut config = config(30, 1, Placement::Random, 1.0);
    config.repair.wait = s(20.0 * DAY);
    config.failures = vec![crashes(crash, 0.0), every(FailureKind::Outage, outage, lasts)];
    // One copy goes silent, the other crashes, and then the silent one does; or the silent one
    // crashes, unseen until its outage ends, and then the other.
    let hidden = 2.0 * YEAR / outage * (lasts / crash).powi(2);
    let truth = hidden + 2.0 * YEAR / crash / crash;
    assert_finds(config, "replication:copies=2", truth, Some(Bound::Lower));
}

#[test]
fn a_scripted_outage_happens_to_hide_a_copy() {
    let (crash, lasts) = (100.0 * YEAR, 10.0 * DAY);
    let mut config = config(1000, 1, Placement::Random, 0.001);
    config.repair.wait = s(20.0 * DAY);
    let outage = Failure::new(FailureKind::Outage, When::Count(s(DAY), 1));
    config.failures = vec![crashes(crash, 0.0), outage.lasting(Distribution::Constant(s(lasts)))];
    assert_finds(
        config,
        "replication:copies=2",
        0.002 * (lasts / crash).powi(2),
        Some(Bound::Lower),
    );
}

#[test]
fn one_dead_rack_leaves_the_next_one_fatal() {
    // Three copies on three racks. Once a rack has died, another holds two of RS(2,1)'s chunks.
    let (lifetime, mut config) = (1e4 * YEAR, config(3, 2, Placement::RackAware, 60.0));
    config.failures = vec![crashes(lifetime, DAY).of(Scope::Rack)];
    assert_finds(
        config,
        "rs:k=2,parity=1",
        3.0 * (YEAR / lifetime).powi(2) / 2.0,
        Some(Bound::Lower),
    );
}

#[test]
fn stripes_on_the_same_nodes_lie_on_different_disks() {
    let (lifetime, mut config) = (100.0 * YEAR, config(3, 1, Placement::Copyset, DAY));
    (config.cluster.disks_per_node, config.data.amount) = (4, Amount::Stripes(100));
    config.failures = vec![crashes(lifetime, 0.0).of(Scope::Disk)];
    let triples = 64.0 * (1.0 - (63.0_f64 / 64.0).powi(100));
    assert_finds(
        config,
        "replication:copies=3",
        triples * 3.0 * YEAR / lifetime * (DAY / lifetime).powi(2),
        None,
    );
}

#[test]
fn a_trace_that_needs_luck_makes_the_figure_a_bound() {
    let mut config = config(100, 4, Placement::Random, HOUR);
    let together = (0..3).map(|node| TraceInterval::new(node, s(DAY), Some(s(2.0 * DAY))));
    let trace = When::Trace(Arc::new(Trace::new(400, together.collect())));
    config.failures = vec![crashes(1e3 * YEAR, 0.0), Failure::new(FailureKind::Crash, trace)];
    let code = Arc::new(Code::from_spec("replication:copies=3").unwrap());
    let found = Simulation::new(config, code).unwrap().rare_event(40_000, &mut ()).unwrap();
    assert!(found.loss.unwrap().value() < 0.5 / choose(400, 3), "{found:?}");
    assert!(found.bound == Some(Bound::Lower) && found.status != Status::Converged, "{found:?}");
}

#[test]
fn a_resumed_search_ends_as_one_that_was_not_stopped() {
    let mut config = config(10, 1, Placement::Random, HOUR);
    config.failures = vec![crashes(YEAR, DAY)];
    let simulation =
        Simulation::new(config, Arc::new(Code::from_spec("rs:k=4,parity=2").unwrap())).unwrap();
    let rounds = |findings: Findings, count| {
        let mut search = simulation.search(findings);
        (0..count).for_each(|_| search.round(0.0, &mut ()).unwrap());
        search.findings().clone()
    };
    assert_eq!(rounds(rounds(Findings::default(), 3), 4), rounds(Findings::default(), 7));
}

fn simulation(config: Config, spec: &str) -> Simulation {
    Simulation::new(config, Arc::new(Code::from_spec(spec).unwrap())).unwrap()
}

#[test]
fn a_loss_counts_after_any_number_of_scripted_slowdowns_and_outages() {
    // One of three nodes is gone for good, so the next crash of either other one loses data.
    for (kind, lifetime) in [
        (FailureKind::Slow(0.1), 48e3),
        (FailureKind::Slow(0.1), 48e7),
        (FailureKind::Outage, 48e7),
    ] {
        let mut config = config(3, 1, Placement::RackAware, 0.0);
        (config.repair.time, config.duration) = (None, Some(s(600.0)));
        config.failures =
            vec![crashes(lifetime, 20.0), Failure::new(FailureKind::Crash, When::Count(s(0.0), 1))];
        config.failures.extend([1.0, 2.0, 3.0].map(|at| Failure::new(kind, When::Count(s(at), 3))));
        let found = simulation(config, "rs:k=2,parity=1").rare_event(200_000, &mut ()).unwrap();
        let ratio = found.loss.unwrap().value() / -(-2.0 * 600.0 / lifetime).exp_m1();
        assert!((ratio - 1.0).abs() < 0.2 && found.caveats.is_empty(), "{ratio} {found:?}");
    }
}

#[test]
fn one_crowded_group_of_a_map_is_found_among_many() {
    // Node 0 holds two of three chunks of the last group, so its crash alone loses data.
    let mut config = config(1, 400, Placement::Random, 1.0);
    config.cluster.disks_per_node = 2;
    let disks =
        |group: u32| if group == 299 { [0, 1, 2] } else { [0, 2, 4].map(|it| 2 * group + it) };
    let group =
        |group| MappedGroup::new(format!("{group}"), ByteSize(1), disks(group).map(Some).into());
    config.data =
        Data::from_map(Arc::new(GroupMap::new((0..300).map(group)).unwrap()), config.data.chunk);
    config.failures = vec![crashes(1e4 * YEAR, HOUR)];
    assert_finds(config, "rs:k=2,parity=1", 1e-4, Some(Bound::Unknown));
}

#[test]
fn the_chain_gives_no_upper_bound_where_the_disks_run_out_of_room() {
    let bound = |fill| {
        let mut config = config(24, 1, Placement::RackAware, HOUR);
        (config.cluster.disks_per_node, config.cluster.disk_size) =
            (12, Some(ByteSize::megabytes(50)));
        (config.data.amount, config.duration) = (Amount::Fill(fill), Some(s(5.0 * YEAR)));
        // About 18% of the disks die, and are never replaced.
        config.failures = vec![crashes(25.0 * YEAR, 100.0 * YEAR).of(Scope::Disk)];
        let chain = simulation(config, "rs:k=8,parity=3").markov().unwrap();
        (chain.bound, chain.caveats.join("; ").contains("out of room"))
    };
    assert!(matches!(bound(0.85), (Some(Bound::Lower | Bound::Unknown), true)));
    assert!(matches!(bound(0.1), (None | Some(Bound::Upper), false)));
}

#[test]
fn a_rising_rate_of_loss_gives_no_mean_time() {
    // Three copies on three nodes. Unrepaired, they last 11/6 lifetimes, which no rate within a
    // fifth of one lifetime tells.
    for (lasts, repair, is_steady) in
        [(0.0, 5.0 * DAY, true), (1e3 * YEAR, DAY, false), (0.0, 1e2 * YEAR, false)]
    {
        let mut config = config(3, 1, Placement::Random, repair);
        config.failures = vec![crashes(5.0 * YEAR, lasts)];
        let simulation = simulation(config, "replication:copies=3");
        let found = simulation.rare_event(20_000, &mut ()).unwrap();
        assert_eq!(found.mean_time_to_loss.is_some(), is_steady, "{found:?}");
        let truth = if is_steady {
            (5.0 * YEAR).powi(3) / 3.0 / repair.powi(2)
        } else {
            11.0 / 6.0 * 5.0 * YEAR
        };
        for time in [found, simulation.markov().unwrap()].iter().flat_map(|it| it.mean_time_to_loss)
        {
            assert!((time.value() / truth - 1.0).abs() < 0.25, "{time} {truth:e}");
        }
    }
}
