//! Any byte buffer as a stripe, and back.
//!
//! The data chunks hold the buffer, a byte 1, and zeros to fill them. Where a chunk's bytes cannot
//! take every value, each of those bytes is first written as digits in base q.

use crate::{Code, Error};

const END_MARK: u8 = 1;

impl Code {
    /// Cuts a buffer of any length into a stripe of `n` equal chunks, over any field.
    pub fn split(&self, buffer: &[u8]) -> Vec<Vec<u8>> {
        let (base, digits) = (self.symbol_limit(), self.digits_per_byte());
        let mut symbols = Vec::with_capacity((buffer.len() + 1) * digits + self.k());
        if digits == 1 {
            symbols.extend_from_slice(buffer);
        } else {
            for &byte in buffer {
                symbols.extend(
                    (0..digits as u32)
                        .map(|place| (usize::from(byte) / base.pow(place) % base) as u8),
                );
            }
        }
        symbols.push(END_MARK);
        let len = symbols.len().div_ceil(self.k()).next_multiple_of(self.sub_chunks());
        symbols.resize(len * self.k(), 0);
        let data: Vec<_> = symbols.chunks(len).collect();
        self.stripe(&data).expect("these are k equal chunks of symbols")
    }

    /// The buffer that [`split`](Self::split) cut up, from a stripe with `None` for each absent
    /// chunk. Chunks carry no checksum: hand in a damaged one as `None`.
    pub fn join(&self, chunks: &[Option<Vec<u8>>]) -> Result<Vec<u8>, Error> {
        let mut symbols = self.rebuild(self.data_chunks(), chunks)?.concat();
        let (base, digits) = (self.symbol_limit(), self.digits_per_byte());
        let end = symbols.iter().rposition(|&symbol| symbol != 0);
        let end = end.filter(|&end| symbols[end] == END_MARK && end % digits == 0);
        symbols.truncate(end.ok_or(Error::NotABuffer)?);
        if digits == 1 {
            return Ok(symbols);
        }
        let value = |digits: &[u8]| {
            digits.iter().rev().fold(0, |value, &digit| value * base + usize::from(digit))
        };
        symbols
            .chunks(digits)
            .map(|digits| u8::try_from(value(digits)).or(Err(Error::NotABuffer)))
            .collect()
    }

    fn digits_per_byte(&self) -> usize {
        255usize.ilog(self.symbol_limit()) as usize + 1
    }
}
