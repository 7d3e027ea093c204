//! The keys of `[repair]`.

use crate::story::*;

#[test]
fn least_loaded_spreads_repairs_over_disjoint_sets() {
    // Three stripes lose chunk 0. One pair serves all three in 3 s; three pairs take the 2 s that
    // each receiver's own link needs.
    let story =
        story().stripes(3, Placement::Fixed).repair(|r| r.max_per_node = 1).crash(0.0, &[0]);
    assert_eq!(story.clone().repair(|r| r.choose = Choose::First).run(BENT).finishes(), [3.0; 3]);
    assert_eq!(story.run(BENT).finishes(), [2.0; 3]);
}

#[test]
fn random_choice_takes_each_set_equally_often() {
    let told = story()
        .stripes(3000, Placement::Fixed)
        .repair(|r| r.choose = Choose::Random)
        .crash(0.0, &[0])
        .run(BENT);
    for set in code(BENT).local_sets(0) {
        let uses = told.repairs.iter().filter(|repair| repair.helpers == set.helpers()).count();
        assert!(uses.abs_diff(1000) < 4 * 26, "{uses}: a third of 3000 has a deviation of 26");
    }
}

#[test]
fn rack_local_takes_the_copy_in_the_receivers_rack() {
    // Racks of two: copy 2 shares its rack with node 3, the only free node.
    let story = story().racks(2, 2).stripes(20, Placement::Fixed).crash(0.0, &[0]);
    assert_eq!(
        story.clone().repair(|r| r.choose = Choose::RackLocal).run(COPIES).counts.cross_rack_bytes,
        0
    );
    assert_eq!(
        story.repair(|r| r.choose = Choose::First).run(COPIES).counts.cross_rack_bytes,
        20 * CHUNK
    );
}

#[test]
fn a_hedge_races_a_disjoint_set_and_wastes_the_loser() {
    // The slow copy moves 1 MB/s. From 2 s the other takes the 99 MB/s that are left.
    let story = story().repair(|r| r.choose = Choose::First).slow(&[1], 0.01).crash(0.0, &[0]);
    assert_eq!(story.run(COPIES).finishes(), [100.0]);
    let told = story.repair(|r| r.hedge = Some(s(2.0))).run(COPIES);
    assert_eq!((told.finishes(), told.read_and_wasted()), (vec![3.010101], (1.030101, 0.030101)));
    assert_eq!(told.counts.repairs_hedged, 1);
}

#[test]
fn a_hedged_pair_wastes_its_finished_half_too() {
    let slow = code(BENT).local_sets(0)[0].helpers()[0] as u32;
    let told = story()
        .repair(|r| (r.choose, r.hedge) = (Choose::First, Some(s(2.0))))
        .slow(&[slow], 0.01)
        .crash(0.0, &[0])
        .run(BENT);
    assert_eq!((told.finishes(), told.read_and_wasted()), (vec![4.020202], (3.040202, 1.040202)));
}

#[test]
fn a_second_hedge_takes_a_third_set() {
    // Copies 1 and 2 move 1 MB/s each. From 4 s the last takes the 98 MB/s that are left.
    let story = story()
        .repair(|r| (r.choose, r.hedge) = (Choose::First, Some(s(2.0))))
        .slow(&[1, 2], 0.01)
        .crash(0.0, &[0]);
    assert_eq!(story.run("replication:copies=4").finishes(), [100.0]);
    let told = story.repair(|r| r.max_hedges = 2).run("replication:copies=4");
    assert_eq!((told.finishes(), told.counts.repairs_hedged), (vec![5.020408], 1));
}

#[test]
fn reed_solomon_hedges_with_one_more_helper() {
    let told = story()
        .repair(|r| (r.choose, r.hedge) = (Choose::First, Some(s(5.0))))
        .slow(&[1], 0.01)
        .crash(0.0, &[0])
        .run(RS_4_2);
    assert_eq!((told.finishes(), told.read_and_wasted()), (vec![6.010101], (4.060101, 0.060101)));
}

#[test]
fn a_joint_plan_is_taken_only_when_it_moves_fewer_bytes() {
    // Three chunks of the [7, 3] code: three pairs are 6; three reads and two forwards are 5.
    let joint = story().repair(|r| r.plan = Plan::Joint);
    assert_eq!(story().crash(0.0, &[0, 1, 2]).run(SIMPLEX).counts.network_bytes, 6 * CHUNK);
    let told = joint.clone().crash(0.0, &[0, 1, 2]).run(SIMPLEX);
    assert_eq!((told.counts.network_bytes, told.counts.repairs_decoded), (5 * CHUNK, 3));
    // One chunk from each of Azure's groups: 6 + 6 beats 12 + 1.
    assert_eq!(joint.crash(0.0, &[0, 11]).run(AZURE).counts.repairs_local, 2);
}

#[test]
fn lazy_repair_waits_for_a_second_loss() {
    let lazy = story().repair(|r| r.lazy = 2).crash(0.0, &[0]);
    assert_eq!(lazy.run(RS_10_4).counts.chunks_pending, 1);
    let told = lazy.crash(100.0, &[1]).run(RS_10_4);
    assert_eq!((told.finishes(), told.read_and_wasted()), (vec![110.0, 111.0], (10.0, 0.0)));
}

