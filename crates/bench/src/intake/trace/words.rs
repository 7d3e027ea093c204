//! What the words in a trace's columns of events, kinds and scopes mean.

use std::collections::BTreeMap;

use lrcsim_cluster::FailureKind;

use super::role::Role;
use crate::base::error::{Error, Result};
use crate::intake::input::{Level, among, folded, is_blank, simplified};

/// In `values`, stands for every word that has no other meaning.
const ANY_OTHER: &str = "*";

/// In the order in which they take effect at one instant, up to `Down`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    /// One of a unit's faults, which may overlap, begins or ends.
    FaultStart,
    FaultEnd,
    Down,
    Up,
    /// Up, and known to have been down before.
    Return,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    Change(Change),
    /// The factor of `Slow` comes from another column.
    Kind(FailureKind),
    Scope(Level),
    /// The row tells only that its unit exists.
    Ignore,
    /// As if the cell were empty.
    Empty,
}

const MEANINGS: [(&str, Meaning); 15] = [
    ("down", Meaning::Change(Change::Down)),
    ("up", Meaning::Change(Change::Up)),
    ("start", Meaning::Change(Change::FaultStart)),
    ("end", Meaning::Change(Change::FaultEnd)),
    ("crash", Meaning::Kind(FailureKind::Crash)),
    ("outage", Meaning::Kind(FailureKind::Outage)),
    ("slow", Meaning::Kind(FailureKind::Slow(1.0))),
    ("corruption", Meaning::Kind(FailureKind::Corruption)),
    ("disk", Meaning::Scope(Level::Disk)),
    ("node", Meaning::Scope(Level::Node)),
    ("host", Meaning::Scope(Level::Node)),
    ("rack", Meaning::Scope(Level::Rack)),
    ("site", Meaning::Scope(Level::Site)),
    ("ignore", Meaning::Ignore),
    ("empty", Meaning::Empty),
];

impl Change {
    pub fn is_failure(self) -> bool {
        matches!(self, Self::Down | Self::FaultStart)
    }
}

impl Meaning {
    fn parse(text: &str) -> Option<Self> {
        let word = simplified(text);
        MEANINGS.iter().find(|(name, _)| *name == word).map(|&(_, meaning)| meaning)
    }

    /// The role of the column that a word of this meaning belongs in.
    pub fn role(self) -> Option<Role> {
        match self {
            Self::Change(_) | Self::Ignore => Some(Role::Event),
            Self::Kind(_) => Some(Role::Kind),
            Self::Scope(_) => Some(Role::Scope),
            Self::Empty => None,
        }
    }

    fn suits(self, role: Role) -> bool {
        matches!(self, Self::Ignore | Self::Empty) || self.role() == Some(role)
    }

    /// Only words that can hardly mean anything else. A log's `crash` seldom destroys the data,
    /// and an alert that is `active` is a unit that is down, so neither is here.
    fn usual(role: Role, cell: &str) -> Option<Self> {
        if role == Role::Scope {
            return Level::named(cell).map(Self::Scope);
        }
        if role == Role::Kind {
            return Self::parse(cell).filter(|meaning| matches!(meaning, Self::Kind(_)));
        }
        Some(Self::Change(match simplified(cell).as_str() {
            "faultstart" | "start" | "begin" => Change::FaultStart,
            "faultend" | "end" => Change::FaultEnd,
            "down" | "fail" | "failed" | "failure" | "fault" | "offline" | "remove" | "removed"
            | "dead" | "outage" | "unreachable" | "unavailable" | "notready" | "firing" => {
                Change::Down
            }
            "up" | "online" | "add" | "added" | "running" | "ok" | "healthy" | "available"
            | "ready" | "alive" | "operational" => Change::Up,
            "recover" | "recovered" | "recovery" | "repair" | "repaired" | "restored"
            | "resolved" => Change::Return,
            "update" => return Some(Self::Ignore),
            _ => return None,
        }))
    }
}

/// The user's words, then the format's, then the usual ones.
#[derive(Default)]
pub struct Words {
    given: BTreeMap<String, Vec<Meaning>>,
    implied: BTreeMap<String, Meaning>,
}

impl Words {
    pub fn new(values: &BTreeMap<String, Vec<String>>) -> Result<Self> {
        let mut words = Self::default();
        for (word, texts) in values {
            let meanings = words.given.entry(spelling(word)).or_default();
            for text in texts {
                let meaning = Meaning::parse(text).ok_or_else(|| {
                    Error::input(format!("in `values`, `{word}` cannot mean `{text}`"))
                        .with_help(among(text, &MEANINGS.map(|(name, _)| name)))
                })?;
                let clashes = |other: &Meaning| {
                    Role::ALL.iter().any(|&role| other.suits(role) && meaning.suits(role))
                };
                if meanings.iter().any(clashes) {
                    return Err(Error::input(format!("in `values`, `{word}` has two meanings"))
                        .with_help("give it at most one event, one kind and one scope"));
                }
                meanings.push(meaning);
            }
        }
        Ok(words)
    }

    /// For the column of events.
    pub fn imply(&mut self, word: &str, meaning: Meaning) {
        self.implied.insert(spelling(word), meaning);
    }

    /// The user's words, each with each of its meanings.
    pub fn given(&self) -> impl Iterator<Item = (&str, Meaning)> {
        self.given.iter().flat_map(|(word, all)| all.iter().map(move |&one| (word.as_str(), one)))
    }

    pub fn stands_for_others(word: &str) -> bool {
        word == ANY_OTHER
    }

    pub fn explains_all_others(&self) -> bool {
        self.given.contains_key(ANY_OTHER)
    }

    /// What the user says that the cell means, in a column of any role.
    pub fn given_for(&self, cell: &str) -> &[Meaning] {
        match self.given.is_empty() {
            true => &[],
            false => self.given.get(&spelling(cell)).map_or(&[], Vec::as_slice),
        }
    }

    /// What the cell means in a column of events, kinds or scopes, if that is known.
    pub fn meaning(&self, role: Role, cell: &str) -> Option<Meaning> {
        let suiting = |all: &[Meaning]| all.iter().copied().find(|meaning| meaning.suits(role));
        let given = self.given_for(cell);
        // A word that names a kind of failure tells of a failure.
        let names_kind = given.iter().any(|meaning| matches!(meaning, Meaning::Kind(_)));
        let of_events = || match names_kind {
            true => Some(Meaning::Change(Change::Down)),
            false => self.implied.get(&spelling(cell)).copied(),
        };
        suiting(given)
            .or_else(|| (role == Role::Event).then(of_events).flatten())
            .or_else(|| is_blank(cell).then_some(Meaning::Empty))
            .or_else(|| Meaning::usual(role, cell))
            .or_else(|| suiting(self.given_for(ANY_OTHER)))
    }
}

/// One spelling for a word in any case, and for a number in any notation.
pub fn spelling(word: &str) -> String {
    let word = folded(word.trim());
    let number = word.replace(',', ".").parse::<f64>().ok().filter(|number| number.abs() < 1e15);
    number.map_or(word, |number| number.to_string())
}
