//! Clay codes (Vajha and others, FAST 2018), as Ceph builds them.
//!
//! The chunks stand in a grid, with all-zero ones between the data and the parities to fill it.
//! Its rows are the *sections*. Sub-chunk z of every chunk makes *layer* z, and z's digits pick one
//! place in each section. The sub-chunks at those places stand alone. Every other is *coupled* with
//! one of the picked chunk, in the layer whose digit for that section points back at it. Once the
//! pairs are uncoupled, each layer is a word of a Reed-Solomon code.

mod solver;

use crate::algebra::{Field, Matrix, jerasure_generator};
use crate::kernel::common_length;
use crate::{Error, Kernel, Portion};
use solver::Solver;

/// The most sub-chunks that a chunk may have.
pub const MAX_SUB_CHUNKS: usize = 16_384;

#[derive(Debug)]
pub(crate) struct Clay {
    field: &'static Field,
    k: usize,
    /// The chunks in a section, which the paper calls q.
    width: usize,
    sections: usize,
    zero_chunks: usize,
    sub_chunks: usize,
    /// The generator of each layer's code, with a column for each place in the grid.
    layer_code: Matrix,
}

impl Clay {
    /// For repairs from `helpers` chunks, which is from `k` to `k + m - 1`. The error has the number
    /// of sub-chunks, as a base and a power, if that passes the limit.
    pub fn new(
        field: &'static Field,
        k: usize,
        m: usize,
        helpers: usize,
    ) -> Result<Self, (usize, usize)> {
        let width = helpers - k + 1;
        let sections = (k + m).div_ceil(width);
        let sub_chunks =
            width.checked_pow(sections as u32).filter(|&count| count <= MAX_SUB_CHUNKS);
        let sub_chunks = sub_chunks.ok_or((width, sections))?;
        let zero_chunks = width * sections - k - m;
        let layer_code = jerasure_generator(field, k + zero_chunks, m);
        Ok(Self { field, k, width, sections, zero_chunks, sub_chunks, layer_code })
    }

    pub fn sub_chunks(&self) -> usize {
        self.sub_chunks
    }

    /// What a data chunk adds to a parity within a layer, once both are uncoupled.
    pub fn layer_coefficient(&self, data: usize, parity: usize) -> u8 {
        self.layer_code[data][self.place(self.k + parity)]
    }

    /// The rest of the chunk's section, and the first of the other candidates; ascending. `None`
    /// if the chunk is a candidate itself, or the candidates are not enough.
    pub fn repair_helpers(&self, chunk: usize, candidates: &[usize]) -> Option<Vec<usize>> {
        let section = |chunk: usize| self.place(chunk) / self.width;
        let chunks = 0..self.layer_code.width() - self.zero_chunks;
        let mut helpers =
            Vec::from_iter(chunks.filter(|&mate| mate != chunk && section(mate) == section(chunk)));
        if candidates.contains(&chunk) || !helpers.iter().all(|mate| candidates.contains(mate)) {
            return None;
        }
        let needed = self.k + self.width - 1;
        for candidate in candidates {
            if helpers.len() < needed && !helpers.contains(candidate) {
                helpers.push(*candidate);
            }
        }
        helpers.sort_unstable();
        (helpers.len() == needed).then_some(helpers)
    }

    /// What each of these helpers sends. Only a repair of one chunk has more than k.
    pub fn portion(&self, wanted: &[usize], helpers: &[usize]) -> Portion {
        self.repaired(wanted, helpers).map_or(Portion::WHOLE, |place| {
            Portion::new(
                self.width.pow((place / self.width) as u32),
                self.width,
                place % self.width,
            )
        })
    }

    /// Makes the wanted chunks from k helpers, or one from its [`repair_helpers`](Self::repair_helpers).
    /// The inputs are whole chunks, or else all cut to their portion.
    pub fn rebuild(
        &self,
        kernel: Kernel,
        (helpers, inputs): (&[usize], &[&[u8]]),
        (wanted, outputs): (&[usize], &mut [&mut [u8]]),
    ) -> Result<(), Error> {
        let len = common_length(outputs.iter().map(|chunk| chunk.len()))?;
        let sent = common_length(inputs.iter().map(|chunk| chunk.len()))?;
        if !len.is_multiple_of(self.sub_chunks) {
            return Err(Error::UnevenSubChunks { len, sub_chunks: self.sub_chunks });
        }
        if sent != len && sent as u64 != self.portion(wanted, helpers).bytes(len as u64) {
            return Err(Error::UnequalChunks { first: sent, other: len });
        }
        if len > 0 {
            Solver::new(self, kernel, (helpers, inputs), (wanted, outputs)).run();
        }
        // A chunk may be asked for twice, or be a helper too.
        for (at, chunk) in wanted.iter().enumerate() {
            let (earlier, rest) = outputs.split_at_mut(at);
            let helper = helpers.iter().position(|other| other == chunk).map(|at| inputs[at]);
            let made = wanted[..at].iter().position(|other| other == chunk).map(|at| &*earlier[at]);
            if let Some(bytes) = helper.or(made) {
                rest[0].copy_from_slice(bytes);
            }
        }
        Ok(())
    }

    /// The place of the chunk that these helpers repair from part of their bytes.
    fn repaired(&self, wanted: &[usize], helpers: &[usize]) -> Option<usize> {
        (helpers.len() > self.k).then(|| self.place(wanted[0]))
    }

    /// Where a chunk stands in the grid, section by section.
    fn place(&self, chunk: usize) -> usize {
        if chunk < self.k { chunk } else { chunk + self.zero_chunks }
    }
}

impl PartialEq for Clay {
    fn eq(&self, other: &Self) -> bool {
        (self.k, self.width, &self.layer_code) == (other.k, other.width, &other.layer_code)
    }
}
