//! A plain second account of the cluster: every chunk listed, every rank worked out afresh.

use lrcsim_codec::ChunkSet;

use crate::base::{DiskId, GroupId, Member, Time};
use crate::config::{FailureKind, Scope};
use crate::failures::{Change, Strike};
use crate::placement::Layout;
use crate::protocol::Rebuilt;
use crate::setup::Setup;

#[derive(Clone)]
pub(super) struct Stored {
    /// The disk of its member.
    pub disk: DiskId,
    /// The disks that have it intact.
    pub copies: Vec<DiskId>,
    pub corrupt: bool,
    /// The last time that it could be read.
    pub readable: Option<Time>,
}

pub(super) struct Shadow<'a> {
    setup: &'a Setup,
    failures: Vec<u32>,
    /// By group, position and index.
    pub groups: Vec<Vec<Vec<Stored>>>,
}

impl<'a> Shadow<'a> {
    pub fn new(setup: &'a Setup, layout: &Layout) -> Self {
        let stored = |&disk| Stored { disk, copies: vec![disk], corrupt: false, readable: None };
        let group = |group| {
            vec![layout.group(group).iter().map(stored).collect(); setup.stripes_in(group) as usize]
        };
        Self {
            setup,
            failures: vec![0; setup.topology.disks()],
            groups: (0..setup.groups).map(GroupId).map(group).collect(),
        }
    }

    pub fn stripes(&self) -> impl Iterator<Item = &[Stored]> {
        self.groups.iter().flatten().map(Vec::as_slice)
    }

    pub fn is_up(&self, disk: DiskId) -> bool {
        self.failures[disk.index()] == 0
    }

    pub fn existing(&self, stripe: &[Stored]) -> ChunkSet {
        (0..stripe.len()).filter(|&index| !stripe[index].copies.is_empty()).collect()
    }

    pub fn reachable(&self, stripe: &[Stored]) -> ChunkSet {
        (0..stripe.len())
            .filter(|&index| stripe[index].copies.iter().any(|&disk| self.is_up(disk)))
            .collect()
    }

    pub fn stripes_short_of_rank(&self, chunks: impl Fn(&Self, &[Stored]) -> ChunkSet) -> u64 {
        let code = &self.setup.code;
        self.stripes().filter(|stripe| code.rank(&chunks(self, stripe)) < code.k()).count() as u64
    }

    /// None if they are fewer than `min_size`.
    pub fn serving(&self, stripe: &[Stored]) -> ChunkSet {
        let least = self.setup.config.data.min_size.map_or(0, |size| size.chunks(&self.setup.code));
        Some(self.reachable(stripe)).filter(|live| live.len() >= least).unwrap_or_default()
    }

    /// By disk, the share of it that is in use. Empty if disks never fill.
    pub fn fills(&self) -> Vec<f64> {
        let mut used = vec![0; self.failures.len()];
        for chunk in self.stripes().flatten() {
            let disks = chunk.copies.iter().chain(chunk.corrupt.then_some(&chunk.disk));
            disks.for_each(|disk| used[disk.index()] += self.setup.config.data.chunk.0);
        }
        let sizes = (0..).map_while(|disk| self.setup.topology.disk_size(DiskId(disk)));
        used.into_iter().zip(sizes).map(|(used, size)| used as f64 / size as f64).collect()
    }

    /// Data chunks for which the codec finds no recipe.
    pub fn unreadable_chunks(&self) -> u64 {
        let code = &self.setup.code;
        let unreadable = |stripe| {
            let reachable: Vec<usize> = self.serving(stripe).iter().collect();
            let away = code.data_chunks().iter().filter(|index| !reachable.contains(index));
            away.filter(|&&index| code.recipe_preferring(&[index], &reachable).is_err()).count()
                as u64
        };
        self.stripes().map(unreadable).sum()
    }

    pub fn note_readable(&mut self, now: Time) {
        for chunk in self.groups.iter_mut().flatten().flatten() {
            if chunk.copies.iter().any(|disk| self.failures[disk.index()] == 0) {
                chunk.readable = Some(now);
            }
        }
    }

    pub fn store(&mut self, rebuilt: &Rebuilt, now: Time) {
        let &Rebuilt { member, to: disk, started, .. } = rebuilt;
        assert!(self.is_up(disk), "{rebuilt:?} was written to a silent disk");
        let itself = [member.index];
        for position in rebuilt.stripes.clone() {
            let stripe = &mut self.groups[member.group.index()][position as usize];
            for &helper in rebuilt.recipe.as_ref().map_or(&itself[..], |recipe| recipe.helpers()) {
                assert!(
                    stripe[helper].readable >= Some(started),
                    "{rebuilt:?} read absent chunk {helper}"
                );
            }
            let chunk = &mut stripe[member.index];
            chunk.copies.push(disk);
            chunk.corrupt &= chunk.disk != disk;
            chunk.readable = Some(now);
            if !self.setup.repairs_in_streams() {
                (chunk.disk, chunk.copies, chunk.corrupt) = (disk, vec![disk], false);
            }
        }
    }

    /// The member lies on `to` alone. Only rebalancing may put there what was not rebuilt there.
    pub fn settle(&mut self, member: Member, to: DiskId) {
        for stripe in &mut self.groups[member.group.index()] {
            let chunk = &mut stripe[member.index];
            if std::mem::replace(&mut chunk.disk, to) != to {
                assert!(
                    chunk.copies.contains(&to) || self.setup.config.repair.rebalance,
                    "{member:?} is not whole"
                );
                (chunk.copies, chunk.corrupt) = (vec![to], false);
            }
            chunk.copies.retain(|&disk| disk == to);
        }
    }

    pub fn suffer(&mut self, change: Change) {
        let (Change::Begin(strike) | Change::End(strike)) = change;
        let disks: Vec<DiskId> =
            self.setup.topology.disks_of(strike.scope, strike.unit as u32).collect();
        match (strike.kind, change) {
            (FailureKind::Slow(_), _) => {}
            (FailureKind::Corruption, _) => self.corrupt(strike, &disks),
            (_, Change::End(_)) => disks.iter().for_each(|disk| self.failures[disk.index()] -= 1),
            (kind, Change::Begin(_)) => {
                disks.iter().for_each(|disk| self.failures[disk.index()] += 1);
                for chunk in self
                    .groups
                    .iter_mut()
                    .flatten()
                    .flatten()
                    .filter(|_| kind == FailureKind::Crash)
                {
                    chunk.copies.retain(|disk| !disks.contains(disk));
                    chunk.corrupt &= !disks.contains(&chunk.disk);
                }
            }
        }
    }

    fn corrupt(&mut self, strike: Strike, disks: &[DiskId]) {
        let (n, mut struck) = (self.setup.code.n(), Vec::new());
        for (group, stripes) in self.groups.iter().enumerate() {
            for index in (0..n).filter(|&index| disks.contains(&stripes[0][index].disk)) {
                struck.extend((0..stripes.len()).map(|position| (group, position, index)));
            }
        }
        if strike.scope == Scope::Chunk {
            let (group, position) = self.setup.locate(strike.unit / n as u64);
            struck.push((group.index(), position as usize, strike.unit as usize % n));
        }
        if let Some(&(group, position, index)) =
            struck.get(strike.aim.below(struck.len() as u64) as usize)
        {
            let chunk = &mut self.groups[group][position][index];
            chunk.corrupt |= chunk.copies.contains(&chunk.disk);
            chunk.copies.retain(|&disk| disk != chunk.disk);
        }
    }
}
