//! The earliest of many times that keep changing.

/// A tournament tree: unlike a heap, it can take many new times and be rebuilt in one linear pass.
#[derive(Clone, Debug)]
pub struct Earliest {
    /// Node i is the lesser of nodes 2i and 2i + 1; the upper half holds the slots.
    tree: Vec<f64>,
}

impl Earliest {
    pub fn new() -> Self {
        Self { tree: vec![f64::INFINITY; 2] }
    }

    pub fn capacity(&self) -> usize {
        self.tree.len() / 2
    }

    pub fn time(&self) -> f64 {
        self.tree[1]
    }

    pub fn slot(&self) -> usize {
        let mut node = 1;
        while node < self.capacity() {
            node = 2 * node + usize::from(self.tree[2 * node] > self.tree[2 * node + 1]);
        }
        node - self.capacity()
    }

    pub fn get(&self, slot: usize) -> f64 {
        self.tree[self.capacity() + slot]
    }

    pub fn set(&mut self, slot: usize, time: f64) {
        if slot >= self.capacity() {
            self.grow();
        }
        let mut node = self.capacity() + slot;
        let mut least = time;
        while node > 0 && self.tree[node] != least {
            self.tree[node] = least;
            least = lesser(least, self.tree[node ^ 1]);
            node /= 2;
        }
    }

    /// Leaves the tree wrong until `rebuild`.
    pub fn set_lazily(&mut self, slot: usize, time: f64) {
        let node = self.capacity() + slot;
        self.tree[node] = time;
    }

    pub fn rebuild(&mut self) {
        let mut width = self.capacity();
        while width > 1 {
            let (parents, children) = self.tree[width / 2..2 * width].split_at_mut(width / 2);
            for (parent, pair) in parents.iter_mut().zip(children.chunks_exact(2)) {
                *parent = lesser(pair[0], pair[1]);
            }
            width /= 2;
        }
    }

    fn grow(&mut self) {
        let old = self.capacity();
        self.tree.resize(4 * old, f64::INFINITY);
        self.tree.copy_within(old..2 * old, 2 * old);
        self.rebuild();
    }
}

/// One instruction, where `f64::min` spends several on NaN.
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
