//! Clay codes: Ceph's bytes, and repairs from nothing but the sub-chunks that they name.

use lrcsim_codec::{Kernel, Portion, Recipe};
use sha2::{Digest, Sha256};

use crate::*;

/// Each with its sub-chunks, the chunks that a repair reads, the runs at each helper by lost chunk,
/// and the start of the SHA-256 of the parities that Ceph 16.2 makes.
#[rustfmt::skip]
const CEPH: [(&str, usize, f64, &[usize], &str); 5] = [
    ("clay:k=2,parity=2", 4, 1.5, &[1, 1, 2, 2], "d4db4667b785e313"),
    ("clay:k=4,m=2", 8, 2.5, &[1, 1, 2, 2, 4, 4], "d1a5233f3a28a134"),
    ("clay:k=8,m=3", 81, 10.0 / 3.0, &[1, 1, 1, 3, 3, 3, 9, 9, 27, 27, 27], "92140a0e66a93678"),
    ("clay:k=10,m=4", 256, 3.25, &[1, 1, 1, 1, 4, 4, 4, 4, 16, 16, 64, 64, 64, 64], "c3357100ea64b00a"),
    ("clay:k=10,m=4,d=12", 243, 4.0, &[1, 1, 1, 3, 3, 3, 9, 9, 9, 27, 27, 81, 81, 81], "f5b4038696db4b6c"),
];

/// With zero chunks, with one or two chunks that a repair leaves out, and with no coupling at all.
const SHORT: [&str; 9] = [
    "clay:k=2,m=2",
    "clay:k=3,m=2",
    "clay:k=4,m=2",
    "clay:k=4,m=3",
    "clay:k=4,m=3,d=5",
    "clay:k=3,m=4,d=4",
    "clay:k=2,m=5,d=4",
    "clay:k=2,m=5",
    "clay:k=4,m=2,d=4",
];

/// What the recipe makes when it is handed only the ranges that it names.
fn from_portions(recipe: &Recipe, chunks: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let len = chunks[0].len();
    let cut = |&helper: &usize| -> Vec<u8> {
        recipe.portion().ranges(len).flat_map(|range| chunks[helper][range].to_vec()).collect()
    };
    let sent = Vec::from_iter(recipe.helpers().iter().map(cut));
    let bytes: usize = sent.iter().map(Vec::len).sum();
    assert!((bytes as f64 - recipe.reads() * len as f64).abs() < 1e-6);
    let mut made = vec![vec![0xaa; len]; recipe.wanted().len()];
    let mut outputs = Vec::from_iter(made.iter_mut().map(Vec::as_mut_slice));
    recipe.apply(&Vec::from_iter(sent.iter().map(Vec::as_slice)), &mut outputs).unwrap();
    made
}

#[test]
fn the_parities_are_those_of_ceph_and_each_chunk_is_repaired_from_its_runs() {
    for (spec, sub_chunks, reads, runs, digest) in CEPH {
        let (code, len) = (code(spec), 32 * sub_chunks);
        assert_eq!(code.sub_chunks(), sub_chunks);
        let data = Vec::from_iter((0..code.k() * len).map(|i| (i * i + 7 * i + i / 251) as u8));
        let chunks = code.stripe(&Vec::from_iter(data.chunks(len))).unwrap();
        let hash = Sha256::digest(chunks[code.k()..].concat());
        assert_eq!(String::from_iter(hash[..8].iter().map(|byte| format!("{byte:02x}"))), digest);
        for (lost, &runs) in runs.iter().enumerate() {
            let recipe = code.recipe(&[lost], &without(&code, &[lost])).unwrap();
            assert_eq!(recipe.portion().runs(), runs, "{spec} {lost}");
            assert!((recipe.reads() - reads).abs() < 1e-12, "{spec} {lost}");
            assert!(from_portions(&recipe, &chunks)[0] == chunks[lost], "{spec} {lost}");
        }
    }
}

