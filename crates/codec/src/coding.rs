//! Encoding and repairing whole stripes of bytes.

use crate::kernel::{check_chunks, check_count, common_length};
use crate::schedule::Schedule;
use crate::{ChunkSet, Code, Error};

impl Code {
    /// Computes the parity chunks from the data chunks, each in the order of
    /// [`data_chunks`](Self::data_chunks) and [`parity_chunks`](Self::parity_chunks). Only the
    /// first call allocates, unless the code has [sub-chunks](Self::sub_chunks).
    pub fn encode(&self, data: &[&[u8]], parity: &mut [&mut [u8]]) -> Result<(), Error> {
        check_count("data", self.k(), data.len())?;
        check_count("parity", self.n() - self.k(), parity.len())?;
        check_chunks(self.linear.field, data, parity)?;
        if let Some(clay) = &self.linear.clay {
            let (data, parity) = ((self.data_chunks(), data), (self.parity_chunks(), parity));
            return clay.rebuild(self.linear.kernel, data, parity);
        }
        self.schedule.get_or_init(|| Schedule::new(&self.repairs)).run(&self.linear, data, parity);
        Ok(())
    }

    /// All `n` chunks of the stripe that holds these `k` data chunks, by chunk number.
    pub fn stripe(&self, data: &[&[u8]]) -> Result<Vec<Vec<u8>>, Error> {
        let len = data.first().map_or(0, |chunk| chunk.len());
        let mut chunks = vec![vec![0; len]; self.n()];
        let (copies, mut parity) = self.by_role(&mut chunks);
        self.encode(data, &mut parity)?;
        for (copy, chunk) in copies.into_iter().zip(data) {
            copy.copy_from_slice(chunk);
        }
        Ok(chunks)
    }

    /// Rebuilds every missing chunk of a stripe in place. If that is impossible, nothing changes.
    pub fn repair(&self, chunks: &mut [Option<Vec<u8>>]) -> Result<(), Error> {
        let lost: Vec<_> = (0..chunks.len()).filter(|&chunk| chunks[chunk].is_none()).collect();
        let rebuilt = self.rebuild(&lost, chunks)?;
        for (chunk, bytes) in lost.into_iter().zip(rebuilt) {
            chunks[chunk] = Some(bytes);
        }
        Ok(())
    }

    /// The wanted chunks, in the order asked, from a stripe with `None` for each absent chunk.
    /// Fewer than `k` chunks are enough if they hold a repair set.
    pub fn rebuild(
        &self,
        wanted: &[usize],
        chunks: &[Option<Vec<u8>>],
    ) -> Result<Vec<Vec<u8>>, Error> {
        check_count("stripe", self.n(), chunks.len())?;
        let len = common_length(chunks.iter().flatten().map(Vec::len))?;
        let available: ChunkSet = (0..self.n()).filter(|&chunk| chunks[chunk].is_some()).collect();
        let recipe = self.recipe(wanted, &available)?;
        let helpers: Vec<_> =
            recipe.helpers().iter().filter_map(|&chunk| chunks[chunk].as_deref()).collect();
        let mut rebuilt = vec![vec![0; len]; wanted.len()];
        recipe
            .apply(&helpers, &mut rebuilt.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>())?;
        Ok(rebuilt)
    }

    /// Splits a stripe into its data chunks and its parity chunks.
    fn by_role<'a>(&self, chunks: &'a mut [Vec<u8>]) -> (Vec<&'a mut [u8]>, Vec<&'a mut [u8]>) {
        let (mut data, mut parity) = (Vec::new(), Vec::new());
        for (chunk, row) in chunks.iter_mut().zip(&self.linear.data_row) {
            if row.is_some() { &mut data } else { &mut parity }.push(chunk.as_mut_slice());
        }
        (data, parity)
    }
}
