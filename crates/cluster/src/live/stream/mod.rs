//! Streams: starts them, and tells the world and the coordinator how far they have got.

mod columns;
mod ends;
mod lane;
mod pipeline;

use std::sync::Arc;

use super::Engine;
use crate::base::{DiskId, Time};
use crate::outcome::RunError;
use crate::protocol::{Event, Stream, TransferId};
use pipeline::Pipeline;
pub(super) use pipeline::window;

pub(super) struct Running {
    stream: Arc<Stream>,
    pipeline: Pipeline,
    /// The stripes before this have been reported.
    reported: u64,
    /// When it last reported.
    since: Time,
    /// When the stripe that it is on will have taken too long.
    lags_at: Time,
    /// One of its disks has crashed, so it waits to be cancelled.
    broken: bool,
}

impl Running {
    fn be_patient_from(&mut self, now: Time) {
        self.lags_at = now + self.stream.patience.unwrap_or(Time::NEVER);
    }

    fn break_off(&mut self) {
        self.broken = true;
        self.pipeline.halt();
    }
}

impl Engine<'_> {
    pub(super) fn start_stream(
        &mut self,
        id: TransferId,
        stream: Arc<Stream>,
    ) -> Result<(), RunError> {
        let since = self.now + stream.latency(&self.setup.config);
        let pipeline =
            Pipeline::start(self.setup, &self.links, &self.fleet, &stream, self.origin + since)?;
        let has_crashed = |disk| self.fleet.generation(disk) != self.detector.generation(disk);
        let broken = stream.disks().any(has_crashed);
        let (reported, lags_at) = (stream.stripes.start, Time::NEVER);
        let mut running = Running { stream, pipeline, reported, since, lags_at, broken: false };
        running.be_patient_from(self.now);
        if broken {
            running.break_off();
        }
        self.streams.insert(id, running);
        Ok(())
    }

    pub(super) fn break_streams_on(&mut self, crashed: DiskId) {
        let on_it = |running: &&mut Running| running.stream.disks().any(|disk| disk == crashed);
        self.streams.values_mut().filter(on_it).for_each(Running::break_off);
    }

    pub(super) fn next_lag(&self) -> Time {
        self.streams.values().map(|running| running.lags_at).fold(Time::NEVER, Time::min)
    }

    /// Must come before any other news, as that may end streams.
    pub(super) fn follow_streams(&mut self) -> Result<(), RunError> {
        for id in self.streams.keys().copied().collect::<Vec<_>>() {
            self.catch_up(id);
            self.end_if_over(id)?;
            if let Some(running) = self.streams.get_mut(&id).filter(|it| it.lags_at <= self.now) {
                running.lags_at = Time::NEVER;
                let late = self.world.hardware.slow_helpers(&running.stream);
                self.coordinator.handle(self.now, Event::Lagging { id, late });
            }
        }
        Ok(())
    }

    /// The stripes before this have arrived, sound or not.
    fn stripes_arrived(&self, Running { stream, pipeline, .. }: &Running) -> u64 {
        stream.stripes.start + pipeline.bytes_arrived() / stream.chunk_bytes(&self.setup.config)
    }

    /// Tells of the stripes that have been stored since it last did.
    pub(super) fn catch_up(&mut self, id: TransferId) {
        let Some(running) = self.streams.get(&id).filter(|running| !running.broken) else { return };
        let sound = running.pipeline.flaw().map_or(u64::MAX, |flaw| flaw.chunk.stripe.position);
        let upto = self.stripes_arrived(running).min(sound);
        let Some(running) = self.streams.get_mut(&id).filter(|it| upto > it.reported) else {
            return;
        };
        let stripes = upto - std::mem::replace(&mut running.reported, upto);
        let since = std::mem::replace(&mut running.since, self.now).min(self.now);
        running.be_patient_from(self.now);
        let bytes = stripes * running.stream.chunk_bytes(&self.setup.config);
        // The coordinator may have cancelled it since, in an action that is still on its way.
        self.world.meter.moved(&*running.stream, since, bytes, !self.coordinator.awaits(id));
        let compared = running.stream.stripes.start + running.pipeline.stripes_compared();
        let verified = running.stream.recipe.is_some() && compared >= upto;
        self.coordinator.handle(self.now, Event::Streamed { id, upto, since, verified });
    }

    fn end_if_over(&mut self, id: TransferId) -> Result<(), RunError> {
        let running = &self.streams[&id];
        let has_met = |stop| !running.broken && self.stripes_arrived(running) >= stop;
        if running.reported == running.stream.stripes.end {
            self.drop_stream(id, false);
            self.coordinator.handle(self.now, Event::Done(id));
        } else if let Some(flaw) = running.pipeline.flaw().filter(|it| has_met(it.last_stop())) {
            self.drop_stream(id, true);
            self.refuse(id, flaw.chunk, flaw.disk, flaw.fault)?;
        }
        Ok(())
    }

    /// Whatever has arrived since it last reported is of no use if it is `wasted`.
    pub(super) fn drop_stream(&mut self, id: TransferId, wasted: bool) {
        if let Some(Running { stream, pipeline, reported, since, .. }) = self.streams.remove(&id) {
            let told = (reported - stream.stripes.start) * stream.chunk_bytes(&self.setup.config);
            let bytes = pipeline.bytes_arrived() - told;
            self.world.meter.moved(&*stream, since.min(self.now), bytes, wasted);
            self.world.meter.ended(&*stream, told + bytes);
        }
    }
}
