//! Textbook mode: each chunk waits out its own repair time, and is then rebuilt in an instant.

use lrcsim_codec::ChunkSet;

use super::homes::Home;
use super::job::{Goal, Route};
use super::missing::Stage;
use super::routes::Choice;
use super::{Action, Coordinator, Rebuilt, Timer};
use crate::distribution::Distribution;
use crate::random::Seed;
use crate::time::Time;
use crate::topology::{Chunk, DiskId, StripeId};

impl Coordinator<'_> {
    pub(super) fn repair_time_over(&mut self, chunk: Chunk, began: Time) {
        if let Some(missing) = self.missing_mut(chunk)
            && (missing.stage, missing.began) == (Stage::Timed, began)
        {
            missing.stage = Stage::Ready;
            self.chunks_timed -= 1;
            self.stir(chunk.stripe);
        }
    }

    /// Asks for at most one chunk of a stripe, as the next must know where that one went. The
    /// engine's answer stirs the stripe again.
    pub(super) fn rebuild_at_once(&mut self, stripe: StripeId) {
        let Some(work) = self.work.get_mut(stripe).filter(|work| work.stirred) else { return };
        (work.stirred, work.homeless) = (false, false);
        for at in 0..work.missing.len() {
            let missing = self.work.get_or_default(stripe).missing[at];
            if missing.stage == Stage::Ready
                && let Some(rebuilt) =
                    self.plan_at_once(Chunk { stripe, index: missing.index }, missing.began)
            {
                return self.actions.push_back(Action::RebuildAtOnce(rebuilt));
            }
        }
    }

    fn plan_at_once(&mut self, chunk: Chunk, started: Time) -> Option<Rebuilt> {
        let (stripe, wanted) = (chunk.stripe, [chunk.index]);
        let live = self.live_chunks(stripe);
        // With no repair ever under way, no node is busy.
        let Home::Free(node) = self.find_home(chunk) else {
            if self.fewest_helpers(&wanted, &live).is_some() {
                self.set_homeless(stripe);
            }
            self.wait_for_disks(stripe, &wanted, &live);
            return None;
        };
        let to = self.idlest_disk(node);
        let goal = Goal::Repair { worker: self.disks.lease(to) };
        let (recipe, local) = match self
            .route(&wanted, Choice { stripe, goal, usable: &live, held: &ChunkSet::default() })
        {
            Some(Route::Local(recipe)) => (recipe, true),
            Some(Route::Decode(recipe)) => (recipe, false),
            _ => {
                self.wait_for_disks(stripe, &wanted, &live);
                return None;
            }
        };
        Some(Rebuilt { chunk, from: self.layout.disk_of(chunk), to, started, recipe, local })
    }

    pub(super) fn rebuilt_at_once(&mut self, chunk: Chunk, to: DiskId) {
        self.layout.relocate(chunk, to);
        self.no_longer_missing(chunk);
    }

    /// As a transfer would, it waits until the silence is noticed or over.
    pub(super) fn stall(&mut self, chunk: Chunk, disk: DiskId) {
        if let Some(missing) = self.missing_mut(chunk) {
            missing.stage = Stage::Stalled;
            self.disks.add_waiter(disk, chunk.stripe);
            self.stir(chunk.stripe);
        }
    }

    /// Lets a copy of a trial go its own way. Exponential repair times that are still running have
    /// no memory, so they are drawn again.
    pub fn redraw_repair_times(&mut self, now: Time, seed: Seed) {
        self.repair_times = seed.random();
        if let Some(time @ Distribution::Exponential(_)) = self.setup.config.repair.time {
            self.timers.reschedule(|at, timer| match timer {
                Timer::Rebuild { .. } if at > now => now + time.sample(&mut self.repair_times),
                _ => at,
            });
        }
    }
}
