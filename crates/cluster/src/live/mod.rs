//! The `live` engine: the same coordinator, with a tokio task for each node and real chunks
//! moving over loopback TCP in wall time.

mod carry;
mod detector;
mod dispatch;
mod fabric;
mod fleet;
mod message;
mod needs;
mod node;
mod shaper;
mod store;
mod stream;
mod surroundings;
mod underway;
mod wire;

use std::collections::{BTreeMap, BTreeSet};

use tokio::sync::mpsc;
use tokio::time::Instant;

use crate::base::{DiskId, Seed, Time};
use crate::coordinator::Coordinator;
use crate::failures::Timeline;
use crate::outcome::{Observer, Outcome, RunError};
use crate::protocol::{Event, JobId, Links, TransferId};
use crate::setup::Setup;
use crate::world::{Arrivals, Effect, Scrubber, World};
use detector::Detector;
use fabric::Fabric;
use fleet::Fleet;
use message::Report;
use surroundings::Surroundings;
use underway::{JobState, Underway};

const REPORT_QUEUE: usize = 4096;

impl Setup {
    pub fn run_live(&self, trial: u64, observer: &mut dyn Observer) -> Result<Outcome, RunError> {
        if self.config.repair.time.is_some() {
            return Err(RunError::machine("run", &"a fixed repair time, which moves no bytes"));
        }
        let _span = tracing::info_span!("trial", trial).entered();
        // On one thread a stall delays the pings as much as the answers, so none looks like a
        // failure. Decoding runs beside it.
        let mut builder = tokio::runtime::Builder::new_current_thread();
        let runtime = builder
            .enable_all()
            .max_blocking_threads(2)
            .build()
            .map_err(|error| RunError::machine("start", &error))?;
        runtime.block_on(async {
            Engine::start(self, Seed::of_trial(self.config.seed, trial), observer.wants_detail())?
                .run(observer)
                .await
        })
    }
}

struct Engine<'a> {
    setup: &'a Setup,
    /// When the trial began, after the fabric's epoch.
    origin: Time,
    now: Time,
    timeline: Timeline<'a>,
    arrivals: Arrivals<'a>,
    scrubber: Scrubber,
    coordinator: Coordinator<'a>,
    world: World<'a>,
    links: Links,
    detector: Detector,
    fleet: Fleet,
    reports: mpsc::Receiver<Report>,
    underway: BTreeMap<TransferId, Underway>,
    streams: BTreeMap<TransferId, stream::Running>,
    jobs: BTreeMap<JobId, JobState>,
    /// Reads that are over but for comparing their decoded bytes.
    reads_to_check: BTreeSet<JobId>,
}

impl<'a> Engine<'a> {
    fn start(setup: &'a Setup, trial: Seed, detailed: bool) -> Result<Self, RunError> {
        let (coordinator, links, detector) =
            (Coordinator::new(setup, trial), Links::new(setup), Detector::new(setup));
        let read_size = setup.config.reads.as_ref().map_or(0, |reads| reads.size.0 as usize);
        let (originals, stores) = fleet::fill_stores(setup, trial, coordinator.layout(), read_size);
        let (sender, reports) = mpsc::channel(REPORT_QUEUE);
        let fabric = Fabric::start(setup, &links)?;
        let around = Surroundings {
            fabric,
            reports: sender,
            originals,
            read_size,
            timeout: detector.patience().duration(),
        };
        let fleet = Fleet::start(&setup.topology, stores, around)?;
        Ok(Self {
            setup,
            origin: fleet.around.fabric.epoch().elapsed().into(),
            now: Time::ZERO,
            timeline: Timeline::new(setup, trial),
            arrivals: Arrivals::new(setup, trial),
            scrubber: Scrubber::new(setup, trial),
            coordinator,
            world: World::new(setup, detailed),
            links,
            detector,
            fleet,
            reports,
            underway: BTreeMap::new(),
            streams: BTreeMap::new(),
            jobs: BTreeMap::new(),
            reads_to_check: BTreeSet::new(),
        })
    }

    fn instant(&self, time: Time) -> Instant {
        (self.fleet.around.fabric.epoch() + (self.origin + time).duration()).into()
    }

