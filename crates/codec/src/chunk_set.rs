//! A set of chunk numbers.

use std::fmt;

use smallvec::SmallVec;

/// A set of a stripe's chunks, as bits. It allocates only for chunk numbers of 128 and above.
#[derive(Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ChunkSet {
    /// Never ends in a zero word, so that equal sets have equal words.
    words: SmallVec<[u64; 2]>,
}

impl ChunkSet {
    /// The empty set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chunks `0..n`.
    #[inline]
    pub fn full(n: usize) -> Self {
        if (1..=64).contains(&n) {
            return Self { words: SmallVec::from_buf_and_len([u64::MAX >> (64 - n), 0], 1) };
        }
        let mut words = SmallVec::from_elem(u64::MAX, n / 64);
        if !n.is_multiple_of(64) {
            words.push((1 << (n % 64)) - 1);
        }
        Self { words }
    }

    /// Adds a chunk, and tells whether it is new.
    #[inline]
    pub fn insert(&mut self, chunk: usize) -> bool {
        let bit = 1 << (chunk % 64);
        match self.words.get_mut(chunk / 64) {
            Some(word) => std::mem::replace(word, *word | bit) & bit == 0,
            None => {
                self.grow(chunk / 64, bit);
                true
            }
        }
    }

    fn grow(&mut self, index: usize, word: u64) {
        while self.words.len() < index {
            self.words.push(0);
        }
        self.words.push(word);
    }

    /// Takes a chunk out, and tells whether it was there.
    #[inline]
    pub fn remove(&mut self, chunk: usize) -> bool {
        let (bit, Some(word)) = (1 << (chunk % 64), self.words.get_mut(chunk / 64)) else {
            return false;
        };
        let present = std::mem::replace(word, *word & !bit) & bit != 0;
        if *word == 0 {
            self.trim();
        }
        present
    }

    /// Whether the chunk is in the set.
    #[inline]
    pub fn contains(&self, chunk: usize) -> bool {
        self.word(chunk / 64) >> (chunk % 64) & 1 == 1
    }

    /// The number of chunks.
    #[inline]
    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether there are no chunks.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// The chunks in ascending order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        let (mut index, mut word) = (0, self.word(0));
        std::iter::from_fn(move || {
            while word == 0 {
                index += 1;
                word = *self.words.get(index)?;
            }
            let bit = word.trailing_zeros() as usize;
            word &= word - 1;
            Some(index * 64 + bit)
        })
    }

    /// Whether every chunk is also in `other`.
    #[inline]
    pub fn is_subset(&self, other: &Self) -> bool {
        (self.words.iter().enumerate()).all(|(index, word)| word & !other.word(index) == 0)
    }

    /// Whether no chunk is also in `other`.
    #[inline]
    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.words.iter().zip(&other.words).all(|(a, b)| a & b == 0)
    }

    /// The chunks that are not in `other`.
    #[must_use]
    pub fn difference(&self, other: &Self) -> Self {
        let mut rest = self.clone();
        for (word, other) in rest.words.iter_mut().zip(&other.words) {
            *word &= !other;
        }
        rest.trim();
        rest
    }

    /// How many chunks the two sets share.
    #[inline]
    pub fn common(&self, other: &Self) -> usize {
        self.words.iter().zip(&other.words).map(|(a, b)| (a & b).count_ones() as usize).sum()
    }

    #[inline]
    fn word(&self, index: usize) -> u64 {
        self.words.get(index).copied().unwrap_or(0)
    }

    fn trim(&mut self) {
        while self.words.last() == Some(&0) {
            self.words.pop();
        }
    }
}

// The derived clone of a `SmallVec` copies item by item.
impl Clone for ChunkSet {
    #[inline]
    fn clone(&self) -> Self {
        Self { words: SmallVec::from_slice(&self.words) }
    }
}

impl Extend<usize> for ChunkSet {
    fn extend<I: IntoIterator<Item = usize>>(&mut self, chunks: I) {
        for chunk in chunks {
            self.insert(chunk);
        }
    }
}

impl FromIterator<usize> for ChunkSet {
    fn from_iter<I: IntoIterator<Item = usize>>(chunks: I) -> Self {
        let mut set = Self::new();
        set.extend(chunks);
        set
    }
}

impl fmt::Debug for ChunkSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
