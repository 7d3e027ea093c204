//! Dense matrices over a field.

use std::ops::{Index, IndexMut};

use super::Field;

/// Stored row by row. `matrix[i]` is row `i`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Matrix {
    height: usize,
    width: usize,
    entries: Vec<u8>,
}

impl Matrix {
    pub fn zero(height: usize, width: usize) -> Self {
        Self { height, width, entries: vec![0; height * width] }
    }

    pub fn from_fn(height: usize, width: usize, mut entry: impl FnMut(usize, usize) -> u8) -> Self {
        let mut matrix = Self::zero(height, width);
        for row in 0..height {
            for (column, x) in matrix[row].iter_mut().enumerate() {
                *x = entry(row, column);
            }
        }
        matrix
    }

    #[inline]
    pub fn height(&self) -> usize {
        self.height
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        (0..self.height).map(|row| &self[row])
    }

    pub fn transposed(&self) -> Self {
        Self::from_fn(self.width, self.height, |row, column| self[column][row])
    }

    /// These columns, in this order.
    pub fn select(&self, columns: &[usize]) -> Self {
        Self::from_fn(self.height, columns.len(), |row, column| self[row][columns[column]])
    }

    /// Becomes a copy of `other`, keeping its own memory.
    #[inline]
    pub fn copy_from(&mut self, other: &Self) {
        (self.height, self.width) = (other.height, other.width);
        self.entries.clone_from(&other.entries);
    }

    /// Brings the matrix to reduced echelon form, looking for pivots in the order of `columns`.
    /// Drops the rows that get no pivot, and returns each remaining row's pivot column.
    pub fn reduce(
        &mut self,
        field: &Field,
        columns: impl IntoIterator<Item = usize>,
    ) -> Vec<usize> {
        let mut pivots = Vec::new();
        let mut source = Vec::new();
        for column in columns {
            let rank = pivots.len();
            let Some(found) = (rank..self.height).find(|&row| self[row][column] != 0) else {
                continue;
            };
            self[found].clone_into(&mut source);
            let factor = field.inv(source[column]);
            field.scale(&mut source, factor);
            self.entries
                .copy_within(rank * self.width..(rank + 1) * self.width, found * self.width);
            for row in 0..self.height {
                field.eliminate(&mut self[row], &source, column);
            }
            self[rank].copy_from_slice(&source);
            pivots.push(column);
        }
        self.height = pivots.len();
        self.entries.truncate(self.height * self.width);
        pivots
    }

    /// For a reduced matrix, a basis of the vectors orthogonal to its rows, and the columns in
    /// which that basis is the identity.
    pub fn dual(&self, field: &Field, pivots: &[usize]) -> (Self, Vec<usize>) {
        let free: Vec<_> = (0..self.width).filter(|column| !pivots.contains(column)).collect();
        let mut dual = Self::zero(free.len(), self.width);
        for (row, &column) in free.iter().enumerate() {
            dual[row][column] = 1;
            for (source, &pivot) in self.rows().zip(pivots) {
                dual[row][pivot] = field.neg(source[column]);
            }
        }
        (dual, free)
    }
}

impl Index<usize> for Matrix {
    type Output = [u8];

    #[inline]
    fn index(&self, row: usize) -> &[u8] {
        &self.entries[row * self.width..][..self.width]
    }
}

impl IndexMut<usize> for Matrix {
    #[inline]
    fn index_mut(&mut self, row: usize) -> &mut [u8] {
        &mut self.entries[row * self.width..][..self.width]
    }
}

/// The places where a vector is not zero.
pub(crate) fn support(vector: &[u8]) -> impl Iterator<Item = usize> + Clone {
    (0..vector.len()).filter(|&place| vector[place] != 0)
}

/// The number of non-zero entries.
#[inline]
pub(crate) fn weight(vector: &[u8]) -> usize {
    // Byte-wide sums vectorise far better than `count`.
    let part = |part: &[u8]| part.iter().fold(0u8, |sum, &x| sum + u8::from(x != 0));
    vector.chunks(224).map(|chunk| usize::from(part(chunk))).sum()
}
