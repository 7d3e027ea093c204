//! For `repair-local` placement: the bundles of a stripe's chunks that share a rack.

use lrcsim_codec::{ChunkSet, Code};

use super::partition::{Partition, survives_losing};
use super::spread::even_counts;

/// Splits the chunks into at most one bundle a rack, so that as many as it can find have a local
/// set in their own bundle, and losing any one bundle loses no data. `racks` are how many
/// chunks each can hold, from the largest down. `None` if it finds no split.
pub(super) fn bundles(code: &Code, chunks: &[usize], racks: &[usize]) -> Option<Vec<Vec<usize>>> {
    let mut rooms = racks.to_vec();
    rooms.dedup();
    let fit_the_racks = |bundles: &Vec<Vec<usize>>| {
        let mut sizes: Vec<usize> = bundles.iter().map(Vec::len).collect();
        sizes.sort_unstable();
        sizes.iter().rev().zip(racks).all(|(size, room)| size <= room)
    };
    (rooms.into_iter())
        .filter_map(|room| merged(code, local_bundles(code, chunks, room), room, racks.len()))
        .find(fit_the_racks)
        .or_else(|| even_bundles(code, chunks, racks))
}

/// As many bundles as it takes, of at most `room` chunks.
pub(super) fn local_bundles(code: &Code, chunks: &[usize], room: usize) -> Vec<Vec<usize>> {
    let mut members = vec![Vec::new(); code.n()];
    chunks.iter().for_each(|&chunk| members[chunk].push(chunk));
    let mut bundler = Bundler { code, room, members, bundle_of: (0..code.n()).collect() };
    // Disjoint repair sets first, which keeps the bundles small; then the chunks left over.
    for only_loners in [true, false] {
        for &chunk in chunks {
            bundler.join_a_local_set(chunk, only_loners);
        }
    }
    bundler.members.retain(|bundle| !bundle.is_empty());
    bundler.members
}

fn merged(
    code: &Code,
    mut bundles: Vec<Vec<usize>>,
    room: usize,
    most: usize,
) -> Option<Vec<Vec<usize>>> {
    while bundles.len() > most {
        bundles.sort_by_key(Vec::len);
        let (first, second) = (1..bundles.len())
            .flat_map(|second| (0..second).map(move |first| (first, second)))
            .find(|&(first, second)| {
                fits(code, &[&bundles[first][..], &bundles[second]].concat(), room)
            })?;
        let absorbed = bundles.remove(second);
        bundles[first].extend(absorbed);
    }
    bundles.iter().all(|bundle| fits(code, bundle, room)).then_some(bundles)
}

/// Where keeping local sets together leads nowhere, an even split may still be safe.
fn even_bundles(code: &Code, chunks: &[usize], racks: &[usize]) -> Option<Vec<Vec<usize>>> {
    let sizes = even_counts(chunks.len(), racks.iter().copied());
    let split = Partition::new(code, &sizes, &local_bundles(code, chunks, sizes[0]), 0);
    (split.fatal == 0).then_some(split.parts)
}

fn fits(code: &Code, bundle: &[usize], room: usize) -> bool {
    bundle.len() <= room && survives_losing(code, bundle.iter().copied())
}

struct Bundler<'a> {
    code: &'a Code,
    room: usize,
    members: Vec<Vec<usize>>,
    bundle_of: Vec<usize>,
}

impl Bundler<'_> {
    /// Empty for a chunk in another site.
    fn bundle(&self, chunk: usize) -> &[usize] {
        &self.members[self.bundle_of[chunk]]
    }

    fn join_a_local_set(&mut self, chunk: usize, only_loners: bool) {
        if self.bundle(chunk).len() > 1 {
            return;
        }
        let may_join = |&helper: &usize| match self.bundle(helper).len() {
            0 => false,
            size => size == 1 || !only_loners,
        };
        let mut unions: Vec<Vec<usize>> = Vec::new();
        for set in self.code.local_sets(chunk) {
            if set.helpers().iter().all(may_join) {
                let theirs = set.helpers().iter().flat_map(|&helper| self.bundle(helper));
                let union: ChunkSet = theirs.copied().chain([chunk]).collect();
                unions.push(union.iter().collect());
            }
        }
        unions.sort_by_key(Vec::len);
        if let Some(union) = unions.into_iter().find(|union| fits(self.code, union, self.room)) {
            for &member in &union {
                self.members[self.bundle_of[member]].clear();
                self.bundle_of[member] = chunk;
            }
            self.members[chunk] = union;
        }
    }
}
