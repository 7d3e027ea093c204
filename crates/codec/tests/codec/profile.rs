//! Failure profiles.

use lrcsim_codec::{Code, Count};

use crate::oracle::{Ranks, mask};
use crate::*;

fn counts(code: &Code) -> Vec<String> {
    code.failure_profile().iter().map(|share| share.count().unwrap().to_string()).collect()
}

#[test]
fn the_reference_counts_hold() {
    let rows: Vec<_> = reference(include_str!("data/fatal-patterns.txt")).collect();
    assert_eq!(rows.len(), 8);
    for row in rows {
        assert_eq!(counts(&code(row[0])), row[1..], "{}", row[0]);
    }
}

#[test]
fn azure_codes_are_maximally_recoverable() {
    assert_eq!(
        counts(&code("azure-lrc:k=6,local=2,global=2"))[3..5],
        ["0".to_owned(), (210 - 180).to_string()]
    );
    assert_eq!(
        counts(&code("azure-lrc:k=12,local=2,global=2"))[3..5],
        ["0".to_owned(), (1820 - 1568).to_string()]
    );
    // With four groups, a pattern survives when each group's first loss leaves at most two others.
    let code = code("azure-lrc:k=9,local=4,global=2");
    let groups = [[0, 1, 2, 9].as_slice(), &[3, 4, 10], &[5, 6, 11], &[7, 8, 12]]
        .map(|group| mask(group.to_vec()));
    for lost in 0..1usize << 15 {
        let excess =
            lost.count_ones() as usize - groups.iter().filter(|&group| group & lost != 0).count();
        assert_eq!(code.is_decodable(&set_of(!lost % (1 << 15))), excess <= 2, "{lost:b}");
    }
}

#[test]
fn short_codes_agree_with_brute_force() {
    for code in small_codes().into_iter().map(|(_, code)| code).chain(random_codes()) {
        let (ranks, n) = (Ranks::new(&code), code.n());
        let local: Vec<Vec<_>> = (0..n)
            .map(|chunk| {
                code.local_sets(chunk).iter().map(|set| mask(set.helpers().to_vec())).collect()
            })
            .collect();
        for size in 1..=n {
            let patterns: Vec<_> =
                (0..=ranks.all()).filter(|lost| lost.count_ones() as usize == size).collect();
            let fatal = patterns.iter().filter(|&&lost| ranks.is_fatal(lost)).count();
            let share = &code.failure_profile()[size];
            assert_eq!(
                share.count().and_then(Count::to_u64),
                Some(fatal as u64),
                "{code:?} {size}"
            );
            assert!((share.value() - fatal as f64 / patterns.len() as f64).abs() < 1e-12);

            let live = |&lost: &usize| {
                set_of(lost)
                    .iter()
                    .filter(|&chunk| local[chunk].iter().any(|set| set & lost == 0))
                    .count()
            };
            let chance =
                patterns.iter().map(live).sum::<usize>() as f64 / (size * patterns.len()) as f64;
            let share = &code.local_repair_profile()[size];
            assert!(share.is_exact() && (share.value() - chance).abs() < 1e-12, "{code:?} {size}");
        }
    }
}

#[test]
fn small_fatal_sets_of_short_codes_are_all_the_minimal_ones() {
    for code in small_codes().into_iter().map(|(_, code)| code).chain(random_codes()) {
        let ranks = Ranks::new(&code);
        let is_minimal = |&lost: &usize| {
            ranks.is_fatal(lost)
                && set_of(lost).iter().all(|chunk| !ranks.is_fatal(lost ^ 1 << chunk))
        };
        let mut minimal: Vec<_> = (0..=ranks.all()).filter(is_minimal).map(set_of).collect();
        minimal.sort_by_key(|set| (set.len(), set.clone()));
        assert_eq!(code.small_fatal_sets(usize::MAX), minimal, "{code:?}");
        assert!(
            code.small_fatal_sets(3)
                .iter()
                .map(ChunkSet::len)
                .eq(minimal.iter().take(3).map(ChunkSet::len))
        );
    }
}

