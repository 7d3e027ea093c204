//! Clay beside Reed-Solomon, on chunks of 4 MiB: `cargo bench -p lrcsim-codec --bench clay`.
//!
//! The two take turns, and each keeps its best time. Speeds count the bytes of whole chunks: the
//! data that is encoded, and the chunk that is rebuilt.

use std::time::{Duration, Instant};

use lrcsim_codec::{ChunkSet, Code, Error};

const CHUNK: usize = 4 << 20;
/// Chunks that lie a power of two apart compete for the same lines of the cache.
const STRIDE: usize = CHUNK + 4096 + 320;
const ROUNDS: usize = 15;
/// The share of Reed-Solomon's speed that Clay should reach.
const TARGET: f64 = 1.0 / 3.0;

fn main() -> Result<(), Error> {
    let codes = [Code::from_spec("rs:k=10,parity=4")?, Code::from_spec("clay:k=10,parity=4")?];
    let data =
        Vec::from_iter((0..10 * STRIDE).map(|i| (i.wrapping_mul(2_654_435_761) >> 24) as u8));
    let data = Vec::from_iter(data.chunks(STRIDE).map(|chunk| &chunk[..CHUNK]));
    let stripes = [codes[0].stripe(&data)?, codes[1].stripe(&data)?];
    let mut made = vec![1; 4 * STRIDE];
    let mut made = Vec::from_iter(made.chunks_mut(STRIDE).map(|chunk| &mut chunk[..CHUNK]));

    println!("{:18} {:>8} {:>10} {:>6}", "work", "RS, GB/s", "Clay, GB/s", "ratio");
    compare("encode", 10 * CHUNK, |side| codes[side].encode(&data, &mut made))?;
    // One chunk of each section, as their helpers send 1, 4, 16 and 64 runs.
    for lost in [0, 4, 8, 13] {
        let mut others = ChunkSet::full(14);
        others.remove(lost);
        let recipes = [codes[0].recipe(&[lost], &others)?, codes[1].recipe(&[lost], &others)?];
        let arenas = [0, 1].map(|side| {
            let mut arena = Vec::new();
            for &helper in recipes[side].helpers() {
                arena.extend_from_slice(&recipes[side].portion().cut(&stripes[side][helper]));
                arena.resize(arena.len().next_multiple_of(STRIDE), 0);
            }
            arena
        });
        let sent = [0, 1].map(|side| {
            let len = recipes[side].portion().bytes(CHUNK as u64) as usize;
            Vec::from_iter(arenas[side].chunks(STRIDE).map(|bytes| &bytes[..len]))
        });
        let repair = |side: usize| recipes[side].apply(&sent[side], &mut made[..1]);
        compare(&format!("repair of chunk {lost}"), CHUNK, repair)?;
        assert!(*made[0] == stripes[1][lost]);
    }
    Ok(())
}

fn compare(
    name: &str,
    bytes: usize,
    mut work: impl FnMut(usize) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut best = [Duration::MAX; 2];
    for side in [0, 1].repeat(ROUNDS) {
        let start = Instant::now();
        work(side)?;
        best[side] = best[side].min(start.elapsed());
    }
    let [rs, clay] = best.map(|time| bytes as f64 / time.as_secs_f64() / 1e9);
    let verdict = if clay / rs < TARGET { "  below the target" } else { "" };
    println!("{name:18} {rs:8.2} {clay:10.2} {:6.2}{verdict}", clay / rs);
    Ok(())
}
