//! Kinds of fault that other erasure-code libraries have shipped, each tried on every family.

use crate::*;

#[test]
fn six_data_and_five_parity_chunks_survive_the_pattern_that_is_singular_elsewhere() {
    let code = code("rs:k=6,parity=5");
    let original = stripe(&code, 100);
    let mut chunks = keeping(&original, &without(&code, &[0, 2, 5, 7, 8]));
    code.repair(&mut chunks).unwrap();
    assert!(chunks.into_iter().flatten().eq(original));
}

/// A plan comes from a real elimination, which would fail on a singular matrix.
#[test]
fn reed_solomon_is_mds_at_every_size() {
    let sizes = (1..=12).flat_map(|k| (1..=8).map(move |parity| (k, parity)));
    for (k, parity) in
        sizes.chain([(1, 255), (255, 1), (2, 254), (254, 2), (128, 128), (200, 56), (22, 40)])
    {
        let code = code(&format!("rs:k={k},parity={parity}"));
        assert_eq!(code.distance().exact(), Some(parity + 1));
        for seed in 0..20 {
            let mut seen = ChunkSet::new();
            let helpers: Vec<_> = noise(seed)
                .map(|x| x % code.n())
                .filter(|&chunk| seen.insert(chunk))
                .take(k)
                .collect();
            assert!(
                code.recipe_preferring(code.data_chunks(), &helpers).is_ok(),
                "({k}, {parity}) {helpers:?}"
            );
        }
    }
}

#[test]
fn an_identity_beside_a_vandermonde_matrix_is_not_taken_for_mds() {
    let powers =
        [1, 2, 4, 8, 16, 32, 64, 128, 29, 58, 116, 232, 205, 135, 19, 38, 76, 152, 45, 90, 180];
    let row = |data: usize| {
        Vec::from_iter(
            (0..6)
                .map(|chunk| usize::from(chunk == data))
                .chain((0..5).map(|parity| powers[data * parity])),
        )
    };
    let code =
        from_text("generator", 256, &format!("{:?}", Vec::from_iter((0..6).map(row)))).unwrap();
    assert!(!code.is_decodable(&without(&code, &[0, 2, 5, 7, 8])));
    assert_eq!(code.distance().exact(), Some(5));
}

#[test]
fn k_survivors_are_not_enough_when_their_rank_is_short() {
    let azure = code("azure-lrc:k=6,local=2,global=2");
    let survivors = without(&azure, &[0, 1, 2, 6]);
    assert!(survivors.len() == azure.k() && !azure.is_decodable(&survivors));
    assert_eq!(
        azure.recipe(&[2, 0], &survivors),
        Err(Error::Undecodable { chunk: 0, rank: 5, k: 6 })
    );
    for (spec, code) in small_codes() {
        let survivors = ChunkSet::full(code.n()).difference(&code.small_fatal_sets(1)[0]);
        assert!(
            matches!(
                code.join(&keeping(&code.split(b"data"), &survivors)),
                Err(Error::Undecodable { .. })
            ),
            "{spec}"
        );
    }
}

#[test]
fn the_order_of_losses_changes_no_byte() {
    for (spec, code) in small_codes().into_iter().filter(|(_, code)| code.distance().at_least() > 2)
    {
        let (original, last) = (stripe(&code, 50), 6.min(code.n() - 1));
        let available = without(&code, &[0, last]);
        for wanted in [vec![last, 0], vec![0, last], vec![last, 0, last]] {
            let expected: Vec<_> = wanted.iter().map(|&chunk| original[chunk].clone()).collect();
            assert_eq!(
                code.rebuild(&wanted, &keeping(&original, &available)),
                Ok(expected),
                "{spec}"
            );
            assert_eq!(
                code.recipe(&wanted, &available).unwrap().helpers(),
                code.recipe(&[0, last], &available).unwrap().helpers()
            );
        }
    }
}

#[test]
fn a_helper_given_twice_counts_once() {
    for (spec, code) in small_codes() {
        let helpers = code.repair_sets(0)[0].helpers();
        assert_eq!(
            code.recipe_preferring(&[0], &helpers.repeat(2)).unwrap().helpers(),
            helpers,
            "{spec}"
        );
        assert!(
            matches!(
                code.recipe_preferring(&[0], &helpers[1..].repeat(20)),
                Err(Error::Undecodable { .. })
            ),
            "{spec}"
        );
    }
}

