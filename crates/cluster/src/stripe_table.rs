//! State for the few stripes that have any.

use crate::topology::StripeId;

/// A map from stripes to `T` that costs four bytes for a stripe without an entry.
#[derive(Clone, Debug)]
pub(crate) struct StripeTable<T> {
    /// One more than the entry's position; 0 for none, which leaves fresh pages untouched.
    slots: Vec<u32>,
    entries: Vec<(StripeId, T)>,
}

impl<T: Default> StripeTable<T> {
    pub fn new(stripes: u32) -> Self {
        Self { slots: vec![0; stripes as usize], entries: Vec::new() }
    }

    pub fn get(&self, stripe: StripeId) -> Option<&T> {
        let slot = self.slots[stripe.index()].checked_sub(1)?;
        Some(&self.entries[slot as usize].1)
    }

    pub fn get_mut(&mut self, stripe: StripeId) -> Option<&mut T> {
        let slot = self.slots[stripe.index()].checked_sub(1)?;
        Some(&mut self.entries[slot as usize].1)
    }

    pub fn get_or_default(&mut self, stripe: StripeId) -> &mut T {
        if self.slots[stripe.index()] == 0 {
            self.entries.push((stripe, T::default()));
            self.slots[stripe.index()] = self.entries.len() as u32;
        }
        &mut self.entries[self.slots[stripe.index()] as usize - 1].1
    }

    pub fn remove(&mut self, stripe: StripeId) {
        let Some(slot) = std::mem::take(&mut self.slots[stripe.index()]).checked_sub(1) else {
            return;
        };
        self.entries.swap_remove(slot as usize);
        if let Some((moved, _)) = self.entries.get(slot as usize) {
            self.slots[moved.index()] = slot + 1;
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (StripeId, &T)> {
        self.entries.iter().map(|(stripe, entry)| (*stripe, entry))
    }
}
