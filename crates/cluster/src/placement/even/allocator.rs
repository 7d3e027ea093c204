//! The disks while they are being filled, batch by batch.

use std::ops::Range;

use super::assign::assign;
use super::quota::{Quota, Room};
use crate::base::{DiskId, Random, Seed};
use crate::config::Scope;
use crate::setup::{Bounds, Setup, level};

/// Members of equal size, of which each group has equally many.
#[derive(Clone, Default)]
pub(super) struct Batch {
    groups: u64,
    count: u64,
    /// As `group * n + index`. Empty in a rehearsal.
    members: Vec<u32>,
}

pub(super) struct Allocator<'a> {
    setup: &'a Setup,
    within_sizes: bool,
    /// Bytes, by disk.
    used: Vec<u64>,
    /// By member. A rehearsal has none: it finds only how full each disk gets.
    disks: Vec<DiskId>,
    /// Apart, so that a rehearsal draws the same quotas.
    for_quotas: Random,
    for_members: Random,
}

impl<'a> Allocator<'a> {
    pub fn for_rehearsal(setup: &'a Setup, seed: Seed, within_sizes: bool) -> Self {
        let [for_quotas, for_members] = [0, 1].map(|stream| seed.child(stream).random());
        let used = vec![0; setup.topology.disks()];
        Self { setup, within_sizes, used, disks: Vec::new(), for_quotas, for_members }
    }

    pub fn new(setup: &'a Setup, seed: Seed, within_sizes: bool) -> Self {
        let disks = vec![DiskId(0); setup.groups as usize * setup.code.n()];
        Self { disks, ..Self::for_rehearsal(setup, seed, within_sizes) }
    }

    pub fn into_disks(self) -> Vec<DiskId> {
        self.disks
    }

    pub fn into_used(self) -> Vec<u64> {
        self.used
    }

    /// Adds these chunks of each of the groups to a batch.
    pub fn add(
        &self,
        batch: &mut Batch,
        groups: Range<u32>,
        chunks: impl ExactSizeIterator<Item = usize> + Clone,
    ) {
        batch.groups += groups.len() as u64;
        batch.count += (groups.len() * chunks.len()) as u64;
        if !self.disks.is_empty() {
            let n = self.setup.code.n() as u32;
            batch.members.reserve(groups.len() * chunks.len());
            for group in groups {
                batch.members.extend(chunks.clone().map(|index| group * n + index as u32));
            }
        }
    }

    /// Deals members of so many bytes to these units of the first of the `levels`, and on down to
    /// their disks. `None` if they do not fit.
    pub fn allocate(
        &mut self,
        batch: Batch,
        bytes: u64,
        levels: &[Scope],
        units: Range<u32>,
    ) -> Option<()> {
        if batch.count > 0 {
            let Self { setup, within_sizes, ref used, .. } = *self;
            let mut nodes = (units.start, Vec::new());
            if levels[0] == Scope::Node && setup.limit.shares_nodes() {
                let rooms = units.clone().map(|node| setup.spread.capacity(Scope::Node, node));
                nodes.1 = level((batch.count / batch.groups) as usize, rooms);
            }
            let room = BatchRoom { setup, within_sizes, used, groups: batch.groups, bytes, nodes };
            let quota = Quota::draw(&room, levels, units, batch.count, &mut self.for_quotas)?;
            self.distribute(&quota, levels, batch.members, batch.groups, bytes);
        }
        Some(())
    }

    fn distribute(
        &mut self,
        quota: &Quota,
        levels: &[Scope],
        members: Vec<u32>,
        groups: u64,
        bytes: u64,
    ) {
        let Some((&level, below)) = levels.split_first() else {
            self.used[quota.unit as usize] += quota.members * bytes;
            return members
                .iter()
                .for_each(|&member| self.disks[member as usize] = DiskId(quota.unit));
        };
        let assigned = if members.is_empty() {
            vec![Vec::new(); quota.parts.len()]
        } else {
            let quotas: Vec<u64> = quota.parts.iter().map(|part| part.members).collect();
            let splits = (level == Scope::Site).then(|| self.setup.site_parts.splits());
            assign(
                members,
                self.setup.code.n() as u32,
                groups,
                &quotas,
                splits,
                &mut self.for_members,
            )
        };
        for (part, members) in quota.parts.iter().zip(assigned).filter(|(part, _)| part.members > 0)
        {
            self.distribute(part, below, members, groups.min(part.members), bytes);
        }
    }
}

struct BatchRoom<'a> {
    setup: &'a Setup,
    within_sizes: bool,
    used: &'a [u64],
    groups: u64,
    bytes: u64,
    /// For a batch that goes straight to nodes which may be shared: the first, and the bounds of each.
    nodes: (u32, Vec<Bounds>),
}

impl Room for BatchRoom<'_> {
    fn bounds(&self, scope: Scope, unit: u32) -> (u64, u64) {
        let bounds = match &self.nodes {
            (first, own) if scope == Scope::Node && !own.is_empty() => own[(unit - first) as usize],
            _ => self.setup.spread.of(scope, unit),
        };
        let [least, most] = [bounds.least, bounds.most].map(|each| each as u64 * self.groups);
        let is_limited = scope == Scope::Disk && self.within_sizes;
        match self.setup.topology.disk_size(DiskId(unit)).filter(|_| is_limited) {
            Some(size) => (least, most.min((size - self.used[unit as usize]) / self.bytes)),
            None => (least, most),
        }
    }

    fn size_and_use(&self, disk: u32) -> (f64, f64) {
        let size = self.setup.topology.weight(Scope::Disk, disk);
        (size / self.bytes as f64, self.used[disk as usize] as f64 / self.bytes as f64)
    }

    fn units_in(&self, outer: Scope, unit: u32, inner: Scope) -> Range<u32> {
        self.setup.topology.units_in(outer, unit, inner)
    }
}
