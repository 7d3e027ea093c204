//! Every kernel that this processor has, against the portable one.

use lrcsim_codec::Kernel;

use crate::*;

const GUARD: u8 = 0xa5;

/// Encodes, then rebuilds up to seven chunks in one recipe, into buffers that start `skew` bytes
/// further from a cache line each. Returns the output's whole arena, guard bytes included.
fn outputs(code: &Code, data: &[u8], len: usize, offset: usize, skew: usize) -> Vec<u8> {
    let (k, parities) = (code.k(), code.n() - code.k());
    let stride = (len + 1).next_multiple_of(64) + skew;
    let wanted = &code.parity_chunks()[..parities.min(1 + len % 7)];
    let recipe = code.recipe_preferring(wanted, code.data_chunks()).unwrap();
    let size = offset + stride * (parities + wanted.len());
    let mut arena = vec![GUARD; size + 64];
    let start = arena.as_ptr().align_offset(64);
    let inputs: Vec<_> = (0..k).map(|chunk| &data[offset + chunk * 7..][..len]).collect();
    let mut chunks: Vec<_> = arena[start + offset..start + size]
        .chunks_mut(stride)
        .map(|chunk| &mut chunk[..len])
        .collect();
    let (parity, rebuilt) = chunks.split_at_mut(parities);
    code.encode(&inputs, parity).unwrap();
    recipe
        .apply(&Vec::from_iter(recipe.helpers().iter().map(|&helper| inputs[helper])), rebuilt)
        .unwrap();
    assert!(rebuilt == &parity[..wanted.len()]);
    assert!(
        arena[start + offset..start + size]
            .chunks(stride)
            .all(|chunk| chunk[len..].iter().all(|&byte| byte == GUARD))
    );
    arena[start..start + size].to_vec()
}

fn compare(spec: &str, cases: &[(usize, usize, usize)]) {
    let codes: Vec<_> =
        Kernel::available().map(|kernel| (kernel, code(spec).with_kernel(kernel))).collect();
    let ((last, portable), others) = codes.split_last().unwrap();
    assert_eq!(last.to_string(), "portable");
    let longest = cases.iter().map(|case| case.0).max().unwrap();
    let data: Vec<_> =
        noise(1).take(longest + 1000).map(|x| (x % portable.symbol_limit()) as u8).collect();
    for &(len, offset, skew) in cases {
        let expected = outputs(portable, &data, len, offset, skew);
        for (kernel, code) in others {
            assert!(
                outputs(code, &data, len, offset, skew) == expected,
                "{spec} on {kernel}: {len} bytes at {offset} + {skew}"
            );
        }
    }
}

#[test]
fn odd_lengths_and_alignments() {
    let lengths = (0..=135).chain([
        255, 256, 257, 511, 1023, 1025, 1087, 1089, 2047, 4095, 4097, 4159, 4161, 8255, 9001,
    ]);
    let cases: Vec<_> =
        lengths.flat_map(|len| [(len, 0, 0), (len, 1 + len % 63, 0), (len, 63, 5)]).collect();
    for spec in [
        "bent:m=4,weight=high",
        "augmented-simplex:m=5",
        "replication:copies=2",
        "rs:k=5,parity=7",
        "rs:k=3,parity=6",
        "azure-lrc:k=6,local=2,global=2",
        "d7:q=256,groups=6",
        "d7:q=4",
        "d7:q=16,groups=4",
        "d7:q=32,groups=4",
    ] {
        compare(spec, &cases);
    }
}

#[test]
fn every_factor_of_gf_256() {
    compare("rs:k=2,parity=254", &[(300, 3, 0)]);
}

#[test]
fn stripes_too_large_for_the_cache() {
    compare("bent:m=4,weight=high", &[((4 << 20) + 13, 16, 0)]);
    compare("rs:k=3,parity=3", &[((6 << 20) + 1, 5, 0), ((6 << 20) + 2, 0, 1)]);
}
