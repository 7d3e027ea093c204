//! Real bytes through every erasure pattern.

use crate::oracle::{Field, Ranks};
use crate::*;

#[test]
fn every_pattern_of_every_small_code_is_repaired_exactly_when_its_rank_is_full() {
    for (spec, code) in small_codes() {
        let (ranks, original) = (Ranks::new(&code), stripe(&code, 37));
        for mask in 0..=ranks.all() {
            let available = set_of(mask);
            assert_eq!(code.rank(&available), ranks.of[mask], "{spec} {available:?}");
            assert_eq!(code.is_decodable(&available), ranks.of[mask] == code.k());
            let mut chunks = keeping(&original, &available);
            match code.repair(&mut chunks) {
                Ok(()) => assert!(
                    ranks.of[mask] == code.k() && chunks.iter().flatten().eq(&original),
                    "{spec} {available:?}"
                ),
                Err(Error::Undecodable { rank, .. }) => {
                    assert!(rank == ranks.of[mask] && rank < code.k(), "{spec} {available:?}");
                    assert_eq!(chunks, keeping(&original, &available));
                }
                Err(error) => panic!("{spec} {available:?}: {error}"),
            }
        }
    }
}

#[test]
fn a_stripe_is_the_data_times_the_generator() {
    let longer = [
        "bent:m=6",
        "anticode:m=5,s=3",
        "augmented-simplex:m=6",
        "d7:q=256,groups=9",
        "d7:q=25,groups=6",
        "azure-lrc:k=12,local=2,global=2",
        "rs:k=7,parity=9",
    ];
    for code in small_codes()
        .into_iter()
        .map(|(_, code)| code)
        .chain(longer.map(code))
        .chain(random_codes())
    {
        let (field, chunks) = (Field::of(&code), stripe(&code, 70));
        let bits = if code.symbol_limit() == 256 { code.q().ilog2() } else { 8 };
        for (place, shift) in
            (0..70).flat_map(|place| (0..8).step_by(bits as usize).map(move |shift| (place, shift)))
        {
            let symbol = |chunk: usize| (usize::from(chunks[chunk][place]) >> shift) % (1 << bits);
            for chunk in 0..code.n() {
                let terms = code
                    .generator()
                    .zip(code.data_chunks())
                    .map(|(row, &data)| field.mul(row[chunk].into(), symbol(data)));
                assert_eq!(
                    symbol(chunk),
                    terms.fold(0, |sum, term| field.add(sum, term)),
                    "{code:?}"
                );
            }
        }
    }
}

#[test]
fn a_buffer_of_any_length_comes_back_over_any_field() {
    for (spec, code) in small_codes() {
        let survivors = (code.distance().at_least() - 1..code.n()).collect();
        for len in (0..20).chain([255, 1000]) {
            // Ends that look like padding must survive.
            for buffer in [
                Vec::from_iter(noise(1).take(len).map(|x| x as u8)),
                vec![0; len],
                vec![1; len],
                vec![255; len],
            ] {
                assert_eq!(
                    code.join(&keeping(&code.split(&buffer), &survivors)),
                    Ok(buffer),
                    "{spec}"
                );
            }
        }
        assert_eq!(code.join(&vec![Some(vec![0; 4]); code.n()]), Err(Error::NotABuffer));
    }
}

#[test]
fn a_byte_outside_the_field_is_refused() {
    for q in [7, 8] {
        let code = code(&format!("d7:q={q},groups=3"));
        assert_eq!(
            code.stripe(&[&[0, 1], &[q as u8, 2]]),
            Err(Error::InvalidSymbol { byte: q as u8, q })
        );
    }
}

#[test]
fn chunk_sets_are_equal_by_their_members_alone() {
    let mut set = ChunkSet::from_iter([3, 64, 500]);
    assert!(set.remove(500) && !set.remove(500) && !set.insert(64));
    assert_eq!(set, ChunkSet::from_iter([64, 3]));
    assert_eq!((set.len(), Vec::from_iter(set.iter())), (2, vec![3, 64]));
    assert!(set.is_subset(&ChunkSet::full(65)) && !set.is_subset(&ChunkSet::full(64)));
    assert!(set.is_disjoint(&ChunkSet::full(3)) && !set.is_disjoint(&ChunkSet::full(4)));
    assert_eq!(set.difference(&ChunkSet::full(128)), ChunkSet::full(0));
}
