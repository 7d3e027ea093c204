//! What counts as a rebuild, and the way that chains take. One group has 1,000 stripes.

use crate::story::*;

/// Finished, unfinished, and their mean time.
fn rebuilds(told: &Told) -> (u64, u64, Option<f64>) {
    let time = told.outcome.rebuild.map(|time| rounded(time).round());
    (told.counts.rebuilds, told.counts.rebuilds_unfinished, time)
}

#[test]
fn each_failure_has_a_rebuild_of_its_own() {
    let story = mapped(1, &[&[0, 1, 2], &[3, 4, 5]]).racks(1, 1000).crash(0.0, &[0]);
    let overlapping = story.clone().crash(500.0, &[3]).run(COPIES);
    assert_eq!((rebuilds(&overlapping), overlapping.counts.incidents), ((2, 0, Some(1000.0)), 1));
    assert_eq!(rebuilds(&story.crash(0.0, &[3]).run(COPIES)), (1, 0, Some(1000.0)));
}

#[test]
fn failures_at_one_instant_are_one_however_late_each_is_given_up() {
    let replaced = scripted(FailureKind::Crash, 0.0, &[0]).lasting(constant(10.0));
    let story = group().repair(|r| r.wait = s(5000.0)).failure(replaced).crash(0.0, &[2]);
    assert_eq!(rebuilds(&story.run(COPIES)), (1, 0, Some(5990.0)));
}

#[test]
fn scrub_repairs_and_outages_that_are_called_off_are_no_rebuilds() {
    let story = group().repair(|r| (r.wait, r.scrub) = (s(10.0), Some(s(100.0)))).crash(0.0, &[0]);
    let story = story.outage(2000.0, &[1], 110.0);
    let told = story.failure(scripted(FailureKind::Corruption, 3000.0, &[2])).run(COPIES);
    assert_eq!((rebuilds(&told), told.counts.incidents), ((1, 0, Some(1000.0)), 3));
    assert_eq!((told.counts.chunks_repaired, told.read_and_wasted()), (1001, (1101.0, 100.0)));
}

#[test]
fn an_outage_that_outlasts_its_repairs_is_a_rebuild() {
    for story in [group(), story().stripes(1, Placement::Fixed)] {
        let told = story.outage(0.0, &[0], 2000.0).run(COPIES);
        let chunks = told.counts.chunks_repaired as f64;
        assert_eq!(
            (rebuilds(&told), told.read_and_wasted()),
            ((1, 0, Some(chunks)), (chunks, 0.0))
        );
    }
}

#[test]
fn a_shared_read_is_wasted_only_if_all_that_it_made_is_dropped() {
    // A stripe takes 4 s. The second disk stays away in the first case.
    let one_returns = group().outage(0.0, &[0], 400.0).crash(0.0, &[1]).run(RS_4_2);
    assert_eq!((one_returns.read_and_wasted().1, one_returns.counts.chunks_repaired), (0.0, 1000));
    assert_eq!(one_returns.counts.rebuilds, 1);
    let both_return = group().outage(0.0, &[0, 1], 400.0).run(RS_4_2);
    assert_eq!(
        (both_return.read_and_wasted(), both_return.counts.chunks_repaired),
        ((400.0, 400.0), 0)
    );
}

#[test]
fn a_rebuild_that_is_cut_short_counts_until_the_end() {
    assert_eq!(rebuilds(&group().crash(100.0, &[0]).until(400.0).run(COPIES)), (0, 1, Some(300.0)));
    let told = group().outage(100.0, &[0], 1e6).until(400.0).run(COPIES);
    assert_eq!((rebuilds(&told), told.counts.chunks_repaired), ((0, 1, Some(300.0)), 300));
}

#[test]
fn a_failure_whose_stripes_are_lost_is_never_rebuilt() {
    let told = group().crash(0.0, &[0]).crash(2000.0, &[1, 2]).run(RS_4_2);
    assert_eq!((told.counts.stripes_lost, rebuilds(&told)), (500, (0, 0, None)));
}

#[test]
fn chunks_that_could_not_be_rebuilt_while_away_are_stranded() {
    let stranded = |story: Story| story.run(RS_4_2).counts.chunks_stranded;
    assert_eq!(stranded(group().outage(0.0, &[0, 1, 2], 100.0)), 3000);
    assert_eq!(stranded(group().racks(1, 6).outage(0.0, &[0], 100.0)), 1000);
    assert_eq!(stranded(story().outage(0.0, &[0, 1, 2], 100.0)), 3);
    assert_eq!(stranded(group().outage(0.0, &[0, 1], 100.0)), 0);
}

#[test]
fn a_stream_needs_its_helpers_until_the_stripe_is_done() {
    // Chunk 0 is rebuilt from 1 and the slow 2. Without groups, 1 has arrived when its node dies.
    let story = story().slow(&[2], 0.1).crash(0.0, &[0]).crash(5.0, &[1]);
    let lost = |story: Story| story.run("rs:k=2,parity=1").counts.stripes_lost;
    assert_eq!((lost(story.clone()), lost(story.groups(1))), (0, 1));
}

#[test]
fn a_chain_adds_each_term_of_a_crowded_node_once() {
    // Disks 8 and 9 are on node 2, and another helper lies between them in the stripe.
    let story = mapped(4, &[&[0, 4, 8, 12, 9, 16]]).with(|c| c.cluster.disks_per_node = 4);
    let story = story.repair(|r| (r.route, r.choose) = (Route::Chain, Choose::First));
    let counts = story.crash(0.0, &[0]).run(RS_4_2).counts;
    assert_eq!((counts.repairs_verified, counts.network_bytes), (1000, 3000 * CHUNK));
}

#[test]
fn a_chain_crosses_between_sites_once_where_one_other_site_has_enough_helpers() {
    // Ten chunks lie 4, 3 and 3 to a site, so six helpers need only two sites.
    let story =
        story().racks(30, 2).with(|c| c.cluster.sites = 3).stripes(300, Placement::RackAware);
    let story =
        story.groups(300).repair(|r| (r.route, r.choose) = (Route::Chain, Choose::RackLocal));
    let counts = story.crash(0.0, &[0]).run("rs:k=6,parity=4").counts;
    assert_eq!((counts.chunks_repaired, counts.cross_site_bytes), (50, 50 * CHUNK));
}
