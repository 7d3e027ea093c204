//! Carries out a textbook repair, which takes no time.

use super::Engine;
use crate::coordinator::{Event, Rebuilt, Step};
use crate::error::RunError;
use crate::observer::Observer;
use crate::topology::Chunk;

impl Engine<'_> {
    pub(super) fn rebuild_at_once(
        &mut self,
        rebuilt: &Rebuilt,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        let (now, bytes, &Rebuilt { chunk, to, .. }) =
            (self.now, self.setup.config.data.chunk.0, rebuilt);
        let (helpers, disks) =
            (rebuilt.recipe.helpers(), self.coordinator.layout().stripe(chunk.stripe));
        let mut needed = helpers.iter().map(|&helper| disks[helper]).chain([to]);
        if let Some(disk) = needed.find(|&disk| self.books.hardware.is_silent(disk)) {
            self.coordinator.handle(now, Event::Stalled { chunk, disk });
            return Ok(());
        }
        if let Some(index) = self.books.damage.first_gone(chunk.stripe, helpers) {
            let (helper, from) = (Chunk { index, ..chunk }, disks[index]);
            if !self.books.damage.is_corrupt(helper) {
                return Err(RunError::absent(helper));
            }
            self.books.moved(Step::Fetch { from, to }, now, bytes, true);
            self.coordinator.handle(now, Event::Corrupt(helper, from));
            return Ok(());
        }
        for &helper in helpers {
            self.books.moved(Step::Fetch { from: disks[helper], to }, now, bytes, false);
        }
        self.verifier.check(chunk.stripe, &rebuilt.recipe)?;
        self.coordinator.handle(now, Event::RebuiltAtOnce { chunk, to });
        self.books.rebuilt(rebuilt, true, self.coordinator.layout(), observer);
        Ok(())
    }
}
