//! Bounds, and the papers' claims of optimality.

use lrcsim_codec::{BoundKind, Code, Limit};

use crate::*;

fn bound(code: &Code, kind: BoundKind) -> Option<(Limit, bool)> {
    code.bounds()
        .into_iter()
        .find(|bound| bound.kind == kind)
        .map(|bound| (bound.limit, bound.met.unwrap()))
}

/// All meet Cadambe-Mazumdar. By the paper's remarks all meet Griesmer too, but for s = 4 of Theorem 4.
#[test]
fn silberstein_zeh_table_1_is_optimal() {
    let table = [
        ("anticode:m=5,s=3", [28, 5, 14, 2], true),
        ("anticode:m=5,s=4", [25, 5, 12, 2], false),
        ("anticode:m=5,s=5", [21, 5, 10, 2], true),
        ("anticode:m=6,s=3", [60, 6, 30, 2], true),
        ("anticode:m=6,s=4", [57, 6, 28, 2], false),
        ("anticode:m=6,s=5", [53, 6, 26, 2], true),
        ("anticode-range:m=5,s=4", [21, 5, 10, 2], true),
        ("anticode-range:m=6,s=5", [38, 6, 18, 2], true),
        ("augmented-simplex:m=6", [31, 6, 15, 3], true),
        ("augmented-simplex:m=7", [63, 7, 31, 3], true),
        ("subspace:m=5", [24, 5, 12, 2], true),
        ("subspace:m=6", [48, 6, 24, 2], true),
    ];
    for (spec, [n, k, d, r], griesmer) in table {
        let code = code(spec);
        assert_eq!(
            (code.n(), code.k(), code.distance().exact(), code.locality().unwrap().exact()),
            (n, k, Some(d), Some(r))
        );
        assert_eq!(
            bound(&code, BoundKind::CadambeMazumdar),
            Some((Limit::DimensionAtMost(k), true)),
            "{spec}"
        );
        assert_eq!(bound(&code, BoundKind::Griesmer).unwrap().1, griesmer, "{spec}");
    }
}

#[test]
fn bounds_worked_by_hand() {
    let bent = code("bent:m=6");
    assert_eq!(
        bound(&bent, BoundKind::SingletonLike),
        Some((Limit::DistanceAtMost(28 - 6 - 3 + 2), false))
    );
    // With one group taken out, a [25, 6, 12] code meets Griesmer; with two, [22, 3, 12] is the most.
    assert_eq!(bound(&bent, BoundKind::CadambeMazumdar), Some((Limit::DimensionAtMost(7), false)));
    assert_eq!(bound(&bent, BoundKind::Plotkin), None);
    assert_eq!(bound(&bent, BoundKind::GaoYangDimension), None);
    // 2 * floor(8 / (16 - 15)) = 16 codewords.
    assert_eq!(
        bound(&code("simplex:m=4"), BoundKind::Plotkin),
        Some((Limit::DimensionAtMost(4), true))
    );
    assert_eq!(
        bound(&code("rs:k=10,parity=4"), BoundKind::SingletonLike),
        Some((Limit::DistanceAtMost(5), true))
    );
}

#[test]
fn gao_yang_examples_attain_the_dimension_bound_and_not_the_length() {
    for (code, (k, longest)) in gao_yang_examples().iter().zip([(2, 23), (8, 59)]) {
        assert_eq!(
            bound(code, BoundKind::GaoYangDimension),
            Some((Limit::DimensionAtMost(k), true))
        );
        assert_eq!(
            bound(code, BoundKind::GaoYangLength),
            Some((Limit::LengthAtMost(longest), false))
        );
    }
}

/// Four global checks are the least possible only once n > q + 3. A full run always gets there.
#[test]
fn a_d7_code_cut_short_may_miss_the_dimension_bound() {
    for (groups, attained) in [(6, false), (7, true)] {
        assert_eq!(
            bound(&code(&format!("d7:q=17,groups={groups}")), BoundKind::GaoYangDimension)
                .unwrap()
                .1,
            attained
        );
    }
}

#[test]
fn no_code_breaks_a_bound() {
    for code in small_codes().into_iter().map(|(_, code)| code).chain(random_codes()) {
        for bound in code.bounds() {
            let holds = match bound.limit {
                Limit::DistanceAtMost(d) => code.distance().at_least() <= d,
                Limit::DimensionAtMost(k) => code.k() <= k,
                Limit::LengthAtLeast(n) => code.n() >= n,
                Limit::LengthAtMost(n) => code.n() <= n,
                other => panic!("{other} is not checked"),
            };
            assert!(holds, "{code:?} breaks {bound:?}");
        }
    }
}

#[test]
fn bounds_with_availability_worked_by_hand() {
    let kinds = [BoundKind::TamoBargFrolov, BoundKind::WangZhang, BoundKind::TamoBargRate];
    let (d, k) = (Limit::DistanceAtMost, Limit::DimensionAtMost);
    for (spec, expected) in [
        // t = 3: 7 - (2 + 1), 7 - 3 + 2 - ceil(7 / 4), and 7 * 2/3 * 4/5 * 6/7 = 3.2.
        ("simplex:m=3", [(d(4), true), (d(4), true), (k(3), true)]),
        // t = 6: 28 - (5 + 2 + 1), 28 - 6 + 2 - ceil(31 / 7), and 28 * 1024 / 3003 = 9.5.
        ("bent:m=6", [(d(20), false), (d(19), false), (k(9), false)]),
        // With t = 1 the first two are the Singleton-like bound, and the rate is r / (r + 1).
        ("tamo-barg:n=18,k=8,r=2", [(d(8), true), (d(8), true), (k(12), false)]),
        ("replication:copies=49", [(d(49), true), (d(49), true), (k(1), true)]),
    ] {
        let code = code(spec);
        assert_eq!(kinds.map(|kind| bound(&code, kind).unwrap()), expected, "{spec}");
    }
}
