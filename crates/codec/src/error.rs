//! What can go wrong. Every variant carries the offending values.

/// Why a code could not be built, or a call on it was refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The spec names no code. The text gives the cause and the fix.
    #[error("{0}")]
    Spec(String),
    /// The matrix defines no usable code. The text gives the cause and the fix.
    #[error("{0}")]
    Matrix(String),
    /// There is no supported field of this size.
    #[error("q = {q} is not a prime power from 2 to 256; the nearest is {nearest}")]
    NoSuchField {
        /// The size asked for.
        q: usize,
        /// The closest size that has a field.
        nearest: usize,
    },
    /// The code is longer than [`MAX_CHUNKS`](crate::MAX_CHUNKS).
    #[error("the code would have {n} chunks, and the limit is {limit}; choose a shorter one")]
    TooLong {
        /// The length asked for.
        n: usize,
        /// The greatest length allowed.
        limit: usize,
    },
    /// A chunk number is not below the code's length.
    #[error("there is no chunk {chunk}: the code's {n} chunks are numbered from 0")]
    NoSuchChunk {
        /// The number given.
        chunk: usize,
        /// The code's length.
        n: usize,
    },
    /// A wanted chunk is not a combination of the available ones.
    #[error(
        "undecodable: the available chunks have rank {rank} of {k} and do not give chunk {chunk}"
    )]
    Undecodable {
        /// The lowest wanted chunk that is out of reach.
        chunk: usize,
        /// The rank of the available chunks.
        rank: usize,
        /// The code's dimension.
        k: usize,
    },
    /// Too many or too few buffers were handed in.
    #[error("expected {expected} {role} chunks, got {got}")]
    ChunkCount {
        /// Which argument was wrong.
        role: &'static str,
        /// How many the call needs.
        expected: usize,
        /// How many it was given.
        got: usize,
    },
    /// The chunks of one call differ in length.
    #[error("chunks must be equally long, got {first} bytes and {other} bytes")]
    UnequalChunks {
        /// The first chunk's length.
        first: usize,
        /// The first length that differs from it.
        other: usize,
    },
    /// The code's chunks have sub-chunks, and this length cannot be cut into them.
    #[error("a chunk of {len} bytes cannot be cut into the code's {sub_chunks} equal sub-chunks")]
    UnevenSubChunks {
        /// The chunks' length.
        len: usize,
        /// What it must be a multiple of.
        sub_chunks: usize,
    },
    /// A byte is not an element of the code's field.
    #[error(
        "byte {byte} is no symbol of GF({q}), where a chunk holds one value below {q} per byte"
    )]
    InvalidSymbol {
        /// The offending value.
        byte: u8,
        /// The field's size.
        q: usize,
    },
    /// The data chunks were not made by [`Code::split`](crate::Code::split), or are damaged.
    #[error("the data chunks hold no buffer: they are damaged, or were not made by `split`")]
    NotABuffer,
}

/// As much of the user's text as a message should repeat.
pub(crate) fn quoted(text: &str) -> String {
    let mut characters = text.chars().map(|c| if c.is_control() { '?' } else { c });
    let start: String = characters.by_ref().take(40).collect();
    if characters.next().is_some() { start + "..." } else { start }
}
