//! The periodic scrub. Only corrupt chunks are visited, at the times that it would reach them.

use std::collections::BTreeMap;

use crate::agenda::Agenda;
use crate::books::{Books, Effect};
use crate::coordinator::Event;
use crate::placement::Layout;
use crate::random::{Seed, Stream};
use crate::simulation::Simulation;
use crate::time::Time;
use crate::topology::{Chunk, DiskId};

#[derive(Clone, Debug)]
pub(crate) struct Scrubber {
    period: Option<Time>,
    seed: Seed,
    visits: Agenda<Chunk>,
    /// Chunks whose disk was silent at their visit. They are watched again once it is back.
    missed: BTreeMap<DiskId, Vec<Chunk>>,
}

impl Scrubber {
    pub fn new(setup: &Simulation, trial: Seed) -> Self {
        Self {
            period: setup.config.repair.scrub.map(Time::from),
            seed: trial.stream(Stream::Scrub),
            visits: Agenda::new(),
            missed: BTreeMap::new(),
        }
    }

    /// Each chunk has its own random moment within the period.
    fn watch(&mut self, now: Time, chunk: Chunk) {
        if let Some(Time(period)) = self.period {
            let moment =
                self.seed.child(chunk.stripe.0.into()).child(chunk.index as u64).below(period);
            let visit = Time(now.0 - now.0 % period) + Time(moment);
            self.visits.add(if visit > now { visit } else { visit + Time(period) }, chunk);
        }
    }

    #[inline]
    pub fn feel(&mut self, now: Time, effect: Effect) {
        if self.period.is_none() {
            return;
        }
        match effect {
            Effect::Corrupted(chunk) => self.watch(now, chunk),
            Effect::Returned { disk, .. } => {
                for chunk in self.missed.remove(&disk).unwrap_or_default() {
                    self.watch(now, chunk);
                }
            }
            _ => {}
        }
    }

    pub fn next_time(&self) -> Time {
        self.visits.next_time()
    }

    #[inline]
    pub fn pop_due(&mut self, now: Time, books: &Books, layout: &Layout) -> Option<Event> {
        loop {
            let (_, chunk) = self.visits.pop_due(now)?;
            let disk = layout.disk_of(chunk);
            if !books.damage.is_corrupt(chunk) {
                continue;
            }
            if !books.hardware.is_silent(disk) {
                return Some(Event::Corrupt(chunk, disk));
            }
            self.missed.entry(disk).or_default().push(chunk);
        }
    }
}