#[test]
fn a_long_binary_code_is_exact() {
    // The simplex code's bases: 255 * 254 * 252 * ... * 128 ordered ones, over 8!.
    let bases = (0..8).map(|rank| 256u128 - (1 << rank)).product::<u128>() / 40_320;
    let all = u128::from(Count::choose(255, 8).to_u64().unwrap());
    let counts = counts(&code("simplex:m=8"));
    assert_eq!(
        [&counts[127], &counts[128], &counts[247]],
        [&0, &255, &(all - bases)].map(u128::to_string).each_ref()
    );
}

/// In the simplex code, j survivors in a span of rank r have 2^r - 1 - j others in it.
#[test]
fn sampled_shares_of_a_low_rate_code_cover_the_closed_form() {
    let (k, n) = (10, 1023);
    let code = code("simplex:m=10");
    let mut by_rank = vec![0.0; k + 1];
    by_rank[0] = 1.0;
    let (mut sampled, mut covered) = (0, 0);
    for survivors in 0..=n - 512 {
        let (share, truth) =
            (&code.failure_profile()[n - survivors], by_rank[..k].iter().sum::<f64>());
        assert!(
            (share.value() / truth - 1.0).abs() < if share.is_exact() { 1e-9 } else { 0.03 },
            "{survivors}: {share:?} for {truth}"
        );
        sampled += usize::from(!share.is_exact());
        covered += usize::from(
            !share.is_exact()
                && share.interval().0 <= truth * (1.0 + 1e-9)
                && truth * (1.0 - 1e-9) <= share.interval().1,
        );
        for rank in (0..k).rev() {
            let stays =
                ((1usize << rank) - 1).saturating_sub(survivors) as f64 / (n - survivors) as f64;
            by_rank[rank + 1] += by_rank[rank] * (1.0 - stays);
            by_rank[rank] *= stays;
        }
    }
    assert!(sampled > 200 && covered * 10 >= sampled * 9, "{covered} of {sampled}");
}

/// The share of `samples` random patterns of this size that meet a condition.
fn by_chance(code: &Code, size: usize, samples: usize, holds: impl Fn(&[usize]) -> bool) -> f64 {
    let mut chunks = noise(size as u64).map(|x| x % code.n());
    let mut draw = || {
        let mut seen = ChunkSet::new();
        Vec::from_iter(chunks.by_ref().filter(|&chunk| seen.insert(chunk)).take(size))
    };
    (0..samples).filter(|_| holds(&draw())).count() as f64 / samples as f64
}

#[test]
fn other_sampled_shares_agree_with_plain_trials() {
    let unstructured = from_text("generator", 3, &random_matrix(3, 24, 44, 1, false)).unwrap();
    for (code, size) in [
        (code("d7:q=101,groups=100"), 30),
        (code("azure-lrc:k=60,local=6,global=4"), 9),
        (unstructured, 18),
    ] {
        let (share, seen) = (
            &code.failure_profile()[size],
            by_chance(&code, size, 10_000, |lost| !code.is_decodable(&without(&code, lost))),
        );
        assert!(
            !share.is_exact()
                && seen > 0.01
                && (share.value() - seen).abs() < 4.0 * (seen / 10_000.0).sqrt(),
            "{code:?}: {share:?} for {seen}"
        );
        let from_distance = &code.failure_profile()[code.distance().at_most()..];
        assert!(
            from_distance.iter().all(|share| share.interval().0 > 0.0)
                && from_distance.is_sorted_by_key(|share| share.value())
        );
    }
    let code = code("augmented-simplex:m=6");
    let is_local = |lost: &[usize]| {
        code.local_sets(lost[0])
            .iter()
            .any(|set| set.helpers().iter().all(|helper| !lost.contains(helper)))
    };
    let share = &code.local_repair_profile()[24];
    assert!(
        !share.is_exact() && (share.value() - by_chance(&code, 24, 10_000, is_local)).abs() < 0.02
    );
}

