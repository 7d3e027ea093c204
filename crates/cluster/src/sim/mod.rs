//! The `sim` engine: drives the coordinator from event to event on a virtual clock.

#[cfg(test)]
mod invariants;
mod milestones;
mod network;
mod relay;
pub(crate) mod steering;
mod streaming;
mod textbook;
mod transport;
mod verifier;

use std::collections::VecDeque;

use crate::base::{Chunk, DiskId, Seed, Time};
use crate::coordinator::Coordinator;
use crate::failures::{Change, Timeline};
use crate::outcome::{Observer, Outcome, RunError};
use crate::protocol::{Action, Event, Rebuilt, Shipment, Transfer, TransferId};
use crate::setup::Setup;
use crate::world::{Arrivals, Effect, Scrubber, World};
use milestones::{Due, Milestones};
use transport::{Passage, Transport};
use verifier::Verifier;

const STEPS_PER_REPORT: u32 = 1 << 12;

/// Simulates the trial with this number.
pub(crate) fn run(
    setup: &Setup,
    trial: u64,
    observer: &mut dyn Observer,
) -> Result<Outcome, RunError> {
    let _span = tracing::info_span!("trial", trial).entered();
    Engine::new(setup, Seed::of_trial(setup.config.seed, trial), observer.wants_detail())
        .run(observer)
}

/// One trial in progress. A clone goes on independently.
#[derive(Clone)]
pub(crate) struct Engine<'a> {
    setup: &'a Setup,
    pub now: Time,
    pub timeline: Timeline<'a>,
    pub coordinator: Coordinator<'a>,
    pub world: World<'a>,
    arrivals: Arrivals<'a>,
    transport: Transport<'a>,
    streams: Milestones<'a>,
    verifier: Verifier<'a>,
    scrubber: Scrubber,
    /// Silences that will be noticed then if they last. In order, as `detect` is the same for all.
    notices: VecDeque<(Time, DiskId)>,
    effects: Vec<Effect>,
    /// Whether the times of rebuilt chunks are wanted, for which every stream needs its milestones.
    times_chunks: bool,
    #[cfg(test)]
    deeds: Option<Vec<invariants::Deed>>,
}

impl<'a> Engine<'a> {
    pub fn new(setup: &'a Setup, trial: Seed, detailed: bool) -> Self {
        Self {
            setup,
            now: Time::ZERO,
            timeline: Timeline::new(setup, trial),
            coordinator: Coordinator::new(setup, trial),
            world: World::new(setup, detailed),
            arrivals: Arrivals::new(setup, trial),
            transport: Transport::new(setup),
            streams: Milestones::new(setup),
            verifier: Verifier::new(setup, trial),
            scrubber: Scrubber::new(setup, trial),
            notices: VecDeque::new(),
            effects: Vec::new(),
            times_chunks: true,
            #[cfg(test)]
            deeds: None,
        }
    }

    pub fn run(mut self, observer: &mut dyn Observer) -> Result<Outcome, RunError> {
        let mut steps = 0_u32;
        while let Some(next) = self.next_time()? {
            self.step(next, observer)?;
            steps = steps.wrapping_add(1);
            if steps.is_multiple_of(STEPS_PER_REPORT)
                && observer.progress(self.world.share_done()).is_break()
            {
                return Err(RunError::Interrupted);
            }
        }
        let end = self.setup.config.duration.map_or(self.now, Time::from);
        self.now = end;
        self.world.advance(end);
        self.catch_up_on(self.streams.select(self.streams.groups()));
        self.perform_actions(observer)?;
        while let Some(&id) = self.streams.ids().last() {
            self.call_off(id, false);
        }
        for id in Vec::from_iter(self.transport.passages.keys()) {
            self.call_off(id, false);
        }
        let mut outcome = self.world.close(&self.coordinator, observer)?;
        // Between two batches a link may carry a little more than it can.
        if self.transport.network.has_estimated() {
            outcome.rebuild_floor = outcome.rebuild_floor.min(outcome.rebuild);
        }
        Ok(outcome)
    }