#[test]
fn the_throttle_binds_receivers_and_senders() {
    let throttled = story().repair(|r| {
        (r.bandwidth, r.choose, r.max_per_node) = (Some(mb_per_s(20.0)), Choose::First, 1)
    });
    assert_eq!(throttled.clone().crash(0.0, &[0]).run(BENT).finishes(), [10.0]);
    assert_eq!(
        throttled.stripes(3, Placement::Fixed).crash(0.0, &[0]).run(COPIES).finishes(),
        [15.0; 3]
    );
}

#[test]
fn max_per_node_makes_repairs_take_turns() {
    let one_home = story().racks(1, 4).stripes(4, Placement::Fixed).crash(0.0, &[0]);
    assert_eq!(one_home.run(COPIES).finishes(), [4.0; 4]);
    assert_eq!(
        one_home.repair(|r| r.max_per_node = 2).run(COPIES).finishes(),
        [2.0, 2.0, 4.0, 4.0]
    );
}

#[test]
fn risk_order_puts_the_stripe_nearest_loss_first() {
    // Five stripes queue for node 0's replacement. At 0.5 s the last loses a second copy.
    let replaced = scripted(FailureKind::Crash, 0.0, &[0]).lasting(constant(0.0));
    let story = story()
        .racks(1, 3)
        .stripes(5, Placement::Fixed)
        .repair(|r| (r.max_per_node, r.scrub) = (1, Some(s(0.001))))
        .failure(replaced)
        .failure(scripted(FailureKind::Corruption, 0.5, &[4 * 3 + 1]).of(Scope::Chunk));
    let turns = |told: Told| {
        told.repairs
            .iter()
            .filter(|repair| repair.chunk == 0)
            .map(|repair| repair.stripe)
            .collect::<Vec<_>>()
    };
    assert_eq!(turns(story.run(COPIES)), [0, 4, 1, 2, 3]);
    assert_eq!(turns(story.repair(|r| r.order = Order::Fifo).run(COPIES)), [0, 1, 2, 3, 4]);
}

#[test]
fn in_textbook_mode_each_chunk_takes_its_own_time() {
    let told = story()
        .repair(|r| (r.detect, r.time) = (s(1.0), Some(constant(50.0))))
        .crash(0.0, &[0, 1])
        .crash(7.0, &[2])
        .run(RS_10_4);
    assert_eq!((told.finishes(), told.read_and_wasted()), (vec![51.0, 51.0, 58.0], (30.0, 0.0)));
}

#[test]
fn a_textbook_repair_stalls_on_a_silent_helper_too() {
    // Due at 15. Copy 1 goes silent at 14, and is noticed at 19 or back at 16.
    let story = story()
        .repair(|r| {
            (r.detect, r.wait, r.choose, r.time) =
                (s(5.0), s(0.0), Choose::First, Some(constant(10.0)))
        })
        .crash(0.0, &[0]);
    assert_eq!(story.clone().outage(14.0, &[1], 2.0).run(COPIES).finishes(), [16.0]);
    let told = story.outage(14.0, &[1], 8.0).run(COPIES);
    assert_eq!((told.finishes(), told.outcome.service.max()), (vec![19.0], Some(s(14.0))));
}

#[test]
fn textbook_mode_follows_its_markov_chain() {
    // Nine nodes with a mean life of a year and 240 h repairs lose RS(6,3) within ten years with
    // probability 0.0734476, by the four-state birth-death chain.
    let hours = |hours: f64| Distribution::Exponential(s(hours * 3600.0));
    let story = story()
        .racks(1, 9)
        .until(87_600.0 * 3600.0)
        .repair(|r| r.time = Some(hours(240.0)))
        .failure(
            Failure::new(FailureKind::Crash, When::Every(hours(8760.0))).lasting(constant(0.0)),
        );
    assert_agrees(
        story.mean("rs:k=6,parity=3", 12_000, |outcome| outcome.counts.stripes_lost as f64),
        0.0734476,
    );
}

#[test]
fn settings_that_cannot_work_are_refused_by_name() {
    let every = |time| Failure::new(FailureKind::Outage, When::Every(time)).lasting(constant(0.0));
    let refusals = [
        (story().racks(1, 5), "codes"),
        (story().racks(0, 5), "cluster.racks"),
        (story().racks(u32::MAX, u32::MAX), "cluster.racks"),
        (
            story().with(|c| c.cluster.node_bandwidth = Bandwidth(f64::NAN)),
            "cluster.node_bandwidth",
        ),
        (story().stripes(u64::MAX, Placement::Random), "data.stripes"),
        (story().stripes(1, Placement::RepairLocal), "data.placement"),
        (story().repair(|r| r.max_per_node = 0), "repair.max_per_node"),
        (
            story().repair(|r| (r.time, r.hedge) = (Some(constant(1.0)), Some(s(1.0)))),
            "repair.hedge",
        ),
        (story().crash(0.0, &[40]), "failures.0.targets"),
        (story().until(1.0).crash(2.0, &[0]), "failures.0.at"),
        (story().slow(&[0], 0.0), "failures.0.factor"),
        (story().until(1.0).failure(every(constant(0.0))), "failures.0.every"),
        (story().until(1e6).failure(every(constant(1e-6))), "failures.0.every"),
        (story().failure(every(constant(1.0))), "duration"),
        (
            story().until(1.0).with(|c| c.reads = Some(Reads::new(41.0, ByteSize(CHUNK)))),
            "reads.rate",
        ),
    ];
    for (story, key) in refusals {
        assert_eq!(story.refusal(RS_4_2).key, key);
    }
}
