//! Remembers the codec's smallest recipes, which can take a search to find.

use std::cell::RefCell;
use std::hash::{Hash, Hasher};

use lrcsim_codec::{ChunkSet, Recipe};

use crate::setup::Setup;

pub(super) type Indices = smallvec::SmallVec<[usize; 4]>;

const SLOT_BITS: u32 = 14;

struct Entry {
    simulation: u64,
    wanted: Indices,
    usable: ChunkSet,
    recipe: Option<Recipe>,
}

thread_local! {
    /// It outlives trials, which are often too short to meet a pattern twice. Answers depend on
    /// the key alone, so which thread ran which trial leaves no trace in the results.
    static SLOTS: RefCell<Vec<Option<Box<Entry>>>> = RefCell::new((0..1 << SLOT_BITS).map(|_| None).collect());
}

/// `None` if nothing is wanted, or the usable chunks cannot make it.
pub(super) fn fewest_helpers(setup: &Setup, wanted: &[usize], usable: &ChunkSet) -> Option<Recipe> {
    if wanted.is_empty() {
        return None;
    }
    let mut hasher = rustc_hash::FxHasher::default();
    (setup.identity, wanted.iter().sum::<usize>(), usable).hash(&mut hasher);
    let slot = hasher.finish() as usize % (1 << SLOT_BITS);
    SLOTS.with_borrow_mut(|slots| match &slots[slot] {
        Some(entry)
            if entry.simulation == setup.identity
                && entry.wanted.iter().eq(wanted)
                && entry.usable == *usable =>
        {
            entry.recipe.clone()
        }
        _ => {
            let recipe = match setup.route_forgoes_portions() {
                true => setup.code.recipe(wanted, &usable.iter().take(setup.code.k()).collect()),
                false => setup.code.recipe(wanted, usable),
            };
            let recipe = recipe.ok();
            slots[slot] = Some(Box::new(Entry {
                simulation: setup.identity,
                wanted: wanted.into(),
                usable: usable.clone(),
                recipe: recipe.clone(),
            }));
            recipe
        }
    })
}
