//! Layouts and the rule, against definitions that are checked by brute force.

use std::collections::BTreeSet;
use std::sync::Arc;

use lrcsim_codec::{ChunkSet, Code};

use super::{Layout, Occupancy, Rule, check_fit};
use crate::base::{DiskId, GroupId, Member, NodeId, Random, Seed, below, shuffled};
use crate::config::Placement::{Copyset, Fixed, RackAware, Random as Anywhere, RepairLocal};
use crate::config::*;
use crate::setup::Setup;
use crate::{Bandwidth, ByteSize};

const BENT: &str = "bent:m=4,weight=high";
const CODES: [&str; 6] = [
    "replication:copies=3",
    "rs:k=4,parity=3",
    "simplex:m=3",
    BENT,
    "azure-lrc:k=4,local=2,global=2",
    "d7:q=256,groups=5",
];

fn code(spec: &str) -> Arc<Code> {
    Arc::new(Code::from_spec(spec).unwrap())
}

fn config(
    cluster: Cluster,
    amount: Amount,
    groups: Option<Groups>,
    placement: Placement,
) -> Config {
    let mut data = Data::new(amount, ByteSize(1000));
    (data.groups, data.placement) = (groups, placement);
    Config::new(cluster, data)
}

/// `shape` gives a count for the sites (0), and for each site's racks (1), each rack's nodes (2) and
/// each node's disks (3), and then each disk's megabytes (4).
fn cluster(mut shape: impl FnMut(usize) -> usize) -> Cluster {
    let mut disks = Vec::new();
    for site in 0..shape(0) {
        for rack in (0..shape(1)).map(|rack| format!("{site}/{rack}")) {
            for node in (0..shape(2)).map(|node| format!("{rack}/{node}")) {
                for disk in 0..shape(3) {
                    let mut disk = InventoryDisk::new(format!("{node}/{disk}"), &node, &rack);
                    disk.site = Some(site.to_string());
                    disk.size = Some(ByteSize::megabytes(shape(4) as u64));
                    disks.push(disk);
                }
            }
        }
    }
    Cluster::from_inventory(Arc::new(Inventory::new(disks).unwrap()), Bandwidth(1e6))
}

fn random_setup(random: &mut Random, placement: Placement) -> Option<Setup> {
    let cluster = cluster(|level| 1 + below(random, [4, 5, 5, 3, 4][level]));
    let amount = Amount::Fill([0.01, 0.1, 0.3, 0.6][below(random, 4)]);
    let groups = Groups::Total([1, 2, 7, 60, 200][below(random, 5)]);
    let mut config = config(cluster, amount, Some(groups), placement);
    config.data.copysets_per_node += u32::from(placement == Copyset) * below(random, 3) as u32;
    let setup = Setup::new(config, code(CODES[below(random, CODES.len())])).ok()?;
    check_fit(&setup).is_ok().then_some(setup)
}

fn layout(setup: &Setup, trial: u64) -> Layout {
    let trial = Seed::of_trial(1, trial);
    Rule::new(setup, trial).place(trial)
}

fn nodes_of(setup: &Setup, layout: &Layout, group: u32) -> Vec<NodeId> {
    layout.group(GroupId(group)).iter().map(|&disk| setup.topology.node_of(disk)).collect()
}

fn first_disk(setup: &Setup, node: NodeId) -> DiskId {
    setup.topology.disks_in(node).next().unwrap()
}

fn fills(setup: &Setup, layout: &Layout) -> Vec<f64> {
    let fill = |disk| {
        let stripes: u64 =
            layout.members_on(disk).map(|member| setup.stripes_in(member.group)).sum();
        (stripes * setup.config.data.chunk.0) as f64
            / setup.topology.disk_size(disk).unwrap() as f64
    };
    (0..setup.topology.disks() as u32).map(DiskId).map(fill).collect()
}

/// No chunk could go to a unit that has a free node and at least two chunks fewer.
fn is_level(setup: &Setup, scope: Scope, units: std::ops::Range<u32>, nodes: &[NodeId]) -> bool {
    let counted = units.map(|unit| {
        let own = setup.topology.units_in(scope, unit, Scope::Node);
        (nodes.iter().filter(|node| own.contains(&node.0)).count(), own.len())
    });
    let most = counted.clone().map(|(held, _)| held).max().unwrap();
    counted.into_iter().all(|(held, room)| held == room || held + 1 >= most)
}

fn is_even(setup: &Setup, nodes: &[NodeId]) -> bool {
    let (topology, sites) = (&setup.topology, 0..setup.topology.sites());
    let racks = |site| topology.units_in(Scope::Site, site, Scope::Rack);
    is_level(setup, Scope::Site, sites.clone(), nodes)
        && sites.into_iter().all(|site| is_level(setup, Scope::Rack, racks(site), nodes))
}

