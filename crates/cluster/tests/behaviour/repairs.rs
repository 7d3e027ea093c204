//! The basic life of a repair.

use crate::story::*;

#[test]
fn each_helper_costs_a_second_of_the_receivers_link() {
    let story = story().repair(|r| r.detect = s(5.0)).crash(10.0, &[0]);
    let helpers = [
        (COPIES, 1.0),
        (BENT, 2.0),
        ("d7:q=256,groups=6", 2.0),
        ("augmented-simplex:m=5", 3.0),
        (AZURE, 6.0),
        (RS_10_4, 10.0),
    ];
    for (spec, helpers) in helpers {
        let told = story.run(spec);
        assert_eq!(told.read_and_wasted(), (helpers, 0.0), "{spec}");
        assert_eq!(rounded(told.outcome.repair.max().unwrap()), 5.0 + helpers, "{spec}");
        assert_eq!(rounded(told.outcome.service.max().unwrap()), helpers, "{spec}");
        assert_eq!(told.counts.repairs_verified, 1, "{spec}");
    }
}

#[test]
fn latency_comes_before_the_first_byte_and_a_write_follows_the_reads() {
    let told = story()
        .with(|c| (c.cluster.latency, c.cluster.disk_bandwidth) = (s(0.25), Some(mb_per_s(25.0))))
        .crash(0.0, &[0])
        .run(BENT);
    assert_eq!(told.finishes(), [0.25 + 4.0 + 4.0]);
}

#[test]
fn helpers_in_other_racks_share_the_receivers_uplink() {
    let told = story()
        .racks(12, 1)
        .with(|c| c.cluster.rack_bandwidth = Some(mb_per_s(50.0)))
        .crash(0.0, &[0])
        .run(RS_4_2);
    assert_eq!((told.finishes(), told.counts.cross_rack_bytes), (vec![8.0], 4 * CHUNK));
}

#[test]
fn a_transfer_from_a_dead_helper_stalls_until_that_is_noticed() {
    // Begun at 62, stalled at 62.5, noticed at 64.5, and then read again from the third copy.
    let told = story()
        .repair(|r| (r.detect, r.wait, r.choose) = (s(2.0), s(60.0), Choose::First))
        .crash(0.0, &[0])
        .outage(62.5, &[1], 30.0)
        .run(COPIES);
    assert_eq!((told.finishes(), told.read_and_wasted()), (vec![65.5], (1.5, 0.5)));
    assert_eq!(told.counts.repairs_replanned, 1);
}

#[test]
fn a_silence_too_short_to_notice_only_pauses_a_transfer() {
    let told = story()
        .repair(|r| (r.detect, r.choose) = (s(2.0), Choose::First))
        .crash(0.0, &[0])
        .outage(2.5, &[1], 1.0)
        .run(COPIES);
    assert_eq!((told.finishes(), told.read_and_wasted()), (vec![4.0], (1.0, 0.0)));
}

#[test]
fn reed_solomon_replaces_only_the_helper_that_died() {
    // At 62 each of four helpers is half read. Three halves and one whole chunk remain.
    let told = story()
        .repair(|r| (r.wait, r.choose) = (s(60.0), Choose::First))
        .crash(0.0, &[0])
        .outage(62.0, &[1], 30.0)
        .run(RS_4_2);
    assert_eq!((told.finishes(), told.read_and_wasted()), (vec![64.5], (4.5, 0.5)));
    assert_eq!(told.repairs[0].helpers, [2, 3, 4, 5]);
}

#[test]
fn a_repair_whose_receiver_dies_starts_again() {
    // Nodes 3 and 4 are the only homes; 4 is away at first, and 3 dies half way.
    let told =
        story().racks(1, 5).outage(0.0, &[4], 0.25).crash(0.0, &[0]).crash(0.5, &[3]).run(COPIES);
    assert_eq!((told.finishes(), told.read_and_wasted()), (vec![1.5], (1.5, 0.5)));
    assert_eq!(told.repairs[0].new_node, 4);
}

#[test]
fn a_node_back_within_the_wait_costs_nothing() {
    let told = story().repair(|r| r.wait = s(900.0)).outage(1.0, &[0], 600.0).run(BENT);
    assert_eq!((told.counts.chunks_repaired, told.counts.repair_read_bytes), (0, 0));
    assert_eq!(told.outcome.recovery, None);
}

#[test]
fn a_node_back_mid_repair_cancels_it() {
    let told = story().outage(0.0, &[0], 1.5).run(BENT);
    assert_eq!((told.counts.chunks_repaired, told.counts.chunks_pending), (0, 0));
    assert_eq!(told.read_and_wasted(), (1.5, 1.5));
}

#[test]
fn an_empty_replacement_ends_the_wait_but_not_the_detection() {
    let crash = |lasts| scripted(FailureKind::Crash, 0.0, &[0]).lasting(constant(lasts));
    let patient = story().repair(|r| (r.detect, r.wait) = (s(5.0), s(900.0)));
    assert_eq!(patient.clone().failure(crash(20.0)).run(COPIES).finishes(), [21.0]);
    assert_eq!(patient.failure(crash(0.0)).run(COPIES).finishes(), [6.0]);
}

