//! n, k, d, locality, availability and weights.

use lrcsim_codec::{Code, Count, Limit};

use crate::oracle::{Field, Ranks, mask, most_disjoint};
use crate::*;

fn figures(code: &Code) -> [usize; 5] {
    let exact = [code.distance(), code.locality().unwrap(), code.availability()]
        .map(|figure| figure.exact().unwrap());
    [code.n(), code.k(), exact[0], exact[1], exact[2]]
}

fn weights(code: &Code) -> Vec<String> {
    let counts = code.weight_distribution().unwrap().iter().enumerate().skip(1);
    counts
        .filter(|(_, count)| !count.is_zero())
        .map(|(weight, count)| format!("{weight}:{count}"))
        .collect()
}

#[test]
fn every_reference_row_holds() {
    let rows: Vec<_> = reference(include_str!("data/parameters.txt")).collect();
    assert_eq!(rows.len(), 32);
    for row in rows {
        let code = code(row[0]);
        let pairs = (0..code.n()).map(|chunk| {
            code.repair_sets(chunk).iter().filter(|set| set.helpers().len() == 2).count()
        });
        let measured = [
            code.n(),
            code.k(),
            code.distance().exact().unwrap(),
            pairs.clone().min().unwrap(),
            pairs.max().unwrap(),
        ];
        assert_eq!(measured.map(|figure| figure.to_string()), row[1..6], "{}", row[0]);
        assert!(
            code.bounds()
                .iter()
                .any(|bound| bound.limit == Limit::LengthAtLeast(row[6].parse().unwrap())),
            "{}",
            row[0]
        );
        assert_eq!(weights(&code), row[7..], "{}", row[0]);
        assert_eq!(code.data_chunks(), Vec::from_iter(0..code.k()));
        if let Some(function) = code.boolean_function() {
            assert_eq!(function.pairs_by_theorem().to_string(), row[4], "{}", row[0]);
        }
    }
}

#[test]
fn tang_liu_mesnager_formulas_hold() {
    for m in [4, 6, 8, 10] {
        let (half, root) = (1 << (m - 1), 1 << (m / 2 - 1));
        for (weight, n) in [("low", half - root), ("high", half + root)] {
            let code = code(&format!("bent:m={m},weight={weight}"));
            assert_eq!(figures(&code), [n, m, (n - root) / 2, 2, (4 * n - 2 * half) / 8]);
            let function = code.boolean_function().unwrap();
            assert!(function.walsh_spectrum().iter().all(|value| value.abs() == 2 * root as i64));
            assert!(function.autocorrelation_spectrum()[1..].iter().all(|&value| value == 0));
        }
        for s in (2..=2 * root + 1).step_by(m / 3) {
            let t = (4 * s * s + 8 * root - 12 * s) / 8;
            assert_eq!(
                figures(&code(&format!("spread:m={m},s={s}"))),
                [(2 * root - 1) * s, m, root * (s - 1), 2, t]
            );
        }
    }
}

/// Theorem 5 takes a further 2^(s2 + u) / 8 off t when the kernel is not trivial.
#[test]
fn maiorana_mcfarland_has_more_pairs_than_theorem_5_says() {
    for (s1, s2, u, kernel) in
        [(3, 3, 2, 1), (3, 4, 3, 1), (4, 4, 3, 2), (4, 5, 2, 0), (4, 3, 4, 1)]
    {
        let n = ((1 << s1) - (1 << kernel)) << (s2 - 1);
        let expected =
            [n, s1 + s2, n / 2 - (1 << (s2 - 2 + kernel)), 2, (4 * n - (1 << (s1 + s2))) / 8];
        assert_eq!(figures(&code(&format!("mm:s1={s1},s2={s2},u={u},kernel={kernel}"))), expected);
    }
}

/// Theorem 2 claims locality 2 for any function. An affine one has no three points that sum to zero.
#[test]
fn a_function_without_pairs_has_a_greater_locality() {
    let code = code("boolean:m=4,anf=x1");
    assert_eq!((code.boolean_function().unwrap().pairs_by_theorem(), figures(&code)[3]), (0, 3));
}

