//! Groups, repaired as streams. Unless a test says otherwise, one group has 1,000 stripes.

use crate::story::*;

const RS_6_3: &str = "rs:k=6,parity=3";

fn recovery(told: &Told) -> f64 {
    (rounded(told.outcome.recovery.unwrap()) * 1e3).round() / 1e3
}

#[track_caller]
fn assert_near(got: Option<std::time::Duration>, expected: f64, tolerance: f64) {
    let got = got.unwrap().as_secs_f64();
    assert!((got / expected - 1.0).abs() <= tolerance, "{got}, expected {expected}");
}

#[test]
fn each_chunk_has_its_own_repair_time() {
    let told = group().crash(0.0, &[0]).run(BENT);
    assert_eq!((recovery(&told), told.counts.chunks_repaired), (2000.0, 1000));
    assert_eq!(told.read_and_wasted(), (2000.0, 0.0));
    assert_near(told.outcome.repair.mean(), 1001.0, 1e-6);
    for share in [0.001, 0.25, 0.5, 0.99] {
        assert_near(told.outcome.repair.quantile(share), 2000.0 * share, 0.003);
    }
    assert_near(told.outcome.rebuild, 2000.0, 1e-6);
}

#[test]
fn the_times_follow_a_change_of_pace() {
    // The first half takes 500 s, and the second 5,000 s.
    let slowed = scripted(FailureKind::Slow(0.1), 500.0, &[1]);
    let told = group().crash(0.0, &[0]).failure(slowed).run(COPIES);
    assert_eq!(recovery(&told), 5500.0);
    assert_near(told.outcome.repair.quantile(0.25), 250.0, 0.01);
    assert_near(told.outcome.repair.quantile(0.75), 3000.0, 0.01);
}

#[test]
fn half_of_a_group_can_be_lost() {
    let told = group().crash(0.0, &[0]).crash(2000.0, &[1, 2]).run(RS_4_2);
    assert_eq!((told.counts.stripes_lost, told.counts.chunks_repaired), (500, 1500));
    assert_eq!(told.counts.chunks_pending, 1500);
    // For the last 2,000 s of 4,000, three of four data chunks of half the stripes.
    assert!((told.outcome.unreadable_share - 0.5 * 0.75 * 0.5).abs() < 1e-6);
}

#[test]
fn a_later_loss_shares_the_read_even_after_a_wait() {
    // Chunk 5 is no helper. It is given up at 2,000 s, half way: 1,500 reads of four in all.
    let story = group().repair(|r| r.wait = s(100.0)).crash(0.0, &[0]).crash(2000.0, &[5]);
    let told = story.run(RS_4_2);
    assert_eq!((told.counts.chunks_repaired, told.read_and_wasted()), (2000, (6000.0, 0.0)));
}

#[test]
fn a_stream_waits_for_its_silent_destination_and_keeps_what_it_has() {
    // It can only go to node 3.
    let story = group().racks(1, 4).repair(|r| r.wait = s(100.0)).crash(0.0, &[0]);
    let told = story.outage(600.0, &[3], 50.0).run(COPIES);
    assert_eq!((recovery(&told), told.counts.chunks_repaired), (1150.0, 1000));
    assert_eq!(
        (told.counts.incidents, rounded(told.outcome.rebuild.unwrap()).round()),
        (1, 1050.0)
    );
}

#[test]
fn what_was_rebuilt_dies_with_its_new_disk() {
    let back = scripted(FailureKind::Crash, 400.0, &[3]).lasting(constant(100.0));
    let told = group().racks(1, 4).crash(0.0, &[0]).failure(back).run(COPIES);
    assert_eq!((recovery(&told), told.counts.chunks_repaired), (1500.0, 1400));
}

