//! Placement rules, seen through what failures destroy.

use crate::story::*;

fn lose_rack(story: Story, at: f64, rack: u32) -> Story {
    story.failure(scripted(FailureKind::Crash, at, &[rack]).of(Scope::Rack))
}

fn three_crashes(story: Story) -> Story {
    story.failure(Failure::new(FailureKind::Crash, When::Count(s(0.0), 3)))
}

#[test]
fn random_placement_loses_its_hypergeometric_share() {
    // Three of twelve nodes are one of 220 triples.
    let story = three_crashes(story().racks(4, 3).stripes(440, Placement::Random));
    assert_agrees(story.mean(COPIES, 500, |outcome| outcome.counts.stripes_lost as f64), 2.0);
}

#[test]
fn rack_aware_stripes_stay_spread_through_repairs() {
    // Each lost rack costs a stripe at most one chunk, however many went before.
    let story = (0..4)
        .fold(story().racks(10, 3).stripes(200, Placement::RackAware), |story, rack| {
            lose_rack(story, 1e4 * f64::from(rack), rack)
        });
    let told = story.run(RS_4_2);
    let mut losses: Vec<_> =
        told.repairs.iter().map(|repair| (repair.stripe, repair.failed)).collect();
    losses.sort_unstable();
    losses.dedup();
    assert_eq!((losses.len(), told.counts.chunks_pending), (told.repairs.len(), 0));
    assert!(losses.len() > 400);
}

#[test]
fn a_code_wider_than_the_racks_is_spread_evenly() {
    let told =
        lose_rack(story().racks(7, 4).stripes(50, Placement::RackAware), 0.0, 3).run(RS_10_4);
    assert_eq!((told.counts.chunks_repaired, told.counts.stripes_lost), (2 * 50, 0));
}

#[test]
fn a_repair_queues_for_the_one_rack_that_keeps_the_rule() {
    let told = story().racks(6, 3).stripes(90, Placement::RackAware).crash(0.0, &[0]).run(RS_4_2);
    assert!(told.repairs.len() > 8 && told.repairs.iter().all(|repair| repair.new_node < 3));
}

#[test]
fn copysets_make_loss_rare_and_large() {
    // Twelve nodes make four copysets, so four of the 220 triples lose anything.
    let story = three_crashes(story().racks(4, 3).stripes(40, Placement::Copyset));
    assert_agrees(
        story.mean(COPIES, 40_000, |outcome| f64::from(outcome.counts.stripes_lost > 0)),
        4.0 / 220.0,
    );
}

#[test]
fn a_copyset_members_chunks_move_to_one_stand_in_for_each_copyset() {
    for copysets in [1, 3] {
        let told = story()
            .racks(100, 3)
            .stripes(6000, Placement::Copyset)
            .with(|c| c.data.copysets_per_node = copysets)
            .crash(0.0, &[0])
            .run(COPIES);
        let homes: std::collections::BTreeSet<u32> =
            told.repairs.iter().map(|repair| repair.new_node).collect();
        assert_eq!(homes.len(), copysets as usize);
    }
}

#[test]
fn repair_local_keeps_repairs_inside_the_rack() {
    let d7 = "d7:q=256,groups=6";
    let story = story()
        .racks(8, 5)
        .stripes(200, Placement::RepairLocal)
        .repair(|r| r.choose = Choose::RackLocal);
    let told = story.clone().crash(0.0, &[0]).crash(1e5, &[1]).run(d7);
    assert!(told.counts.chunks_repaired > 100);
    assert_eq!(told.counts.cross_rack_bytes, 0);
    for spec in [d7, BENT, ANTICODE, COPIES, RS_10_4] {
        let counts = lose_rack(lose_rack(story.clone(), 0.0, 0), 1e6, 1).run(spec).counts;
        assert_eq!((counts.stripes_lost, counts.chunks_pending), (0, 0), "{spec}");
    }
}

#[test]
fn repair_local_splits_a_group_that_the_stripe_could_not_lose() {
    // Azure's group of seven would fit a rack, but its loss is fatal.
    let told =
        lose_rack(story().racks(20, 8).stripes(100, Placement::RepairLocal), 0.0, 0).run(AZURE);
    assert_eq!((told.counts.stripes_lost, told.counts.chunks_pending), (0, 0));
}
