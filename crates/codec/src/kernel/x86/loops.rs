//! The byte loops, written once for every vector width.
//!
//! No closure here may call an intrinsic: it would not inherit the caller's processor features.

#![expect(clippy::needless_range_loop, reason = "constant indices keep the arrays in registers")]

use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch, _mm_sfence};
use std::ops::Range;

use super::lanes::Lanes;
use crate::algebra::Field;
use crate::kernel::{BLOCK, Step, Work};

/// How far ahead a pair's loop asks for its target, which the processor fetches too late by itself.
const PREFETCH: usize = 256;

/// Runs the work with `U` vectors in flight per target. Requires the features of `V`.
#[inline(always)]
pub(super) unsafe fn run<'a, V: Lanes, const U: usize>(
    work: Work<impl Iterator<Item = Step<'a>> + Clone>,
) {
    let len = work.len();
    assert!(len >= size_of::<V>());
    assert!(work.inputs.iter().all(|chunk| chunk.len() == len));
    assert!(work.outputs.iter().all(|chunk| chunk.len() == len));
    let blocks = work.blocks();
    let Work { field, steps, inputs, outputs, streaming } = work;
    for block in blocks {
        for step in steps.clone() {
            let is_sum = step.targets.len() == 1 && step.factors.iter().all(|&factor| factor <= 1);
            let mut chunks =
                Chunks { field, step, inputs, outputs, block: block.clone(), streaming };
            // SAFETY: a block lies within every chunk and holds a whole vector.
            unsafe {
                match (step.targets.len(), step.factors) {
                    (1, [1, 1]) => {
                        chunks.fill::<V, 4, 1>(Pair([chunks.source(0), chunks.source(1)]))
                    }
                    (1, _) if is_sum => chunks.fill::<V, 4, 1>(Sum),
                    (1, _) => chunks.fill::<V, 4, 1>(Products),
                    (2, _) => chunks.fill::<V, U, 2>(Products),
                    (3, _) => chunks.fill::<V, U, 3>(Products),
                    _ => chunks.fill::<V, U, 4>(Products),
                }
            }
        }
    }
    if streaming {
        // SAFETY: every x86-64 processor has SSE.
        unsafe { _mm_sfence() };
    }
}

/// One step on one block.
struct Chunks<'a, 'b> {
    field: &'a Field,
    step: Step<'a>,
    inputs: &'a [&'a [u8]],
    outputs: &'a mut [&'b mut [u8]],
    block: Range<usize>,
    streaming: bool,
}

impl Chunks<'_, '_> {
    #[inline(always)]
    fn source(&self, index: usize) -> *const u8 {
        let slot = usize::from(self.step.sources[index]);
        match self.inputs.get(slot) {
            Some(input) => input.as_ptr(),
            None => self.outputs[slot - self.inputs.len()].as_ptr(),
        }
    }

    /// Writes the block of `T` targets. Its ragged ends are done by vectors that overlap the
    /// aligned middle, which is harmless as no target is a source.
    #[inline(always)]
    unsafe fn fill<V: Lanes, const U: usize, const T: usize>(&mut self, formula: impl Formula) {
        let (width, Range { start, end }) = (size_of::<V>(), self.block.clone());
        let targets: [*mut u8; T] = std::array::from_fn(|index| {
            self.outputs[usize::from(self.step.targets[index])].as_mut_ptr()
        });
        let misalignment = |target: *mut u8| (target.addr() + start).wrapping_neg() % width;
        let head = misalignment(targets[0]);
        let streaming =
            self.streaming && targets.iter().all(|&target| misalignment(target) == head);
        // On a short block, fetching beyond its end costs more than fetching ahead gains.
        let prefetching = formula.is_pair() && !streaming && end - start > 2 * BLOCK;
        let middle = start + head..end - (end - start - head) % (U * width);
        // SAFETY: every vector lies in `start..end`. Streamed ones are aligned, and come last so
        // that nothing touches their bytes before the fence.
        unsafe {
            if head > 0 {
                store(formula.at::<V, 1, T>(self, start), targets, start, false);
            }
            for offset in (middle.end..end).step_by(width) {
                let offset = offset.min(end - width);
                store(formula.at::<V, 1, T>(self, offset), targets, offset, false);
            }
            for offset in middle.step_by(U * width) {
                if prefetching {
                    for line in (0..U * width).step_by(64) {
                        _mm_prefetch::<_MM_HINT_T0>(
                            targets[0].wrapping_add(offset + line + PREFETCH).cast(),
                        );
                    }
                }

                store(formula.at::<V, U, T>(self, offset), targets, offset, streaming);
            }
        }
    }
}