#[test]
fn a_disk_that_returns_ends_the_stream() {
    let told = group().outage(0.0, &[0], 300.0).run(COPIES);
    assert_eq!((told.counts.chunks_repaired, told.counts.chunks_pending), (0, 0));
    assert_eq!((told.read_and_wasted(), told.repairs.len()), ((300.0, 300.0), 0));
    assert_eq!((told.counts.incidents, told.counts.rebuilds, told.outcome.rebuild), (1, 0, None));
}

#[test]
fn a_corruption_costs_one_stripe() {
    // Chunk 1 of stripe 700 is bad, unseen. One parity cannot make up for it and the crash.
    let bad = |n: u32| scripted(FailureKind::Corruption, 0.0, &[700 * n + 1]).of(Scope::Chunk);
    let told = group().failure(bad(4)).crash(1.0, &[0]).run("rs:k=3,parity=1");
    assert_eq!((told.counts.stripes_lost, told.counts.chunks_repaired), (1, 999));
    let told = group().failure(bad(6)).crash(1.0, &[0]).run(RS_4_2);
    assert_eq!((told.counts.stripes_lost, told.counts.chunks_repaired), (0, 1001));
    assert_eq!(told.read_and_wasted(), (4004.0, 4.0));
}

#[test]
fn lazy_repair_goes_by_each_stripe() {
    let bad = scripted(FailureKind::Corruption, 0.0, &[6 * 10 + 1, 6 * 20 + 2]).of(Scope::Chunk);
    let story = group().repair(|r| (r.lazy, r.scrub) = (2, Some(s(5.0)))).failure(bad);
    assert_eq!(story.run(RS_4_2).counts.chunks_repaired, 0);
    let told = story.crash(100.0, &[0]).run(RS_4_2);
    assert_eq!((told.counts.chunks_repaired, told.counts.chunks_pending), (4, 998));
}

#[test]
fn a_hedge_takes_the_stream_off_a_slow_helper() {
    // The first stripe is raced after 5 s, and the rival goes on at full speed.
    for (code, slow, pace) in [(COPIES, 1, 1.0), (RS_4_2, 2, 4.0)] {
        let story = group().slow(&[slow], 0.001).crash(0.0, &[0]);
        let told = story.repair(|r| r.hedge = Some(s(5.0))).run(code);
        assert!((recovery(&told) - 5.0 - 1000.0 * pace).abs() < 0.1, "{}", recovery(&told));
        assert_eq!(told.counts.repairs_hedged, 1);
    }
}

#[test]
fn in_textbook_mode_a_member_is_rebuilt_at_once() {
    let told = group().repair(|r| r.time = Some(constant(60.0))).crash(0.0, &[0, 1]).run(RS_4_2);
    assert_eq!((recovery(&told), told.read_and_wasted()), (60.0, (8000.0, 0.0)));
    assert_near(told.outcome.rebuild, 60.0, 1e-9);
}

#[test]
fn each_route_has_its_heaviest_link() {
    // Seconds and chunks on the network for each rebuilt chunk. Node 1 is the primary and a helper.
    for (route, seconds, sent) in [
        (Route::Direct, 6, 6),
        (Route::Primary, 5, 6),
        (Route::Chain, 1, 6),
        (Route::RackSums, 6, 6),
    ] {
        let told = group().repair(|r| r.route = route).crash(0.0, &[0]).run(RS_6_3);
        assert_eq!(recovery(&told), 1000.0 * f64::from(seconds), "{route:?}");
        assert_eq!(told.counts.network_bytes, 1000 * sent * CHUNK, "{route:?}");
    }
}

#[test]
fn a_rack_sends_one_sum() {
    // Helpers 1 to 6 lie two, three and one to a rack, and only the fourth rack has free nodes.
    let story = group().racks(4, 3).repair(|r| r.route = Route::RackSums).crash(0.0, &[0]);
    let counts = story.run(RS_6_3).counts;
    assert_eq!((counts.cross_rack_bytes, counts.network_bytes), (3000 * CHUNK, 6000 * CHUNK));
}

