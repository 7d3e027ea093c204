//! A basis of chunks, picked greedily, and other chunks in terms of it.

use smallvec::{SmallVec, smallvec};

use super::recipe::{Parts, Recipe};
use crate::Error;
use crate::linear::Linear;

pub(super) type Vector = SmallVec<[u8; 32]>;

/// It starts as the data chunks and swaps others in, so its cost grows with the number of
/// parities taken rather than with k.
pub(super) struct Basis<'a> {
    code: &'a Linear,
    /// The candidate that holds each coordinate. The others still stand for a data chunk.
    holders: SmallVec<[Option<u16>; 32]>,
    swapped_rows: SmallVec<[usize; 8]>,
    /// Per swap, k entries: what to add to a vector for each unit it has in the swapped row.
    swaps: SmallVec<[u8; 128]>,
}

impl<'a> Basis<'a> {
    /// Takes each candidate that is independent of those before it. All must be below n.
    pub fn greedy(code: &'a Linear, candidates: &[usize]) -> Self {
        let k = code.k();
        let mut basis = Self {
            code,
            holders: smallvec![None; k],
            swapped_rows: SmallVec::new(),
            swaps: SmallVec::new(),
        };
        let mut turn: SmallVec<[usize; 32]> = smallvec![usize::MAX; k];
        for (place, &chunk) in candidates.iter().enumerate().rev() {
            if let Some(row) = code.data_row[chunk] {
                turn[row] = place;
            }
        }
        let mut rank = 0;
        for &chunk in candidates {
            let own_row = code.data_row[chunk].filter(|&row| basis.holders[row].is_none());
            if let Some(row) = own_row.or_else(|| basis.swap_in(chunk, &turn)) {
                basis.holders[row] = Some(chunk as u16);
                rank += 1;
                if rank == k {
                    break;
                }
            }
        }
        basis
    }

    /// Displaces the data chunk whose turn comes last, as it is the least likely to be taken.
    fn swap_in(&mut self, chunk: usize, turn: &[usize]) -> Option<usize> {
        let field = self.code.field;
        let mut vector = self.express(chunk);
        let row = self.open_rows(&vector).max_by_key(|&row| turn[row])?;
        let inverse = field.inv(vector[row]);
        field.scale(&mut vector, field.neg(inverse));
        vector[row] = field.sub(inverse, 1);
        self.swapped_rows.push(row);
        self.swaps.extend_from_slice(&vector);
        Some(row)
    }

    /// The rows without a holder in which a vector is not zero. None: it lies in the span.
    fn open_rows(&self, vector: &[u8]) -> impl Iterator<Item = usize> {
        (0..vector.len()).filter(move |&row| vector[row] != 0 && self.holders[row].is_none())
    }

    /// A chunk's coordinates.
    pub fn express(&self, chunk: usize) -> Vector {
        let mut vector = Vector::from_slice(&self.code.columns[chunk]);
        for (&row, swap) in self.swapped_rows.iter().zip(self.swaps.chunks(self.code.k())) {
            let factor = vector[row];
            self.code.field.add_multiple(&mut vector, factor, swap);
        }
        vector
    }

    /// Each candidate taken, after the coordinate that it holds.
    pub fn members(&self) -> impl Iterator<Item = (usize, usize)> {
        self.holders
            .iter()
            .enumerate()
            .filter_map(|(row, holder)| Some((row, usize::from((*holder)?))))
    }

    /// The wanted chunks from the members that they depend on.
    pub fn recipe(&self, wanted: &[usize]) -> Result<Recipe, Error> {
        let vectors: SmallVec<[Vector; 4]> =
            wanted.iter().map(|&chunk| self.express(chunk)).collect();
        let beyond = wanted
            .iter()
            .zip(&vectors)
            .filter(|(_, vector)| self.open_rows(vector).next().is_some());
        if let Some(chunk) = beyond.map(|(&chunk, _)| chunk).min() {
            return Err(Error::Undecodable {
                chunk,
                rank: self.members().count(),
                k: self.code.k(),
            });
        }
        let mut used: SmallVec<[_; 16]> = self
            .members()
            .filter(|&(row, _)| vectors.iter().any(|vector| vector[row] != 0))
            .collect();
        used.sort_unstable_by_key(|&(_, chunk)| chunk);
        if let Some(clay) = &self.code.clay {
            let helpers = Vec::from_iter(used.iter().map(|&(_, chunk)| chunk));
            // A chunk that is only copied need not be uncoupled.
            if !wanted.iter().all(|chunk| helpers.contains(chunk)) {
                return Ok(Recipe::coupled(self.code, clay, wanted, &helpers));
            }
        }
        Ok(Recipe::new(Parts {
            field: self.code.field,
            kernel: self.code.kernel,
            clay: None,
            wanted: SmallVec::from_slice(wanted),
            helpers: used.iter().map(|&(_, chunk)| chunk).collect(),
            coefficients: vectors
                .iter()
                .flat_map(|vector| used.iter().map(|&(row, _)| vector[row]))
                .collect(),
        }))
    }
}

/// The set must span the chunk.
pub(crate) fn recipe_from(code: &Linear, chunk: usize, set: &[usize]) -> Recipe {
    Basis::greedy(code, set).recipe(&[chunk]).expect("a repair set spans its chunk")
}
