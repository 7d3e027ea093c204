//! Kinds, scopes and timing of failures.

use std::sync::Arc;

use crate::story::*;

/// The mean number of nodes down in each of the 720 seconds of a trial.
fn nodes_down(story: &Story, spec: &str) -> Vec<f64> {
    let told = story.clone().until(720.0).run(spec);
    told.detail().timeline.iter().map(|bin| (bin.nodes_down * 1e6).round() / 1e6).collect()
}

#[test]
fn a_slow_node_recovers_mid_transfer() {
    // A quarter speed for 2 s moves half the chunk.
    let slow = scripted(FailureKind::Slow(0.25), 0.0, &[1]).lasting(constant(2.0));
    assert_eq!(
        story()
            .repair(|r| r.choose = Choose::First)
            .failure(slow)
            .crash(0.0, &[0])
            .run(COPIES)
            .finishes(),
        [2.5]
    );
}

#[test]
fn overlapping_slowdowns_multiply() {
    let told = story()
        .repair(|r| r.choose = Choose::First)
        .slow(&[1], 0.5)
        .slow(&[1], 0.25)
        .crash(0.0, &[0])
        .run(COPIES);
    assert_eq!(told.finishes(), [8.0]);
}

#[test]
fn a_slow_disk_leaves_its_nodes_link_alone() {
    let told = story()
        .with(|c| c.cluster.disk_bandwidth = Some(mb_per_s(200.0)))
        .repair(|r| r.choose = Choose::First)
        .failure(scripted(FailureKind::Slow(0.25), 0.0, &[1]).of(Scope::Disk))
        .crash(0.0, &[0])
        .run(COPIES);
    assert_eq!(told.finishes(), [2.0 + 0.5]);
}

#[test]
fn a_rack_takes_its_nodes_and_a_node_its_disks() {
    let story =
        story().racks(10, 4).stripes(600, Placement::Fixed).with(|c| c.cluster.disks_per_node = 3);
    let repaired = |scope, units: &[u32]| {
        story
            .clone()
            .failure(scripted(FailureKind::Crash, 0.0, units).of(scope))
            .run(RS_10_4)
            .counts
            .chunks_repaired
    };
    assert_eq!(repaired(Scope::Rack, &[1]), 4 * 600);
    assert_eq!(repaired(Scope::Node, &[1]), 600);
    assert_eq!(repaired(Scope::Disk, &[3, 4, 5]), 600);
    assert!(
        repaired(Scope::Disk, &[4]).abs_diff(200) < 4 * 12,
        "a third of 600 has a deviation of 12"
    );
}

#[test]
fn a_unit_is_back_when_its_last_failure_ends() {
    let story =
        story().repair(|r| r.wait = s(900.0)).outage(10.0, &[0], 20.0).outage(20.0, &[0], 30.0);
    assert_eq!(nodes_down(&story, COPIES).iter().sum::<f64>(), 40.0);
    // A crash inside an outage is seen only when the node comes back, empty.
    let hidden =
        story.failure(scripted(FailureKind::Crash, 15.0, &[0]).lasting(constant(1.0))).run(COPIES);
    assert_eq!((hidden.finishes(), hidden.repairs[0].failed), (vec![51.0], s(10.0)));
}

#[test]
fn a_burst_strikes_distinct_units_within_its_window() {
    let mut failure = scripted(FailureKind::Outage, 100.0, &[5]);
    failure.burst = Some(Burst::new(6, s(20.0)));
    let down = nodes_down(&story().failure(failure), COPIES);
    assert_eq!((down[99], down[120], down[719]), (0.0, 6.0, 6.0));
    assert!(down[100] >= 1.0 && down[100] < 6.0);
}

#[test]
fn a_burst_can_keep_to_one_rack() {
    let mut failure = scripted(FailureKind::Crash, 0.0, &[5]);
    let mut burst = Burst::new(4, s(0.0));
    burst.same_rack = true;
    failure.burst = Some(burst);
    let mut struck: Vec<u32> = story()
        .racks(10, 4)
        .failure(failure)
        .run(RS_10_4)
        .repairs
        .iter()
        .map(|repair| repair.old_node)
        .collect();
    struck.sort_unstable();
    assert_eq!(struck, [4, 5, 6, 7]);
}

/// The share of 40 nodes that have failed by `seconds`, when none fails twice.
fn share_failed(every: Distribution, seconds: f64) -> (f64, f64) {
    let failure =
        Failure::new(FailureKind::Outage, When::Every(every)).lasting(constant(2.0 * seconds));
    story()
        .until(seconds)
        .failure(failure)
        .mean(COPIES, 400, |outcome| outcome.counts.outages as f64 / 40.0)
}

#[test]
fn lifetimes_follow_their_distributions() {
    assert_agrees(share_failed(Distribution::Exponential(s(100.0)), 50.0), 1.0 - (-0.5_f64).exp());
    assert_agrees(share_failed(Distribution::Uniform(s(20.0), s(120.0)), 50.0), 0.3);
    assert_agrees(
        share_failed(Distribution::Weibull { scale: s(100.0), shape: 2.0 }, 50.0),
        1.0 - (-0.25_f64).exp(),
    );
    // One standard deviation above the median.
    assert_agrees(
        share_failed(
            Distribution::LogNormal { median: s(100.0), sigma: 1.5 },
            100.0 * 1.5_f64.exp(),
        ),
        0.841345,
    );
    assert_agrees(share_failed(Distribution::from_afr(0.4).unwrap(), 365.0 * 86_400.0), 0.4);
}

