//! The rank of vectors that arrive one at a time.

use smallvec::SmallVec;

use super::Field;

/// A growing subspace. Up to 16 vectors of 16 entries stay off the heap.
pub(crate) struct Span<'a> {
    field: &'a Field,
    basis: SmallVec<[u8; 272]>,
    pivots: SmallVec<[usize; 16]>,
}

impl<'a> Span<'a> {
    pub fn new(field: &'a Field) -> Self {
        Self { field, basis: SmallVec::new(), pivots: SmallVec::new() }
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// Adds a vector as long as the others, and tells whether the rank grew.
    #[inline]
    pub fn insert(&mut self, vector: impl IntoIterator<Item = u8>) -> bool {
        let start = self.basis.len();
        self.basis.extend(vector);
        let (basis, vector) = self.basis.split_at_mut(start);
        for (known, &pivot) in basis.chunks(vector.len().max(1)).zip(&self.pivots) {
            self.field.eliminate(vector, known, pivot);
        }
        let pivot = vector.iter().position(|&x| x != 0);
        match pivot {
            Some(pivot) => self.pivots.push(pivot),
            None => self.basis.truncate(start),
        }
        pivot.is_some()
    }
}

/// A growing subspace of GF(2)^64.
#[derive(Default)]
pub(crate) struct BitSpan(SmallVec<[u64; 16]>);

impl BitSpan {
    /// Adds a vector, and tells whether the rank grew.
    #[inline]
    pub fn insert(&mut self, vector: u64) -> bool {
        // Taking the minimum clears each basis vector's highest bit.
        let rest = self.0.iter().fold(vector, |rest, known| rest.min(rest ^ known));
        if rest != 0 {
            self.0.push(rest);
        }
        rest != 0
    }
}
