//! Gao and Yang's codes.

use crate::oracle::Field;
use crate::*;

#[test]
fn both_matrices_of_the_paper_have_their_parameters() {
    for (code, (n, k, fatal)) in gao_yang_examples().iter().zip([(9, 2, 4), (18, 8, 54)]) {
        assert_eq!(
            (code.n(), code.k(), code.distance().exact(), code.locality().unwrap().exact()),
            (n, k, Some(7), Some(2))
        );
        assert_eq!(code.failure_profile()[7].count().unwrap().to_u64(), Some(fatal));
    }
}

#[test]
fn restarts_reach_the_known_lengths_with_or_without_groups() {
    for (q, groups) in [(5, 5), (7, 7), (11, 11), (13, 14)] {
        let longest = code(&format!("d7:q={q}"));
        assert!(longest.n() >= 3 * groups, "q = {q}");
        assert!(
            code(&format!("d7:q={q},groups={}", longest.n() / 3))
                .generator()
                .eq(longest.generator())
        );
    }
}

#[test]
fn a_single_run_reaches_theorem_2_in_every_kind_of_field() {
    for q in [4, 5, 7, 8, 9, 16, 17, 25, 27, 32, 49] {
        for seed in 0..3 {
            let code = code(&format!("d7:q={q},restarts=1,seed={seed}"));
            let (groups, d) = (code.n() / 3, code.distance().exact().unwrap());
            assert!(
                groups >= 3.max((2f64.sqrt() * q as f64 / 3.0).ceil() as usize)
                    && code.n() <= q * q + q + 3
            );
            assert_eq!((code.k(), code.locality().unwrap().exact()), (2 * groups - 4, Some(2)));
            assert!(d == 7 || (d == 8 && code.n() <= q + 4), "q = {q}, d = {d}");
        }
    }
}

#[test]
fn the_everyday_code_survives_any_six_losses_and_not_any_seven() {
    let code = code("d7:q=256,groups=6");
    let field = Field::of(&code);
    let fatal = |size| {
        (0..1usize << 18)
            .filter(|lost| lost.count_ones() == size && field.rank(&code, !lost) < 8)
            .count() as u64
    };
    assert_eq!((fatal(6), code.distance().exact()), (0, Some(7)));
    assert_eq!(code.failure_profile()[7].count().unwrap().to_u64(), Some(fatal(7)));
}

#[test]
fn the_seed_picks_the_code() {
    assert!(code("d7:q=256,groups=6,seed=1").generator().eq(code("d7:q=256,groups=6").generator()));
    assert!(code("d7:q=256,groups=6,seed=2").generator().ne(code("d7:q=256,groups=6").generator()));
}
