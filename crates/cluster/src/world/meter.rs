//! Counts and times what happens in a trial, and makes the outcome of it.

use std::ops::Range;

use lrcsim_codec::Portion;

use super::damage::Damage;
use super::detail::{Detailer, Gauges};
use super::hardware::Hardware;
use super::incidents::Incidents;
use super::rebuilds::Rebuilds;
use super::recorder::Recorder;
use crate::base::{Member, Time, Weight};
use crate::config::FailureKind;
use crate::coordinator::Coordinator;
use crate::outcome::{Counts, Observer, Outcome, RepairRecord, RunError};
use crate::protocol::{LinkKind, Note, PerLink, Purpose, Rebuilt, Served, Work};
use crate::setup::Setup;

#[derive(Clone)]
pub(crate) struct Meter<'a> {
    setup: &'a Setup,
    counts: Counts,
    now: Time,
    first_failure: Option<Time>,
    last_rebuilt: Option<Time>,
    unavailable_stripe_seconds: f64,
    unreadable_chunk_seconds: f64,
    pub(super) incidents: Incidents,
    pub(super) rebuilds: Rebuilds<'a>,
    /// Seconds of repair work.
    work: Option<Box<PerLink>>,
    repair: Recorder,
    service: Recorder,
    read: Recorder,
    detailer: Option<Detailer>,
    /// Spares an allocation for each record.
    spare_helpers: Vec<usize>,
}

impl<'a> Meter<'a> {
    pub(super) fn new(setup: &'a Setup, detailed: bool) -> Self {
        Self {
            setup,
            counts: Counts::default(),
            now: Time::ZERO,
            first_failure: None,
            last_rebuilt: None,
            unavailable_stripe_seconds: 0.0,
            unreadable_chunk_seconds: 0.0,
            incidents: Incidents::default(),
            rebuilds: Rebuilds::new(setup),
            work: setup.config.repair.time.is_none().then(|| Box::new(PerLink::zeros(setup))),
            repair: Recorder::default(),
            service: Recorder::default(),
            read: Recorder::default(),
            detailer: detailed.then(|| Detailer::new(setup)),
            spare_helpers: Vec::new(),
        }
    }

    pub fn skip_links(&mut self) {
        (self.work, self.rebuilds.wants_floors) = (None, false);
    }

    pub fn skip_rebuilds(&mut self) {
        self.rebuilds.stop_timing();
    }

    pub(super) fn now(&self) -> Time {
        self.now
    }

    pub(super) fn advance(&mut self, now: Time, damage: &Damage, hardware: &Hardware) {
        let unavailable = damage.unavailable_stripes();
        if unavailable > 0 {
            let seconds = (now - self.now).seconds();
            self.unavailable_stripe_seconds += unavailable as f64 * seconds;
            self.unreadable_chunk_seconds += damage.unreadable_chunks() as f64 * seconds;
        }
        if let Some(detailer) = &mut self.detailer {
            let (degraded, disks_down) =
                (damage.degraded_stripes(), hardware.silent_disks() as u64);
            detailer.hold(self.now, now, Gauges { degraded, unavailable, disks_down });
        }
        self.now = now;
    }

    /// A corruption may find nothing to `hit`.
    pub(super) fn failed(&mut self, kind: FailureKind, hit: bool) {
        self.first_failure.get_or_insert(self.now);
        *match kind {
            FailureKind::Crash => &mut self.counts.crashes,
            FailureKind::Corruption => &mut self.counts.corruptions,
            _ => &mut self.counts.outages,
        } += u64::from(hit);
    }

    /// Counts a transfer that has ended, whole or not.
    pub fn transferred(&mut self, step: impl Work, began: Time, bytes: u64, wasted: bool) {
        self.moved(&step, began, bytes, wasted);
        self.ended(&step, bytes);
    }

    /// Puts all the bytes of a transfer or a stream down to its links. That is done once, at its
    /// end, as it touches many places in memory.
    pub fn ended(&mut self, work: &impl Work, bytes: u64) {
        let purpose = work.purpose();
        if let Some(detailer) = self.detailer.as_mut().filter(|_| purpose != Purpose::Rebalance) {
            work.price(self.setup, |link, weight| {
                detailer.crossed(purpose, link, weight.of(bytes))
            });
        }
        if let Some(seconds) = self.work.as_mut().filter(|_| purpose == Purpose::Repair) {
            work.price(self.setup, |link, weight| {
                seconds.add_work(link, weight.value() * bytes as f64)
            });
        }
    }