fn survives_any(setup: &Setup, scope: Scope, nodes: &[NodeId]) -> bool {
    (0..setup.units(scope) as u32).all(|unit| {
        let lost = setup.topology.units_in(scope, unit, Scope::Node);
        let left: ChunkSet =
            (0..nodes.len()).filter(|&index| !lost.contains(&nodes[index].0)).collect();
        setup.code.is_decodable(&left)
    })
}

/// Whether the chunks from `next` on can join the parts, up to these sizes, with none fatal.
fn can_split(code: &Code, sizes: &[usize], parts: &mut [ChunkSet], next: usize) -> bool {
    next == code.n()
        || (0..sizes.len()).any(|part| {
            parts[part].insert(next);
            let found = parts[part].len() <= sizes[part]
                && code.is_decodable(&ChunkSet::full(code.n()).difference(&parts[part]))
                && can_split(code, sizes, parts, next + 1);
            parts[part].remove(next);
            found
        })
}

fn sites_can_be_survived(setup: &Setup, nodes: &[NodeId]) -> bool {
    let held = |site| {
        let own = setup.topology.units_in(Scope::Site, site, Scope::Node);
        nodes.iter().filter(|node| own.contains(&node.0)).count()
    };
    let sizes: Vec<usize> = (0..setup.topology.sites()).map(held).collect();
    sizes.iter().all(|&size| size <= setup.code.n() - setup.code.k())
        && can_split(&setup.code, &sizes, &mut vec![ChunkSet::new(); sizes.len()], 0)
}

#[test]
fn every_placement_keeps_its_rule_and_the_disks_sizes_on_uneven_clusters() {
    let mut random = Seed::of_trial(1, 1).random();
    for placement in [RackAware, Anywhere, Copyset, RepairLocal, Fixed] {
        for trial in 0..150 {
            let setup = std::iter::repeat_with(|| random_setup(&mut random, placement))
                .flatten()
                .next()
                .unwrap();
            let (layout, context) = (layout(&setup, trial), format!("{placement:?} {trial}"));
            assert!(fills(&setup, &layout).iter().all(|&fill| fill <= 1.0), "{context}");
            let survivable = sites_can_be_survived(&setup, &nodes_of(&setup, &layout, 0));
            for nodes in (0..setup.groups).map(|group| nodes_of(&setup, &layout, group)) {
                assert_eq!(nodes.iter().collect::<BTreeSet<_>>().len(), nodes.len(), "{context}");
                let keeps_rule = match placement {
                    Anywhere => continue,
                    Fixed => (0..).map(NodeId).zip(&nodes).all(|(seat, &node)| seat == node),
                    RepairLocal => {
                        is_level(&setup, Scope::Site, 0..setup.topology.sites(), &nodes)
                            && survives_any(&setup, Scope::Rack, &nodes)
                    }
                    _ => is_even(&setup, &nodes),
                };
                assert!(keeps_rule, "{context}");
                assert!(
                    placement == Fixed || survives_any(&setup, Scope::Site, &nodes) == survivable,
                    "{context}"
                );
            }
        }
    }
}

/// A cluster with a random limit, and often with fewer nodes than chunks.
fn limited_setup(random: &mut Random, placement: Placement) -> Option<Setup> {
    let cluster = cluster(|level| 1 + below(random, [3, 3, 3, 6, 4][level]));
    let groups = Groups::Total([1, 7, 40][below(random, 3)]);
    let mut config = config(cluster, Amount::Fill(0.05), Some(groups), placement);
    config.data.failure_domain = Scope::NESTED[below(random, 4)];
    config.data.chunks_per_domain = 1 + below(random, 4) as u32;
    let setup = Setup::new(config, code(CODES[below(random, 5)])).ok()?;
    check_fit(&setup).is_ok().then_some(setup)
}

