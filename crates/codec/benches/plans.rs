//! What a simulator pays per call: `cargo bench -p lrcsim-codec --bench plans`.

use divan::{Bencher, black_box};
use lrcsim_codec::{ChunkSet, Code};

const SPECS: [&str; 5] = [
    "rs:k=10,parity=4",
    "azure-lrc:k=12,local=2,global=2",
    "bent:m=6",
    "anticode:m=5,s=3",
    "d7:q=256,groups=6",
];

fn main() {
    divan::main();
}

/// The code, and what is left when its first three chunks are lost.
fn damaged(spec: &str) -> (Code, ChunkSet) {
    let code = Code::from_spec(spec).unwrap();
    let available = (3..code.n()).collect();
    (code, available)
}

#[divan::bench(args = SPECS)]
fn is_decodable(bencher: Bencher, spec: &str) {
    let (code, available) = damaged(spec);
    bencher.bench(|| code.is_decodable(black_box(&available)));
}

#[divan::bench(args = SPECS)]
fn recipe_for_one(bencher: Bencher, spec: &str) {
    let (code, available) = damaged(spec);
    bencher.bench(|| code.recipe(&[0], black_box(&available)));
}

#[divan::bench(args = SPECS)]
fn recipe_for_three(bencher: Bencher, spec: &str) {
    let (code, available) = damaged(spec);
    bencher.bench(|| code.recipe(&[0, 1, 2], black_box(&available)));
}

#[divan::bench(args = SPECS)]
fn recipe_preferring(bencher: Bencher, spec: &str) {
    let (code, _) = damaged(spec);
    let candidates: Vec<_> = (1..code.n()).rev().collect();
    bencher.bench(|| code.recipe_preferring(&[0], black_box(&candidates)));
}

#[divan::bench(args = SPECS)]
fn apply_to_32_bytes(bencher: Bencher, spec: &str) {
    let (code, _) = damaged(spec);
    let recipe = code.recipe(&[0], &(1..code.n()).collect()).unwrap();
    let helpers = vec![[7; 32].as_slice(); recipe.helpers().len()];
    let mut out = [0; 32];
    bencher.bench_local(|| recipe.apply(black_box(&helpers), &mut [black_box(&mut out)]));
}
