//! Splits a stripe into parts of given sizes, so that it survives the loss of any one part.
//!
//! The sets that a stripe can lose are the independent sets of a matroid, so Edmonds' augmenting
//! paths find such a split whenever there is one.

use std::collections::VecDeque;

use lrcsim_codec::{ChunkSet, Code};

#[derive(Clone, Debug)]
pub(crate) struct Partition {
    /// From the largest down.
    pub parts: Vec<Vec<usize>>,
    /// The stripe need not survive the loss of the first so many.
    pub fatal: usize,
}

impl Partition {
    /// `sizes` go from the largest down. The `bundles` hold the chunks, and each stays in
    /// one part if that is easy. As few parts as can be are fatal, but no fewer than `fatal`.
    pub(super) fn new(code: &Code, sizes: &[usize], bundles: &[Vec<usize>], fatal: usize) -> Self {
        let too_large = sizes.partition_point(|&size| size > code.n() - code.k());
        let attempt = |fatal| {
            let split = Self { parts: vec![Vec::new(); sizes.len()], fatal };
            Partitioner { code, distance: code.distance().at_least(), sizes, split }.run(bundles)
        };
        (fatal.max(too_large)..=sizes.len()).find_map(attempt).expect("fatal parts take any chunks")
    }
}

struct Partitioner<'a> {
    code: &'a Code,
    distance: usize,
    sizes: &'a [usize],
    split: Partition,
}

impl Partitioner<'_> {
    fn run(mut self, bundles: &[Vec<usize>]) -> Option<Partition> {
        let mut loose = Vec::new();
        for bundle in bundles {
            match (0..self.sizes.len()).find(|&part| self.takes(part, bundle, None)) {
                Some(part) => self.split.parts[part].extend(bundle),
                None => loose.extend(bundle),
            }
        }
        loose.into_iter().try_for_each(|chunk| self.insert(chunk))?;
        Some(self.split)
    }

    fn takes(&self, part: usize, coming: &[usize], leaving: Option<usize>) -> bool {
        let held = &self.split.parts[part];
        let size = held.len() + coming.len() - usize::from(leaving.is_some());
        let lost = held.iter().chain(coming).copied().filter(|&chunk| Some(chunk) != leaving);
        size <= self.sizes[part]
            && (part < self.split.fatal || size < self.distance || survives_losing(self.code, lost))
    }

    /// Makes room for the chunk by the shortest chain of chunks that each displace the next.
    fn insert(&mut self, chunk: usize) -> Option<()> {
        // For each chunk that was reached, its part and the chunk that would take its place.
        let mut displaced: Vec<Option<(usize, usize)>> = vec![None; self.code.n()];
        let mut queue = VecDeque::from([chunk]);
        while let Some(mut mover) = queue.pop_front() {
            let own = displaced[mover].map(|(part, _)| part);
            let others = (0..self.sizes.len()).filter(|&part| Some(part) != own);
            if let Some(part) = others.clone().find(|&part| self.takes(part, &[mover], None)) {
                self.split.parts[part].push(mover);
                while let Some((part, successor)) = displaced[mover] {
                    self.split.parts[part].retain(|&held| held != mover);
                    self.split.parts[part].push(successor);
                    mover = successor;
                }
                return Some(());
            }
            for part in others {
                for &held in &self.split.parts[part] {
                    if displaced[held].is_none() && self.takes(part, &[mover], Some(held)) {
                        displaced[held] = Some((part, mover));
                        queue.push_back(held);
                    }
                }
            }
        }
        None
    }
}

pub(crate) fn survives_losing(code: &Code, lost: impl Iterator<Item = usize>) -> bool {
    let mut rest = ChunkSet::full(code.n());
    for chunk in lost {
        rest.remove(chunk);
    }
    code.is_decodable(&rest)
}
