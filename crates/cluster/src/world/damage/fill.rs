//! How many chunks each disk really holds, and the most that it has held.

use std::collections::BTreeMap;

use crate::base::{DiskId, Member};
use crate::setup::Setup;

/// The first layout is known only at the end, so counts are gains until the disk is wiped.
#[derive(Clone, Copy, Default)]
struct Disk {
    chunks: i64,
    is_wiped: bool,
    most_gained: i64,
    most_since_wiped: i64,
}

#[derive(Clone)]
pub(super) struct Fill {
    /// Empty if disks never fill.
    disks: Vec<Disk>,
    /// The layout can show a member's move before its stream's last chunks are told of. Those are
    /// shifted at once, and must not be shifted again when it settles.
    pub shifted_early: BTreeMap<Member, i64>,
}

impl Fill {
    pub fn new(setup: &Setup) -> Self {
        let disks = if setup.topology.has_sizes() { setup.topology.disks() } else { 0 };
        Self { disks: vec![Disk::default(); disks], shifted_early: BTreeMap::new() }
    }

    pub fn is_followed(&self) -> bool {
        !self.disks.is_empty()
    }

    pub fn add(&mut self, disk: DiskId, chunks: i64) {
        let disk = &mut self.disks[disk.index()];
        disk.chunks += chunks;
        let most = if disk.is_wiped { &mut disk.most_since_wiped } else { &mut disk.most_gained };
        *most = disk.chunks.max(*most);
    }

    pub fn wipe(&mut self, disk: DiskId) {
        if let Some(disk) = self.disks.get_mut(disk.index()) {
            (disk.chunks, disk.is_wiped) = (0, true);
        }
    }

    /// The largest share of any disk that was ever in use.
    pub fn peak(&self, setup: &Setup, at_first: &[u64]) -> Option<f64> {
        let peaks =
            (0..).zip(&self.disks).zip(at_first).filter_map(|((number, disk), &at_first)| {
                let chunks = (at_first as i64 + disk.most_gained).max(disk.most_since_wiped);
                let size = setup.topology.disk_size(DiskId(number))?;
                Some(chunks as f64 * setup.config.data.chunk.0 as f64 / size as f64)
            });
        peaks.reduce(f64::max)
    }
}
