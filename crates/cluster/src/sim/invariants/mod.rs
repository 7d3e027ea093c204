//! What must hold of any cluster, code, policy and failures, checked after every step.

mod places;
mod shadow;
mod worlds;

use std::collections::BTreeSet;

use lrcsim_codec::ChunkSet;

use super::Engine;
use crate::base::{DiskId, GroupId, Member, Seed, Time};
use crate::config::Destination;
use crate::failures::Change;
use crate::outcome::{Observer, Outcome, RepairRecord};
use crate::placement::Layout;
use crate::protocol::Rebuilt;
use crate::setup::Setup;
use places::Places;
use shadow::{Shadow, Stored};

const MOST_STEPS: usize = 200_000;

/// What an engine under test has done to the cluster, in order.
#[derive(Clone, Debug)]
pub(super) enum Deed {
    Stored(Rebuilt),
    Settled(Member, DiskId),
    Suffered(Change),
}

impl Engine<'_> {
    pub(super) fn confess(&mut self, deed: Deed) {
        self.deeds.iter_mut().for_each(|deeds| deeds.push(deed.clone()));
    }
}

#[derive(Default)]
struct Log(Vec<RepairRecord>);

impl Observer for Log {
    fn repaired(&mut self, record: &RepairRecord) {
        self.0.push(record.clone());
    }
}

fn chunks(record: &RepairRecord) -> u64 {
    record.stripes.end - record.stripes.start
}

fn check(setup: &Setup) -> Outcome {
    let trial = Seed::of_trial(setup.config.seed, 0);
    let mut engine = Engine::new(setup, trial, true);
    let first_layout = engine.coordinator.layout().clone();
    let mut shadow = Shadow::new(setup, &first_layout);
    let mut places = Places::new(setup, &first_layout, &shadow);
    let (mut log, mut steps) = (Log::default(), 0);
    engine.deeds = Some(Vec::new());
    while let Some(now) = engine.next_time().unwrap() {
        assert!(now >= engine.now, "time ran back");
        steps += 1;
        assert!(steps < MOST_STEPS, "the trial spins");
        shadow.note_readable(now);
        engine.step(now, &mut log).unwrap();
        for deed in engine.deeds.replace(Vec::new()).unwrap() {
            match deed {
                Deed::Stored(rebuilt) => {
                    shadow.store(&rebuilt, now);
                    places.note_stored(&shadow, rebuilt.member, rebuilt.to);
                }
                Deed::Settled(member, to) => {
                    shadow.settle(member, to);
                    places.note_stored(&shadow, member, to);
                }
                Deed::Suffered(change) => {
                    shadow.suffer(change);
                    shadow.note_readable(now);
                }
            }
        }
        check_step(&shadow, &engine);
        places.check_step(&shadow);
    }
    if setup.config.duration.is_none() {
        shadow.groups.iter().for_each(|group| check_nothing_repairable(setup, &shadow, group));
        check_rebalanced(setup, &shadow, &first_layout);
    }
    let outcome = engine.run(&mut log).unwrap();
    check_totals(setup, &outcome, &log.0);
    places.check_outcome(&outcome);
    assert_eq!(
        outcome,
        Engine::new(setup, trial, true).run(&mut ()).unwrap(),
        "a second run differs"
    );
    outcome
}

fn check_step(shadow: &Shadow, engine: &Engine) {
    let damage = &engine.world.damage;
    assert_eq!(damage.lost_stripes(), shadow.stripes_short_of_rank(Shadow::existing));
    assert_eq!(damage.unavailable_stripes(), shadow.stripes_short_of_rank(Shadow::serving));
    assert_eq!(damage.unreadable_chunks(), shadow.unreadable_chunks());
}

