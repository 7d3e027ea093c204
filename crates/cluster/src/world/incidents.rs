//! Stretches of time in which something is being repaired.

use crate::base::Time;

#[derive(Clone, Debug, Default)]
pub(super) struct Incidents {
    is_open: bool,
    has_rebuilt: bool,
    idle_since: Option<Time>,
    count: u64,
}

impl Incidents {
    /// Repairs that were only waiting for a silent disk go on with the same incident.
    pub fn repairs_began(&mut self, now: Time, due_since: Time) {
        if self.idle_since.take().is_some_and(|idle| idle < due_since || due_since == now) {
            self.close();
        }
        self.is_open = true;
    }

    pub fn idle(&mut self, now: Time) {
        self.idle_since = Some(now);
    }

    pub fn chunk_rebuilt(&mut self) {
        self.has_rebuilt = true;
    }

    /// One in which nothing was rebuilt does not count.
    fn close(&mut self) {
        self.count +=
            u64::from(std::mem::take(&mut self.is_open) & std::mem::take(&mut self.has_rebuilt));
    }

    /// How many there were, and whether the last is unfinished.
    pub fn finish(mut self) -> (u64, bool) {
        let unfinished = self.is_open && self.idle_since.is_none();
        self.has_rebuilt |= unfinished;
        self.close();
        (self.count, unfinished)
    }
}
