//! One batch of trials on disk, framed so that a torn or damaged write shows.

use std::io::{self, ErrorKind, Read};
use std::ops::Range;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::records::results::Batch;

/// Four little-endian words: a checksum of all that follows it, the first slot, the slot after
/// the last, and the length of the body.
const HEAD: usize = 32;

#[derive(Default, Serialize, Deserialize)]
pub struct Entry {
    pub batch: Batch,
    /// With `--events`, where the batch's rows of repairs.csv start.
    pub events: Option<EventPlace>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct EventPlace {
    pub worker: usize,
    pub offset: u64,
}

pub struct Frame(Vec<u8>);

impl Frame {
    pub fn new(first_slot: u64, entry: &Entry) -> Self {
        let mut bytes = postcard::to_extend(entry, vec![0; HEAD]).expect("plain data serializes");
        let end = first_slot + entry.batch.trials.len() as u64;
        let words = [first_slot, end, (bytes.len() - HEAD) as u64];
        bytes[8..HEAD].copy_from_slice(words.map(u64::to_le_bytes).as_flattened());
        let checksum = xxh3_64(&bytes[8..]);
        bytes[..8].copy_from_slice(&checksum.to_le_bytes());
        Self(bytes)
    }

    /// `None` at the end of the whole and intact frames.
    pub fn read(reader: &mut impl Read) -> io::Result<Option<Self>> {
        let mut frame = Self(vec![0; HEAD]);
        match reader.read_exact(&mut frame.0) {
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => return Ok(None),
            other => other?,
        }
        reader.take(frame.word(3)).read_to_end(&mut frame.0)?;
        Ok((frame.word(0) == xxh3_64(&frame.0[8..])).then_some(frame))
    }

    fn word(&self, place: usize) -> u64 {
        u64::from_le_bytes(self.0.as_chunks().0[place])
    }

    pub fn slots(&self) -> Range<u64> {
        self.word(1)..self.word(2)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    pub fn body(&self) -> &[u8] {
        &self.0[HEAD..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_cut_and_any_flipped_bit_is_noticed() {
        let mut entry = Entry::default();
        entry.batch.add(lrcsim_cluster::Outcome::default(), 0, 1, 0);
        let bytes = Frame::new(5, &entry).0;
        assert_eq!(Frame::read(&mut &bytes[..]).unwrap().unwrap().slots(), 5..6);
        for place in 0..bytes.len() {
            assert!(Frame::read(&mut &bytes[..place]).unwrap().is_none());
            let mut damaged = bytes.clone();
            damaged[place] ^= 0x80;
            assert!(Frame::read(&mut &damaged[..]).unwrap().is_none());
        }
    }
}