fn check_nothing_repairable(setup: &Setup, shadow: &Shadow, group: &[Vec<Stored>]) {
    let topology = &setup.topology;
    // Corruption that no read or scrub has met is not known to need repair.
    let unseen = |chunk: &Stored| chunk.corrupt && setup.config.repair.scrub.is_none();
    // A silent disk may also be thought to hold what a stream had begun to put there.
    let any_silent = (0..topology.disks() as u32).any(|disk| !shadow.is_up(DiskId(disk)));
    let is_awaited = |chunk: &Stored| {
        setup.wait == Time::NEVER && (!shadow.is_up(chunk.disk) || any_silent && group.len() > 1)
    };
    for stripe in group {
        let reachable = shadow.reachable(stripe);
        let missing: Vec<usize> = (0..stripe.len())
            .filter(|&index| !reachable.contains(index) && !unseen(&stripe[index]))
            .filter(|&index| !is_awaited(&stripe[index]))
            .collect();
        if missing.len() < setup.config.repair.lazy as usize
            || topology.disk_size(DiskId(0)).is_some()
        {
            continue;
        }
        for &index in &missing {
            let has_home = places::has_home(setup, shadow, group, index);
            let with_it: ChunkSet = reachable.iter().chain([index]).collect();
            let in_span = setup.code.rank(&with_it) == setup.code.rank(&reachable);
            assert!(!(has_home && in_span), "chunk {index} could be repaired");
        }
    }
}

/// A whole group whose first disks are all up is back on them, in some order.
fn check_rebalanced(setup: &Setup, shadow: &Shadow, first: &Layout) {
    if !setup.config.repair.rebalance || setup.topology.disk_size(DiskId(0)).is_some() {
        return;
    }
    for (group, stripes) in (0..).map(GroupId).zip(&shadow.groups) {
        let is_whole = stripes.iter().all(|stripe| shadow.reachable(stripe).len() == stripe.len());
        if is_whole && first.group(group).iter().all(|&disk| shadow.is_up(disk)) {
            let now: BTreeSet<DiskId> = stripes[0].iter().map(|chunk| chunk.disk).collect();
            assert_eq!(now, first.group(group).iter().copied().collect(), "{group:?} is not back");
        }
    }
}

fn check_totals(setup: &Setup, outcome: &Outcome, repairs: &[RepairRecord]) {
    let (counts, detail) = (&outcome.counts, outcome.detail.as_ref().unwrap());
    assert_eq!(counts.chunks_repaired, repairs.iter().map(chunks).sum::<u64>());
    let coded = repairs.iter().filter(|repair| repair.helpers != [repair.chunk]);
    assert_eq!(counts.repairs_verified, coded.map(chunks).sum::<u64>());
    assert_eq!(counts.chunks_repaired, counts.repairs_local + counts.repairs_decoded);
    assert_eq!(counts.reads, outcome.read.count() + counts.reads_failed + counts.reads_unfinished);
    for repair in repairs {
        assert!([repair.failed, repair.started, repair.finished].is_sorted(), "{repair:?}");
    }
    assert!(counts.rebuilds + counts.rebuilds_unfinished <= counts.crashes + counts.outages);
    assert!(
        outcome.rebuild_floor <= outcome.rebuild,
        "a rebuild beat its floor: {:?}",
        [outcome.rebuild, outcome.rebuild_floor]
    );
    assert!(outcome.rebuild.is_none_or(|rebuild| rebuild <= outcome.elapsed));
    assert!(
        counts.cross_site_bytes <= counts.cross_rack_bytes
            && counts.cross_rack_bytes <= counts.network_bytes
    );
    assert_eq!(counts.chunks_repaired, outcome.repair.count());
    let may_stay_in_a_node =
        setup.repairs_in_streams() || setup.topology.disks() > setup.topology.nodes();
    assert!(may_stay_in_a_node || counts.repair_read_bytes <= counts.network_bytes);
    // A stream that is cut short may have sent half a byte of each helper's portion.
    let rounding = if setup.code.sub_chunks() > 1 { 1000 } else { 0 };
    let sent: u64 = detail.nodes.iter().map(|node| node.repair_sent_bytes).sum();
    assert!(sent.abs_diff(counts.network_bytes) <= rounding, "{sent} of {}", counts.network_bytes);
    if !outcome.elapsed.is_zero() {
        let over_time: f64 = detail.timeline.iter().map(|bin| bin.repair_bytes).sum();
        assert!((over_time - counts.network_bytes as f64).abs() < 1.0);
    }

    // Chunks rebuilt from one read have its helpers in common; so may separate reads.
    // More than k helpers are a Clay code's, and each sends one part in d - k + 1.
    let parts = |helpers: usize| helpers.saturating_sub(setup.code.k()) as u64 + 1;
    let bytes = |helpers: usize| helpers as u64 * setup.config.data.chunk.0 / parts(helpers);
    let reads: BTreeSet<_> = repairs
        .iter()
        .flat_map(|repair| repair.stripes.clone().map(|at| (repair.group, at, &repair.helpers)))
        .collect();
    let used = counts.repair_read_bytes - counts.wasted_bytes;
    assert!(used >= reads.iter().map(|read| bytes(read.2.len())).sum());
    if setup.config.duration.is_none() {
        assert!(
            used <= repairs.iter().map(|repair| bytes(repair.helpers.len()) * chunks(repair)).sum()
        );
        assert_eq!(used % (bytes(1) / setup.code.sub_chunks() as u64), 0);
    }
}

