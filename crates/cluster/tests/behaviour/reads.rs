//! Foreground reads.

use crate::story::*;

/// Reads of a whole chunk, so rare that they seldom meet.
fn rare_reads(change: impl FnOnce(&mut Reads)) -> Story {
    let mut reads = Reads::new(1e-4, ByteSize(CHUNK));
    change(&mut reads);
    story()
        .until(2e7)
        .repair(|r| (r.wait, r.choose) = (s(1e9), Choose::First))
        .with(|c| c.reads = Some(reads))
}

fn quantile(told: &Told, share: f64) -> f64 {
    rounded(told.outcome.read.quantile(share).unwrap())
}

#[track_caller]
fn assert_share(part: u64, whole: u64, expected: f64) {
    let deviation = (expected * (1.0 - expected) / whole as f64).sqrt();
    assert!(
        (part as f64 / whole as f64 - expected).abs() <= 4.0 * deviation,
        "{part} of {whole}, expected {expected}"
    );
}

#[test]
fn a_direct_read_takes_the_latency_and_its_bytes() {
    let told = rare_reads(|_| {}).with(|c| c.cluster.latency = s(0.5)).run(BENT);
    assert_eq!((quantile(&told, 0.0), quantile(&told, 0.99)), (1.5, 1.5));
    assert!(
        told.counts.reads.abs_diff(2000) < 4 * 45,
        "a Poisson count of 2000 has a deviation of 45"
    );
    assert_eq!(told.counts.read_bytes, told.counts.reads * CHUNK);
}

#[test]
fn a_degraded_read_takes_a_second_a_helper() {
    for (spec, helpers, k) in
        [(COPIES, 1.0, 1.0), (BENT, 2.0, 4.0), (AZURE, 6.0, 12.0), (RS_10_4, 10.0, 10.0)]
    {
        let told = rare_reads(|_| {}).crash(0.0, &[0]).run(spec);
        assert_share(told.counts.reads_degraded, told.counts.reads, 1.0 / k);
        assert_eq!(quantile(&told, 0.97), helpers, "{spec}");
    }
}

#[test]
fn a_read_fails_only_if_its_own_chunk_cannot_be_made() {
    let told = rare_reads(|_| {}).crash(0.0, &[0, 4, 5]).run(RS_4_2);
    assert_share(told.counts.reads_failed, told.counts.reads, 0.25);
    assert_eq!(told.outcome.read.count() + told.counts.reads_failed, told.counts.reads);
}

#[test]
fn a_hedged_read_gets_round_a_slow_node() {
    let slow = |hedge| rare_reads(|reads| reads.hedge = hedge).slow(&[0], 0.01).run(BENT);
    assert_eq!(quantile(&slow(None), 0.9), 100.0);
    // After 3 s, a pair shares the 99 MB/s that the slow read leaves of the client's link.
    let told = slow(Some(s(3.0)));
    assert_eq!(quantile(&told, 0.9), 5.020202);
    assert_share(told.counts.reads_hedged, told.counts.reads, 0.25);
}

#[test]
fn a_read_finds_corruption_and_is_served_all_the_same() {
    let told = rare_reads(|_| {})
        .failure(scripted(FailureKind::Corruption, 0.0, &[0]).of(Scope::Chunk))
        .run(BENT);
    assert_eq!(
        (told.counts.chunks_repaired, told.counts.reads_degraded, told.counts.reads_failed),
        (1, 1, 0)
    );
}

#[test]
fn reads_of_one_node_queue_as_processor_sharing_does() {
    // Four data nodes at load 0.5 each: the mean stay is 1 s / (1 - 0.5). Clients seldom meet.
    let story =
        rare_reads(|reads| (reads.rate, reads.spread) = (2.0, None)).racks(1, 4000).until(5000.0);
    assert_agrees(story.mean(BENT, 10, |outcome| outcome.read.mean().unwrap().as_secs_f64()), 2.0);
}

#[test]
fn zipf_gives_the_hottest_chunk_its_share() {
    let told = rare_reads(|reads| reads.popularity = Popularity::Zipf(1.0)).run(BENT);
    let sent = told.detail().nodes[0].read_sent_bytes;
    assert_share(sent / CHUNK, told.counts.reads, 1.0 / (1.0 + 1.0 / 2.0 + 1.0 / 3.0 + 1.0 / 4.0));
}

#[test]
fn a_hot_chunk_is_spread_over_its_disjoint_sets() {
    // Two reads a second of one chunk: its node serves one, and three pairs could serve three.
    let hot = |spread| {
        rare_reads(|reads| {
            (reads.rate, reads.popularity, reads.spread) = (2.0, Popularity::Zipf(50.0), spread)
        })
        .repair(|r| r.choose = Choose::LeastLoaded)
        .until(1000.0)
    };
    let alone = hot(None).run(BENT).counts;
    assert!(alone.reads_spread == 0 && alone.reads_unfinished > 900, "{alone:?}");
    let spread = hot(Some(4)).run(BENT).counts;
    assert!(spread.reads_spread > 900 && spread.reads_unfinished < 20, "{spread:?}");
    let copies = hot(None).run(COPIES).counts;
    assert!(copies.reads_unfinished < 20, "{copies:?}");
}

#[test]
fn an_overloaded_node_refuses_reads_beyond_its_limit() {
    let alone = rare_reads(|reads| {
        (reads.rate, reads.popularity, reads.spread) = (30.0, Popularity::Zipf(50.0), None)
    });
    let counts = alone.until(100.0).run(RS_4_2).counts;
    assert_eq!(counts.reads_unfinished, 1024);
    assert!(counts.reads_failed > 1500);
}

#[test]
fn reads_slow_a_repair_on_the_same_link() {
    // A long transfer among processor-shared reads at load 0.5 gets the other half of the link.
    let story = rare_reads(|reads| {
        (reads.rate, reads.size, reads.spread) = (500.0, ByteSize(CHUNK / 1000), None)
    })
    .until(4.0)
    .repair(|r| r.wait = s(0.0))
    .crash(0.0, &[0]);
    assert_agrees(
        story.mean("replication:copies=2", 30, |outcome| {
            outcome.service.max().unwrap().as_secs_f64()
        }),
        2.0,
    );
}