#[test]
fn every_placement_keeps_the_limit_and_is_as_even_as_it_allows() {
    let (mut random, mut shared) = (Seed::of_trial(4, 4).random(), 0);
    for placement in [RackAware, Anywhere, Copyset, RepairLocal, Fixed] {
        for trial in 0..100 {
            let mut setups = std::iter::repeat_with(|| limited_setup(&mut random, placement));
            let setup = setups.find_map(|setup| setup).unwrap();
            let (layout, topology, data) =
                (layout(&setup, trial), &setup.topology, &setup.config.data);
            shared += usize::from(topology.nodes() < setup.code.n());
            for disks in (0..setup.groups).map(|group| layout.group(GroupId(group))) {
                let beside = |scope, disk| {
                    let unit = topology.unit_of(scope, disk);
                    disks.iter().filter(|&&other| topology.unit_of(scope, other) == unit).count()
                };
                let limit = data.chunks_per_domain as usize;
                let same = |scope, one, other| {
                    topology.unit_of(scope, one) == topology.unit_of(scope, other)
                };
                let free =
                    (0..topology.disks() as u32).map(DiskId).filter(|disk| !disks.contains(disk));
                // Each level, and the unit within which the rule keeps it even.
                let levels: &[(Scope, Option<Scope>)] = match placement {
                    Anywhere => &[(Scope::Node, None)],
                    RepairLocal => &[(Scope::Site, None), (Scope::Node, Some(Scope::Rack))],
                    Fixed => &[],
                    _ => &[
                        (Scope::Site, None),
                        (Scope::Rack, Some(Scope::Site)),
                        (Scope::Node, Some(Scope::Rack)),
                    ],
                };
                for &from in disks {
                    assert_eq!(beside(Scope::Disk, from), 1, "{placement:?} {trial}");
                    assert!(beside(data.failure_domain, from) <= limit, "{placement:?} {trial}");
                    let may_go = |&to: &DiskId| {
                        same(data.failure_domain, from, to)
                            || beside(data.failure_domain, to) < limit
                    };
                    for (to, &(scope, within)) in free
                        .clone()
                        .filter(may_go)
                        .flat_map(|to| levels.iter().map(move |level| (to, level)))
                    {
                        let is_rival = within.is_none_or(|outer| same(outer, from, to));
                        assert!(
                            !is_rival || beside(scope, from) <= beside(scope, to) + 1,
                            "{placement:?} {trial} {scope:?}"
                        );
                    }
                }
            }
        }
    }
    assert!(shared > 50, "{shared}");
}

#[test]
fn every_node_of_a_zone_breaks_the_rule_alike() {
    let mut random = Seed::of_trial(5, 5).random();
    for (trial, placement) in (0..300).zip([RackAware, RepairLocal, Anywhere].into_iter().cycle()) {
        let draw = if trial % 2 == 0 { random_setup } else { limited_setup };
        let Some(setup) = draw(&mut random, placement) else { continue };
        let (rule, mut others) =
            (Rule::new(&setup, Seed::of_trial(1, trial)), Occupancy::new(&setup));
        let disks = layout(&setup, trial).group(GroupId(0)).to_vec();
        (0..)
            .zip(disks)
            .skip(1 + below(&mut random, 3))
            .for_each(|(index, disk)| others.add(index, disk));
        let member = Member { group: GroupId(0), index: 0 };
        let zones = rule.zones(member, &others);
        for node in
            (0..setup.topology.nodes() as u32).map(NodeId).filter(|&node| !others.bars(node))
        {
            let zone = zones.iter().find(|zone| zone.nodes.contains(&node.0)).unwrap();
            assert_eq!(zone.breach, rule.breach(member, node, &others), "{trial}");
        }
    }
}

#[test]
fn repairs_of_several_chunks_can_always_keep_a_stripe_even_and_safe() {
    let mut random = Seed::of_trial(2, 2).random();
    for trial in 0..400 {
        let Some(setup) = random_setup(&mut random, RackAware) else { continue };
        let (rule, topology) = (Rule::new(&setup, Seed::of_trial(1, trial)), &setup.topology);
        let mut nodes = nodes_of(&setup, &layout(&setup, trial), 0);
        let survived = survives_any(&setup, Scope::Site, &nodes);
        for _ in 0..20 {
            let order = shuffled(&mut random, 0..nodes.len() as u32);
            let (lost, kept) = order.split_at(1 + below(&mut random, 3));
            let mut others = Occupancy::new(&setup);
            kept.iter().for_each(|&index| {
                others.add(index as usize, first_disk(&setup, nodes[index as usize]))
            });
            for index in lost.iter().map(|&index| index as usize) {
                let member = Member { group: GroupId(0), index };
                let free =
                    (0..topology.nodes() as u32).map(NodeId).filter(|&node| !others.bars(node));
                let (good, bad): (Vec<_>, Vec<_>) =
                    free.partition(|&node| rule.breach(member, node, &others) == 0);
                // Nor is the rule stricter than it must be.
                for node in bad
                    .into_iter()
                    .filter(|_| lost.len() == 1 && (survived || topology.sites() == 1))
                {
                    nodes[index] = node;
                    assert!(
                        !is_even(&setup, &nodes)
                            || survived && !survives_any(&setup, Scope::Site, &nodes)
                    );
                }
                nodes[index] = good[below(&mut random, good.len())];
                others.add(index, first_disk(&setup, nodes[index]));
            }
            assert!(is_even(&setup, &nodes), "{trial}");
            assert!(!survived || survives_any(&setup, Scope::Site, &nodes), "{trial}");
        }
    }
}

