//! Clusters as operators run them: failure domains, destinations, full disks and `min_size`.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::story::*;

/// So many groups of one stripe each, on racks of nodes of disks.
fn cluster([racks, nodes, disks]: [u32; 3], groups: u32) -> Story {
    let story = story().racks(racks, nodes).stripes(groups.into(), Placement::RackAware);
    story.groups(groups).with(|c| c.cluster.disks_per_node = disks)
}

fn limit(story: Story, domain: Scope, chunks: u32) -> Story {
    story.with(|c| (c.data.failure_domain, c.data.chunks_per_domain) = (domain, chunks))
}

fn crash(scope: Scope, unit: u32) -> Failure {
    scripted(FailureKind::Crash, 0.0, &[unit]).of(scope)
}

fn crush(story: Story) -> Story {
    story.repair(|r| r.destination = Destination::Crush)
}

fn chunks_by_disk(told: &Told) -> BTreeMap<u32, f64> {
    let mut counts = BTreeMap::new();
    told.repairs.iter().for_each(|repair| *counts.entry(repair.new_disk).or_default() += 1.0);
    counts
}

#[test]
fn six_chunks_on_three_nodes_survive_one_and_then_have_nowhere_to_go() {
    let three = cluster([1, 3, 4], 60);
    assert!(three.refusal(RS_4_2).fix.contains("data.chunks_per_domain = 2"));
    let counts = limit(three.clone(), Scope::Node, 2).crash(0.0, &[0]).run(RS_4_2).counts;
    assert_eq!((counts.stripes_lost, counts.chunks_without_home), (0, 120));
    // A disk holds a quarter of its node's 120 chunks, and only that node may take them.
    let told = limit(three.clone(), Scope::Node, 2).failure(crash(Scope::Disk, 5)).run(RS_4_2);
    assert_eq!(told.counts.chunks_repaired, 30);
    assert!(told.repairs.iter().all(|repair| repair.new_node == 1));
    // With no limit on nodes, the other two take one more each.
    let told = limit(three, Scope::Disk, 1).crash(0.0, &[0]).run(RS_4_2);
    let on_first = told.repairs.iter().filter(|repair| repair.new_node == 1).count();
    assert_eq!((told.counts.chunks_repaired, on_first), (120, 60));
}

#[test]
fn a_stream_that_writes_twice_to_one_node_does_not_wait_for_its_own_slot() {
    let replaced = crash(Scope::Node, 0).lasting(constant(0.0));
    let three = limit(cluster([1, 3, 2], 2), Scope::Node, 2).repair(|r| r.max_per_node = 1);
    // Each stream brings four chunks to that node, and they take turns.
    assert_eq!(three.failure(replaced).run(RS_4_2).finishes(), [4.0, 4.0, 8.0, 8.0]);
}

#[test]
fn a_rack_takes_a_second_chunk_only_where_no_limit_forbids_it() {
    let six = cluster([6, 3, 1], 30).failure(crash(Scope::Rack, 0));
    let counts = six.run(RS_4_2).counts;
    assert_eq!((counts.chunks_repaired, counts.chunks_doubled_up), (30, 30));
    let counts = limit(six.clone(), Scope::Rack, 1).run(RS_4_2).counts;
    assert_eq!((counts.chunks_without_home, counts.chunks_doubled_up), (30, 0));
    assert_eq!(six.racks(7, 3).run(RS_4_2).counts.chunks_doubled_up, 0);
}

#[test]
fn keys_that_contradict_each_other_are_both_named() {
    let base = || cluster([3, 4, 2], 10);
    let sized = |c: &mut Config| {
        (c.cluster.disk_size, c.cluster.full_ratio) = (Some(ByteSize(100 * CHUNK)), Some(0.8));
        c.data.amount = Amount::Fill(0.9);
    };
    let (domain, each) = ("data.failure_domain", "data.chunks_per_domain");
    for (story, keys) in [
        (limit(base(), Scope::Disk, 2), [domain, each]),
        (limit(base(), Scope::Rack, 1), [domain, each]),
        (limit(base(), Scope::Rack, 2).stripes(10, Placement::Fixed), ["data.placement", each]),
        (base().with(sized), ["data.fill", "cluster.full_ratio"]),
        (
            base().with(|c| c.cluster.full_ratio = Some(0.9)),
            ["cluster.disk_size", "cluster.full_ratio"],
        ),
        (base().with(|c| c.data.min_size = Some(MinSize::AboveK(3))), ["data.min_size", "codes"]),
    ] {
        let text = story.refusal(RS_4_2).to_string();
        assert!(keys.iter().all(|key| text.contains(key)), "{text}");
    }
}