#[test]
fn silberstein_zeh_formulas_hold() {
    for m in 4..=8 {
        let all = 1 << m;
        for s in 3..=m {
            assert_eq!(
                figures(&code(&format!("anticode:m={m},s={s}")))[..4],
                [all - s * (s - 1) / 2 - 1, m, all / 2 - s * s / 4, 2]
            );
            // At s = m the paper's locality of 2 is wrong: that is the parity code.
            let expected = [
                all - (1 << s) + s + 1,
                m,
                all / 2 - (1 << (s - 1)) + 2,
                if s == m { m } else { 2 },
            ];
            assert_eq!(figures(&code(&format!("anticode-range:m={m},s={s}")))[..4], expected);
        }
        assert_eq!(
            figures(&code(&format!("subspace:m={m}")))[..4],
            [3 * all / 4, m, 3 * all / 8, 2]
        );
    }
}

/// Its disjoint triples are a partial line spread of PG(m - 2, 2) that misses a point. The largest
/// have 1, 5 (so 4), 9 and 21 (so 20) lines.
#[test]
fn augmented_simplex_availability_is_that_of_a_partial_spread() {
    for (m, t) in [(4, 1), (5, 4), (6, 9), (7, 20)] {
        assert_eq!(
            figures(&code(&format!("augmented-simplex:m={m}"))),
            [(1 << (m - 1)) - 1, m, (1 << (m - 2)) - 1, 3, t]
        );
    }
    let bounded = code("augmented-simplex:m=8").availability();
    assert!((30..=41).contains(&bounded.at_least()) && bounded.at_most() >= 41);
}

#[test]
fn a_truth_table_and_its_polynomial_give_one_code() {
    // x1*x2 is 1 where the low two bits are set, x3*x4 where the high two are.
    let (table, polynomial) =
        (code("boolean:m=4,truth=0x7888"), code("boolean:m=4,anf=x1*x2 + X3 X4"));
    assert_eq!(table.boolean_function().unwrap().support(), [3, 7, 11, 12, 13, 14]);
    assert!(table.generator().eq(polynomial.generator()));
}

#[test]
fn spectra_follow_their_definitions() {
    let code = code("boolean:m=5,anf=x1*x2*x3+x4*x5+x2");
    let function = code.boolean_function().unwrap();
    let sign = |x: usize| {
        if function.support().contains(&x) { -1 } else { 1 }
    };
    for a in 0..32usize {
        let walsh: i64 = (0..32).map(|x| sign(x) * (-1i64).pow((a & x).count_ones())).sum();
        assert_eq!(function.walsh_spectrum()[a], walsh);
        assert_eq!(
            function.autocorrelation_spectrum()[a],
            (0..32).map(|x| sign(x) * sign(x ^ a)).sum()
        );
    }
}

#[test]
fn baselines_have_their_textbook_figures() {
    assert_eq!(figures(&code("replication:copies=3")), [3, 1, 3, 1, 2]);
    assert_eq!(figures(&code("rs:k=10,parity=4")), [14, 10, 5, 10, 1]);
    assert_eq!(figures(&code("rs:k=200,parity=56")), [256, 200, 57, 200, 1]);
    assert_eq!(figures(&code("azure-lrc:k=12,local=2,global=2")), [16, 12, 4, 12, 1]);
    assert!(code("rs:k=10,parity=4").local_sets(0).is_empty());
    assert_eq!(
        code("azure-lrc:k=12,local=2,global=2").local_sets(7)[0].helpers(),
        [6, 8, 9, 10, 11, 13]
    );
    assert_eq!(code("replication:copies=1").locality(), None);
    for (k, local, global) in
        [(12, 2, 1), (12, 3, 3), (13, 4, 2), (16, 2, 4), (34, 2, 2), (10, 5, 0)]
    {
        assert!(
            code(&format!("azure-lrc:k={k},local={local},global={global}")).distance().exact()
                == Some(global + 2)
        );
    }
}