    /// Counts so many bytes of a transfer, or of a stream since it last reported.
    pub fn moved(&mut self, work: &impl Work, began: Time, bytes: u64, wasted: bool) {
        let (counts, purpose) = (&mut self.counts, work.purpose());
        if purpose == Purpose::Rebalance {
            return add(&mut counts.rebalance_bytes, bytes);
        }
        let mut weights = [Weight::ZERO; LinkKind::ALL.len()];
        work.price(self.setup, |link, weight| weights[link.kind as usize] += weight);
        let over = |kind: LinkKind| weights[kind as usize].of(bytes);
        if let Some(detailer) = &mut self.detailer {
            detailer.sent(purpose, began, self.now, over(LinkKind::NodeOut));
        }
        if purpose == Purpose::Read {
            return add(&mut counts.read_bytes, over(LinkKind::NodeOut));
        }
        add(&mut counts.repair_read_bytes, work.reads().of(bytes));
        add(&mut counts.wasted_bytes, if wasted { work.reads().of(bytes) } else { 0 });
        add(&mut counts.network_bytes, over(LinkKind::NodeOut));
        add(&mut counts.cross_rack_bytes, over(LinkKind::RackOut));
        add(&mut counts.cross_site_bytes, over(LinkKind::SiteOut));
    }

    pub fn read_began(&mut self) {
        self.counts.reads += 1;
        self.counts.reads_unfinished += 1;
    }

    pub(super) fn note(&mut self, note: Note) {
        let counts = &mut self.counts;
        match note {
            Note::GivenUp { .. } | Note::DiskLost { .. } => {}
            Note::DiskBack { stranded, .. } => counts.chunks_stranded += stranded,
            Note::RepairBegan(member) => self.rebuilds.repair_began(self.now, member),
            Note::RepairsBegan { due_since } => self.incidents.repairs_began(self.now, due_since),
            Note::RepairsIdle => self.incidents.idle(self.now),
            Note::Unused { chunks } => self.unused(chunks as u64, Portion::WHOLE),
            Note::RepairHedged => counts.repairs_hedged += 1,
            Note::Replanned => counts.repairs_replanned += 1,
            Note::ReadHedged => counts.reads_hedged += 1,
            Note::ReadFailed => {
                counts.reads_unfinished -= 1;
                counts.reads_failed += 1;
            }
            Note::ReadDone { started, served } => {
                counts.reads_unfinished -= 1;
                counts.reads_degraded += u64::from(served == Served::Degraded);
                counts.reads_spread += u64::from(served == Served::Spread);
                self.read.record(self.now - started);
            }
        }
    }

    /// So many helpers sent this portion to no purpose.
    pub(super) fn unused(&mut self, chunks: u64, portion: Portion) {
        add(&mut self.counts.wasted_bytes, chunks * portion.bytes(self.setup.config.data.chunk.0));
    }

    /// Counts those of the chunks rebuilt until `at` that lie in `stripes`, unreadable since `failed`.
    pub(super) fn rebuilt(
        &mut self,
        rebuilt: &Rebuilt,
        at: Time,
        (stripes, failed): (Range<u64>, Time),
        observer: &mut dyn Observer,
    ) {
        let &Rebuilt { member, from, to, local, verified, .. } = rebuilt;
        // A chunk may join a repair that began before it failed.
        let started = rebuilt.started.max(failed);
        let (count, counts) = (stripes.end - stripes.start, &mut self.counts);
        counts.chunks_repaired += count;
        counts.repairs_verified += if verified { count } else { 0 };
        *if local { &mut counts.repairs_local } else { &mut counts.repairs_decoded } += count;
        let [first, last] =
            [stripes.start, stripes.end - 1].map(|stripe| rebuilt.stored_at(stripe, at));
        self.repair.record_evenly(first - failed, last - failed, count);
        self.service.record_evenly(first - started, last - started, count);
        self.last_rebuilt = self.last_rebuilt.max(Some(at));
        let stripe = self.setup.stripe_number(member.group, stripes.start);
        tracing::trace!(
            time_s = last.seconds(),
            stripe,
            chunk = member.index,
            count,
            local,
            "rebuilt"
        );
        let mut helpers = std::mem::take(&mut self.spare_helpers);
        helpers.clear();
        helpers
            .extend(rebuilt.recipe.as_ref().map_or(&[member.index][..], |recipe| recipe.helpers()));
        let record = RepairRecord {
            stripe: stripe.try_into().unwrap_or(u32::MAX),
            chunk: member.index,
            old_node: self.setup.topology.node_of(from).0,
            new_node: self.setup.topology.node_of(to).0,
            helpers,
            local,
            failed: failed.duration(),
            started: started.duration(),
            finished: last.duration(),
            group: member.group.0,
            stripes,
            new_disk: to.0,
        };
        observer.repaired(&record);
        self.spare_helpers = record.helpers;
    }