/// Set `LRCSIM_WORLDS` to try more seeds.
#[test]
fn invariants_hold_in_random_worlds() {
    let worlds = std::env::var("LRCSIM_WORLDS").map_or(4000, |count| count.parse().unwrap());
    let (mut met, mut failed) = ([0; 23], Vec::new());
    for seed in 0..worlds {
        let Some(setup) = worlds::world(seed) else {
            continue;
        };
        let checked = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check(&setup)));
        let Ok(Outcome { counts: c, rebuild_floor, first_full, .. }) = checked else {
            eprintln!("seed {seed}: {:?}", setup.config);
            failed.push(seed);
            continue;
        };
        let seen = [
            c.repairs_local,
            c.repairs_decoded,
            c.repairs_replanned,
            c.repairs_hedged,
            c.stripes_lost,
            c.chunks_without_home,
            c.reads_degraded,
            c.reads_failed,
            c.rebalance_bytes,
            c.cross_site_bytes,
            c.stripes_lost * u64::from(setup.is_grouped()),
            c.repairs_replanned * u64::from(setup.is_grouped()),
            c.chunks_repaired * u64::from(setup.config.cluster.inventory.is_some()),
            c.chunks_repaired * u64::from(setup.config.data.map.is_some()),
            c.rebuilds,
            rebuild_floor.map_or(0, |floor| floor.as_millis() as u64),
            c.rebuilds_unfinished,
            c.chunks_stranded,
            c.chunks_doubled_up,
            c.chunks_repaired * u64::from(setup.topology.nodes() < setup.code.n()),
            c.chunks_repaired * u64::from(setup.limit.spans_nodes()),
            c.chunks_repaired * u64::from(setup.config.repair.destination == Destination::Crush),
            first_full.is_some().into(),
        ];
        met.iter_mut().zip(seen).for_each(|(worlds, count)| *worlds += u64::from(count > 0));
    }
    assert!(failed.is_empty(), "these seeds failed: {failed:?}");
    assert!(met.iter().all(|&count| count * 50 > worlds), "the worlds are too tame: {met:?}");
}

#[test]
fn streams_that_skip_their_milestones_rebuild_and_lose_the_same() {
    let grouped = (0..4000).filter_map(worlds::world).filter(Setup::is_grouped);
    let differs = |setup: &Setup| {
        let engine = Engine::new(setup, Seed::of_trial(setup.config.seed, 0), false);
        let [timed, untimed] = [engine.clone(), engine.without_chunk_times()].map(|engine| {
            let Outcome { counts, elapsed, first_loss, .. } = engine.run(&mut ()).unwrap();
            let micros = (elapsed.as_nanos() + 500) / 1000;
            (counts.stripes_lost, counts.chunks_repaired, first_loss, micros)
        });
        timed != untimed
    };
    let seeds = Vec::from_iter(grouped.filter(differs).map(|setup| setup.config.seed));
    assert!(seeds.is_empty(), "{seeds:?}");
}
