//! Tells the world and the coordinator how far streams have got.

use std::sync::Arc;

use super::Engine;
use super::milestones::{Due, Stretch};
use crate::base::{Chunk, DiskId, Member};
use crate::config::{Choose, FailureKind, Scope};
use crate::failures::Change;
use crate::outcome::RunError;
use crate::protocol::{Endpoint, Event, Stream, TransferId};

impl Engine<'_> {
    pub(super) fn start_stream(
        &mut self,
        id: TransferId,
        stream: Arc<Stream>,
    ) -> Result<(), RunError> {
        let verified = self.verifier.check_stream(&stream)?;
        let chooses_again = self.setup.config.repair.choose == Choose::Balanced;
        let is_watched = self.times_chunks
            || chooses_again
            || stream.patience.is_some()
            || !self.is_alone(&stream);
        self.streams.start(
            self.now,
            id,
            (stream, verified),
            &mut self.transport,
            &self.world.hardware,
        );
        if is_watched {
            self.streams.watch(id);
        }
        self.aim_stream(id, u64::MAX);
        Ok(())
    }

    /// Whether nothing else is wrong with its group, so that no decision depends on its progress.
    fn is_alone(&self, stream: &Stream) -> bool {
        let is_own = |index| stream.outputs.iter().any(|output| output.index == index);
        let mut disks = self.coordinator.layout().group(stream.group).iter().enumerate();
        let all = 0..self.setup.stripes_in(stream.group);
        stream.outputs.len() == 1
            && disks.all(|(index, &disk)| is_own(index) || !self.world.hardware.is_silent(disk))
            && self.world.damage.first_gone(stream.group, all, |index| !is_own(index)).is_none()
    }

    /// The stream reports before `limit`, and as soon as it has read a chunk that is gone.
    pub(super) fn aim_stream(&mut self, id: TransferId, limit: u64) {
        let Some(stream) = self.streams.get(id) else { return };
        let bad = self.first_bad_chunk(stream, self.streams.unreported(id));
        let limit = bad.map_or(limit, |chunk| limit.min(chunk.stripe.position + 1));
        self.streams.aim(self.now, id, limit, &mut self.transport);
    }

    fn first_bad_chunk(&self, stream: &Stream, stripes: std::ops::Range<u64>) -> Option<Chunk> {
        let (group, layout) = (stream.group, self.coordinator.layout());
        self.world.damage.first_gone(group, stripes, |index| {
            let is_there =
                |helper: &Endpoint| helper.disk == layout.disk_of(Member { group, index });
            stream.helpers.iter().any(|helper| helper.index == index && is_there(helper))
        })
    }

    pub(super) fn stream_due(&mut self, due: Due) -> Result<(), RunError> {
        match due {
            Due::Goal(id) => self.stream_reached_goal(id)?,
            Due::Lagging(id, late) => {
                self.catch_up(id);
                self.aim_stream(id, self.streams.unreported(id).start + 1);
                self.coordinator.handle(self.now, Event::Lagging { id, late });
            }
        }
        Ok(())
    }

    fn stream_reached_goal(&mut self, id: TransferId) -> Result<(), RunError> {
        let mut stretch = self.streams.reach_goal(self.now, id, &mut self.transport);
        let (stream, since) = (stretch.stream.clone(), stretch.since);
        let bad = self.first_bad_chunk(&stream, stretch.stripes.clone());
        let is_over = stretch.stripes.end == stream.stripes.end;
        if bad.is_some() || is_over {
            self.transport.close(self.now, id);
            self.streams.remove(self.now, id, 0.0);
            let read = bad.map_or(stretch.stripes.end, |chunk| chunk.stripe.position + 1);
            let bytes = (read - stream.stripes.start) * stream.chunk_bytes(&self.setup.config);
            self.world.meter.ended(&*stream, bytes);
        }
        let Some(chunk) = bad else {
            self.tell(id, stretch);
            if is_over {
                self.coordinator.handle(self.now, Event::Done(id));
            }
            self.aim_stream(id, u64::MAX);
            return Ok(());
        };
        if !self.world.damage.is_corrupt(chunk) {
            return Err(RunError::absent(chunk.member()));
        }
        stretch.stripes.end = chunk.stripe.position;
        self.tell(id, stretch);
        self.world.meter.moved(&*stream, since, stream.chunk_bytes(&self.setup.config), true);
        let disk = self.coordinator.layout().disk_of(chunk.member());
        self.coordinator.handle(self.now, Event::Corrupt(chunk, disk));
        self.coordinator.handle(self.now, Event::Refused(id));
        Ok(())
    }

    fn tell(&mut self, id: TransferId, Stretch { stream, stripes, since, verified }: Stretch) {
        if !stripes.is_empty() {
            let bytes = (stripes.end - stripes.start) * stream.chunk_bytes(&self.setup.config);
            // The coordinator may have cancelled it since, in an action that is still on its way.
            self.world.meter.moved(&*stream, since, bytes, !self.coordinator.awaits(id));
            self.coordinator
                .handle(self.now, Event::Streamed { id, upto: stripes.end, since, verified });
        }
    }

    pub(super) fn catch_up(&mut self, id: TransferId) {
        if let Some(stretch) = self.streams.catch_up(self.now, id, &self.transport) {
            self.tell(id, stretch);
        }
    }

    /// Brings these streams up to the present, before something happens to their groups.
    pub(super) fn catch_up_on(&mut self, ids: Vec<TransferId>) {
        for id in ids {
            self.catch_up(id);
            if self.streams.watch(id) {
                self.aim_stream(id, u64::MAX);
            }
        }
    }

    pub(super) fn catch_up_before(&mut self, change: Change) {
        let (Change::Begin(strike) | Change::End(strike)) = change;
        let (streams, layout) = (&self.streams, self.coordinator.layout());
        let struck = self.setup.topology.disk_range(strike.scope, strike.unit as u32);
        let (disks, n) = (struck.clone().map(DiskId), self.setup.code.n());
        self.catch_up_on(if strike.scope == Scope::Chunk {
            streams.select([self.setup.locate(strike.unit / n as u64).0])
        } else if matches!(strike.kind, FailureKind::Slow(_)) {
            Vec::new()
        } else if disks.clone().map(|disk| layout.places_on(disk)).sum::<usize>()
            < n * streams.ids().len()
        {
            let members =
                disks.flat_map(|disk| layout.members_on(disk).chain(layout.incoming_on(disk)));
            streams.select(members.map(|member| member.group))
        } else {
            let is_struck =
                |&group: &_| layout.disks_holding(group).any(|disk| struck.contains(&disk.0));
            streams.select(streams.groups().filter(is_struck))
        });
    }
}
