//! The floor under the rebuild time, against closed forms and an exact linear program.

mod simplex;

use crate::story::*;

fn floor(told: &Told) -> Option<f64> {
    told.outcome.rebuild_floor.map(|floor| floor.as_secs_f64())
}

#[track_caller]
fn assert_just_below(floor: Option<f64>, least: f64, share: f64) {
    let floor = floor.unwrap();
    assert!(floor <= least && floor >= share * least, "{floor}, and the least time is {least}");
}

#[test]
fn one_member_is_spread_over_all_its_helpers() {
    for (code, least) in [(COPIES, 500.0), (RS_4_2, 800.0), (BENT, 1000.0 / 3.0)] {
        assert_just_below(floor(&group().crash(0.0, &[0]).run(code)), least, 0.99);
    }
}

#[test]
fn a_replacement_takes_every_byte_itself() {
    let story = group().repair(|r| r.destination = Destination::Replacement);
    let told =
        story.failure(scripted(FailureKind::Crash, 0.0, &[0]).lasting(constant(9.0))).run(RS_4_2);
    assert_just_below(floor(&told), 4000.0, 0.999);
    let Bottleneck { resource, imbalance, .. } = told.outcome.bottleneck.unwrap();
    assert_eq!((resource, imbalance), (Resource::Node, 40.0));
}

#[test]
fn it_is_blank_where_it_was_not_worked_out() {
    let recurring =
        Failure::new(FailureKind::Crash, When::Every(constant(1e4))).lasting(constant(1.0));
    for story in [
        story().crash(0.0, &[0]),
        group().outage(0.0, &[0], 1e6),
        group().crash(0.0, &[0]).until(10.0),
        group().crash(0.0, &[0]).failure(recurring).until(9e3),
        group().crash(0.0, &[0]).repair(|r| r.time = Some(constant(5.0))),
    ] {
        let told = story.run(COPIES);
        assert!(told.outcome.rebuild.is_some() && floor(&told).is_none());
    }
}

#[test]
fn the_bottleneck_is_named_by_its_kind() {
    type Change = fn(&mut Config);
    let changes: [(Resource, Change); 7] = [
        (Resource::Slots, |c| {
            (c.repair.overlap, c.repair.max_per_disk, c.repair.sleep) = (false, Some(1), s(100.0))
        }),
        (Resource::Disk, |c| c.cluster.disk_bandwidth = Some(mb_per_s(1.0))),
        (Resource::Throttle, |c| c.repair.bandwidth = Some(mb_per_s(1.0))),
        (Resource::Rack, |c| c.cluster.rack_bandwidth = Some(mb_per_s(1.0))),
        (Resource::Site, |c| {
            (c.cluster.sites, c.cluster.site_bandwidth) = (4, Some(mb_per_s(1.0)))
        }),
        (Resource::DiskThrottle, |c| c.repair.bandwidth_per_disk = Some(mb_per_s(1.0))),
        (Resource::Sleep, |c| c.repair.sleep = s(100.0)),
    ];
    for (resource, change) in changes {
        let told = group().racks(4, 3).with(change).crash(0.0, &[0]).run(RS_4_2);
        assert_eq!(told.outcome.bottleneck.unwrap().resource, resource);
    }
}

const NODES: usize = 12;

/// Four racks of three nodes, in two sites. Each figure is the seconds that a member takes of a link.
#[derive(Clone, Copy, Debug)]
struct Paces {
    disk: f64,
    node: f64,
    rack: f64,
    site: f64,
}

