//! What is wrong with one stripe, or with each of a run of stripes.

use lrcsim_codec::ChunkSet;
use smallvec::SmallVec;

use crate::base::{DiskId, Time};
use crate::failures::Cause;
use crate::setup::Setup;
use crate::world::hardware::Hardware;

/// A chunk that is not on its member's disk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Gone {
    pub index: u16,
    /// Still on its disk, where a read finds it bad.
    pub corrupt: bool,
    pub unreadable_since: Time,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Harm {
    pub(super) gone: SmallVec<[Gone; 2]>,
    /// Chunks that a stream has stored on a disk which does not yet hold their whole member.
    pub(super) rebuilt: SmallVec<[(u16, DiskId); 2]>,
    /// What took the first chunk, when the stripe was last whole.
    pub cause: Cause,
    pub lost: bool,
    pub(super) unavailable: bool,
    /// Data chunks that can be neither read nor made from those that can.
    pub(super) unreadable: u16,
    /// The coordinator is rebuilding a chunk of it that may only be silent.
    pub(super) given_up: bool,
}

impl Harm {
    pub(super) fn position(&self, index: usize) -> Option<usize> {
        self.gone.iter().position(|gone| usize::from(gone.index) == index)
    }

    pub(super) fn find(&self, index: usize) -> Option<Gone> {
        self.position(index).map(|at| self.gone[at])
    }

    pub(super) fn rebuilt_on(&self, index: usize) -> impl Iterator<Item = DiskId> {
        self.rebuilt.iter().filter(move |(of, _)| usize::from(*of) == index).map(|&(_, disk)| disk)
    }

    pub(super) fn destroyed(&self) -> impl Iterator<Item = &Gone> {
        self.gone.iter().filter(|gone| self.rebuilt_on(gone.index.into()).next().is_none())
    }

    /// The chunks that exist nowhere, and for each whether it is corrupt.
    pub fn destroyed_chunks(&self) -> impl Iterator<Item = (usize, bool)> {
        self.destroyed().map(|gone| (gone.index.into(), gone.corrupt))
    }

    pub(super) fn is_degraded(&self) -> bool {
        self.given_up && self.rebuilt.is_empty() || self.destroyed().next().is_some()
    }

    pub(super) fn is_harmless(&self) -> bool {
        self.gone.is_empty() && self.rebuilt.is_empty() && !self.unavailable && !self.given_up
    }

    /// Works out by rank what is lost and what is unreadable, for a stripe on these disks.
    pub(super) fn assess(&mut self, setup: &Setup, disks: &[DiskId], hardware: &Hardware) {
        (self.lost, self.unavailable, self.unreadable) = (false, false, 0);
        if self.gone.len() + hardware.hiding_disks() < setup.fewest_to_hinder() {
            return;
        }
        let (code, n) = (&setup.code, disks.len());
        let decodes = |rest: &ChunkSet| n - rest.len() < setup.distance || code.is_decodable(rest);
        let mut rest = ChunkSet::full(n);
        for gone in self.destroyed() {
            rest.remove(gone.index.into());
        }
        self.lost = !decodes(&rest);
        let silent = (0..n).filter(|&index| hardware.is_silent(disks[index]));
        for index in silent.chain(self.gone.iter().map(|gone| gone.index.into())) {
            if self.rebuilt_on(index).all(|disk| hardware.is_silent(disk)) {
                rest.remove(index);
            }
        }
        let is_too_small = rest.len() < setup.min_size;
        self.unavailable = self.lost || is_too_small || !decodes(&rest);
        if is_too_small {
            self.unreadable = code.k() as u16;
        } else if self.unavailable {
            self.unreadable = unreadable_data_chunks(setup, &rest) as u16;
        }
    }
}

/// Of a stripe whose reachable chunks have rank below k.
fn unreadable_data_chunks(setup: &Setup, reachable: &ChunkSet) -> usize {
    let code = &setup.code;
    let away = code.data_chunks().iter().filter(|&&index| !reachable.contains(index));
    // Fewer than k chunks of a maximum-distance code make no other.
    if setup.distance == code.n() - code.k() + 1 {
        return away.count();
    }
    let rank = code.rank(reachable);
    away.filter(|&&index| code.rank(&reachable.iter().chain([index]).collect()) > rank).count()
}