#[test]
fn a_crowded_map_runs_and_rebalancing_restores_it() {
    let group = MappedGroup::new("g", ByteSize(4 * CHUNK), [0, 1, 2, 3, 4, 6].map(Some).to_vec());
    let data = Data::from_map(Arc::new(GroupMap::new([group]).unwrap()), ByteSize(CHUNK));
    let mapped = |nodes| cluster([1, nodes, 2], 1).with(|c| c.data = data.clone());
    let replaced = crash(Scope::Node, 0).lasting(constant(100.0));
    let counts = mapped(6).repair(|r| r.rebalance = true).failure(replaced).run(RS_4_2).counts;
    assert_eq!((counts.chunks_repaired, counts.rebalance_bytes), (2, 2 * CHUNK));
    let four = mapped(4).failure(crash(Scope::Disk, 0));
    assert_eq!(four.run(RS_4_2).counts.chunks_without_home, 1);
    assert_eq!(limit(four, Scope::Node, 2).run(RS_4_2).counts.chunks_repaired, 1);
}

#[test]
fn crush_keeps_an_erasure_codes_chunks_in_their_domain_and_scatters_copies() {
    let disk = crush(cluster([8, 2, 3], 480)).failure(crash(Scope::Disk, 0));
    let disks = |story: &Story, spec| Vec::from_iter(chunks_by_disk(&story.run(spec)).into_keys());
    assert_eq!(disks(&disk, RS_4_2), [1, 2]);
    assert_eq!(disks(&limit(disk.clone(), Scope::Rack, 1), RS_4_2), [1, 2, 3, 4, 5]);
    // 30 draws among 47 disks reach about 22.
    assert!(disks(&disk, COPIES).len() > 15);
    let node = crush(cluster([8, 2, 3], 480)).crash(0.0, &[0]).run(RS_4_2);
    assert!(node.counts.chunks_repaired == 180 && chunks_by_disk(&node).len() > 35);
}

#[test]
fn crush_draws_by_size_whatever_the_load() {
    let disks = (0..21).map(|disk| {
        let mut listed = InventoryDisk::new(disk.to_string(), (disk / 3).to_string(), "rack");
        listed.size = Some(ByteSize([4, 1, 3][disk % 3] * 10_000 * CHUNK));
        listed
    });
    let inventory = Arc::new(Inventory::new(disks).unwrap());
    let story = crush(cluster([1, 7, 3], 1400)).repair(|r| r.max_per_disk = Some(1));
    let story = story.with(|c| c.cluster = Cluster::from_inventory(inventory, mb_per_s(100.0)));
    let counts = chunks_by_disk(&story.failure(crash(Scope::Disk, 0)).run(RS_4_2));
    // A quarter of 600, with a standard deviation of 10.6. The idlest disk would get half.
    assert!(counts[&1] + counts[&2] == 600.0 && (counts[&1] - 150.0).abs() < 40.0, "{counts:?}");
}

#[test]
fn chunks_can_wait_for_the_replacement() {
    let replaced = story().failure(crash(Scope::Node, 0).lasting(constant(100.0)));
    let waits: [fn(&mut Repair); 2] =
        [|r| r.destination = Destination::Replacement, |r| r.wait = Repair::NEVER];
    for wait in waits {
        for story in [replaced.clone(), replaced.clone().groups(1)] {
            let told = story.repair(wait).run(RS_4_2);
            assert_eq!((told.finishes(), told.repairs[0].new_node), (vec![104.0], 0));
        }
        let outage = story().repair(wait).outage(0.0, &[0], 1e6).run(RS_4_2);
        assert_eq!(outage.counts.repair_read_bytes, 0);
        let for_ever = story().repair(wait).crash(0.0, &[0]);
        assert_eq!(for_ever.run(RS_4_2).counts.chunks_pending, 1);
        assert!(for_ever.simulation(RS_4_2).notes()[0].contains("never rebuilt"));
    }
}

