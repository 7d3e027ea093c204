use proptest::prelude::*;

use super::{Network, Path};
use crate::base::{Time, Weight};

/// Links, each as often as its weight; bytes; and when it starts.
type Flow = (Vec<u32>, f64, f64);

fn finishes(capacities: &[f64], flows: &[Flow], exact: bool) -> Vec<f64> {
    weighted_finishes(capacities, flows, Weight::ONE, exact)
}

/// Each mention of a link weighs `unit`.
fn weighted_finishes(capacities: &[f64], flows: &[Flow], unit: Weight, exact: bool) -> Vec<f64> {
    let mut network = Network::new(capacities.iter().copied(), exact);
    let mut waiting: Vec<usize> = (0..flows.len()).collect();
    waiting.sort_by(|&a, &b| flows[b].2.total_cmp(&flows[a].2));
    let start_of = |flow: usize| Time::from_seconds(flows[flow].2);
    let (mut now, mut finishes) = (Time::ZERO, vec![f64::NAN; flows.len()]);
    while now != Time::NEVER {
        while let Some((id, flow)) = network.finished(now) {
            network.stop(now, id);
            finishes[flow] = now.seconds();
        }
        while let Some(flow) = waiting.pop_if(|flow| start_of(*flow) <= now) {
            let (mut path, mut links) = (Path::default(), flows[flow].0.clone());
            links.sort_unstable();
            links.chunk_by(u32::eq).for_each(|same| path.push(same[0], unit * same.len() as i64));
            network.start(now, path, flows[flow].1, flow);
        }
        now =
            network.next_time(now).min(waiting.last().map_or(Time::NEVER, |&flow| start_of(flow)));
    }
    assert!(network.graph.links.iter().all(|link| (link.weight, link.weighted) == (0.0, 0)));
    finishes
}

/// Flows are (from, to, MB, start) between hosts on full-duplex links, with rates in MB/s.
fn on_racks(
    racks: u32,
    hosts: u32,
    link: f64,
    uplink: f64,
    flows: &[(u32, u32, f64, f64)],
    exact: bool,
) -> Vec<f64> {
    let nodes = racks * hosts;
    let capacities: Vec<f64> = (0..2 * (nodes + racks))
        .map(|id| if id < 2 * nodes { link } else { uplink } * 1e6)
        .collect();
    let routed = |&(from, to, megabytes, start): &(u32, u32, f64, f64)| {
        let mut links = vec![from, nodes + to];
        if from / hosts != to / hosts {
            links.extend([2 * nodes + from / hosts, 2 * nodes + racks + to / hosts]);
        }
        (links, megabytes * 1e6, start)
    };
    finishes(&capacities, &flows.iter().map(routed).collect::<Vec<_>>(), exact)
}

#[track_caller]
fn assert_close(got: &[f64], expected: &[f64]) {
    assert!(
        got.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-6 * b.max(1.0)),
        "{got:?}, expected {expected:?}"
    );
}

/// The expected times are SimGrid 3.32's, with plain max-min sharing.
#[test]
fn small_cases_end_when_simgrid_says() {
    for exact in [true, false] {
        let flows = [(0, 3, 300.0, 0.0), (1, 3, 100.0, 1.0), (2, 3, 200.0, 2.0)];
        assert_close(&on_racks(1, 4, 100.0, 1.0, &flows, exact), &[5.5, 3.5, 6.0]);
        let flows = [(0, 3, 100.0, 0.0), (1, 4, 40.0, 1.0), (0, 2, 300.0, 0.5)];
        assert_close(&on_racks(2, 3, 100.0, 40.0, &flows, exact), &[3.5, 3.0, 4.3]);
        let flows =
            [(0, 4, 200.0, 0.0), (2, 4, 200.0, 0.0), (3, 5, 120.0, 1.0), (4, 0, 100.0, 0.5)];
        assert_close(&on_racks(3, 2, 100.0, 120.0, &flows, exact), &[4.6, 4.6, 4.0, 1.5]);
    }
}

/// The expected figures are SimGrid 3.32's.
#[test]
fn churn_ends_when_simgrid_says() {
    let expected =
        [(1000, 0.603192535), (5000, 1.646729923), (10_000, 3.048028029), (20_000, 5.847256265)];
    for (exact, tolerance) in [(true, 1e-6), (false, 0.01)] {
        let run = super::churn::churn(20_000, exact);
        let error = |got: f64, expected: f64| (got / expected - 1.0).abs();
        for (count, time) in expected {
            assert!(
                error(run.completions[count - 1], time) < tolerance,
                "{count}: {}",
                run.completions[count - 1]
            );
        }
        assert!(
            error(run.durations[10_000], 0.5468) < tolerance.max(2e-4),
            "{}",
            run.durations[10_000]
        );
        assert!(
            error(run.durations[19_800], 1.2914) < 2.0 * tolerance.max(2e-4),
            "{}",
            run.durations[19_800]
        );
    }
}