#[test]
fn a_degraded_read_takes_the_route_too() {
    let story = story().repair(|r| r.lazy = 2).crash(0.0, &[0]).until(1e6);
    let story = story.with(|c| c.reads = Some(Reads::new(1e-4, ByteSize(CHUNK))));
    for (route, seconds) in [(Route::Direct, 6.0), (Route::Primary, 5.0), (Route::Chain, 1.0)] {
        let told =
            story.clone().repair(|r| (r.route, r.choose) = (route, Choose::First)).run(RS_6_3);
        assert!(told.counts.reads_degraded > 0);
        assert_near(told.outcome.read.max(), seconds, 1e-6);
    }
}

#[test]
fn a_disk_takes_no_more_repairs_than_its_limit() {
    // Four groups, all onto node 3. Together they end at 1,000 s; in turn, every 250 s.
    let story = group().groups(4).racks(1, 4).crash(0.0, &[0]);
    let ends = |story: Story| {
        let told = story.run(COPIES);
        let last = told.repairs.iter().filter(|repair| repair.stripes.end == 250);
        last.map(|repair| repair.finished.as_secs_f64().round()).collect::<Vec<_>>()
    };
    assert_eq!(ends(story.clone()), [1000.0; 4]);
    assert_eq!(ends(story.repair(|r| r.max_per_disk = Some(1))), [250.0, 500.0, 750.0, 1000.0]);
}

#[test]
fn rebalancing_waits_for_repairs_and_keeps_its_progress() {
    // Copied back from 2,000 s, held up from 2,500 s to 3,500 s by a repair, and done at 4,000 s.
    let crash = scripted(FailureKind::Crash, 0.0, &[0]).lasting(constant(2000.0));
    let story = group().repair(|r| r.rebalance = true).failure(crash).crash(2500.0, &[2]);
    let told = story.run(COPIES);
    assert_eq!((recovery(&told), told.counts.rebalance_bytes), (3500.0, 1000 * CHUNK));
    assert_eq!((told.counts.network_bytes, told.counts.incidents), (2000 * CHUNK, 2));
    assert_near(Some(told.outcome.elapsed), 4000.0, 1e-6);
}

/// 60 disks of 1 TB in 20 nodes, half full.
fn sixty_disks(chunk: u64, groups: Option<Groups>) -> Story {
    story().racks(10, 2).with(|c| {
        (c.cluster.disks_per_node, c.cluster.disk_bandwidth) = (3, Some(mb_per_s(60.0)));
        c.data = Data::new(Amount::Size(ByteSize(20_000_000_000_000)), ByteSize(chunk));
        c.data.groups = groups;
    })
}

#[test]
fn the_size_of_a_chunk_changes_no_time_and_no_traffic() {
    let figures = |chunk: u64| {
        let story = sixty_disks(chunk << 20, Some(Groups::PerDisk(10)))
            .crash(0.0, &[0])
            .crash(3000.0, &[7]);
        let Told { outcome, counts, .. } = story.run(RS_4_2);
        let times = [
            outcome.rebuild,
            outcome.repair.mean(),
            outcome.repair.quantile(0.99),
            outcome.service.quantile(0.5),
        ];
        (times.map(|time| time.unwrap().as_secs_f64()), counts.network_bytes as f64)
    };
    let ((small, sent), (large, more)) = (figures(4), figures(256));
    for (small, large) in small.into_iter().zip(large).chain([(sent, more)]) {
        assert!((large / small - 1.0).abs() < 0.02, "{small} and {large}");
    }
}

