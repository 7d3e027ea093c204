//! The links that a flow uses, each at some multiple of its rate.

use smallvec::SmallVec;

use crate::base::Weight;

/// Links are numbered below this.
pub(super) const LINKS: u32 = 1 << 24;

/// It is small because, with many flows, the solver's speed is that of the cache. A weight that is
/// rounded to fit is still a fixed-point number, so sums of them are exact.
#[derive(Clone, Copy, Debug)]
pub(super) struct Crossing {
    pub link: u32,
    pub weight: f32,
}

/// It holds the path of most plain transfers.
pub(super) type Short<T> = SmallVec<[T; 5]>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Path(Short<Crossing>);

impl Path {
    pub fn with_capacity(links: usize) -> Self {
        Self(Short::with_capacity(links))
    }

    /// The link must not be on it yet.
    pub fn push(&mut self, link: u32, weight: Weight) {
        self.0.push(Crossing { link, weight: weight.value() as f32 });
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn crossings(&self) -> &[Crossing] {
        &self.0
    }

    pub(super) fn weight_on(&self, link: u32) -> f64 {
        self.0.iter().find(|crossing| crossing.link == link).map_or(0.0, |it| it.weight.into())
    }
}