    /// When something next happens; `None` once the trial is over.
    pub fn next_time(&mut self) -> Result<Option<Time>, RunError> {
        let scripted = self
            .timeline
            .next_time()
            .min(self.notices.front().map_or(Time::NEVER, |&(at, _)| at))
            .min(self.scrubber.next_time());
        let next = scripted
            .min(self.transport.next_time(self.now))
            .min(self.streams.next_time())
            .min(self.coordinator.poll_timeout())
            .min(self.arrivals.next_time());
        let idle = scripted == Time::NEVER && !self.coordinator.is_busy();
        self.setup.within_trial(next, idle)
    }

    /// Does everything that happens at `now`. Transfers that end then are in time, and the
    /// coordinator plans only when it has heard all the news.
    pub fn step(&mut self, now: Time, observer: &mut dyn Observer) -> Result<(), RunError> {
        self.finish_transfers(now, observer)?;
        self.take_news(observer)
    }

    fn finish_transfers(&mut self, now: Time, observer: &mut dyn Observer) -> Result<(), RunError> {
        self.now = now;
        self.world.advance(now);
        loop {
            let (transport, hardware) = (&mut self.transport, &self.world.hardware);
            if let Some(id) = transport.next_arrived(now, hardware) {
                match self.streams.get(id) {
                    Some(_) => self.stream_due(Due::Goal(id))?,
                    None => self.deliver(id)?,
                }
            } else if let Some(due) = self.streams.pop_due(now, transport, hardware) {
                self.stream_due(due)?;
            } else {
                return Ok(());
            }
            self.perform_actions(observer)?;
        }
    }

    fn take_news(&mut self, observer: &mut dyn Observer) -> Result<(), RunError> {
        let now = self.now;
        while let Some(change) = self.timeline.pop_due(now) {
            self.suffer(change, observer)?;
        }
        while let Some((at, disk)) = self.notices.pop_front_if(|&mut (at, _)| at <= now) {
            let hardware = &self.world.hardware;
            if hardware.is_silent(disk) && hardware.silent_since(disk) + self.setup.detect == at {
                self.coordinator.handle(now, Event::Down(disk));
            }
        }
        while let Some((chunk, disk)) = self.scrubber.pop_due(
            now,
            &self.world.damage,
            &self.world.hardware,
            self.coordinator.layout(),
        ) {
            self.tell_of(chunk, Event::Corrupt(chunk, disk));
        }
        while let Some((chunk, client)) = self.arrivals.pop_due(now) {
            self.world.meter.read_began();
            self.tell_of(chunk, Event::Read { chunk, client });
        }
        self.perform_actions(observer)?;
        while self.coordinator.poll_timeout() <= now {
            self.coordinator.dispatch(now);
            self.perform_actions(observer)?;
        }
        Ok(())
    }

    /// Tells the coordinator something about a chunk, and first how far its group's streams are.
    fn tell_of(&mut self, chunk: Chunk, event: Event) {
        if self.coordinator.is_repairing(chunk.stripe.group) {
            self.catch_up_on(self.streams.select([chunk.stripe.group]));
        }
        self.coordinator.handle(self.now, event);
    }

    /// Answers the chunk that the change has corrupted, if any.
    fn suffer(
        &mut self,
        change: Change,
        observer: &mut dyn Observer,
    ) -> Result<Option<Chunk>, RunError> {
        if !self.streams.ids().is_empty() || self.setup.repairs_in_streams() {
            self.catch_up_before(change);
            self.perform_actions(observer)?;
        }
        let (mut effects, mut corrupted) = (std::mem::take(&mut self.effects), None);
        #[cfg(test)]
        self.confess(invariants::Deed::Suffered(change));
        self.world.apply(change, self.coordinator.layout(), &mut effects);
        for effect in effects.drain(..) {
            self.feel(effect);
            if let Effect::Corrupted(chunk) = effect {
                corrupted = Some(chunk);
            }
        }
        self.effects = effects;
        Ok(corrupted)
    }

    fn feel(&mut self, effect: Effect) {
        let (now, hardware) = (self.now, &self.world.hardware);
        self.scrubber.feel(now, effect);
        if let Effect::Silenced(disk) | Effect::Wiped(disk) | Effect::Returned { disk, .. } = effect
            && !self.transport.is_idle(disk)
        {
            self.transport.disk_changed(now, disk, hardware);
            self.streams.disk_changed(now, disk, &mut self.transport, hardware);
        }
        match effect {
            Effect::Silenced(disk) => self.notices.push_back((now + self.setup.detect, disk)),
            Effect::Wiped(_) => {}
            Effect::Returned { disk, empty } => {
                self.coordinator.handle(now, Event::Up { disk, empty })
            }
            Effect::Corrupted(chunk) => {
                for id in self.streams.select([chunk.stripe.group]) {
                    self.aim_stream(id, u64::MAX);
                }
            }
            Effect::SpeedChanged { scope, unit } => {
                self.transport.speed_changed(now, (scope, unit), hardware);
                self.streams.speed_changed(now);
            }
        }
    }

