//! Ceph's `lrc`, against what Ceph 16.2 stores.

use crate::*;

#[test]
fn ceph_lrc_has_the_chunks_of_ceph_in_its_order() {
    let code = code("ceph-lrc:k=4,m=2,l=3");
    let column = |chunk| Vec::from_iter(code.generator().map(|row| row[chunk]));
    let stored = [
        [1, 0, 0, 0],
        [0, 1, 0, 0],
        [1, 1, 1, 1],
        [0, 0, 1, 1],
        [0, 0, 1, 0],
        [0, 0, 0, 1],
        [1, 70, 143, 200],
        [1, 70, 142, 201],
    ];
    assert_eq!(Vec::from_iter((0..code.n()).map(column)), stored);
    assert_eq!(code.data_chunks(), [0, 1, 4, 5]);
    let chunks = code.split(b"abcdefg");
    assert_eq!([&chunks[1], &chunks[4]], [b"cd", b"ef"]);
}

#[test]
fn ceph_lrc_loses_data_by_rank_and_says_that_ceph_does_sooner() {
    for (spec, lost, fatal) in [
        ("ceph-lrc:k=4,m=2,l=3", 3, 1),
        ("ceph-lrc:k=4,m=2,l=3", 4, 12),
        ("ceph-lrc:k=8,m=4,l=3", 5, 0),
    ] {
        let (code, notes) = spec.parse::<Spec>().unwrap().build_with_notes("").unwrap();
        assert_eq!(code.failure_profile()[lost].count().unwrap().to_u64(), Some(fatal), "{spec}");
        assert!(notes[0].contains("decoder is weaker"));
    }
}
