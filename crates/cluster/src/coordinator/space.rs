//! How full each disk is, in chunks.

use std::ops::Range;

use crate::base::{DiskId, GroupId, MinTree, Time};
use crate::placement::Layout;
use crate::setup::Setup;

/// Room kept for members on their way counts as used. If disks never fill, they begin at zero.
#[derive(Clone, Copy, Default)]
struct Disk {
    used: i64,
    most: u64,
}

#[derive(Clone)]
pub(super) struct Space<'a> {
    setup: &'a Setup,
    /// Empty if disks never fill.
    at_first: Vec<u64>,
    disks: Vec<Disk>,
    /// 1 for each disk that has no room for the smallest member. `None` if disks never fill.
    full: Option<MinTree>,
    smallest_member: u64,
    /// When a chunk first had a place that lacked only room.
    pub first_full: Option<Time>,
}

impl<'a> Space<'a> {
    pub fn new(setup: &'a Setup, layout: &Layout) -> Self {
        let (disks, mut at_first) = (setup.topology.disks(), Vec::new());
        let mut smallest_member = u64::MAX;
        if setup.topology.disk_size(DiskId(0)).is_some() {
            at_first.resize(disks, 0);
            for group in (0..setup.groups).map(GroupId) {
                let stripes = setup.stripes_in(group);
                smallest_member = smallest_member.min(stripes);
                layout.group(group).iter().for_each(|disk| at_first[disk.index()] += stripes);
            }
        }
        let sized = at_first.len() as u32;
        let full = (sized > 0).then(|| MinTree::new(disks));
        let disk = |at: usize| {
            let most = setup.most_chunks_on(DiskId(at as u32))?;
            Some(Disk { used: at_first[at] as i64, most })
        };
        let disks = (0..disks).map(|at| disk(at).unwrap_or_default()).collect();
        let mut space = Self { setup, at_first, disks, full, smallest_member, first_full: None };
        (0..sized).for_each(|disk| space.mark(DiskId(disk)));
        space
    }

    fn mark(&mut self, disk: DiskId) {
        if let Some(((used, most), full)) = self.used_of(disk).zip(self.full.as_mut()) {
            full.set(disk.0, u32::from(used + self.smallest_member > most));
        }
    }

    /// The first of these disks that has room for some member.
    pub fn first_with_room(&self, disks: Range<u32>) -> Option<DiskId> {
        self.full
            .as_ref()
            .map_or(disks.clone().next(), |full| full.first_below(disks, 1))
            .map(DiskId)
    }

    /// The chunks that each disk began with. Empty if disks never fill.
    pub fn at_first(&self) -> &[u64] {
        &self.at_first
    }

    pub fn is_limited(&self) -> bool {
        !self.at_first.is_empty()
    }

    pub fn add(&mut self, disk: DiskId, group: GroupId, members: i64) {
        self.disks[disk.index()].used += members * self.setup.stripes_in(group) as i64;
        self.mark(disk);
    }

    /// The chunks on the disk, and the most that it takes.
    fn used_of(&self, disk: DiskId) -> Option<(u64, u64)> {
        let Disk { used, most } = self.disks[disk.index()];
        self.is_limited().then_some((used as u64, most))
    }

    pub fn has_room(&self, disk: DiskId, group: GroupId) -> bool {
        self.used_of(disk).is_none_or(|(used, most)| used + self.setup.stripes_in(group) <= most)
    }

    /// Orders disks by the share that is used; all are alike if they never fill. It is coarse, so
    /// that a stripe more or less in a group decides nothing.
    pub fn fullness(&self, disk: DiskId) -> u64 {
        self.used_of(disk).map_or(0, |(used, most)| (37.0 * used as f64 / most as f64) as u64)
    }

    /// The share of all chunks by which these disks fall short of what they began with.
    pub fn shortfall(&self, counts: impl Fn(DiskId) -> bool) -> f64 {
        let short = |(at, disk): (usize, &Disk)| {
            let lost = self.at_first.get(at).map_or(0, |&first| first as i64) - disk.used;
            if lost > 0 && counts(DiskId(at as u32)) { lost as u64 } else { 0 }
        };
        self.disks.iter().enumerate().map(short).sum::<u64>() as f64 / self.setup.chunks() as f64
    }
}
