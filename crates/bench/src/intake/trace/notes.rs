//! Telling the user what was merged, dropped or assumed.

use crate::base::units::format_count;

#[derive(Default)]
pub struct Notes(Vec<String>);

impl Notes {
    pub fn add(&mut self, sentence: impl Into<String>) {
        self.0.push(sentence.into());
    }

    /// Says `what` and how often, unless it never happened.
    pub fn count(&mut self, what: &str, times: usize) {
        if times > 0 {
            self.add(format!("{what}: {}", format_count(times as u64)));
        }
    }

    pub fn into_sentences(self) -> Vec<String> {
        self.0
    }
}
