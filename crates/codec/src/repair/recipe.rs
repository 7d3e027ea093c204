//! A repair, ready to run on bytes.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::algebra::Field;
use crate::clay::Clay;
use crate::kernel::{check_chunks, check_count};
use crate::linear::Linear;
use crate::{Error, Kernel, Portion};

/// How to compute some chunks from others. A clone is cheap.
#[derive(Debug, Clone)]
pub struct Recipe(Arc<Parts>);

#[derive(Debug)]
pub(super) struct Parts {
    pub field: &'static Field,
    pub kernel: Kernel,
    pub wanted: SmallVec<[usize; 2]>,
    pub helpers: super::Helpers,
    /// A row per wanted chunk, an entry per helper.
    pub coefficients: SmallVec<[u8; 16]>,
    /// If given, it makes the chunks, and there are no coefficients.
    pub clay: Option<Arc<Clay>>,
}

impl Recipe {
    pub(super) fn new(parts: Parts) -> Self {
        Self(Arc::new(parts))
    }

    pub(super) fn coupled(
        code: &Linear,
        clay: &Arc<Clay>,
        wanted: &[usize],
        helpers: &[usize],
    ) -> Self {
        Self::new(Parts {
            field: code.field,
            kernel: code.kernel,
            wanted: wanted.into(),
            helpers: helpers.into(),
            coefficients: SmallVec::new(),
            clay: Some(clay.clone()),
        })
    }

    /// The chunks to read, ascending.
    #[inline]
    pub fn helpers(&self) -> &[usize] {
        &self.0.helpers
    }

    /// The chunks that it makes, in the order they were asked for.
    #[inline]
    pub fn wanted(&self) -> &[usize] {
        &self.0.wanted
    }

    /// What it wants of each helper: the whole chunk, unless it is a Clay code's repair.
    #[inline]
    pub fn portion(&self) -> Portion {
        let Some(clay) = &self.0.clay else { return Portion::WHOLE };
        clay.portion(self.wanted(), self.helpers())
    }

    /// The sub-chunks that it cuts a chunk into. At 1 it treats every byte alike, and so can be
    /// applied to any part of the chunks.
    #[inline]
    pub fn sub_chunks(&self) -> usize {
        self.0.clay.as_ref().map_or(1, |clay| clay.sub_chunks())
    }

    /// How much it reads in all, in chunks.
    #[inline]
    pub fn reads(&self) -> f64 {
        self.helpers().len() as f64 * self.portion().share()
    }

    /// For each wanted chunk, what each helper is multiplied by. A recipe that works on sub-chunks
    /// has no such rows.
    pub fn coefficients(&self) -> impl Iterator<Item = &[u8]> {
        self.0.coefficients.chunks(self.helpers().len().max(1))
    }

    /// Computes the wanted chunks into `out` from the helpers' bytes, each in the order of
    /// [`wanted`](Self::wanted) and [`helpers`](Self::helpers). The helpers are whole chunks, or are
    /// all cut to their [`portion`](Self::portion). It allocates only for a code with sub-chunks.
    pub fn apply(&self, helpers: &[&[u8]], out: &mut [&mut [u8]]) -> Result<(), Error> {
        check_count("helper", self.helpers().len(), helpers.len())?;
        check_count("output", self.wanted().len(), out.len())?;
        if let Some(clay) = &self.0.clay {
            return clay.rebuild(self.0.kernel, (self.helpers(), helpers), (self.wanted(), out));
        }
        check_chunks(self.0.field, helpers, out)?;
        self.0.kernel.combine(self.0.field, &self.0.coefficients, helpers, out);
        Ok(())
    }

    /// One step of a repair by partial sums. For each wanted chunk, `out` gets the terms of the
    /// given helpers, each a chunk number with its bytes, plus the `sums` of other helpers.
    ///
    /// `sums` holds the outputs of earlier steps, one step's after another's. Once every helper
    /// has been taken in once, `out` holds the wanted chunks. A chunk that is no helper adds nothing.
    /// A sum is a whole chunk, however small the helpers' portions are.
    pub fn apply_part(
        &self,
        helpers: &[(usize, &[u8])],
        sums: &[&[u8]],
        out: &mut [&mut [u8]],
    ) -> Result<(), Error> {
        let wanted = self.wanted().len();
        check_count("output", wanted, out.len())?;
        check_count("partial sum", sums.len().next_multiple_of(wanted.max(1)), sums.len())?;
        if self.0.clay.is_some() {
            return self.apply_part_coupled(helpers, sums, out);
        }
        let inputs: SmallVec<[&[u8]; 8]> =
            helpers.iter().map(|&(_, bytes)| bytes).chain(sums.iter().copied()).collect();
        check_chunks(self.0.field, &inputs, out)?;
        let mut coefficients: SmallVec<[u8; 16]> = SmallVec::new();
        for (output, row) in self.coefficients().enumerate() {
            let of = |(helper, _): &(usize, _)| {
                self.helpers().binary_search(helper).map_or(0, |at| row[at])
            };
            coefficients.extend(helpers.iter().map(of));
            coefficients.extend((0..sums.len()).map(|sum| u8::from(sum % wanted == output)));
        }
        self.0.kernel.combine(self.0.field, &coefficients, &inputs, out);
        Ok(())
    }

    /// The code is linear, so some helpers' terms are what they give when the others are zero.
    #[inline(never)]
    fn apply_part_coupled(
        &self,
        helpers: &[(usize, &[u8])],
        sums: &[&[u8]],
        out: &mut [&mut [u8]],
    ) -> Result<(), Error> {
        check_chunks(self.0.field, sums, out)?;
        let zeros = vec![0; helpers.first().map_or(out[0].len(), |(_, bytes)| bytes.len())];
        let bytes_of = |&helper: &usize| {
            helpers
                .iter()
                .find(|(given, _)| *given == helper)
                .map_or(&zeros[..], |(_, bytes)| bytes)
        };
        self.apply(&Vec::from_iter(self.helpers().iter().map(bytes_of)), out)?;
        for (sum, output) in sums.iter().zip((0..out.len()).cycle()) {
            self.0.field.add_multiple(out[output], 1, sum);
        }
        Ok(())
    }
}

impl PartialEq for Recipe {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&self.0, &other.0);
        (a.field.q(), &a.wanted, &a.helpers, &a.coefficients, &a.clay)
            == (b.field.q(), &b.wanted, &b.helpers, &b.coefficients, &b.clay)
    }
}

impl Eq for Recipe {}
