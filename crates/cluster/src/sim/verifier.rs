//! Runs every recipe through the codec on a small payload, and compares with the original.

use lrcsim_codec::Recipe;
use slotmap::SecondaryMap;
use smallvec::SmallVec;

use crate::coordinator::JobId;
use crate::error::RunError;
use crate::payload::encoded_stripe;
use crate::random::{Seed, Stream};
use crate::simulation::Simulation;
use crate::topology::{Chunk, StripeId};

/// Even over GF(3), a wrong recipe passes by chance less than once in 10^15.
const CHUNK_LEN: usize = 32;
/// Stripes share this many payloads, so that a million stripes need no memory for theirs.
const PAYLOADS: u32 = 16;

#[derive(Clone)]
pub(super) struct Verifier<'a> {
    setup: &'a Simulation,
    seed: Seed,
    /// Empty until first needed.
    payloads: Vec<Vec<u8>>,
    rebuilt: Vec<[u8; CHUNK_LEN]>,
    checked: SecondaryMap<JobId, ()>,
}

impl<'a> Verifier<'a> {
    pub fn new(setup: &'a Simulation, trial: Seed) -> Self {
        Self {
            setup,
            seed: trial.stream(Stream::Payload),
            payloads: vec![Vec::new(); PAYLOADS.min(setup.stripes) as usize],
            rebuilt: Vec::new(),
            checked: SecondaryMap::new(),
        }
    }

    pub fn decode(
        &mut self,
        job: JobId,
        stripe: StripeId,
        recipe: &Recipe,
    ) -> Result<(), RunError> {
        self.check(stripe, recipe)?;
        self.checked.insert(job, ());
        Ok(())
    }

    pub fn check(&mut self, stripe: StripeId, recipe: &Recipe) -> Result<(), RunError> {
        let number = stripe.0 % PAYLOADS;
        let payload = &mut self.payloads[number as usize];
        if payload.is_empty() {
            *payload = encoded_stripe(&self.setup.code, self.seed.child(number.into()), CHUNK_LEN);
        }
        let original = |&index: &usize| &payload[index * CHUNK_LEN..][..CHUNK_LEN];
        let mut helpers = SmallVec::<[&[u8]; 16]>::new();
        recipe.helpers().iter().for_each(|helper| helpers.push(original(helper)));
        self.rebuilt.clear();
        self.rebuilt.resize(recipe.wanted().len(), [0; CHUNK_LEN]);
        let mut outputs = SmallVec::<[&mut [u8]; 4]>::new();
        self.rebuilt.iter_mut().for_each(|output| outputs.push(output));
        let applied = recipe.apply(&helpers, &mut outputs).is_ok();
        for (index, output) in recipe.wanted().iter().zip(&outputs) {
            if !applied || **output != *original(index) {
                return Err(RunError::mismatch(Chunk { stripe, index: *index }));
            }
        }
        Ok(())
    }

    pub fn has_checked(&self, job: JobId) -> bool {
        self.checked.contains_key(job)
    }
}