#[test]
fn short_codes_agree_with_brute_force() {
    for code in small_codes().into_iter().map(|(_, code)| code).chain(random_codes()) {
        let (ranks, name) = (Ranks::new(&code), format!("{:?}", Vec::from_iter(code.generator())));
        let distance = (0..=ranks.all())
            .filter(|&lost| ranks.is_fatal(lost))
            .map(|lost| lost.count_ones() as usize)
            .min();
        assert_eq!(code.distance().exact(), distance, "{name}");
        let sizes: Vec<_> = (0..code.n())
            .map(|chunk| ranks.fewest_helpers(1 << chunk)[ranks.all() ^ 1 << chunk])
            .collect();
        let reach = sizes.iter().flatten().max().copied().unwrap_or(0);
        assert_eq!(
            code.locality().map(|figure| figure.exact().unwrap()),
            (!sizes.contains(&None)).then_some(reach),
            "{name}"
        );
        let mut least = usize::MAX;
        for (chunk, size) in sizes.into_iter().enumerate() {
            assert_eq!(
                code.chunk_locality(chunk).map(|figure| figure.exact().unwrap()),
                size,
                "{name}"
            );
            let mut local: Vec<_> =
                code.local_sets(chunk).iter().map(|set| mask(set.helpers().to_vec())).collect();
            local.sort_unstable();
            assert_eq!(
                local,
                ranks.repair_sets(
                    chunk,
                    size.filter(|&size| size == 1 || size < code.k()).unwrap_or(0)
                ),
                "{name}"
            );
            assert!(code.local_sets(chunk).is_sorted_by_key(|set| set.helpers()));

            let sets = ranks.repair_sets(chunk, reach);
            let most = most_disjoint(&sets);
            let disjoint: Vec<_> =
                code.repair_sets(chunk).iter().map(|set| mask(set.helpers().to_vec())).collect();
            assert!(disjoint.iter().all(|set| sets.contains(set)), "{name}");
            assert_eq!((most_disjoint(&disjoint), disjoint.len()), (most, most), "{name}");
            assert_eq!(code.chunk_availability(chunk).exact(), Some(most), "{name}");
            least = least.min(most);
        }
        assert_eq!(code.availability().exact(), Some(least), "{name}");
    }
}

#[test]
fn weights_agree_with_listing_every_codeword() {
    for code in random_codes().chain([code("d7:q=9,groups=4")]).filter(|code| code.q() < 256) {
        let field = Field::of(&code);
        let mut counts = vec![Some(0); code.n() + 1];
        for message in 0..field.q.pow(code.k() as u32) {
            let digit = |row: usize| message / field.q.pow(row as u32) % field.q;
            let symbol = |chunk: usize| {
                code.generator()
                    .enumerate()
                    .fold(0, |sum, (i, row)| field.add(sum, field.mul(digit(i), row[chunk].into())))
            };
            *counts[(0..code.n()).filter(|&chunk| symbol(chunk) != 0).count()].as_mut().unwrap() +=
                1;
        }
        assert_eq!(
            Vec::from_iter(code.weight_distribution().unwrap().iter().map(Count::to_u64)),
            counts
        );
    }
}

#[test]
fn weights_of_codes_too_large_to_list_follow_closed_forms() {
    let count =
        |code: &Code, weight: usize| code.weight_distribution().unwrap()[weight].to_u64().unwrap();
    // An MDS code has (q - 1) C(n, d) codewords of weight d, and (q - 1)(q - d) C(n, d + 1) of the next.
    let rs = code("rs:k=10,parity=4");
    assert_eq!([4, 5, 6].map(|weight| count(&rs, weight)), [0, 255 * 2002, 255 * 251 * 3003]);
    // The Hamming code has n(n - 1)/6 of weight 3 and n(n - 1)(n - 3)/24 of weight 4.
    let columns = |bit: usize| {
        Vec::from_iter((1..64).map(|column: usize| (column >> bit & 1).to_string())).join(" ")
            + "\n"
    };
    let hamming = from_text("checks", 2, &String::from_iter((0..6).map(columns))).unwrap();
    assert_eq!(figures(&hamming)[..4], [63, 57, 3, 31]);
    assert_eq!([2, 3, 4, 63].map(|weight| count(&hamming, weight)), [0, 651, 9765, 1]);
    // At f = d each fatal pattern carries q - 1 codewords.
    assert_eq!(count(&code("azure-lrc:k=12,local=2,global=2"), 4), 255 * (1820 - 1568));
}

#[test]
fn the_longest_codes_answer_and_repair() {
    let simplex = code("simplex:m=12");
    assert_eq!(figures(&simplex), [4095, 12, 2048, 2, 2047]);
    for code in [simplex, code("rs:k=200,parity=56"), code("d7:q=64")] {
        let (original, lost) = (stripe(&code, 20), code.distance().at_least() - 1);
        let mut chunks = keeping(&original, &(lost..code.n()).collect());
        code.repair(&mut chunks).unwrap();
        assert!(chunks.into_iter().flatten().eq(original));
    }
}

#[test]
fn a_distance_out_of_reach_is_given_as_bounds() {
    let code = from_text("generator", 256, &random_matrix(256, 40, 80, 1, false)).unwrap();
    let distance = code.distance();
    assert!(distance.exact().is_none() && distance.at_least() > 3);
    let witness = &code.small_fatal_sets(1)[0];
    assert_eq!(witness.len(), distance.at_most());
    assert!(!code.is_decodable(&ChunkSet::full(80).difference(witness)));
}