    pub(super) fn share_done(&self, damage: &Damage) -> f64 {
        let repaired = self.counts.chunks_repaired as f64;
        match self.setup.config.duration {
            Some(duration) => self.now.seconds() / duration.as_secs_f64(),
            None => repaired / (repaired + damage.degraded_stripes() as f64).max(1.0),
        }
    }

    /// Counts the chunks that are destroyed or given up on, and answers how long they have been.
    fn count_pending(
        &mut self,
        damage: &Damage,
        hardware: &Hardware,
        coordinator: &Coordinator,
    ) -> Recorder {
        let mut ages = Recorder::default();
        let mut pend = |count, since: Time, hopeless: bool| {
            self.counts.chunks_pending += count;
            if !hopeless {
                ages.record_evenly(self.now - since, self.now - since, count);
            }
        };
        damage.destroyed().for_each(|(count, since, lost)| pend(count, since, lost));
        let mut without_home = 0;
        coordinator.for_each_missing(|member, stripes, lacks_destination| {
            let count = stripes.end - stripes.start;
            without_home += if lacks_destination { count } else { 0 };
            let since = hardware.silent_since(coordinator.layout().disk_of(member));
            pend(count - damage.destroyed_among(member, stripes), since, false);
        });
        self.counts.chunks_without_home = without_home;
        ages
    }

    pub(super) fn close(
        mut self,
        damage: &Damage,
        hardware: &Hardware,
        coordinator: &Coordinator,
    ) -> Result<Outcome, RunError> {
        let Counts { network_bytes, repair_read_bytes, read_bytes, rebalance_bytes, .. } =
            self.counts;
        if [network_bytes, repair_read_bytes, read_bytes, rebalance_bytes].contains(&u64::MAX) {
            return Err(RunError::OutOfRange("moved more than 18 exabytes"));
        }
        let unfinished_repairs = self.count_pending(damage, hardware, coordinator).finish();
        let mut unfinished_reads = Recorder::default();
        coordinator
            .reads_under_way()
            .for_each(|started| unfinished_reads.record(self.now - started));
        let lost =
            damage.all_runs().filter(|(_, _, harm)| harm.lost).flat_map(|(group, _, harm)| {
                harm.destroyed_chunks().map(move |(index, _)| Member { group, index })
            });
        let rebuilds = self.rebuilds.finish(self.now, lost);
        (self.counts.rebuilds, self.counts.rebuilds_unfinished) =
            (rebuilds.finished, rebuilds.unfinished);
        let (incidents, unfinished) = self.incidents.finish();
        (self.counts.incidents, self.counts.incidents_unfinished) = (incidents, unfinished.into());
        self.counts.stripes_lost = damage.lost_stripes();
        let unreadable_chunks = match self.now {
            Time::ZERO => damage.unreadable_chunks() as f64,
            elapsed => self.unreadable_chunk_seconds / elapsed.seconds(),
        };
        let unavailable_stripes = match self.now {
            Time::ZERO => damage.unavailable_stripes() as f64,
            elapsed => self.unavailable_stripe_seconds / elapsed.seconds(),
        };
        self.counts.chunks_doubled_up = coordinator.doubled_up();
        Ok(Outcome {
            counts: self.counts,
            elapsed: self.now.duration(),
            recovery: self
                .last_rebuilt
                .zip(self.first_failure)
                .map(|(last, first)| (last - first).duration()),
            first_loss: damage.first_loss().map(Time::duration),
            unavailable_stripe_seconds: self.unavailable_stripe_seconds,
            repair: self.repair.finish(),
            service: self.service.finish(),
            read: self.read.finish(),
            detail: self.detailer.map(|detailer| detailer.finish(self.now)),
            machine_bound: None,
            rebuild: rebuilds.mean().map(Time::duration),
            rebuild_floor: rebuilds.mean_floor().map(Time::duration),
            bottleneck: self.work.and_then(|work| super::bottleneck::find(&work)),
            unreadable_share: unreadable_chunks
                / (self.setup.stripes() as f64 * self.setup.code.k() as f64),
            unfinished_repairs,
            unfinished_reads: unfinished_reads.finish(),
            drift: coordinator.drift(),
            unavailable_share: unavailable_stripes / self.setup.stripes() as f64,
            peak_fill: damage.peak_fill(coordinator.chunks_at_first()),
            first_full: coordinator.first_full().map(Time::duration),
        })
    }
}

/// A full counter is reported at the end of the trial.
fn add(total: &mut u64, bytes: u64) {
    *total = total.saturating_add(bytes);
}