    fn perform_actions(&mut self, observer: &mut dyn Observer) -> Result<(), RunError> {
        while let Some(action) = self.coordinator.poll_action() {
            match action {
                Action::Start(transfer) => {
                    if self.transport.start(self.now, transfer, &self.world.hardware) {
                        self.deliver(transfer.id)?;
                    }
                }
                Action::Stream(id, stream) => self.start_stream(id, stream)?,
                Action::Stop(id) => {
                    self.catch_up(id);
                    self.call_off(id, true);
                    self.coordinator.handle(self.now, Event::Done(id));
                }
                Action::Streamed(rebuilt, stream) => {
                    self.world.streamed(&rebuilt, &stream);
                    self.store(&rebuilt, observer)
                }
                Action::Settled { member, from, to } => {
                    #[cfg(test)]
                    self.confess(invariants::Deed::Settled(member, to));
                    self.world.settled(member, [from, to], self.coordinator.layout(), observer);
                }
                Action::Cancel(id) => self.call_off(id, true),
                Action::Decode { job, group, recipe } => {
                    self.verifier.decode(job, group, &recipe)?
                }
                Action::Release(_) => {}
                Action::Stored(job, rebuilt) => self.store(
                    &Rebuilt { verified: self.verifier.has_checked(job), ..rebuilt },
                    observer,
                ),
                Action::RebuildAtOnce(rebuilt) => self.rebuild_at_once(rebuilt, observer)?,
                Action::Note(note) => self.world.note(note, &self.coordinator),
            }
        }
        Ok(())
    }

    fn store(&mut self, rebuilt: &Rebuilt, observer: &mut dyn Observer) {
        #[cfg(test)]
        self.confess(invariants::Deed::Stored(rebuilt.clone()));
        self.world.rebuilt(rebuilt, self.coordinator.layout(), observer);
    }

    /// Whatever it has moved since it last reported is of no use if it is `wasted`.
    fn call_off(&mut self, id: TransferId, wasted: bool) {
        let Some(Passage { shipment, began, bytes_left, .. }) = self.transport.close(self.now, id)
        else {
            return;
        };
        match shipment {
            Shipment::Transfer(Transfer { step, .. }) => {
                let bytes =
                    step.bytes(&self.setup.config).saturating_sub(bytes_left.round() as u64);
                self.world.meter.transferred(step, began, bytes, wasted);
            }
            Shipment::Stream(stream) => {
                let (since, reported, unreported) = self.streams.remove(self.now, id, bytes_left);
                self.world.meter.moved(&*stream, since, unreported, wasted);
                self.world.meter.ended(&*stream, reported + unreported);
            }
        }
    }

    /// Hands over a transfer that has arrived whole. Its checksum shows up a corrupt chunk.
    fn deliver(&mut self, id: TransferId) -> Result<(), RunError> {
        let Some(Passage { shipment: Shipment::Transfer(transfer), began, .. }) =
            self.transport.close(self.now, id)
        else {
            return Ok(());
        };
        let bytes = transfer.step.bytes(&self.setup.config);
        // The coordinator may have cancelled it since, in an action that is still on its way.
        let wanted = self.coordinator.awaits(transfer.id);
        let (chunk, [source, _], damage) =
            (transfer.chunk(), transfer.step.disks(), &self.world.damage);
        let bad = wanted
            && transfer.step.reads_a_stored_chunk()
            && damage.is_gone(chunk)
            && self.coordinator.layout().disk_of(transfer.member) == source;
        if bad && !damage.is_corrupt(chunk) {
            return Err(RunError::absent(transfer.member));
        }
        self.world.meter.transferred(transfer.step, began, bytes, bad || !wanted);
        if bad {
            self.tell_of(chunk, Event::Corrupt(chunk, source));
        }
        self.coordinator.handle(
            self.now,
            if bad { Event::Refused(transfer.id) } else { Event::Done(transfer.id) },
        );
        Ok(())
    }
}
