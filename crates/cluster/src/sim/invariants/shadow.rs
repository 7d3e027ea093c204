//! A plain second account of the cluster: every chunk listed, every rank worked out afresh.

use lrcsim_codec::ChunkSet;

use crate::config::{FailureKind, Scope};
use crate::failures::{Change, Timeline};
use crate::observer::RepairRecord;
use crate::placement::Layout;
use crate::simulation::Simulation;
use crate::time::Time;
use crate::topology::{Chunk, DiskId, StripeId};

#[derive(Clone)]
pub(super) struct Stored {
    pub disk: DiskId,
    pub exists: bool,
    pub corrupt: bool,
    /// The last time that it could be read.
    pub readable: Option<Time>,
}

pub(super) struct Shadow<'a> {
    setup: &'a Simulation,
    timeline: Timeline<'a>,
    failures: Vec<u32>,
    pub stripes: Vec<Vec<Stored>>,
}

impl<'a> Shadow<'a> {
    pub fn new(setup: &'a Simulation, timeline: Timeline<'a>, layout: &Layout) -> Self {
        let stored = |&disk| Stored { disk, exists: true, corrupt: false, readable: None };
        let stripes = (0..setup.stripes)
            .map(|stripe| layout.stripe(StripeId(stripe)).iter().map(stored).collect())
            .collect();
        Self { setup, timeline, failures: vec![0; setup.topology.disks()], stripes }
    }

    pub fn is_up(&self, disk: DiskId) -> bool {
        self.failures[disk.index()] == 0
    }

    pub fn existing(&self, stripe: usize) -> ChunkSet {
        self.stripes[stripe]
            .iter()
            .enumerate()
            .filter(|(_, chunk)| chunk.exists)
            .map(|(index, _)| index)
            .collect()
    }

    pub fn reachable(&self, stripe: usize) -> ChunkSet {
        self.existing(stripe)
            .iter()
            .filter(|&index| self.is_up(self.stripes[stripe][index].disk))
            .collect()
    }

    pub fn stripes_short_of_rank(&self, chunks: impl Fn(&Self, usize) -> ChunkSet) -> usize {
        let code = &self.setup.code;
        (0..self.stripes.len())
            .filter(|&stripe| code.rank(&chunks(self, stripe)) < code.k())
            .count()
    }

    pub fn note_readable(&mut self, now: Time) {
        for chunk in self.stripes.iter_mut().flatten() {
            if chunk.exists && self.failures[chunk.disk.index()] == 0 {
                chunk.readable = Some(now);
            }
        }
    }

    pub fn store(&mut self, record: &RepairRecord, disk: DiskId, now: Time) {
        assert!(self.is_up(disk), "{record:?} was written to a silent disk");
        let stripe = &mut self.stripes[record.stripe as usize];
        for &helper in &record.helpers {
            assert!(
                stripe[helper].readable >= Some(record.started.into()),
                "{record:?} read absent chunk {helper}"
            );
        }
        stripe[record.chunk] = Stored { disk, exists: true, corrupt: false, readable: Some(now) };
    }

    pub fn suffer_failures(&mut self, now: Time) {
        while let Some(change) = self.timeline.pop_due(now) {
            let (Change::Begin(strike) | Change::End(strike)) = change;
            assert_ne!(strike.scope, Scope::Chunk);
            let disks: Vec<DiskId> =
                self.setup.topology.disks_of(strike.scope, strike.unit).collect();
            let struck: Vec<Chunk> = (0..self.setup.stripes)
                .flat_map(|stripe| {
                    (0..self.setup.code.n())
                        .map(move |index| Chunk { stripe: StripeId(stripe), index })
                })
                .filter(|chunk| {
                    disks.contains(&self.stripes[chunk.stripe.index()][chunk.index].disk)
                })
                .collect();
            match (strike.kind, change) {
                (FailureKind::Slow(_), _) => {}
                (FailureKind::Corruption, _) => {
                    if let Some(chunk) = struck.get(strike.aim.below(struck.len() as u64) as usize)
                    {
                        let chunk = &mut self.stripes[chunk.stripe.index()][chunk.index];
                        chunk.corrupt |= std::mem::take(&mut chunk.exists);
                    }
                }
                (_, Change::End(_)) => {
                    disks.iter().for_each(|disk| self.failures[disk.index()] -= 1)
                }
                (kind, Change::Begin(_)) => {
                    disks.iter().for_each(|disk| self.failures[disk.index()] += 1);
                    for chunk in struck.iter().filter(|_| kind == FailureKind::Crash) {
                        let chunk = &mut self.stripes[chunk.stripe.index()][chunk.index];
                        (chunk.exists, chunk.corrupt) = (false, false);
                    }
                }
            }
        }
    }
}
