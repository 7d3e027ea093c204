//! The journal as the releases wrote it, so that their shards can still be merged.

use lrcsim_cluster::{Counts, Detail};
use serde::Deserialize;

use super::frame::{Entry, EventPlace};
use crate::intake::scenario::Case;
use crate::records::results::{Batch, Block, Layout, Row, Samples, Times, Trial};

#[derive(Deserialize)]
struct FirstEntry {
    trials: Vec<OldTrial<()>>,
    samples: [Samples; 3],
    detail: Option<Detail>,
    events: Option<EventPlace>,
}

#[derive(Deserialize)]
struct SecondEntry {
    /// Each with its rebuild time, unreadable share, drift, and a flag that is never set.
    trials: Vec<(OldTrial<[u64; 4]>, SecondFigures)>,
    blocks: Vec<Block>,
    detail: Option<Detail>,
    events: Option<EventPlace>,
}

type SecondFigures = (Option<f64>, f64, f64, bool);

#[derive(Deserialize)]
struct OldTrial<LaterCounts> {
    counts: [u64; 23],
    later_counts: LaterCounts,
    elapsed: f64,
    recovery: Option<f64>,
    first_loss: Option<f64>,
    unavailable_stripe_seconds: f64,
    machine_bound: Option<bool>,
    times: [Option<Times>; 3],
    event_bytes: u64,
}

/// What was not measured then stays unknown. That includes the intervals of percentiles, as all
/// samples fall into one block.
pub fn decode_first(bytes: &[u8]) -> Option<Entry> {
    let FirstEntry { trials, samples, detail, events } = postcard::from_bytes(bytes).ok()?;
    let trials = Vec::from_iter(trials.into_iter().map(upgrade));
    let ageless = |count: fn(&Counts) -> u64| {
        Samples::of_no_time(trials.iter().map(|trial| count(&trial.counts)).sum())
    };
    let unfinished = [
        ageless(|counts| counts.chunks_pending),
        Samples::default(),
        ageless(|counts| counts.reads_unfinished),
    ];
    let blocks = vec![Block { number: 0, finished: samples, unfinished }];
    Some(Entry { batch: Batch { trials, blocks, detail }, events })
}

pub fn decode_second(bytes: &[u8]) -> Option<Entry> {
    let SecondEntry { trials, blocks, detail, events } = postcard::from_bytes(bytes).ok()?;
    let upgrade =
        |(old, (rebuild, unreadable_share, drift, _)): (OldTrial<[u64; 4]>, SecondFigures)| {
            let later_counts = old.later_counts;
            let mut trial =
                Trial { rebuild, unreadable_share, drift, layout: Layout::Second, ..upgrade(old) };
            let counts = &mut trial.counts;
            [
                counts.cross_site_bytes,
                counts.rebalance_bytes,
                counts.incidents,
                counts.incidents_unfinished,
            ] = later_counts;
            trial
        };
    Some(Entry {
        batch: Batch { trials: trials.into_iter().map(upgrade).collect(), blocks, detail },
        events,
    })
}

/// Adds to each row of repairs.csv the cells that came later. A row may span several calls.
pub struct EventRows {
    ending: Vec<u8>,
    in_quotes: bool,
}

impl EventRows {
    pub fn of(case: Case) -> Self {
        Self { ending: Row::of(case).text("").whole(1).ending(), in_quotes: false }
    }

    pub fn upgrade(&mut self, old: &[u8]) -> Vec<u8> {
        let mut new = Vec::new();
        for &byte in old {
            self.in_quotes ^= byte == b'"';
            match byte {
                b'\n' if !self.in_quotes => new.extend(&self.ending),
                _ => new.push(byte),
            }
        }
        new
    }
}

fn upgrade<LaterCounts>(old: OldTrial<LaterCounts>) -> Trial {
    let mut counts = Counts::default();
    [
        counts.crashes,
        counts.outages,
        counts.corruptions,
        counts.chunks_repaired,
        counts.repairs_local,
        counts.repairs_decoded,
        counts.repairs_verified,
        counts.repairs_hedged,
        counts.repairs_replanned,
        counts.chunks_pending,
        counts.chunks_without_home,
        counts.repair_read_bytes,
        counts.wasted_bytes,
        counts.network_bytes,
        counts.cross_rack_bytes,
        counts.stripes_lost,
        counts.reads,
        counts.reads_degraded,
        counts.reads_failed,
        counts.reads_hedged,
        counts.reads_spread,
        counts.reads_unfinished,
        counts.read_bytes,
    ] = old.counts;
    Trial {
        counts,
        elapsed: old.elapsed,
        recovery: old.recovery,
        first_loss: old.first_loss,
        unavailable_stripe_seconds: old.unavailable_stripe_seconds,
        machine_bound: old.machine_bound,
        times: old.times,
        event_bytes: old.event_bytes,
        rebuild: None,
        unreadable_share: 0.0,
        drift: 0.0,
        layout: Layout::First,
        rebuild_floor: None,
        bottleneck: None,
        unavailable_share: 0.0,
        peak_fill: None,
        first_full: None,
    }
}
