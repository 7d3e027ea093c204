//! Runs every recipe through the codec on a small payload, and compares with the original.

use std::cell::RefCell;
use std::collections::BTreeSet;

use lrcsim_codec::{ChunkSet, Recipe};
use slotmap::SecondaryMap;
use smallvec::SmallVec;

use super::relay::{self, Payload};
use crate::base::{GroupId, Member, Seed, Subsystem};
use crate::outcome::RunError;
use crate::protocol::{JobId, Stream};
use crate::setup::Setup;
use crate::world::encoded_stripe;

/// Even over GF(3), a wrong recipe passes by chance less than once in 10^15.
const CHUNK_LEN: usize = 32;
/// Stripes share this many payloads, so that a million stripes need no memory for theirs.
const PAYLOADS: u32 = 16;

/// The most recipes on sub-chunks that a thread remembers as right.
const MOST_REMEMBERED: usize = 1 << 16;

/// A recipe on sub-chunks costs many streams' worth of time, and gives the same bytes whenever it
/// runs. So it runs once, and what is known of it outlives the trial.
#[derive(Default)]
struct Remembered {
    /// Each after its setup's identity: a stripe, and the wanted chunks and helpers of recipes.
    stripe: Option<(u64, Vec<u8>)>,
    right: BTreeSet<(u64, ChunkSet, ChunkSet)>,
}

thread_local! {
    static REMEMBERED: RefCell<Remembered> = RefCell::default();
}

#[derive(Clone)]
pub(super) struct Verifier<'a> {
    setup: &'a Setup,
    seed: Seed,
    /// Empty until first needed.
    payloads: Vec<Vec<u8>>,
    checked: SecondaryMap<JobId, ()>,
}

impl<'a> Verifier<'a> {
    pub fn new(setup: &'a Setup, trial: Seed) -> Self {
        Self {
            setup,
            seed: trial.of(Subsystem::Payload),
            payloads: vec![Vec::new(); PAYLOADS.min(setup.groups) as usize],
            checked: SecondaryMap::new(),
        }
    }

    pub fn decode(&mut self, job: JobId, group: GroupId, recipe: &Recipe) -> Result<(), RunError> {
        self.check(group, recipe)?;
        self.checked.insert(job, ());
        Ok(())
    }

    pub fn check(&mut self, group: GroupId, recipe: &Recipe) -> Result<(), RunError> {
        let payload = self.payload(group);
        let original = |&index: &usize| &payload[index * CHUNK_LEN..][..CHUNK_LEN];
        let helpers: SmallVec<[&[u8]; 16]> = recipe.helpers().iter().map(original).collect();
        let wrong = match recipe.wanted() {
            // Nearly all recipes make one chunk, which needs no list of buffers.
            [index] => {
                let mut rebuilt = [0; CHUNK_LEN];
                let applied = recipe.apply(&helpers, &mut [&mut rebuilt]);
                (applied.is_err() || rebuilt != *original(index)).then_some(index)
            }
            wanted => {
                let mut rebuilt = vec![0; wanted.len() * CHUNK_LEN];
                let mut outputs: Vec<_> = rebuilt.chunks_exact_mut(CHUNK_LEN).collect();
                let applied = recipe.apply(&helpers, &mut outputs);
                let mut pairs = wanted.iter().zip(outputs);
                pairs
                    .find(|(index, output)| applied.is_err() || **output != *original(index))
                    .map(|(index, _)| index)
            }
        };
        wrong.map_or(Ok(()), |&index| Err(RunError::mismatch(Member { group, index })))
    }

    /// Checks that its hops and their partial sums make the chunks that its recipe is for.
    /// Answers false for a plain copy, which gives the codec nothing to do.
    pub fn check_stream(&mut self, stream: &Stream) -> Result<bool, RunError> {
        let Some(recipe) = &stream.recipe else { return Ok(false) };
        let (topology, group) = (&self.setup.topology, stream.group);
        let wrong = if recipe.sub_chunks() > 1 {
            first_wrong_by_sub_chunks(self.setup, recipe)
                .or_else(|| relay::first_wrong(topology, stream, recipe, Payload::Tally))
        } else {
            let payload = Payload::Stripe(self.payload(group), CHUNK_LEN);
            relay::first_wrong(topology, stream, recipe, payload)
        };
        wrong.map_or(Ok(true), |index| Err(RunError::mismatch(Member { group, index })))
    }

