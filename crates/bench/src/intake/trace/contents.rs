//! What each column holds, as far as that tells its role.

use std::collections::BTreeSet;

use super::role::Role;
use super::words::{Change, Meaning, Words, spelling};
use crate::intake::input::{Date, Row, is_blank, listed};

/// A column with more different words than this is no column of states.
const MAX_WORDS: usize = 500;
const FLAGS: [&str; 6] = ["0", "1", "false", "true", "no", "yes"];

/// The first different words of one column, blanks aside.
#[derive(Clone, Default)]
pub struct Contents(BTreeSet<String>);

impl Contents {
    pub fn of_columns<'a>(width: usize, rows: impl Iterator<Item = Row<'a>>) -> Vec<Self> {
        let mut columns = vec![Self::default(); width];
        for row in rows {
            for (column, Self(words)) in columns.iter_mut().enumerate().take(row.width()) {
                let cell = row.text(column);
                if words.len() <= MAX_WORDS && !is_blank(cell) && !words.contains(cell) {
                    words.insert(cell.to_owned());
                }
            }
        }
        columns
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn varies(&self) -> bool {
        let mut spellings = self.words().map(spelling);
        spellings.next().is_some_and(|first| spellings.any(|other| other != first))
    }

    /// `word` is in its one [`spelling`].
    pub fn holds(&self, word: &str) -> bool {
        self.words().any(|own| spelling(own) == word)
    }

    pub fn are_flags(&self) -> bool {
        self.all(|word| FLAGS.contains(&spelling(word).as_str()))
    }

    /// Flags or small whole numbers, which say nothing by themselves.
    pub fn are_codes(&self) -> bool {
        self.are_flags() || self.all(|word| spelling(word).parse::<i8>().is_ok_and(|n| n < 10))
    }

    pub fn are_dates(&self) -> bool {
        self.words().take(20).any(|word| Date::parse(word).is_some())
    }

    pub fn are_days(&self) -> bool {
        self.all(|word| !word.contains(':') && Date::parse(word).is_some())
    }

    pub fn are_times_of_day(&self) -> bool {
        self.all(|word| word.contains(':') && Date::parse(&format!("2000-01-01 {word}")).is_some())
    }

    /// Whether some word, read as an event, is such a change.
    pub fn tell_of(&self, words: &Words, wanted: impl Fn(Change) -> bool) -> bool {
        self.words().any(|word| {
            matches!(words.meaning(Role::Event, word), Some(Meaning::Change(change)) if wanted(change))
        })
    }

    /// The words, if they are few enough to tell the user anything.
    pub fn list(&self) -> Option<String> {
        (self.0.len() <= 12 && !self.are_dates()).then(|| listed(self.words(), 6))
    }

    fn all(&self, fits: impl Fn(&str) -> bool) -> bool {
        !self.is_empty() && self.words().all(fits)
    }
}