#[test]
fn where_the_rule_cannot_be_kept_the_emptier_site_and_then_rack_come_first() {
    let cluster = cluster(|level| [3, 2, 4, 1, 1][level]);
    let setup =
        Setup::new(config(cluster, Amount::Stripes(1), None, RackAware), code("rs:k=2,parity=4"))
            .unwrap();
    let mut others = Occupancy::new(&setup);
    // Racks 0 to 3 hold 2, 1, 1 and 1, and the third site is dead.
    (0..).zip([0, 1, 4, 8, 12]).for_each(|(index, node)| others.add(index, DiskId(node)));
    let rule = Rule::new(&setup, Seed::of_trial(1, 0));
    let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(|rack| {
        rule.breach(Member { group: GroupId(0), index: 5 }, NodeId(4 * rack + 3), &others)
    });
    assert!(a > b && b > c && c == d && d > e && e == 0);
}

/// The emptiest and the fullest disk.
fn extremes(cluster: Cluster, fill: f64, placement: Placement, spec: &str) -> (f64, f64) {
    let config = config(cluster, Amount::Fill(fill), Some(Groups::PerDisk(100)), placement);
    let setup = Setup::new(config, code(spec)).unwrap();
    check_fit(&setup).unwrap();
    let fills = fills(&setup, &layout(&setup, 0));
    (fills.iter().copied().fold(1.0, f64::min), fills.iter().copied().fold(0.0, f64::max))
}

#[test]
fn every_disk_is_about_as_full_as_the_cluster() {
    for (sites, fill) in [(1, 0.7), (1, 0.95), (3, 0.95)] {
        for placement in [RackAware, Anywhere, Copyset, RepairLocal] {
            // A member is a hundredth of a disk's load. 120 nodes make 12 copysets exactly.
            let even = cluster(|level| [sites, 12 / sites, 10, 4, 100][level]);
            let (low, high) = extremes(even, fill, placement, BENT);
            assert!(low > 0.975 * fill && high < 1.025 * fill, "{placement:?} {low} {high}");
        }
    }
}

#[test]
fn disks_of_mixed_sizes_in_uneven_racks_fill_alike() {
    for placement in [RackAware, Anywhere, RepairLocal] {
        let mut random = Seed::of_trial(3, 3).random();
        let uneven = cluster(|level| match level {
            4 => [80, 120, 160][below(&mut random, 3)],
            _ => [1, 24, 6, 3][level] + below(&mut random, [1, 1, 5, 3][level]),
        });
        // The smallest disks hold about 67 members.
        let (low, high) = extremes(uneven, 0.95, placement, BENT);
        assert!(low > 0.92 && high < 0.98, "{placement:?} {low} {high}");
    }
}

#[test]
fn nodes_of_twice_the_size_are_in_twice_as_many_copysets() {
    let mut disks = 0..;
    let mixed = cluster(|level| match level {
        4 => 100 + 100 * (disks.next().unwrap() % 2),
        _ => [1, 3, 8, 1][level],
    });
    let (low, high) = extremes(mixed, 0.9, Copyset, CODES[0]);
    assert!(low > 0.88 && high < 0.92, "{low} {high}");
}

#[test]
fn a_lone_group_lands_on_disks_in_proportion_to_their_size() {
    let mut sizes = [1, 2, 3, 1, 2, 3, 1, 2, 3].into_iter();
    let cluster =
        cluster(|level| if level == 4 { sizes.next().unwrap() } else { [1, 1, 9, 1][level] });
    let setup =
        Setup::new(config(cluster, Amount::Stripes(1), None, RackAware), code(CODES[0])).unwrap();
    let mut hits = [0.0_f64; 3];
    for trial in 0..4000 {
        layout(&setup, trial)
            .group(GroupId(0))
            .iter()
            .for_each(|disk| hits[disk.index() % 3] += 1.0);
    }
    for (hits, expected) in hits.into_iter().zip([2000.0, 4000.0, 6000.0]) {
        assert!((hits / expected - 1.0).abs() < 0.08, "{hits}");
    }
}

#[test]
fn a_disks_groups_have_their_other_members_all_over_the_cluster() {
    let config = config(
        cluster(|level| [1, 12, 10, 4, 100][level]),
        Amount::Fill(0.7),
        Some(Groups::PerDisk(100)),
        RackAware,
    );
    let setup = Setup::new(config, code(BENT)).unwrap();
    let layout = layout(&setup, 0);
    let peers = |disk| {
        let peers = layout.members_on(DiskId(disk)).flat_map(|member| layout.group(member.group));
        peers.collect::<BTreeSet<_>>().len() - 1
    };
    // 900 draws among the 440 disks of the other racks reach 440 (1 - (1 - 9/440)^100) = 384.
    let mean = (0..480).map(peers).sum::<usize>() as f64 / 480.0;
    assert!((mean - 384.0).abs() < 4.0, "{mean}");
}
