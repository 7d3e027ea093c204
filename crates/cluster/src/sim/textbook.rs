//! Carries out a textbook repair, which takes no time.

use super::Engine;
use crate::base::{DiskId, Weight};
use crate::outcome::{Observer, RunError};
use crate::protocol::{Event, Link, Purpose, Rebuilt, Step, Work};
use crate::setup::Setup;

/// A chunk from each of the helpers, which are counted together.
struct Fetches<'a> {
    helpers: &'a [usize],
    disks: &'a [DiskId],
    to: DiskId,
}

impl Work for Fetches<'_> {
    fn purpose(&self) -> Purpose {
        Purpose::Repair
    }

    fn reads(&self) -> Weight {
        Weight::ONE * self.helpers.len() as i64
    }

    fn price(&self, setup: &Setup, mut visit: impl FnMut(Link, Weight)) {
        for &helper in self.helpers {
            Step::Fetch { from: self.disks[helper], to: self.to }.price(setup, &mut visit);
        }
    }
}

impl Engine<'_> {
    pub(super) fn rebuild_at_once(
        &mut self,
        rebuilt: Rebuilt,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        let (now, bytes, &Rebuilt { member, to, .. }) =
            (self.now, self.setup.config.data.chunk.0, &rebuilt);
        let recipe = rebuilt.recipe.as_ref().expect("a textbook repair decodes");
        let (helpers, disks) = (recipe.helpers(), self.coordinator.layout().group(member.group));
        let mut needed = helpers.iter().map(|&helper| disks[helper]).chain([to]);
        if let Some(disk) = needed.find(|&disk| self.world.hardware.is_silent(disk)) {
            self.coordinator.handle(now, Event::Stalled { member, disk });
            return Ok(());
        }
        if let Some(helper) =
            self.world.damage.first_gone(member.group, 0..1, |index| helpers.contains(&index))
        {
            let from = disks[helper.index];
            if !self.world.damage.is_corrupt(helper) {
                return Err(RunError::absent(helper.member()));
            }
            self.world.meter.transferred(Step::Fetch { from, to }, now, bytes, true);
            self.coordinator.handle(now, Event::Corrupt(helper, from));
            return Ok(());
        }
        self.world.meter.transferred(Fetches { helpers, disks, to }, now, bytes, false);
        self.verifier.check(member.group, recipe)?;
        self.coordinator.handle(now, Event::RebuiltAtOnce { member, to });
        self.store(&Rebuilt { verified: true, ..rebuilt }, observer);
        Ok(())
    }
}