#[test]
fn a_long_d7_code_is_counted_at_its_distance() {
    let code = code("d7:q=256,groups=20");
    let sevens = code.small_fatal_sets(1000).iter().filter(|set| set.len() == 7).count() as u64;
    assert!((1..1000).contains(&sevens));
    assert_eq!(code.failure_profile()[7].count().unwrap().to_u64(), Some(sevens));
}

fn round_profiles(code: &Code) -> [&[lrcsim_codec::Share]; 2] {
    [code.parallel_repair_profile(), code.sequential_repair_profile()]
}

fn mended_patterns(code: &Code, lost: usize) -> [u64; 2] {
    round_profiles(code).map(|shares| shares[lost].count().and_then(Count::to_u64).unwrap())
}

/// How many rounds of local repairs it takes to mend these losses, if they can.
fn rounds(code: &Code, lost: &[usize]) -> Option<usize> {
    let is_stuck = |&chunk: &usize| {
        let mut sets = code.local_sets(chunk).iter();
        sets.all(|set| set.helpers().iter().any(|helper| lost.contains(helper)))
    };
    match Vec::from_iter(lost.iter().copied().filter(is_stuck)) {
        _ if lost.is_empty() => Some(0),
        stuck if stuck.len() == lost.len() => None,
        stuck => Some(rounds(code, &stuck)? + 1),
    }
}

#[test]
fn the_reference_counts_of_parallel_and_sequential_repair_hold() {
    for (spec, lost, mended) in [
        ("simplex:m=3", 3, [35, 35]),
        ("simplex:m=3", 4, [0, 28]),
        ("spread:m=4,s=3", 3, [48, 84]),
        ("spread:m=4,s=3", 4, [9, 117]),
        ("anticode:m=4,s=4", 3, [32, 56]),
        ("anticode:m=4,s=4", 4, [16, 48]),
        ("bent:m=4,weight=high", 3, [120, 120]),
        ("bent:m=4,weight=high", 4, [145, 205]),
        ("anticode:m=4,s=3", 5, [648, 792]),
        ("anticode:m=4,s=3", 6, [396, 912]),
        ("anticode:m=5,s=5", 6, [53792, 54264]),
    ] {
        assert_eq!(mended_patterns(&code(spec), lost), mended, "{spec}");
    }
}

#[test]
fn rounds_of_short_codes_agree_with_brute_force() {
    for code in small_codes().into_iter().map(|(_, code)| code).chain(random_codes()) {
        let mut mended = vec![[0, 0]; code.n() + 1];
        for lost in (0..1 << code.n()).map(|mask| Vec::from_iter(set_of(mask).iter())) {
            let rounds = rounds(&code, &lost);
            mended[lost.len()][0] += u64::from(rounds.is_some_and(|rounds| rounds <= 1));
            mended[lost.len()][1] += u64::from(rounds.is_some());
        }
        assert!((0..=code.n()).map(|lost| mended_patterns(&code, lost)).eq(mended), "{code:?}");
    }
}

#[test]
fn rounds_of_long_codes_are_counted_by_groups_or_sampled() {
    // Five of 20 groups each lose one of their three chunks.
    assert_eq!(mended_patterns(&code("d7:q=256,groups=20"), 5), [15_504 * 243; 2]);

    let code = code("bent:m=6");
    assert_eq!([6, 23].map(|lost| mended_patterns(&code, lost)), [[376_740; 2], [0; 2]]);
    for (shares, (size, most)) in round_profiles(&code).into_iter().zip([(14, 1), (20, 28)]) {
        let is_mended = |lost: &[usize]| rounds(&code, lost).is_some_and(|rounds| rounds <= most);
        let (share, seen) = (&shares[size], by_chance(&code, size, 10_000, is_mended));
        assert!((0.05..0.95).contains(&seen), "{seen}");
        assert!(!share.is_exact() && (share.value() - seen).abs() < 0.02, "{share:?} for {seen}");
    }
}