    async fn run(mut self, observer: &mut dyn Observer) -> Result<Outcome, RunError> {
        let mut heard = Vec::new();
        loop {
            self.follow_streams()?;
            self.perform_actions(observer).await?;
            for report in heard.drain(..) {
                self.hear(report).await?;
                self.perform_actions(observer).await?;
            }
            self.take_due_events(observer)?;
            self.perform_actions(observer).await?;
            while self.coordinator.poll_timeout() <= self.now {
                self.coordinator.dispatch(self.now);
                self.perform_actions(observer).await?;
            }
            if self.now >= self.setup.horizon
                || self.setup.config.duration.is_none() && self.is_idle()
            {
                break;
            }
            let timers = [
                self.coordinator.poll_timeout(),
                self.detector.next_round_at(),
                self.arrivals.next_time(),
                self.next_lag(),
            ];
            let next =
                timers.into_iter().fold(self.next_scripted(), Time::min).min(self.setup.horizon);
            let _ = tokio::time::timeout_at(
                self.instant(next),
                self.reports.recv_many(&mut heard, REPORT_QUEUE),
            )
            .await;
            self.now = Time::from(self.instant(Time::ZERO).elapsed()).min(self.setup.horizon);
            self.world.advance(self.now);
        }
        self.finish(observer).await
    }

    fn next_scripted(&self) -> Time {
        self.timeline.next_time().min(self.scrubber.next_time())
    }

    /// Failures go to the nodes alone. The coordinator hears of them from the detector.
    fn take_due_events(&mut self, observer: &mut dyn Observer) -> Result<(), RunError> {
        let (now, mut effects) = (self.now, Vec::new());
        while let Some(change) = self.timeline.pop_due(now) {
            self.world.apply(change, self.coordinator.layout(), &mut effects);
            for effect in effects.drain(..) {
                self.fleet.suffer(
                    effect,
                    &self.world.hardware,
                    self.coordinator.layout(),
                    &self.links,
                )?;
                self.scrubber.feel(now, effect);
                if let Effect::Wiped(disk) = effect {
                    self.break_streams_on(disk);
                }
            }
        }
        while let Some((chunk, disk)) = self.scrubber.pop_due(
            now,
            &self.world.damage,
            &self.world.hardware,
            self.coordinator.layout(),
        ) {
            self.coordinator.handle(now, Event::Corrupt(chunk, disk));
        }
        while let Some((chunk, client)) = self.arrivals.pop_due(now) {
            self.world.meter.read_began();
            self.coordinator.handle(now, Event::Read { chunk, client });
        }
        if self.detector.next_round_at() <= now {
            let round = self.detector.begin_round(now, |news| self.coordinator.handle(now, news));
            self.fleet.pings.send_replace(round);
            if observer.progress(self.world.share_done()).is_break() {
                return Err(RunError::Interrupted);
            }
        }
        Ok(())
    }

    /// Whether nothing is scripted, nothing runs, and the detector has caught up with the facts.
    fn is_idle(&self) -> bool {
        let is_known = |disk| match self.world.hardware.is_silent(disk) {
            true => self.detector.is_down(disk),
            false => {
                !self.detector.is_down(disk)
                    && self.detector.generation(disk) == self.fleet.generation(disk)
            }
        };
        self.next_scripted() == Time::NEVER
            && !self.coordinator.is_busy()
            && (0..self.setup.topology.disks() as u32).map(DiskId).all(is_known)
    }

    async fn finish(mut self, observer: &mut dyn Observer) -> Result<Outcome, RunError> {
        while let Some((&id, _)) = self.underway.first_key_value() {
            self.settle(id, false);
        }
        while let Some((&id, _)) = self.streams.first_key_value() {
            self.drop_stream(id, false);
        }
        while !self.reads_to_check.is_empty() {
            match self.reports.recv().await {
                Some(Report::Decoded(job)) => drop(self.reads_to_check.remove(&job)),
                Some(Report::Failed(error)) => return Err(error),
                _ => {}
            }
        }
        let machine_bound = Some(self.fleet.around.fabric.is_machine_bound());
        Ok(Outcome { machine_bound, ..self.world.close(&self.coordinator, observer)? })
    }
}