#[test]
fn the_next_failure_counts_from_the_end_of_the_last() {
    let failure =
        Failure::new(FailureKind::Outage, When::Every(constant(70.0))).lasting(constant(30.0));
    assert_eq!(story().until(1000.0).failure(failure).run(COPIES).counts.outages, 40 * 10);
}

#[test]
fn every_code_meets_the_same_failures() {
    let story = story()
        .stripes(50, Placement::Random)
        .failure(
            Failure::new(FailureKind::Outage, When::Every(Distribution::Exponential(s(500.0))))
                .lasting(Distribution::Exponential(s(30.0))),
        )
        .failure(Failure::new(FailureKind::Crash, When::Count(s(5.0), 2)));
    assert_eq!(nodes_down(&story, COPIES), nodes_down(&story, RS_10_4));
    assert_ne!(nodes_down(&story, COPIES), nodes_down(&story.clone().with(|c| c.seed = 2), COPIES));
}

fn corruption(at: f64, chunk: u32) -> Failure {
    scripted(FailureKind::Corruption, at, &[chunk]).of(Scope::Chunk)
}

#[test]
fn corruption_lies_unseen_without_a_scrub() {
    let told = story().failure(corruption(0.0, 1)).run(COPIES);
    assert_eq!((told.counts.chunks_repaired, told.counts.chunks_pending), (0, 1));
    assert_eq!(
        story().failure(corruption(0.0, 1)).crash(1.0, &[0, 2]).run(COPIES).counts.stripes_lost,
        1
    );
}

#[test]
fn a_scrub_finds_corruption_after_half_a_period_on_average() {
    let story = story().repair(|r| r.scrub = Some(s(1000.0))).failure(corruption(123.0, 1));
    assert_agrees(
        story.mean(COPIES, 1000, |outcome| outcome.repair.max().unwrap().as_secs_f64()),
        500.0 + 1.0,
    );
}

#[test]
fn a_repair_that_reads_a_corrupt_helper_mends_both() {
    // Copy 1 fails its checksum at 1 s; copy 2 then serves two repairs at half speed.
    let told = story()
        .repair(|r| r.choose = Choose::First)
        .failure(corruption(0.0, 1))
        .crash(0.0, &[0])
        .run(COPIES);
    assert_eq!((told.finishes(), told.read_and_wasted()), (vec![3.0, 3.0], (3.0, 1.0)));
}

#[test]
fn a_code_that_stores_more_chunks_meets_more_corruption() {
    let rot =
        Failure::new(FailureKind::Corruption, When::Every(Distribution::Exponential(s(1000.0))))
            .of(Scope::Chunk);
    let story = story().stripes(100, Placement::Random).until(100.0).failure(rot);
    for (spec, n) in [(COPIES, 3.0), (BENT, 10.0)] {
        assert_agrees(
            story.mean(spec, 200, |outcome| outcome.counts.corruptions as f64),
            100.0 * n * (1.0 - (-0.1_f64).exp()),
        );
    }
}

#[test]
fn a_nodes_corruption_hits_one_of_its_chunks() {
    let told = story()
        .stripes(9, Placement::Fixed)
        .repair(|r| r.scrub = Some(s(1.0)))
        .failure(scripted(FailureKind::Corruption, 0.0, &[2, 30]))
        .run(COPIES);
    assert_eq!(told.repairs.iter().map(|repair| repair.chunk).collect::<Vec<_>>(), [2]);
}

fn trace(nodes: u32, intervals: &[(u32, f64, Option<f64>)]) -> Failure {
    let intervals = intervals
        .iter()
        .map(|&(node, start, end)| TraceInterval::new(node, s(start), end.map(s)))
        .collect();
    Failure::new(FailureKind::Outage, When::Trace(Arc::new(Trace::new(nodes, intervals))))
}

#[test]
fn a_trace_is_replayed_on_distinct_nodes() {
    let failure = trace(2, &[(1, 15.0, Some(40.0)), (0, 10.0, Some(20.0)), (0, 100.0, None)])
        .lasting(constant(5.0));
    let down = nodes_down(&story().failure(failure), COPIES);
    assert_eq!(
        (down[12], down[17], down[30], down[102], down.iter().sum::<f64>()),
        (1.0, 2.0, 1.0, 1.0, 40.0)
    );
}

#[test]
fn a_trace_wider_than_the_cluster_is_sampled() {
    let all: Vec<_> = (0..100).map(|node| (node, 1.0, Some(2.0))).collect();
    assert_eq!(story().failure(trace(100, &all)).run(COPIES).counts.outages, 40);
    assert_agrees(
        story()
            .failure(trace(100, &all[..10]))
            .mean(COPIES, 400, |outcome| outcome.counts.outages as f64),
        4.0,
    );
}