#[test]
fn short_codes_give_each_lost_chunk_and_all_together_from_any_k_or_more() {
    for (spec, code) in SHORT.map(|spec| (spec, code(spec))) {
        let chunks = stripe(&code, 3 * code.sub_chunks());
        for lost in (1..1 << code.n()).map(|mask| Vec::from_iter(set_of(mask).iter())) {
            let available = without(&code, &lost);
            for wanted in lost.chunks(1).chain([&lost[..]]) {
                let recipe = code.recipe(wanted, &available);
                assert_eq!(recipe.is_ok(), available.len() >= code.k(), "{spec} {lost:?}");
                if let Ok(recipe) = recipe {
                    let made = from_portions(&recipe, &chunks);
                    assert!(
                        made.iter().eq(wanted.iter().map(|&at| &chunks[at])),
                        "{spec} {lost:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn long_codes_decode_samples_of_their_losses() {
    for spec in ["clay:k=8,m=3", "clay:k=10,m=4", "clay:k=10,m=4,d=12", "clay:k=16,m=4"] {
        let code = code(spec);
        let (chunks, mut draws) = (stripe(&code, code.sub_chunks()), noise(7));
        for _ in 0..25 {
            let lost = draws.by_ref().take(code.n() - code.k()).map(|draw| draw % code.n());
            let mut left = keeping(&chunks, &without(&code, &Vec::from_iter(lost)));
            code.repair(&mut left).unwrap();
            assert!(left.iter().flatten().eq(&chunks), "{spec}");
        }
    }
}

#[test]
fn a_repair_needs_the_rest_of_its_section_and_else_reads_k_whole_chunks() {
    let plan = |spec, wanted: &[usize], away: &[usize]| {
        let code = code(spec);
        let recipe = code.recipe(wanted, &without(&code, &[wanted, away].concat())).unwrap();
        (recipe.helpers().len(), recipe.portion() == Portion::WHOLE)
    };
    assert_eq!(plan("clay:k=10,m=4", &[0], &[]), (13, false));
    assert_eq!(plan("clay:k=10,m=4", &[0], &[13]), (10, true));
    assert_eq!(plan("clay:k=10,m=4", &[0, 4], &[]), (10, true));
    assert_eq!(plan("clay:k=10,m=4,d=12", &[0], &[3]), (12, false));
    assert_eq!(plan("clay:k=10,m=4,d=12", &[0], &[2]), (10, true));

    // The candidate that comes last is left out, unless it is in the section.
    let code = code("clay:k=10,m=4,d=12");
    let recipe = code.recipe_preferring(&[0], &Vec::from_iter((1..14).rev())).unwrap();
    assert_eq!(recipe.helpers(), [1, 2, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13]);
    let last = code.recipe(&[13], &ChunkSet::full(13)).unwrap().portion();
    assert!((last.span() - 241.0 / 243.0).abs() < 1e-12);
}

#[test]
fn long_sub_chunks_give_the_same_bytes_with_every_kernel() {
    let chunks = stripe(&code("clay:k=3,m=2"), 8 * 20_011);
    for kernel in Kernel::available() {
        let code = code("clay:k=3,m=2").with_kernel(kernel);
        assert!(stripe(&code, 8 * 20_011) == chunks, "{kernel}");
        let recipe = code.recipe(&[4], &ChunkSet::full(4)).unwrap();
        assert!(from_portions(&recipe, &chunks)[0] == chunks[4], "{kernel}");
        let asked = code.rebuild(&[1, 2, 1, 0], &keeping(&chunks, &without(&code, &[0, 1])));
        assert!(asked.unwrap().iter().eq([1, 2, 1, 0].map(|at| &chunks[at])), "{kernel}");
    }
}

#[test]
fn partial_sums_add_up_to_the_lost_chunks() {
    let code = code("clay:k=4,m=3");
    let chunks = stripe(&code, 2 * code.sub_chunks());
    let recipe = code.recipe(&[1, 5], &without(&code, &[1, 5])).unwrap();
    let mut sums: Vec<Vec<u8>> = Vec::new();
    for &helper in recipe.helpers() {
        let mut made = vec![vec![0; chunks[0].len()]; 2];
        let (earlier, mut outputs) = (
            Vec::from_iter(sums.iter().map(Vec::as_slice)),
            Vec::from_iter(made.iter_mut().map(Vec::as_mut_slice)),
        );
        recipe.apply_part(&[(helper, &chunks[helper])], &earlier, &mut outputs).unwrap();
        sums = made;
    }
    assert!(sums.iter().eq([&chunks[1], &chunks[5]]));
}

#[test]
fn lengths_that_do_not_fit_the_sub_chunks_are_refused() {
    let code = code("clay:k=2,m=2");
    let uneven = Error::UnevenSubChunks { len: 6, sub_chunks: 4 };
    assert_eq!(code.stripe(&[&[0; 6], &[0; 6]]), Err(uneven));
    let recipe = code.recipe(&[3], &ChunkSet::full(3)).unwrap();
    let applied = recipe.apply(&[&[0u8; 3][..]; 3], &mut [&mut [0; 8]]);
    assert_eq!(applied, Err(Error::UnequalChunks { first: 3, other: 8 }));
}
