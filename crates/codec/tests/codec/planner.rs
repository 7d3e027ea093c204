//! The planner against brute force.

use crate::oracle::{Ranks, mask};
use crate::*;

#[test]
fn a_single_chunks_plan_is_the_smallest_there_is() {
    for code in small_codes().into_iter().map(|(_, code)| code).chain(random_codes().take(24)) {
        let ranks = Ranks::new(&code);
        for chunk in 0..code.n() {
            for (available, fewest) in ranks
                .fewest_helpers(1 << chunk)
                .into_iter()
                .enumerate()
                .filter(|(available, _)| available >> chunk & 1 == 0)
            {
                let helpers = code
                    .recipe(&[chunk], &set_of(available))
                    .ok()
                    .map(|recipe| mask(recipe.helpers().to_vec()));
                assert_eq!(
                    helpers.map(|helpers| helpers.count_ones() as usize),
                    fewest,
                    "{code:?} {chunk} {available:b}"
                );
                assert!(helpers.is_none_or(
                    |helpers| helpers & !available == 0 && ranks.spans(helpers, 1 << chunk)
                ));
            }
        }
    }
}

#[test]
fn that_holds_for_the_eighteen_chunks_of_the_everyday_d7_code() {
    let code = code("d7:q=256,groups=6");
    let ranks = Ranks { n: 18, of: (0..1 << 18).map(|mask| code.rank(&set_of(mask))).collect() };
    let fewest = ranks.fewest_helpers(1);
    // Chunk 1 is in chunk 0's group, so each of these needs a decode.
    for others in noise(1).zip(noise(2)).map(|(a, b)| a & b & ranks.all()).take(60).chain([0]) {
        let available = ranks.all() & !others & !3;
        assert_eq!(
            code.recipe(&[0], &set_of(available)).ok().map(|recipe| recipe.helpers().len()),
            fewest[available]
        );
    }
}

#[test]
fn a_shared_plan_of_a_small_code_is_the_smallest_too() {
    for (spec, code) in small_codes().into_iter().filter(|(_, code)| code.n() <= 10) {
        let ranks = Ranks::new(&code);
        for lost in (1..=ranks.all()).filter(|lost| (2..=3).contains(&lost.count_ones())) {
            let recipe =
                code.recipe(&Vec::from_iter(set_of(lost).iter()), &set_of(ranks.all() ^ lost));
            assert_eq!(
                recipe.ok().map(|recipe| recipe.helpers().len()),
                ranks.fewest_helpers(lost)[ranks.all() ^ lost],
                "{spec} {lost:b}"
            );
        }
    }
}

#[test]
fn preferred_candidates_are_taken_in_their_order() {
    let rs = code("rs:k=4,parity=3");
    assert_eq!(rs.recipe_preferring(&[0], &[6, 2, 5, 4, 1, 3]).unwrap().helpers(), [2, 4, 5, 6]);
    for code in small_codes().into_iter().map(|(_, code)| code).chain(random_codes()) {
        let (ranks, original) = (Ranks::new(&code), stripe(&code, 5));
        for seed in 0..50 {
            let candidates: Vec<_> = noise(seed)
                .map(|x| x % code.n())
                .filter(|&chunk| chunk != 0)
                .take(code.k() + 2)
                .collect();
            let taken = candidates.iter().fold(0, |taken, chunk| {
                if ranks.spans(taken, 1 << chunk) { taken } else { taken | 1 << chunk }
            });
            let Ok(recipe) = code.recipe_preferring(&[0], &candidates) else {
                assert!(!ranks.spans(taken, 1));
                continue;
            };
            let needed = set_of(taken)
                .iter()
                .filter(|chunk| !ranks.spans(taken ^ 1 << chunk, 1))
                .collect::<Vec<_>>();
            assert_eq!(recipe.helpers(), needed);
            let mut out = [0; 5];
            recipe
                .apply(
                    &Vec::from_iter(needed.iter().map(|&helper| &original[helper][..])),
                    &mut [&mut out],
                )
                .unwrap();
            assert_eq!(out[..], original[0]);
        }
    }
}

#[test]
fn losses_in_separate_groups_of_a_long_code_cost_two_reads_each() {
    let code = code("d7:q=256,groups=40");
    let lost = [0, 10, 20, 30, 40];
    assert_eq!(code.recipe(&lost, &without(&code, &lost)).unwrap().helpers().len(), 10);
}
