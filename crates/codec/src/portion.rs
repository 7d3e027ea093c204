//! The part of a chunk that a helper sends.

use std::borrow::Cow;
use std::ops::Range;

/// The part of its chunk that a helper sends: runs of equal length, evenly spaced.
///
/// ```
/// use lrcsim_codec::Code;
///
/// let code = Code::from_spec("clay:k=4,parity=2")?;
/// let chunks = code.split(&[7; 3199]);
/// let recipe = code.recipe(&[3], &[0, 1, 2, 4, 5].into_iter().collect())?;
///
/// // Five helpers each send half of their 800 bytes.
/// let portion = recipe.portion();
/// assert!(portion.ranges(800).eq([200..400, 600..800]));
/// let sent: Vec<_> = recipe.helpers().iter().map(|&i| portion.cut(&chunks[i])).collect();
///
/// let mut rebuilt = vec![0; 800];
/// recipe.apply(&Vec::from_iter(sent.iter().map(|bytes| &bytes[..])), &mut [&mut rebuilt])?;
/// assert_eq!(rebuilt, chunks[3]);
/// # Ok::<(), lrcsim_codec::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Portion {
    /// The chunk is cut into `runs` equal blocks, and each of those into `parts` equal parts.
    runs: u16,
    parts: u16,
    /// Which part of each block is sent.
    part: u16,
}

impl Portion {
    /// All of the chunk, which is what every code without sub-chunks reads.
    pub const WHOLE: Self = Self { runs: 1, parts: 1, part: 0 };

    pub(crate) fn new(runs: usize, parts: usize, part: usize) -> Self {
        Self { runs: runs as u16, parts: parts as u16, part: part as u16 }
    }

    /// The number of contiguous runs.
    #[inline]
    pub fn runs(self) -> usize {
        self.runs.into()
    }

    /// The share of the chunk that is sent.
    #[inline]
    pub fn share(self) -> f64 {
        1.0 / f64::from(self.parts)
    }

    /// The share of the chunk from the start of the first run to the end of the last.
    #[inline]
    pub fn span(self) -> f64 {
        1.0 - f64::from(self.parts - 1) / (f64::from(self.runs) * f64::from(self.parts))
    }

    /// How many of a chunk's bytes are sent.
    #[inline]
    pub fn bytes(self, chunk_len: u64) -> u64 {
        if self.parts == 1 { chunk_len } else { chunk_len / u64::from(self.parts) }
    }

    /// Where the runs lie in a chunk of this length, ascending.
    pub fn ranges(self, chunk_len: usize) -> impl ExactSizeIterator<Item = Range<usize>> + Clone {
        let (parts, part) = (usize::from(self.parts), usize::from(self.part));
        let len = chunk_len / (self.runs() * parts);
        (0..self.runs()).map(move |run| (run * parts + part) * len..(run * parts + part + 1) * len)
    }

    /// The chunk's runs, one after the other.
    pub fn cut(self, chunk: &[u8]) -> Cow<'_, [u8]> {
        let mut runs = self.ranges(chunk.len()).map(|range| &chunk[range]);
        match runs.len() {
            1 => Cow::Borrowed(runs.next().unwrap_or_default()),
            _ => Cow::Owned(Vec::from_iter(runs).concat()),
        }
    }
}