#[inline(always)]
unsafe fn load<V: Lanes, const U: usize>(source: *const u8, offset: usize) -> [V; U] {
    // SAFETY: the caller keeps the vectors within the chunk.
    unsafe { source.add(offset).cast::<[V; U]>().read_unaligned() }
}

#[inline(always)]
unsafe fn store<V: Lanes, const U: usize, const T: usize>(
    values: [[V; U]; T],
    targets: [*mut u8; T],
    offset: usize,
    streaming: bool,
) {
    for t in 0..T {
        for u in 0..U {
            // SAFETY: the caller keeps the vectors within the chunk, and aligned if streaming.
            unsafe {
                let to = targets[t].add(offset).cast::<V>().add(u);
                if streaming { values[t][u].stream(to) } else { to.write_unaligned(values[t][u]) }
            }
        }
    }
}

/// How a step's targets follow from its sources.
trait Formula: Copy {
    #[inline(always)]
    fn is_pair(self) -> bool {
        false
    }

    /// `U` vectors of each of `T` targets. They must lie within the chunks.
    unsafe fn at<V: Lanes, const U: usize, const T: usize>(
        self,
        chunks: &Chunks,
        offset: usize,
    ) -> [[V; U]; T];
}

/// The sum of two sources, looked up beforehand.
#[derive(Clone, Copy)]
struct Pair([*const u8; 2]);

/// The sum of the sources whose factor is 1.
#[derive(Clone, Copy)]
struct Sum;

#[derive(Clone, Copy)]
struct Products;

#[inline(always)]
unsafe fn add<V: Lanes, const U: usize>(mut sums: [V; U], terms: [V; U]) -> [V; U] {
    for u in 0..U {
        // SAFETY: the caller has the features of `V`.
        sums[u] = unsafe { sums[u].xor(terms[u]) };
    }
    sums
}

impl Formula for Pair {
    #[inline(always)]
    fn is_pair(self) -> bool {
        true
    }

    #[inline(always)]
    unsafe fn at<V: Lanes, const U: usize, const T: usize>(
        self,
        _: &Chunks,
        offset: usize,
    ) -> [[V; U]; T] {
        // SAFETY: the caller's promise.
        unsafe { [add(load(self.0[0], offset), load(self.0[1], offset)); T] }
    }
}

impl Formula for Sum {
    #[inline(always)]
    unsafe fn at<V: Lanes, const U: usize, const T: usize>(
        self,
        chunks: &Chunks,
        offset: usize,
    ) -> [[V; U]; T] {
        // SAFETY: the caller's promise.
        unsafe {
            let mut sums = [V::zero(); U];
            for (index, &factor) in chunks.step.factors.iter().enumerate() {
                if factor != 0 {
                    sums = add(sums, load(chunks.source(index), offset));
                }
            }
            [sums; T]
        }
    }
}

impl Formula for Products {
    #[inline(always)]
    unsafe fn at<V: Lanes, const U: usize, const T: usize>(
        self,
        chunks: &Chunks,
        offset: usize,
    ) -> [[V; U]; T] {
        let count = chunks.step.sources.len();
        let rows: [&[u8]; T] = std::array::from_fn(|t| &chunks.step.factors[t * count..][..count]);
        // SAFETY: the caller's promise.
        unsafe {
            let mut sums = [[V::zero(); U]; T];
            for index in 0..count {
                let source: [V; U] = load(chunks.source(index), offset);
                for t in 0..T {
                    let multiplier = chunks.field.multiplier(rows[t][index]);
                    for u in 0..U {
                        sums[t][u] = sums[t][u].xor(source[u].times(multiplier));
                    }
                }
            }
            sums
        }
    }
}