#[test]
fn codes_too_long_for_their_field_are_refused() {
    for spec in [
        "rs:k=250,parity=125",
        "rs:k=256,parity=1",
        "azure-lrc:k=250,local=5,global=125",
        "d7:q=4,groups=8",
        "spread:m=4,s=6",
    ] {
        assert!(matches!(Code::from_spec(spec), Err(Error::Spec(_))), "{spec}");
    }
}

#[test]
fn nothing_lost_is_nothing_to_do() {
    for (_, code) in small_codes() {
        let original = stripe(&code, 9);
        let mut chunks = keeping(&original, &ChunkSet::full(code.n()));
        code.repair(&mut chunks).unwrap();
        assert!(chunks.into_iter().flatten().eq(original));
        let recipe = code.recipe(&[], &ChunkSet::new()).unwrap();
        assert_eq!((recipe.helpers(), recipe.apply(&[], &mut [])), (&[][..], Ok(())));
    }
    assert_eq!(
        code("rs:k=2,parity=0").stripe(&[b"a", b"b"]),
        Ok(vec![b"a".to_vec(), b"b".to_vec()])
    );
}

#[test]
fn a_parity_alone_is_rebuilt_while_data_is_missing_too() {
    for (spec, code) in small_codes().into_iter().filter(|(_, code)| code.distance().at_least() > 2)
    {
        let original = stripe(&code, 33);
        for &parity in code.parity_chunks() {
            let chunks = keeping(&original, &without(&code, &[code.data_chunks()[0], parity]));
            assert_eq!(
                code.rebuild(&[parity], &chunks),
                Ok(vec![original[parity].clone()]),
                "{spec}"
            );
        }
    }
}

#[test]
fn a_repair_set_alone_is_enough() {
    for (spec, code) in small_codes() {
        let original = stripe(&code, 33);
        for (chunk, bytes) in original.iter().enumerate() {
            for set in code.repair_sets(chunk).iter().chain(code.local_sets(chunk)) {
                let chunks = keeping(&original, &set.helpers().iter().copied().collect());
                assert_eq!(code.rebuild(&[chunk], &chunks), Ok(vec![bytes.clone()]), "{spec}");
            }
        }
    }
}

#[test]
fn empty_chunks_work_and_wrong_ones_are_named() {
    for (_, code) in small_codes() {
        let (n, k) = (code.n(), code.k());
        assert_eq!(
            code.rebuild(&[0], &keeping(&stripe(&code, 0), &without(&code, &[0]))),
            Ok(vec![vec![]])
        );

        let mut chunks = keeping(&stripe(&code, 64), &without(&code, &[0]));
        chunks[n - 1] = Some(Vec::new());
        assert_eq!(code.repair(&mut chunks), Err(Error::UnequalChunks { first: 64, other: 0 }));
        assert_eq!(
            code.repair(&mut chunks[1..]),
            Err(Error::ChunkCount { role: "stripe", expected: n, got: n - 1 })
        );
        assert_eq!(code.stripe(&[]), Err(Error::ChunkCount { role: "data", expected: k, got: 0 }));
        assert_eq!(
            code.encode(&vec![&[0; 4][..]; k], &mut []),
            Err(Error::ChunkCount { role: "parity", expected: n - k, got: 0 })
        );
        assert_eq!(code.recipe(&[n], &ChunkSet::full(n)), Err(Error::NoSuchChunk { chunk: n, n }));
        assert_eq!(
            code.recipe(&[0], &ChunkSet::full(n + 1)),
            Err(Error::NoSuchChunk { chunk: n, n })
        );

        let recipe = &code.repair_sets(0)[0];
        let helpers = vec![&[0; 64][..]; recipe.helpers().len()];
        assert_eq!(
            recipe.apply(&helpers, &mut [&mut [0; 65]]),
            Err(Error::UnequalChunks { first: 64, other: 65 })
        );
        assert!(matches!(
            recipe.apply(&helpers[1..], &mut [&mut [0; 64]]),
            Err(Error::ChunkCount { role: "helper", .. })
        ));
    }
}