#[test]
fn repairs_stop_at_the_full_ratio() {
    // Five disks hold 80 chunks of 100 each. The four that are left have room for 10 more.
    let full = cluster([1, 5, 1], 200).with(|c| c.cluster.disk_size = Some(ByteSize(100 * CHUNK)));
    let full = full.crash(7.0, &[0]);
    for story in [full.clone(), crush(full.clone())] {
        let told = story.with(|c| c.cluster.full_ratio = Some(0.9)).run("replication:copies=2");
        assert_eq!((told.counts.chunks_without_home, told.outcome.peak_fill), (40, Some(0.9)));
        assert!(told.outcome.first_full.unwrap() >= s(7.0));
    }
    let roomy = full.with(|c| c.cluster.disk_size = Some(ByteSize(200 * CHUNK)));
    assert_eq!(roomy.run("replication:copies=2").outcome.first_full, None);
}

#[test]
fn below_min_size_a_stripe_serves_no_reads_but_is_repaired() {
    let reads = |c: &mut Config| {
        c.data.min_size = Some(MinSize::AboveK(1));
        c.reads = Some(Reads::new(10.0, ByteSize(1000)));
    };
    let away = story().with(reads).until(400.0).repair(|r| r.wait = s(1e3));
    let told = away.clone().outage(0.0, &[4, 5], 100.0).run(RS_4_2);
    for share in [told.outcome.unreadable_share, told.outcome.unavailable_share] {
        assert!((share - 0.25).abs() < 1e-12, "{share}");
    }
    assert!(told.counts.reads_failed.abs_diff(1000) < 130, "{}", told.counts.reads_failed);
    assert_eq!(away.outage(0.0, &[5], 100.0).run(RS_4_2).counts.reads_failed, 0);
    let counts = story().with(reads).crash(0.0, &[0, 1]).run(RS_4_2).counts;
    assert_eq!((counts.chunks_repaired, counts.stripes_lost), (2, 0));
}

#[test]
fn a_unit_that_is_never_replaced_dies_once() {
    let lifetime = Distribution::Exponential(s(100.0));
    let story =
        story().until(100.0).failure(Failure::new(FailureKind::Crash, When::Every(lifetime)));
    let crashes = story.mean(COPIES, 100, |outcome| outcome.counts.crashes as f64);
    assert_agrees(crashes, 40.0 * (1.0 - (-1.0_f64).exp()));
}

#[test]
fn a_location_is_added_to_every_draw() {
    let time = Distribution::ShiftedWeibull { location: s(6.0), scale: s(12.0), shape: 2.0 };
    let story = story().repair(|r| r.time = Some(time)).crash(0.0, &[0]);
    let seconds = |outcome: &Outcome| outcome.recovery.unwrap().as_secs_f64();
    assert_agrees(story.mean(RS_4_2, 400, seconds), 6.0 + 6.0 * std::f64::consts::PI.sqrt());
    assert_eq!(story.mean(RS_4_2, 400, |outcome| f64::from(seconds(outcome) < 6.0)).0, 0.0);
}

#[test]
fn the_nearest_copy_or_local_set_keeps_a_read_in_its_site() {
    let mean_read = |spec, sites, nearest| {
        let story = cluster([sites, 8, 1], 20).until(1e4).with(|c| {
            (c.cluster.sites, c.cluster.site_bandwidth) = (sites, Some(mb_per_s(1.0)));
            c.reads = Some(Reads::new(0.02, ByteSize(1_000_000)));
            c.reads.iter_mut().for_each(|reads| reads.nearest = nearest);
        });
        story.run(spec).outcome.read.mean().unwrap().as_secs_f64()
    };
    // A read takes a second between sites, and a hundredth within one.
    assert!((mean_read(COPIES, 3, false) - 2.0 / 3.0).abs() < 0.12);
    assert!((mean_read(COPIES, 3, true) - 0.01).abs() < 1e-4);
    // The five chunks in a site often have a pair for one of the other five.
    assert!(mean_read(BENT, 2, true) < 0.5 * mean_read(BENT, 2, false));
}
