//! Chunks with sub-chunks travel by columns: the first byte of each sub-chunk that is sent, then the
//! second of each, and so on. A column is rebuilt on its own, so such chunks flow in slices too.

use bytes::{Buf, BytesMut};
use lrcsim_codec::Recipe;

use super::lane::{Inlet, Lane};

/// Bytes that stand in so many rows, read by columns.
pub(super) fn transposed(bytes: &[u8], rows: usize) -> Vec<u8> {
    let mut by_columns = Vec::with_capacity(bytes.len());
    let width = bytes.len() / rows;
    (0..width).for_each(|column| by_columns.extend(bytes[column..].iter().step_by(width)));
    by_columns
}

/// As [`lane::combine`](super::lane::combine), on all the whole columns that have arrived.
pub(super) async fn combine(
    recipe: Recipe,
    helpers: Vec<usize>,
    (mut lanes, outs): (Vec<Lane>, Vec<Inlet>),
    chunk_len: usize,
) {
    let sub_chunks = recipe.sub_chunks();
    let mut heights = vec![recipe.portion().bytes(sub_chunks as u64) as usize; helpers.len()];
    heights.resize(lanes.len(), sub_chunks);
    let (mut arrived, mut done) = (vec![BytesMut::new(); lanes.len()], 0);
    loop {
        // No slice may reach over a chunk's end.
        let mut columns = chunk_len / sub_chunks - done;
        for ((bytes, lane), &height) in arrived.iter_mut().zip(&mut lanes).zip(&heights) {
            while bytes.len() < height || !lane.is_empty() {
                let Some(slice) = lane.recv().await else { return };
                bytes.extend_from_slice(&slice);
            }
            columns = columns.min(bytes.len() / height);
        }
        let take = |(bytes, &height): (&mut BytesMut, &usize)| {
            let rows = transposed(&bytes[..columns * height], columns);
            bytes.advance(rows.len());
            rows
        };
        let inputs = Vec::from_iter(arrived.iter_mut().zip(&heights).map(take));
        let inputs = Vec::from_iter(inputs.iter().map(Vec::as_slice));
        let terms = Vec::from_iter(helpers.iter().copied().zip(inputs.iter().copied()));
        let mut made = vec![vec![0; columns * sub_chunks]; outs.len()];
        let mut outputs = Vec::from_iter(made.iter_mut().map(Vec::as_mut_slice));
        // A refusal by the codec leaves zeros, which are found wrong where they end up.
        let _ = recipe.apply_part(&terms, &inputs[helpers.len()..], &mut outputs);
        for (out, rows) in outs.iter().zip(made) {
            let _ = out.send(transposed(&rows, sub_chunks).into());
        }
        done = (done + columns) % (chunk_len / sub_chunks);
    }
}