#[test]
fn with_rebalancing_repair_times_do_not_depend_on_the_duration() {
    const YEAR: f64 = 365.0 * 86_400.0;
    let crashes =
        Failure::new(FailureKind::Crash, When::Every(Distribution::Exponential(s(10.0 * YEAR))));
    let story = sixty_disks(4 << 20, Some(Groups::PerDisk(10)))
        .failure(crashes.of(Scope::Disk).lasting(constant(86_400.0)));
    let per_crash = |story: &Story, years: f64, trials| {
        let simulation = story.clone().until(years * YEAR).simulation(RS_4_2);
        let outcomes: Vec<Outcome> =
            (0..trials).map(|trial| simulation.run(trial).unwrap()).collect();
        let total = |of: fn(&Outcome) -> f64| outcomes.iter().map(of).sum::<f64>();
        let seconds = total(|o| {
            o.repair.mean().map_or(0.0, |mean| mean.as_secs_f64() * o.repair.count() as f64)
        });
        (seconds / total(|o| o.repair.count() as f64), total(|o| o.drift) / trials as f64)
    };
    let rebalanced = story.clone().repair(|r| r.rebalance = true);
    let ((short, _), (long, drift)) =
        (per_crash(&rebalanced, 1.0, 30), per_crash(&rebalanced, 30.0, 1));
    assert!((long / short - 1.0).abs() < 0.05 && drift < 0.04, "{short}, {long}, {drift}");
    assert!(per_crash(&story, 30.0, 1).1 > 0.2);
}

#[test]
fn repairs_of_several_crashes_at_once_keep_a_group_even() {
    // RS(9,3) has at most three chunks in any two of eleven racks, unless two racks hold two each.
    let racks = scripted(FailureKind::Crash, 1e6, &[3, 8]).of(Scope::Rack);
    let story = story()
        .racks(11, 4)
        .stripes(600, Placement::RackAware)
        .crash(0.0, &[0, 1, 4])
        .failure(racks);
    for story in [story.clone(), story.groups(300)] {
        assert!((0..5).all(|trial| story.trial("rs:k=9,parity=3", trial).counts.stripes_lost == 0));
    }
}

#[test]
fn streams_that_wait_for_each_other_cost_no_more_for_more_stripes() {
    // Whichever three of nine are lost, records stay few. Some chunks get a pair only from a repair.
    let story = group().stripes(1_000_000, Placement::Fixed);
    for lost in (2..9).flat_map(|last| (1..last).map(move |second| [0, second, last])) {
        let told = story.clone().crash(0.0, &lost).run("anticode:m=4,s=4");
        assert!(told.repairs.len() <= 3 * 16, "{lost:?}: {}", told.repairs.len());
    }
}

#[test]
fn a_stream_decodes_only_while_its_local_set_is_broken() {
    // Six seconds a chunk from the local set, and twelve for the 50 that are decoded meanwhile.
    let story = group().repair(|r| r.wait = s(1200.0)).crash(0.0, &[0]);
    let told = story.outage(1800.0, &[1], 600.0).run(AZURE);
    assert_eq!((told.counts.repairs_local, told.counts.repairs_decoded), (950, 50));
    assert_eq!(recovery(&told), 1200.0 + 950.0 * 6.0 + 600.0);
}

#[test]
fn groups_that_lack_most_go_first_though_they_need_several_slots() {
    for (per_node, per_disk) in [(1, None), (4, None), (4, Some(1))] {
        let story = story().racks(8, 5).stripes(100_000, Placement::RackAware).groups(4000);
        let story = story.repair(|r| (r.max_per_node, r.max_per_disk) = (per_node, per_disk));
        let told = story.crash(0.0, &[0]).crash(333.0, &[7]).run(RS_4_2);
        let mut groups = std::collections::BTreeMap::new();
        for repair in &told.repairs {
            let (chunks, end) = groups.entry(repair.group).or_insert((0_u32, 0.0));
            (*chunks, *end) = (*chunks | 1 << repair.chunk, rounded(repair.finished));
        }
        let median_end = |lacking: u32| {
            let alike = groups.values().filter(|(chunks, _)| chunks.count_ones() == lacking);
            let mut ends = Vec::from_iter(alike.map(|&(_, end)| end));
            ends.sort_by(f64::total_cmp);
            ends[ends.len() / 2]
        };
        let (one, two) = (median_end(1), median_end(2));
        assert!(two < 0.6 * one, "{per_node} {per_disk:?}: {two} s against {one} s");
    }
}