/// Written from the manual's table of routes.
fn way(route: Route, paces: Paces, mut helpers: Vec<usize>, primary: usize, to: usize) -> Vec<f64> {
    let mut seconds = vec![0.0; 7 * NODES];
    helpers.iter().chain([&to]).for_each(|&node| seconds[node] += paces.disk);
    helpers.sort_by_key(|node| (node / 6 == to / 6, node / 3 == to / 3, node / 3));
    let next = |at: usize| match route {
        Route::Primary => primary,
        Route::Chain => helpers.get(at + 1).copied().unwrap_or(to),
        Route::RackSums if helpers[at] / 3 != to / 3 => {
            helpers[..at].iter().copied().find(|other| other / 3 == helpers[at] / 3).unwrap_or(to)
        }
        _ => to,
    };
    let hops = (0..helpers.len()).map(|at| (helpers[at], next(at)));
    for (from, to) in hops.chain((route == Route::Primary).then_some((primary, to))) {
        for (level, (size, pace)) in
            [(1, paces.node), (3, paces.rack), (6, paces.site)].into_iter().enumerate()
        {
            if from / size != to / size {
                seconds[(1 + 2 * level) * NODES + from / size] += pace;
                seconds[(2 + 2 * level) * NODES + to / size] += pace;
            }
        }
    }
    seconds
}

#[test]
fn it_is_just_below_the_linear_programs_least_time() {
    let mut state = 7_u64;
    let mut below = |count: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % count
    };
    let hardware =
        [(0.1, 1.0, 0.1, 0.1), (1.0, 0.1, 0.1, 0.1), (0.5, 1.0, 0.7, 0.1), (0.5, 1.0, 0.2, 1.0)];
    let routes = [Route::Direct, Route::Primary, Route::Chain, Route::RackSums];
    let mut shares = Vec::new();
    for (spec, route, (disk, node, rack, site)) in
        [COPIES, "rs:k=3,parity=2", SIMPLEX].into_iter().flat_map(|spec| {
            routes.into_iter().flat_map(move |route| hardware.map(|paces| (spec, route, paces)))
        })
    {
        let (code, paces) = (code(spec), Paces { disk, node, rack, site });
        let mut group = |_| {
            let mut rest = Vec::from_iter(1..NODES as u32);
            let mut nodes =
                Vec::from_iter((1..code.n()).map(|taken| rest.swap_remove(below(NODES - taken))));
            nodes.insert(below(code.n()), 0);
            nodes
        };
        let groups = Vec::from_iter((0..5).map(&mut group));
        let ways = |nodes: &Vec<u32>| {
            let (nodes, mut ways) =
                (Vec::from_iter(nodes.iter().map(|&node| node as usize)), Vec::new());
            let lost = nodes.iter().position(|&node| node == 0).unwrap();
            let sets = (0_u32..1 << code.n())
                .map(|set| Vec::from_iter((0..code.n()).filter(|at| set >> at & 1 == 1)));
            let mut sets = Vec::from_iter(sets.filter(|set| {
                !set.contains(&lost) && code.recipe_preferring(&[lost], set).is_ok()
            }));
            let fewest = sets.iter().map(Vec::len).min().unwrap();
            sets.retain(|set| set.len() == fewest);
            for (set, to) in sets.iter().flat_map(|set| {
                (0..NODES).filter(|to| !nodes.contains(to)).map(move |to| (set, to))
            }) {
                let helpers = set.iter().map(|&index| nodes[index]).collect();
                ways.push(way(route, paces, helpers, nodes[usize::from(lost == 0)], to));
            }
            ways
        };
        let least = 1000.0 * simplex::least_time(&Vec::from_iter(groups.iter().map(ways)));
        let story = mapped(code.k() as u64, &Vec::from_iter(groups.iter().map(Vec::as_slice)))
            .racks(4, 3)
            .with(|c| {
                let rate = |pace: f64| mb_per_s(100.0 / pace);
                (c.data.placement, c.repair.route, c.cluster.sites) = (Placement::Random, route, 2);
                (c.cluster.disk_bandwidth, c.cluster.node_bandwidth) =
                    (Some(rate(disk)), rate(node));
                (c.cluster.rack_bandwidth, c.cluster.site_bandwidth) =
                    (Some(rate(rack)), Some(rate(site)));
            });
        let share = floor(&story.crash(0.0, &[0]).run(spec)).unwrap() / least;
        println!("{spec} {route:?} {paces:?} {share:.3}");
        shares.push(share);
    }
    assert!(shares.iter().all(|share| (0.85..=1.0).contains(share)), "{shares:.3?}");
    assert!(shares.iter().sum::<f64>() > 0.96 * shares.len() as f64, "{shares:.3?}");
}