#[test]
fn a_link_takes_any_weight() {
    // In 256ths. On link 0, weights of 300.5 and 1/256 leave both flows 256/76,929 of its rate. The
    // third flow takes what the second leaves of link 1, and the second ends on link 1 alone.
    let flows =
        [(vec![0; 76_928], 256e4, 0.0), (vec![0, 1, 1], 1e12, 0.0), (vec![1; 85], 3e10, 0.0)];
    let shared = 256e6 / 76_929.0;
    let (first, fair) = (256e4 / shared, 256e6 / 87.0);
    let third = first + (3e10 - first * (256e6 - 2.0 * shared) / 85.0) / fair;
    let second = third + (1e12 - 256e4 - (third - first) * fair) / 128e6;
    let got = weighted_finishes(&[1e6, 1e6], &flows, Weight::new(1.0 / 256.0), true);
    for (got, expected) in got.iter().zip([first, second, third]) {
        assert!((got / expected - 1.0).abs() < 1e-9, "{got}, expected {expected}");
    }
}

#[test]
fn nanoseconds_survive_centuries() {
    let mut network = Network::new([1e9].into_iter(), true);
    let (late, mut path) = (Time::from_seconds(1e10), Path::default());
    path.push(0, Weight::ONE);
    network.start(late, path, 3.0, ());
    assert_eq!(network.next_time(late), late + Time(3));
}

#[test]
fn a_batch_is_not_left_stale_when_nothing_else_happens() {
    // 200 long flows crowd one link. On another, the end of a short flow frees half for a second.
    let mut flows = vec![(vec![0], 5e5, 0.0); 200];
    flows.extend([(vec![1], 1e6, 0.0), (vec![1], 51e6, 0.0)]);
    let last = finishes(&[1e6, 1e6], &flows, false)[201];
    assert!((52.0..53.5).contains(&last), "{last}");
}

/// The definition: raise all unfrozen rates together, and freeze those on each link that fills.
fn by_definition(capacities: &[f64], flows: &[Flow]) -> Vec<f64> {
    let mut left: Vec<f64> = flows.iter().map(|flow| flow.1).collect();
    let (mut now, mut finishes) = (0.0, vec![f64::NAN; flows.len()]);
    while finishes.iter().any(|finish| finish.is_nan()) {
        let active: Vec<usize> = (0..flows.len())
            .filter(|&f| flows[f].2 <= now + 1e-12 && finishes[f].is_nan())
            .collect();
        let (mut rates, mut rising) = (vec![0.0; flows.len()], active.clone());
        while !rising.is_empty() {
            let on = |set: &[usize], link: u32| {
                let crossings = |&f: &usize| {
                    flows[f].0.iter().filter(move |&&other| other == link).map(move |_| f)
                };
                set.iter().flat_map(crossings).collect::<Vec<_>>()
            };
            let room = |link: u32| {
                (capacities[link as usize]
                    - on(&active, link).iter().map(|&f| rates[f]).sum::<f64>())
                    / on(&rising, link).len() as f64
            };
            let links = (0..capacities.len() as u32).filter(|&link| !on(&rising, link).is_empty());
            let (step, full) =
                links.map(|link| (room(link), link)).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
            rising.iter().for_each(|&f| rates[f] += step);
            rising.retain(|&f| !flows[f].0.contains(&full));
        }
        let starts = flows.iter().map(|flow| flow.2 - now).filter(|&wait| wait > 1e-12);
        let step =
            active.iter().map(|&f| left[f] / rates[f]).chain(starts).fold(f64::INFINITY, f64::min);
        now += step;
        for f in active {
            left[f] -= rates[f] * step;
            if left[f] < 1e-4 {
                finishes[f] = now;
            }
        }
    }
    finishes
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn random_networks_follow_the_definition(
        capacities in prop::collection::vec(1e6..2e7, 12),
        flows in prop::collection::vec((prop::collection::vec(0..12_u32, 1..10), 1e5..1e7, 0..16_u8), 1..70),
    ) {
        let flows: Vec<Flow> = flows.into_iter().map(|(links, bytes, start)| (links, bytes, f64::from(start) / 4.0)).collect();
        let unit = Weight::new(1.0 / 3.0);
        let scaled = Vec::from_iter(capacities.iter().map(|rate| rate * unit.value()));
        assert_close(&weighted_finishes(&scaled, &flows, unit, true), &by_definition(&capacities, &flows));
    }
}
