//! The crate through its public API, against papers, closed forms and brute force.

mod bounds;
mod bytes;
mod ceph;
mod clay;
mod d7;
mod faults;
mod kernels;
mod matrices;
mod memory;
mod oracle;
mod parameters;
mod planner;
mod profile;
mod rivals;
mod specs;

use lrcsim_codec::{ChunkSet, Code, Error, Spec};
use proptest::test_runner::{Config, RngSeed};

/// At least one of each family, short enough to try every erasure pattern.
const SMALL: [&str; 28] = [
    "bent:m=4",
    "bent:m=4,weight=high",
    "mm:s1=2,s2=3",
    "spread:m=4,s=3",
    "boolean:m=4,anf=x1*x2*x3+x4+x1*x2",
    "anticode:m=4,s=3",
    "anticode:m=4,s=4",
    "anticode-range:m=4,s=4",
    "augmented-simplex:m=4",
    "subspace:m=4",
    "simplex:m=3",
    "d7:q=4",
    "d7:q=7,groups=4",
    "d7:q=8,groups=3",
    "d7:q=9,groups=4",
    "d7:q=16,groups=4",
    "d7:q=256,groups=4",
    "replication:copies=3",
    "rs:k=6,parity=5",
    "azure-lrc:k=6,local=2,global=2",
    "azure-lrc:k=7,local=2,global=3",
    "tamo-barg:n=12,k=6,r=3",
    "tamo-barg:n=11,k=6,r=3,q=13",
    "optimal-cauchy:k=8,local=2,global=2",
    "uniform-cauchy:k=8,local=2,global=2",
    "uniform-cauchy:k=7,local=3,global=3",
    "ceph-lrc:k=4,m=2,l=3",
    "ceph-lrc:k=6,m=3,l=3",
];

fn code(spec: &str) -> Code {
    Code::from_spec(spec).unwrap_or_else(|error| panic!("{spec}: {error}"))
}

fn from_text(role: &str, q: usize, text: &str) -> Result<Code, Error> {
    format!("matrix:{role}=file,q={q}").parse::<Spec>()?.build_from_text(text)
}

fn gao_yang_examples() -> [Code; 2] {
    [
        (4, include_str!("data/gao-yang-example-1.csv")),
        (7, include_str!("data/gao-yang-example-2.csv")),
    ]
    .map(|(q, text)| from_text("checks", q, text).unwrap())
}

fn small_codes() -> Vec<(&'static str, Code)> {
    let [example, _] = gao_yang_examples();
    SMALL.iter().map(|&spec| (spec, code(spec))).chain([("matrix", example)]).collect()
}

/// The words of each line of a table of reference values.
fn reference(table: &'static str) -> impl Iterator<Item = Vec<&'static str>> {
    table.lines().filter(|line| !line.starts_with('#')).map(|line| line.split(' ').collect())
}

fn set_of(mask: usize) -> ChunkSet {
    (0..usize::BITS as usize).filter(|chunk| mask >> chunk & 1 == 1).collect()
}

fn without(code: &Code, lost: &[usize]) -> ChunkSet {
    (0..code.n()).filter(|chunk| !lost.contains(chunk)).collect()
}

/// Pseudo-random numbers.
fn noise(seed: u64) -> impl Iterator<Item = usize> {
    let next = |state: &u64| {
        Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407))
    };
    std::iter::successors(Some(seed), next).skip(2).map(|state| (state >> 33) as usize)
}

fn stripe(code: &Code, len: usize) -> Vec<Vec<u8>> {
    let data: Vec<_> =
        noise(len as u64).take(code.k() * len).map(|x| (x % code.symbol_limit()) as u8).collect();
    code.stripe(&Vec::from_iter((0..code.k()).map(|chunk| &data[chunk * len..][..len]))).unwrap()
}

fn keeping(stripe: &[Vec<u8>], available: &ChunkSet) -> Vec<Option<Vec<u8>>> {
    stripe
        .iter()
        .enumerate()
        .map(|(chunk, bytes)| available.contains(chunk).then(|| bytes.clone()))
        .collect()
}

/// A matrix as text, with entries from `noise`. Sparse ones have copies and short repair sets.
fn random_matrix(q: usize, height: usize, width: usize, seed: u64, sparse: bool) -> String {
    let mut entries =
        noise(seed).map(|x| if sparse && x % 5 < 2 { 0 } else { x / 5 % q }.to_string());
    (0..height).map(|_| entries.by_ref().take(width).collect::<Vec<_>>().join(" ") + "\n").collect()
}

/// Short codes with no design, which have every irregularity.
fn random_codes() -> impl Iterator<Item = Code> {
    let build = |seed: u64| {
        let (q, n) = ([2, 2, 3, 4, 5, 256][seed as usize % 6], 7 + seed as usize % 5);
        let role = if seed.is_multiple_of(7) { "checks" } else { "generator" };
        from_text(
            role,
            q,
            &random_matrix(q, 2 + seed as usize / 6 % 5, n, seed, !seed.is_multiple_of(4)),
        )
        .ok()
    };
    (0..).filter_map(build).take(60)
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
