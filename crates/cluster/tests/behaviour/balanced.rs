//! `choose = "balanced"`, and reads of a busy chunk through any repair set.

use crate::story::*;

fn balanced(story: Story) -> Story {
    story.repair(|r| r.choose = Choose::Balanced)
}

fn seconds(told: &Told) -> f64 {
    told.outcome.rebuild.unwrap().as_secs_f64()
}

/// Three members of node 0, each with two of three nodes to copy from. Each node can send one.
fn ring() -> Story {
    mapped(1, &[&[0, 1, 2], &[0, 1, 3], &[0, 1, 2]]).crash(0.0, &[0])
}

#[test]
fn helpers_share_the_work_evenly() {
    assert_eq!(seconds(&ring().repair(|r| r.choose = Choose::First).run(COPIES)).round(), 3000.0);
    // A first choice that is wrong is mended at the first milestone.
    assert!(seconds(&balanced(ring()).run(COPIES)) < 1000.0 * (1.0 + 1.1 / 16.0));
}

#[test]
fn streams_take_turns_on_a_helper_that_they_must_share() {
    // Three members on two helpers take 1,500 s at best, and 2,000 s if none ever changes.
    let told = balanced(mapped(1, &[&[0, 1, 2][..]; 3]).crash(0.0, &[0])).run(COPIES);
    assert!((1500.0..1600.0).contains(&seconds(&told)), "{}", seconds(&told));
    assert_eq!((told.counts.repair_read_bytes, told.counts.wasted_bytes), (3000 * CHUNK, 0));
}

#[test]
fn more_slots_do_not_crowd_the_receivers() {
    // Twelve members have helpers of their own, and a receiver takes 4,000 s over each.
    let groups = Vec::from_iter(
        (0..12).map(|group| [0, 1, 2, 3, 4, 5].map(|at| if at == 0 { 0 } else { 5 * group + at })),
    );
    let story = mapped(4, &Vec::from_iter(groups.iter().map(|disks| &disks[..]))).racks(1, 61);
    let told = balanced(story).repair(|r| r.max_per_node = 16).crash(0.0, &[0]).run(RS_4_2);
    assert_eq!(seconds(&told).round(), 4000.0);
}

#[test]
fn a_member_queues_for_a_busy_node_that_will_be_done_sooner() {
    // 640 members for 39 nodes of 12 slots. Those that are free first still have most to take in.
    let story = story().racks(40, 1).stripes(256_000, Placement::RackAware).groups(2560);
    let told = balanced(story).repair(|r| r.max_per_node = 12).crash(0.0, &[0]);
    let told = told.run("bent:m=4,weight=high");
    let even = 640.0 * 100.0 * 2.0 / 39.0;
    assert!(seconds(&told) < 1.15 * even, "{}", seconds(&told) / even);
}

#[test]
fn it_takes_only_smallest_sets_and_works_without_groups() {
    let story = balanced(story().stripes(200, Placement::RackAware).racks(10, 3)).crash(0.0, &[0]);
    let counts = story.run("anticode:m=4,s=4").counts;
    assert!(counts.chunks_repaired > 30);
    assert_eq!(counts.repair_read_bytes, 2 * CHUNK * counts.chunks_repaired);
}

#[test]
fn a_balanced_chain_crosses_a_narrow_link_between_sites_once() {
    let story = story().racks(30, 2).stripes(300, Placement::RackAware).groups(300);
    let story =
        story.with(|c| (c.cluster.sites, c.cluster.site_bandwidth) = (3, Some(mb_per_s(10.0))));
    let told =
        balanced(story).repair(|r| r.route = Route::Chain).crash(0.0, &[0]).run("rs:k=6,parity=4");
    assert_eq!(told.counts.cross_site_bytes, 50 * CHUNK);
}

#[test]
fn it_is_refused_where_there_are_no_links() {
    let refusal =
        balanced(story()).repair(|r| r.time = Some(constant(1.0))).refusal(COPIES).to_string();
    assert!(refusal.contains("repair.choose") && refusal.contains("repair.time"), "{refusal}");
}

#[test]
fn the_live_engine_changes_helpers_too() {
    let story = balanced(mapped(1, &[&[0, 1, 2][..]; 3]).racks(1, 8).crash(0.0, &[0]));
    let story = story.with(|c| {
        let groups = c.data.map.as_ref().unwrap().groups().iter();
        let small =
            groups.map(|it| MappedGroup::new(it.name.clone(), ByteSize(160_000), it.disks.clone()));
        c.data = Data::from_map(GroupMap::new(small).unwrap().into(), ByteSize(10_000));
        c.cluster.node_bandwidth = mb_per_s(0.4);
    });
    let mut log = Log(Vec::new());
    let outcome = story.simulation(COPIES).run_live(0, &mut log).unwrap();
    assert!(outcome.counts.repairs_verified == 48 && outcome.rebuild_floor <= outcome.rebuild);
    let changed =
        |a: &RepairRecord| log.0.iter().any(|b| a.group == b.group && a.helpers != b.helpers);
    assert!(log.0.iter().any(changed));
}

#[test]
fn a_hot_chunk_is_served_by_more_than_its_pairs() {
    // It draws 2.5 disks' worth. The chunk and its one pair serve two, and all repair sets four.
    let story = story().with(|c| {
        (c.cluster.disk_bandwidth, c.cluster.node_bandwidth) =
            (Some(mb_per_s(100.0)), mb_per_s(1e5));
        let reads = c.reads.insert(Reads::new(2.5, ByteSize(CHUNK)));
        (reads.popularity, reads.spread) = (Popularity::Zipf(50.0), Some(1));
    });
    let told = story.until(600.0).run("anticode:m=4,s=4");
    assert!(told.outcome.read.mean().unwrap() < s(10.0) && told.counts.reads_unfinished < 40);
}