#[test]
fn chunks_that_need_decoding_share_one_read() {
    let told = story().crash(0.0, &[0, 1]).run(RS_10_4);
    assert_eq!((told.finishes(), told.counts.network_bytes), (vec![10.0, 11.0], 11 * CHUNK));
    assert_eq!(told.read_and_wasted(), (10.0, 0.0));
}

#[test]
fn a_later_loss_joins_a_read_under_way() {
    let told = story()
        .repair(|r| r.choose = Choose::First)
        .crash(0.0, &[0])
        .crash(3.0, &[13])
        .run(RS_10_4);
    assert_eq!((told.finishes(), told.read_and_wasted()), (vec![10.0, 11.0], (10.0, 0.0)));
}

#[test]
fn a_chunk_waits_for_the_repair_that_reopens_its_local_set() {
    // With one chunk of each of its three pairs gone, chunk 0 has no local set until one is back.
    let code = code(BENT);
    let sets = code.local_sets(0);
    let lost = (0..8_usize)
        .map(|pick| {
            std::iter::once(0)
                .chain((0..3).map(|set| sets[set].helpers()[pick >> set & 1]))
                .collect::<Vec<_>>()
        })
        .find(|lost| code.is_decodable(&(0..10).filter(|chunk| !lost.contains(chunk)).collect()))
        .unwrap();
    let told =
        story().crash(0.0, &lost.iter().map(|&chunk| chunk as u32).collect::<Vec<_>>()).run(BENT);
    assert_eq!((told.counts.repairs_local, told.read_and_wasted()), (4, (8.0, 0.0)));
    let first = told.repairs.iter().find(|repair| repair.chunk == 0).unwrap();
    assert_eq!(first.started, told.repairs[0].finished);
}

#[test]
fn loss_goes_by_rank_and_not_by_counting() {
    // A whole local group of LRC(6,2,2) leaves six chunks, of rank five.
    let azure = "azure-lrc:k=6,local=2,global=2";
    let group: Vec<u32> = code(azure).local_sets(0)[0]
        .helpers()
        .iter()
        .map(|&chunk| chunk as u32)
        .chain([0])
        .collect();
    let told = story().crash(7.0, &group).run(azure);
    assert_eq!((told.counts.stripes_lost, told.counts.chunks_pending), (1, 4));
    assert_eq!(told.outcome.first_loss, Some(s(7.0)));

    let told = story().crash(0.0, &[0, 1, 2, 3]).run(ANTICODE);
    assert_eq!((told.counts.stripes_lost, told.counts.repairs_local), (0, 4));
}

#[test]
fn unreachable_is_unavailable_and_not_lost() {
    let told = story()
        .repair(|r| r.wait = s(900.0))
        .outage(0.0, &[0, 1], 50.0)
        .outage(20.0, &[2], 100.0)
        .run(RS_4_2);
    assert_eq!((told.outcome.unavailable_stripe_seconds, told.counts.stripes_lost), (30.0, 0));
}

#[test]
fn a_repair_blocked_by_outages_runs_when_they_end() {
    let told = story()
        .repair(|r| r.wait = s(10.0))
        .crash(0.0, &[0])
        .outage(0.0, &[1, 2], 100.0)
        .run(RS_4_2);
    assert_eq!((told.finishes(), told.counts.chunks_pending), (vec![104.0], 0));
}

#[test]
fn a_chunk_in_hand_outlives_its_last_stored_copy() {
    // Read by 4, written by 8; the other copies die in between.
    let told = story()
        .with(|c| c.cluster.disk_bandwidth = Some(mb_per_s(25.0)))
        .crash(0.0, &[0])
        .crash(5.0, &[1, 2])
        .run(COPIES);
    assert_eq!((told.counts.stripes_lost, told.counts.chunks_repaired), (0, 3));
    assert_eq!(
        (told.outcome.unavailable_stripe_seconds.round(), told.outcome.first_loss),
        (3.0, None)
    );
}

#[test]
fn a_full_cluster_leaves_chunks_pending_until_a_node_comes() {
    let told = story().racks(1, 6).crash(0.0, &[0]).run(RS_4_2);
    assert_eq!((told.counts.chunks_pending, told.counts.chunks_without_home), (1, 1));

    let replaced = scripted(FailureKind::Crash, 0.0, &[0]).lasting(constant(100.0));
    assert_eq!(story().racks(1, 6).failure(replaced).run(RS_4_2).finishes(), [104.0]);
}

#[test]
fn the_timeline_and_node_loads_account_for_every_byte() {
    let told = story().until(720.0).repair(|r| r.wait = s(100.0)).crash(10.0, &[0]).run(RS_4_2);
    for (second, bin) in told.detail().timeline.iter().enumerate() {
        let bytes = if (110..114).contains(&second) { CHUNK as f64 } else { 0.0 };
        assert!((bin.repair_bytes - bytes).abs() < 1.0, "{bin:?}");
        assert!(
            (bin.degraded_stripes - f64::from((10..114).contains(&second))).abs() < 1e-9,
            "{bin:?}"
        );
        assert!((bin.nodes_down - f64::from(second >= 10)).abs() < 1e-9, "{bin:?}");
    }
    let nodes = &told.detail().nodes;
    assert_eq!(nodes[told.repairs[0].new_node as usize].repair_received_bytes, 4 * CHUNK);
    assert_eq!(nodes.iter().filter(|node| node.repair_sent_bytes == CHUNK).count(), 4);
}
