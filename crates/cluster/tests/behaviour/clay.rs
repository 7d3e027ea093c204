//! Clay codes. Clay(10,4) repairs a chunk from a quarter of each of the 13 others.

use crate::live::{live, small};
use crate::story::*;

const CLAY: &str = "clay:k=10,parity=4";
/// Eight sub-chunks, and five helpers that each send half.
const CLAY_4_2: &str = "clay:k=4,parity=2";
const ROUTES: [Route; 4] = [Route::Direct, Route::Primary, Route::Chain, Route::RackSums];

fn rebuild_seconds(told: &Told) -> f64 {
    rounded(told.outcome.rebuild.unwrap())
}

#[test]
fn a_lone_loss_reads_portions_with_or_without_groups() {
    for (story, stripes) in [(story(), 1.0), (group(), 1000.0)] {
        let told = story.crash(0.0, &[0]).run(CLAY);
        assert_eq!(told.read_and_wasted(), (3.25 * stripes, 0.0));
        assert_eq!(rebuild_seconds(&told), 3.25 * stripes);
        assert_eq!(told.counts.network_bytes, told.counts.repair_read_bytes);
        assert_eq!((told.counts.repairs_verified, told.counts.repairs_local), (stripes as u64, 0));
    }
    let textbook = story().repair(|r| r.time = Some(constant(5.0))).crash(0.0, &[0]).run(CLAY);
    assert_eq!(textbook.read_and_wasted(), (3.25, 0.0));
}

#[test]
fn two_losses_share_one_read_of_k_whole_chunks() {
    for spec in [CLAY, "clay:k=10,parity=4,d=11"] {
        let told = group().crash(0.0, &[0, 4]).run(spec);
        assert_eq!((told.read_and_wasted(), told.counts.repairs_verified), ((10_000.0, 0.0), 2000));
    }
}

#[test]
fn it_reads_whole_chunks_only_while_a_helper_is_away() {
    let away = |node| {
        let story = group().repair(|r| r.wait = s(1e4)).outage(9000.0, &[node], 2000.0);
        story.crash(0.0, &[0])
    };
    // The repair starts at 10,000 s, and gets through 100 stripes before the helper is back.
    let told = away(13).run(CLAY);
    let (read, wasted) = told.read_and_wasted();
    assert!((read - wasted - (100.0 * 10.0 + 900.0 * 3.25)).abs() < 10.0, "{read}, {wasted}");
    // With 11 helpers, each sends half. Any other will do for one outside the chunk's section.
    assert_eq!(away(13).run("clay:k=10,parity=4,d=11").read_and_wasted(), (5500.0, 0.0));
    assert!(away(1).run("clay:k=10,parity=4,d=11").read_and_wasted().0 > 5900.0);
}

#[test]
fn a_helper_s_disk_takes_a_request_for_each_run_or_one_for_their_span() {
    // Ten streams share the helpers. A request takes 0.1 s, and a chunk's bytes 1 s.
    let story = story().racks(1, 100).stripes(10, Placement::Fixed).groups(10).with(|c| {
        c.cluster.node_bandwidth = mb_per_s(1e6);
        (c.cluster.disk_bandwidth, c.cluster.disk_iops) = (Some(mb_per_s(100.0)), Some(10));
        c.repair.max_per_node = 1;
    });
    for (lost, seconds) in [(0, 0.1 + 0.25), (4, 0.4 + 0.25), (13, 0.1 + 253.0 / 256.0)] {
        let told = story.clone().crash(0.0, &[lost]).run(CLAY);
        assert!((rebuild_seconds(&told) - 10.0 * seconds).abs() < 1e-4, "{lost}");
        assert_eq!(told.read_and_wasted(), (32.5, 0.0));
    }
}

#[test]
fn routes_that_add_up_terms_read_whole_chunks_and_say_so() {
    for (route, reads) in ROUTES.into_iter().zip([3.25, 3.25, 10.0, 10.0]) {
        let story = story().racks(8, 5).repair(|r| r.route = route).crash(0.0, &[0]);
        assert_eq!(story.run(CLAY).read_and_wasted(), (reads, 0.0), "{route:?}");
        let notes = story.simulation(CLAY).notes();
        assert_eq!(notes.iter().any(|note| note.contains("Clay's saving")), reads == 10.0);
    }
}

#[test]
fn a_degraded_read_of_part_of_a_chunk_rebuilds_all_of_it() {
    let story = story().until(2e6).repair(|r| r.wait = s(1e9)).crash(0.0, &[0]);
    let story = story.with(|c| c.reads = Some(Reads::new(1e-4, ByteSize(CHUNK / 10))));
    // The primary holds one of the 13 portions itself, and sends on only what was asked for.
    for (route, moved) in [(Route::Direct, 3.25), (Route::Primary, 3.0 + 0.1)] {
        let Counts { reads, reads_degraded, read_bytes, .. } =
            story.clone().repair(|r| r.route = route).run(CLAY).counts;
        let expected = 0.1 * (reads - reads_degraded) as f64 + moved * reads_degraded as f64;
        assert!(reads_degraded > 5 && (read_bytes as f64 / CHUNK as f64 - expected).abs() < 1e-3);
    }
}

#[test]
fn a_chunk_that_cannot_be_cut_is_refused_with_the_nearest_sizes() {
    let refusal = story().with(|c| c.data.chunk = ByteSize(1_000_000)).refusal(CLAY).to_string();
    assert!(refusal.contains("\"999936 B\" and \"1000192 B\""), "{refusal}");
}

#[test]
fn the_live_engine_moves_the_same_bytes_by_every_route() {
    let group = small().stripes(3, Placement::Fixed).groups(1).repair(|r| r.choose = Choose::First);
    for (lost, route) in
        [&[5][..], &[0, 3]].into_iter().flat_map(|lost| ROUTES.map(|it| (lost, it)))
    {
        let story = group.clone().racks(6, 3).repair(|r| r.route = route).crash(0.0, lost);
        let (simulated, real) = (story.run(CLAY_4_2).counts, live(&story, CLAY_4_2).counts);
        assert_eq!(real.repairs_verified, 3 * lost.len() as u64, "{route:?}");
        assert_eq!(real, simulated, "{route:?}");
    }
    let story = group.until(0.7).repair(|r| r.lazy = 2).crash(0.0, &[0]);
    let story = story.with(|c| c.reads = Some(Reads::new(40.0, ByteSize(1000))));
    let counts = live(&story, CLAY_4_2).counts;
    assert!(counts.reads_degraded > 0 && counts.reads_failed == 0);
}
