//! A number that is known exactly, or only between proven bounds.

use std::fmt;

/// A property of a code: exact, or proven to lie in a range where that would take too long.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Figure {
    at_least: usize,
    at_most: usize,
}

impl Figure {
    pub(crate) fn exactly(value: usize) -> Self {
        Self::between(value, value)
    }

    pub(crate) fn between(at_least: usize, at_most: usize) -> Self {
        debug_assert!(at_least <= at_most, "{at_least} > {at_most}");
        Self { at_least, at_most }
    }

    /// The figure of whichever of the two is smaller.
    pub(crate) fn min(self, other: Self) -> Self {
        Self::between(self.at_least.min(other.at_least), self.at_most.min(other.at_most))
    }

    /// The figure of whichever of the two is larger.
    pub(crate) fn max(self, other: Self) -> Self {
        Self::between(self.at_least.max(other.at_least), self.at_most.max(other.at_most))
    }

    /// The value, if the bounds meet.
    pub fn exact(self) -> Option<usize> {
        (self.at_least == self.at_most).then_some(self.at_least)
    }

    /// A proven lower bound.
    pub fn at_least(self) -> usize {
        self.at_least
    }

    /// A proven upper bound.
    pub fn at_most(self) -> usize {
        self.at_most
    }
}

/// Writes `7`, or `7 to 8`.
impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.exact() {
            Some(value) => value.fmt(f),
            None => f.pad(&format!("{} to {}", self.at_least, self.at_most)),
        }
    }
}
