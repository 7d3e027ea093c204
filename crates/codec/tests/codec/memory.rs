//! What is allocated, and what is kept.

use allocation_counter::measure;

use crate::*;

#[test]
fn encoding_and_repair_do_not_allocate() {
    for (spec, code) in small_codes() {
        let mut chunks = stripe(&code, 5000);
        let (data, parity) = chunks.split_at_mut(code.k());
        let data: Vec<_> = data.iter().map(Vec::as_slice).collect();
        let mut parity: Vec<_> = parity.iter_mut().map(Vec::as_mut_slice).collect();
        let (recipe, available) = (
            code.recipe_preferring(code.parity_chunks(), code.data_chunks()).unwrap(),
            without(&code, &[0, 1]),
        );
        let used = measure(|| {
            code.encode(&data, &mut parity).unwrap();
            recipe.apply(&data, &mut parity).unwrap();
            std::hint::black_box(code.is_decodable(&available));
        });
        assert_eq!(used.count_total, 0, "{spec}");
    }
}

#[test]
fn memory_does_not_grow_with_new_patterns() {
    for (spec, code) in small_codes() {
        (0..code.n()).for_each(|chunk| drop(code.recipe(&[chunk], &without(&code, &[chunk]))));
        let used = measure(|| {
            for available in (0..1 << code.n()).step_by(3).map(set_of) {
                let lost: Vec<_> = ChunkSet::full(code.n()).difference(&available).iter().collect();
                drop(code.recipe(&lost, &available));
            }
        });
        assert!(used.count_total > 0 && used.bytes_current == 0, "{spec}: {used:?}");
    }
}
