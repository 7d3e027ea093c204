//! A step taken in parts, and a view of the damage, for the rare-event method.

use std::ops::Range;

use lrcsim_codec::ChunkSet;

use super::Engine;
use crate::base::{GroupId, Seed, Time};
use crate::failures::{Cause, Change};
use crate::outcome::RunError;
use crate::placement::Layout;

/// Stripes of one group that have the same chunks gone.
pub(crate) struct Gap {
    pub stripes: Range<u64>,
    pub gone: ChunkSet,
    /// How many of the gone chunks are corrupt, and not on a crashed disk.
    pub corrupt: usize,
}

/// Stripes of one group that no repair can bring back.
pub(crate) struct Loss {
    pub group: GroupId,
    pub stripes: Range<u64>,
    pub cause: Cause,
}

impl Engine<'_> {
    /// For a trial whose floors and bottleneck nobody reads.
    pub fn without_floors(mut self) -> Self {
        self.world.meter.skip_links();
        self
    }

    /// For a trial that is run only for its losses, which takes far fewer steps.
    pub fn without_chunk_times(mut self) -> Self {
        self.world.meter.skip_rebuilds();
        Self { times_chunks: false, ..self.without_floors() }
    }

    pub fn layout(&self) -> &Layout {
        self.coordinator.layout()
    }

    /// The first part of a step: the clock moves on, and transfers end.
    pub fn arrive(&mut self, now: Time) -> Result<(), RunError> {
        self.finish_transfers(now, &mut ())
    }

    /// The second part, once for each change that is due. Gives the stripe that it corrupted.
    pub fn undergo(&mut self, change: Change) -> Result<Option<(GroupId, u64)>, RunError> {
        Ok(self.suffer(change, &mut ())?.map(|chunk| (chunk.stripe.group, chunk.stripe.position)))
    }

    /// The last part: the coordinator hears the news, and acts.
    pub fn react(&mut self) -> Result<(), RunError> {
        self.take_news(&mut ())
    }

    /// Gives a copy a future of its own.
    pub fn diverge(&mut self, seed: Seed) {
        self.timeline.redraw(self.now, seed.child(0));
        self.coordinator.redraw_repair_times(self.now, seed.child(1));
    }

    /// Adds the groups whose damage has changed since the last call. The first call adds none.
    pub fn take_changed(&mut self, groups: &mut Vec<GroupId>) {
        groups.append(self.world.damage.journal.get_or_insert_default());
    }

    /// The group's stripes that lack a chunk. Streams may have got further.
    pub fn gaps(&self, group: GroupId) -> impl Iterator<Item = Gap> {
        self.world.damage.runs_of(group).filter_map(|(stripes, harm)| {
            let gone: ChunkSet = harm.destroyed_chunks().map(|(index, _)| index).collect();
            let corrupt = harm.destroyed_chunks().filter(|&(_, corrupt)| corrupt).count();
            (!gone.is_empty()).then_some(Gap { stripes, gone, corrupt })
        })
    }

    /// With `over`, the trial has ended and repairs under way come too late.
    pub fn losses(&self, over: bool) -> impl Iterator<Item = Loss> {
        let damage = &self.world.damage;
        // A stream holds no chunk in hand that could bring a stripe back.
        let is_final = over || self.setup.repairs_in_streams();
        let runs = (damage.lost_stripes() > 0).then(|| damage.all_runs()).into_iter().flatten();
        runs.filter(move |(group, _, harm)| {
            harm.lost && (is_final || !self.coordinator.is_repairing(*group))
        })
        .map(|(group, stripes, harm)| Loss { group, stripes, cause: harm.cause })
    }
}
