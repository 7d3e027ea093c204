//! Where chunks may lie: the failure domains' limit, the destination's rule and the disks' room.

use std::collections::{BTreeMap, BTreeSet};

use super::shadow::{Shadow, Stored};
use crate::base::{DiskId, GroupId, Member};
use crate::config::Destination;
use crate::outcome::Outcome;
use crate::placement::Layout;
use crate::setup::Setup;

pub(super) struct Places<'a> {
    setup: &'a Setup,
    first: &'a Layout,
    first_fills: Vec<f64>,
    /// After any deed, and after whole steps. A chunk that moves is on two disks within a step.
    peak_fill: Option<f64>,
    lasting_peak: Option<f64>,
}

/// By failure domain, the chunks that any of its disks has.
fn crowds(
    setup: &Setup,
    copies: impl Iterator<Item = (usize, DiskId)>,
) -> BTreeMap<u32, BTreeSet<usize>> {
    let mut crowds = BTreeMap::<u32, BTreeSet<usize>>::new();
    for (index, disk) in copies {
        crowds.entry(domain_of(setup, disk)).or_default().insert(index);
    }
    crowds
}

fn domain_of(setup: &Setup, disk: DiskId) -> u32 {
    setup.topology.unit_of(setup.config.data.failure_domain, disk)
}

impl<'a> Places<'a> {
    pub fn new(setup: &'a Setup, first: &'a Layout, shadow: &Shadow) -> Self {
        let first_fills = shadow.fills();
        let peak_fill = first_fills.iter().copied().reduce(f64::max);
        let mut places = Self { setup, first, first_fills, peak_fill, lasting_peak: None };
        places.check_step(shadow);
        places
    }

    pub fn note_stored(&mut self, shadow: &Shadow, member: Member, disk: DiskId) {
        let config = &self.setup.config;
        if config.repair.destination == Destination::Replacement {
            assert_eq!(disk, self.first.disk_of(member), "{member:?} did not wait for its disk");
        }
        if let Some(peak) = &mut self.peak_fill {
            let (fill, ratio) =
                (shadow.fills()[disk.index()], config.cluster.full_ratio.unwrap_or(1.0));
            assert!(fill <= ratio.max(self.first_fills[disk.index()]), "{disk:?} is over full");
            *peak = peak.max(fill);
        }
    }

    pub fn check_step(&mut self, shadow: &Shadow) {
        self.lasting_peak = shadow.fills().into_iter().chain(self.lasting_peak).reduce(f64::max);
        let (setup, data) = (self.setup, &self.setup.config.data);
        for (group, stripes) in (0..).map(GroupId).zip(&shadow.groups) {
            let mapped = self.first.group(group).iter().copied().enumerate();
            let mapped = crowds(setup, mapped.filter(|_| data.map.is_some()));
            for stripe in stripes {
                let copies = (0..)
                    .zip(stripe)
                    .flat_map(|(index, chunk)| chunk.copies.iter().map(move |&disk| (index, disk)));
                let mut holders = BTreeMap::new();
                for (index, disk) in copies.clone() {
                    assert_eq!(
                        *holders.entry(disk).or_insert(index),
                        index,
                        "two chunks share a disk"
                    );
                }
                for (domain, crowd) in crowds(setup, copies) {
                    let most = mapped.get(&domain).map_or(0, BTreeSet::len);
                    assert!(
                        crowd.len() <= most.max(data.chunks_per_domain as usize),
                        "domain {domain} is crowded"
                    );
                }
            }
        }
    }

    pub fn check_outcome(&self, outcome: &Outcome) {
        assert!([self.lasting_peak, outcome.peak_fill, self.peak_fill].is_sorted());
        assert!(outcome.first_full.is_none() || self.peak_fill.is_some());
        // A stripe that serves every read has no unreadable chunk, and no other has more than k.
        assert!(outcome.unreadable_share <= outcome.unavailable_share + 1e-12);
        assert!(outcome.unavailable_share <= 1.0 + 1e-12);
    }
}

/// Whether some disk would surely take this member of the group, if disks never fill.
pub(super) fn has_home(
    setup: &Setup,
    shadow: &Shadow,
    group: &[Vec<Stored>],
    index: usize,
) -> bool {
    if setup.config.repair.destination == Destination::Replacement {
        return shadow.is_up(group[0][index].disk);
    }
    let others = group.iter().flat_map(|stripe| stripe.iter().enumerate());
    let mut kept =
        Vec::from_iter(others.filter(|&(other, _)| other != index).flat_map(|(other, chunk)| {
            let keeps_its_disk = chunk.corrupt || !shadow.is_up(chunk.disk);
            let disks = chunk.copies.iter().copied().chain(keeps_its_disk.then_some(chunk.disk));
            disks.map(move |disk| (other, disk))
        }));
    // A silent disk may be thought to hold what a stream had begun to put there.
    let mut disks = (0..setup.topology.disks() as u32).map(DiskId);
    let silent = disks.clone().filter(|&disk| group.len() > 1 && !shadow.is_up(disk));
    kept.extend((setup.code.n()..).zip(silent));
    let crowds = crowds(setup, kept.iter().copied());
    disks.any(|disk| {
        let crowd = crowds.get(&domain_of(setup, disk)).map_or(0, BTreeSet::len);
        shadow.is_up(disk)
            && crowd < setup.config.data.chunks_per_domain as usize
            && kept.iter().all(|&(_, taken)| taken != disk)
    })
}