    fn payload(&mut self, group: GroupId) -> &[u8] {
        let number = group.0 % PAYLOADS;
        let payload = &mut self.payloads[number as usize];
        if payload.is_empty() {
            *payload = encoded_stripe(&self.setup.code, self.seed.child(number.into()), CHUNK_LEN);
        }
        payload
    }

    pub fn has_checked(&self, job: JobId) -> bool {
        self.checked.contains_key(job)
    }
}

/// The first chunk that the recipe gets wrong, when it has only the portions that it names.
fn first_wrong_by_sub_chunks(setup: &Setup, recipe: &Recipe) -> Option<usize> {
    let set = |chunks: &[usize]| chunks.iter().copied().collect();
    let key = (setup.identity, set(recipe.wanted()), set(recipe.helpers()));
    REMEMBERED.with_borrow_mut(|Remembered { stripe, right }| {
        if right.contains(&key) {
            return None;
        }
        let len = CHUNK_LEN * setup.code.sub_chunks();
        stripe.take_if(|(identity, _)| *identity != setup.identity);
        let seed = Seed::of_trial(setup.config.seed, 0).of(Subsystem::Payload);
        let (_, stripe) =
            stripe.get_or_insert_with(|| (setup.identity, encoded_stripe(&setup.code, seed, len)));
        let original = |&index: &usize| &stripe[index * len..][..len];
        let portion = recipe.portion();
        let sent =
            Vec::from_iter(recipe.helpers().iter().map(|index| portion.cut(original(index))));
        let mut rebuilt = vec![0; recipe.wanted().len() * len];
        // A refusal by the codec leaves zeros, which are found wrong.
        let _ = recipe.apply(
            &Vec::from_iter(sent.iter().map(|bytes| &bytes[..])),
            &mut Vec::from_iter(rebuilt.chunks_mut(len)),
        );
        let mut pairs = recipe.wanted().iter().zip(rebuilt.chunks(len));
        let wrong = pairs.find(|(index, made)| *made != original(index)).map(|(&index, _)| index);
        if right.len() == MOST_REMEMBERED {
            right.clear();
        }
        right.extend(wrong.is_none().then_some(key));
        wrong
    })
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use lrcsim_codec::{ChunkSet, Code};

    use super::*;
    use crate::*;

    #[test]
    fn a_recipe_for_another_code_is_caught() {
        let code = |spec| Arc::new(Code::from_spec(spec).unwrap());
        let config = Config::new(
            Cluster::new(1, 9, Bandwidth(1.0)),
            Data::new(Amount::Stripes(1), ByteSize(1)),
        );
        let setup = Setup::new(config, code("rs:k=4,parity=3")).unwrap();
        let mut verifier = Verifier::new(&setup, Seed::of_trial(1, 0));
        let rest: ChunkSet = (2..7).collect();
        for wanted in [&[0][..], &[0, 1]] {
            assert_eq!(
                verifier.check(GroupId(0), &setup.code.recipe(wanted, &rest).unwrap()),
                Ok(())
            );
            let foreign = code("simplex:m=3").recipe(wanted, &rest).unwrap();
            assert_eq!(
                verifier.check(GroupId(0), &foreign),
                Err(RunError::Mismatch { stripe: 0, chunk: 0 })
            );
        }
    }

    #[test]
    fn a_recipe_for_other_sub_chunks_is_caught_every_time() {
        let code = |spec| Arc::new(Code::from_spec(spec).unwrap());
        let config = Config::new(
            Cluster::new(1, 9, Bandwidth(1.0)),
            Data::new(Amount::Stripes(1), ByteSize(16)),
        );
        let setup = Setup::new(config, code("clay:k=4,m=3,d=5")).unwrap();
        let rest: ChunkSet = (1..6).collect();
        let foreign = code("clay:k=4,m=2").recipe(&[0], &rest).unwrap();
        let own = setup.code.recipe(&[0], &rest).unwrap();
        let wrong = [&foreign, &foreign, &own].map(|it| first_wrong_by_sub_chunks(&setup, it));
        assert_eq!(wrong, [Some(0), Some(0), None]);
    }
}
