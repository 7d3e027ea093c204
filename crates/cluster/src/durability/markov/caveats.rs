//! Where a scenario departs from what the chain holds, and which way that moves its figure.

use crate::durability::Bound;

#[derive(Default)]
pub(super) struct Caveats {
    pub bound: Option<Bound>,
    pub texts: Vec<String>,
}

impl Caveats {
    /// A simplification that moves the figure little.
    pub fn note(&mut self, applies: bool, text: &str) {
        if applies && !self.texts.iter().any(|known| known == text) {
            self.texts.push(text.into());
        }
    }

    pub fn understates(&mut self, applies: bool, text: &str) {
        self.add(applies, Bound::Lower, &format!("{text}, which understates loss"));
    }

    pub fn overstates(&mut self, applies: bool, text: &str) {
        self.add(applies, Bound::Upper, &format!("{text}, which overstates loss"));
    }

    pub fn may_err(&mut self, applies: bool, text: &str) {
        self.add(applies, Bound::Unknown, &format!("{text}, which may err either way"));
    }

    pub fn merge(&mut self, other: Self) {
        self.bound = other.bound.map(|bound| bound.and(self.bound)).or(self.bound);
        other.texts.iter().for_each(|text| self.note(true, text));
    }

    fn add(&mut self, applies: bool, bound: Bound, text: &str) {
        if applies {
            self.bound = Some(bound.and(self.bound));
            self.note(true, text);
        }
    }
}
