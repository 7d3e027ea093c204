//! Finds the next small key in a long list without looking at the large ones.

/// A binary tree in an array: the keys are its leaves, and each entry above holds the least below.
#[derive(Clone, Debug)]
pub(crate) struct MinTree(Vec<u32>);

impl MinTree {
    /// At least `len` keys, all zero.
    pub fn new(len: usize) -> Self {
        Self(vec![0; 2 * (len + 1).next_power_of_two()])
    }

    pub fn get(&self, place: u32) -> u32 {
        self.0[self.0.len() / 2 + place as usize]
    }

    pub fn set(&mut self, place: u32, mut key: u32) {
        let mut at = self.0.len() / 2 + place as usize;
        while at > 0 && std::mem::replace(&mut self.0[at], key) != key {
            (key, at) = (key.min(self.0[at ^ 1]), at / 2);
        }
    }

    /// The first of these places whose key is below the bound.
    pub fn first_below(&self, places: std::ops::Range<u32>, bound: u32) -> Option<u32> {
        let leaves = self.0.len() / 2;
        let mut at = leaves + places.start as usize;
        while self.0[at] >= bound {
            at = Some((at + 1) >> at.trailing_ones()).filter(|&next| next > 1)?;
        }
        while at < leaves {
            at = 2 * at + usize::from(self.0[2 * at] >= bound);
        }
        Some((at - leaves) as u32).filter(|place| places.contains(place))
    }
}
