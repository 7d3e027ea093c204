//! Requests, the disk's throttle, the sleep and the primary's slot.

use crate::story::*;

fn seconds(story: Story) -> f64 {
    (story.crash(0.0, &[0]).run(RS_4_2).outcome.rebuild.unwrap().as_secs_f64() * 1e3).round() / 1e3
}

fn on_fast_links(story: Story) -> Story {
    story.with(|c| c.cluster.node_bandwidth = mb_per_s(1e6))
}

#[test]
fn a_request_costs_a_disk_time_besides_its_bytes() {
    let disks = |story: Story, rate: Option<f64>| {
        on_fast_links(story).with(|c| {
            (c.cluster.disk_iops, c.cluster.disk_bandwidth) = (Some(4), rate.map(mb_per_s))
        })
    };
    assert_eq!(seconds(disks(group(), Some(100.0))), 1250.0);
    assert_eq!(seconds(disks(group(), None)), 250.0);
    assert_eq!(seconds(disks(story(), Some(100.0))), 1.25);
    let slowed = disks(group(), Some(100.0)).slow(&[1], 0.5);
    assert_eq!(seconds(slowed), 2500.0);
}

#[test]
fn reads_and_rebalancing_pay_for_their_requests_too() {
    let story = on_fast_links(group()).with(|c| {
        (c.cluster.disk_iops, c.cluster.disk_bandwidth) = (Some(4), Some(mb_per_s(100.0)))
    });
    let reads = |rate| {
        story.clone().until(1e5).with(|c| c.reads = Some(Reads::new(rate, ByteSize(CHUNK / 100))))
    };
    assert_eq!(reads(1e-4).run(RS_4_2).outcome.read.mean().map(rounded), Some(0.26));
    assert!(reads(200.0).refusal(RS_4_2).to_string().contains("1.3 times"));
    let replaced = scripted(FailureKind::Crash, 0.0, &[0]).lasting(constant(2000.0));
    let told = story.repair(|r| r.rebalance = true).failure(replaced).run(RS_4_2);
    assert_eq!(rounded(told.outcome.elapsed).round(), 3250.0);
}

#[test]
fn a_disks_throttle_holds_back_repairs_and_not_reads() {
    let story = on_fast_links(group()).repair(|r| r.bandwidth_per_disk = Some(mb_per_s(20.0)));
    assert_eq!(seconds(story.clone()), 5000.0);
    let story = story.until(1e5).with(|c| c.reads = Some(Reads::new(1e-4, ByteSize(CHUNK))));
    assert_eq!(story.run(RS_4_2).outcome.read.max().map(rounded), Some(1e-4));
}

#[test]
fn the_sleep_is_shared_by_the_streams_that_a_disk_leads() {
    let story = on_fast_links(group()).groups(2).racks(1, 1000).repair(|r| r.sleep = s(0.1));
    // The two streams have one primary, and a receiver each.
    assert_eq!(seconds(story.clone().repair(|r| r.route = Route::Primary)), 100.0);
    assert_eq!(seconds(story), 50.0);
}

#[test]
fn without_overlap_a_stripes_steps_take_turns() {
    let story = group().with(|c| c.cluster.disk_bandwidth = Some(mb_per_s(200.0))).repair(|r| {
        (r.route, r.max_per_disk, r.sleep) = (Route::Primary, Some(1), s(0.25));
    });
    // A stripe is read in 0.5 s, gathered in 3, sent on in 1 and written in 0.5.
    assert_eq!(seconds(story.clone()), 3000.0);
    assert_eq!(seconds(story.clone().repair(|r| r.overlap = false)), 5250.0);
    assert_eq!(seconds(story.repair(|r| (r.overlap, r.max_per_disk) = (false, Some(2)))), 3000.0);
}

#[test]
fn a_primary_leads_no_more_streams_than_its_limit() {
    let story = on_fast_links(mapped(4, &[&[0, 1, 2, 3, 4, 5], &[0, 1, 6, 7, 8, 9]]))
        .with(|c| c.cluster.latency = s(500.0))
        .repair(|r| (r.route, r.max_per_disk) = (Route::Primary, Some(1)));
    // Each waits for two hops, and then its primary takes in three or four chunks a stripe.
    assert_eq!(seconds(story.clone()).round(), 2001.0);
    assert_eq!(seconds(story.repair(|r| r.max_per_disk = Some(2))).round(), 1001.0);
}

#[test]
fn the_live_engine_pays_the_same() {
    let small = |change: fn(&mut Config)| {
        let story = group().stripes(10, Placement::Fixed).racks(1, 8).crash(0.0, &[0]);
        story.with(|c| c.data.chunk = ByteSize(20_000)).with(change)
    };
    for story in [
        small(|c| c.cluster.disk_iops = Some(10)),
        small(|c| c.repair.sleep = s(0.1)),
        small(|c| {
            c.cluster.disk_iops = Some(20);
            (c.repair.overlap, c.repair.max_per_disk) = (false, Some(1));
        }),
        small(|c| c.repair.bandwidth_per_disk = Some(mb_per_s(0.2))),
    ] {
        let outcome = story.simulation(RS_4_2).run_live(0, &mut ()).unwrap();
        // A busy machine can only make it later.
        assert!(outcome.rebuild.unwrap() >= s(0.99), "{:?}", outcome.rebuild);
        assert_eq!(outcome.counts.repairs_verified, 10);
    }
}
