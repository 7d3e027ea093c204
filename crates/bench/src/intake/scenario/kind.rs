//! What a key is, and what its value may be.

use std::ops::RangeInclusive;
use std::time::Duration;

use lrcsim_cluster::{MinSize, Repair};

use super::tree::Node;
use crate::base::units::{self, UnitError};
use crate::intake::input::among;

/// Each of these says that an optional thing is left out, which a sweep cannot say by omission.
pub const OFF_WORDS: [&str; 6] = ["none", "never", "off", "unlimited", "forever", "false"];

/// Those for true, then as many for false.
pub const FLAG_WORDS: [&str; 6] = ["true", "yes", "on", "false", "no", "off"];

#[derive(Clone, Copy)]
pub struct Key {
    pub name: &'static str,
    pub kind: Kind,
    /// As TOML. Empty for the tables that stand under a heading.
    pub example: &'static str,
    pub about: &'static str,
    /// Whether it takes the [`OFF_WORDS`].
    pub may_be_off: bool,
    /// Keys beside it that it replaces when it overrides.
    pub rivals: &'static [&'static str],
}

#[derive(Clone, Copy)]
pub enum Kind {
    Text,
    /// Text that may be empty, as a table's cell may.
    Cell,
    /// One cell, or a list of them.
    Cells,
    Flag,
    /// From the first to the second.
    Whole(u64, u64),
    Share,
    Duration,
    /// A duration, or `never`.
    Wait,
    MinSize,
    Size,
    Bandwidth,
    Rate,
    Distribution,
    Popularity,
    Choice(&'static [&'static str]),
    List(&'static Kind),
    Table(&'static [Key]),
    /// A table, or text that is short for its first key.
    TextOr(&'static [Key]),
    /// Values under names of the user's choosing.
    Map(&'static Kind),
    Sweep,
}

impl Key {
    pub const fn new(
        name: &'static str,
        kind: Kind,
        example: &'static str,
        about: &'static str,
    ) -> Self {
        Self { name, kind, example, about, may_be_off: false, rivals: &[] }
    }

    pub const fn or_off(mut self) -> Self {
        self.may_be_off = true;
        self
    }

    pub const fn instead_of(mut self, rivals: &'static [&'static str]) -> Self {
        self.rivals = rivals;
        self
    }

    /// What lies one step inside this key.
    pub fn child(&self, step: &str) -> Option<Key> {
        match self.kind {
            Kind::Table(keys) | Kind::TextOr(keys) => {
                keys.iter().find(|key| key.name == step).copied()
            }
            Kind::List(item) => {
                let plain = step.parse::<usize>().is_ok_and(|number| number.to_string() == step);
                plain.then(|| Key::new(self.name, *item, self.example, self.about))
            }
            Kind::Map(value) => Some(Key::new(self.name, *value, self.example, self.about)),
            _ => None,
        }
    }

    pub fn is_off(&self, node: &Node) -> bool {
        node.text().is_some_and(|text| self.is_off_word(text))
    }

    fn is_off_word(&self, text: &str) -> bool {
        self.may_be_off && OFF_WORDS.contains(&text.replace(' ', "").to_lowercase().as_str())
    }

    /// The value that does what leaving the key out does, as `about` gives it after "Omitted:".
    pub fn omitted(&self) -> Option<&'static str> {
        let stated = self.about.split_once("Omitted: ").map(|(_, rest)| rest.trim_end_matches('.'));
        let is_value = |text: &&str| {
            let is_free_text = matches!(self.kind, Kind::Text | Kind::TextOr(_) | Kind::List(_));
            self.is_off_word(text) || !is_free_text && self.kind.check_text(text).is_ok()
        };
        stated.filter(is_value).or(self.may_be_off.then_some(OFF_WORDS[0]))
    }

    /// How to write it.
    pub fn usage(&self) -> String {
        match (self.example, self.name) {
            ("", "failures") => "write each failure under a heading [[failures]]".into(),
            ("", name) => format!("write its keys under a heading [{name}]"),
            (example, name) => format!("write it like {name} = {example}"),
        }
    }
}

impl Kind {
    pub fn check_text(self, text: &str) -> Result<(), UnitError> {
        match self {
            Self::Text | Self::TextOr(_) if text.trim().is_empty() => {
                Err(UnitError::new("is empty", "fill it in, or leave it out"))
            }
            Self::Flag => parse_flag(text).map(drop),
            Self::Whole(min, max) => parse_whole(text, min..=max).map(drop),
            Self::Share => units::parse_share(text).map(drop),
            Self::Duration => units::parse_duration(text).map(drop),
            Self::Wait => parse_wait(text).map(drop),
            Self::MinSize => parse_min_size(text).map(drop),
            Self::Size => units::parse_size(text).map(drop),
            Self::Bandwidth => units::parse_bandwidth(text).map(drop),
            Self::Rate => units::parse_rate(text).map(drop),
            Self::Distribution => units::parse_distribution(text).map(drop),
            Self::Popularity => units::parse_popularity(text).map(drop),
            Self::Choice(words) => place_of(text, words).map(drop),
            _ => Ok(()),
        }
    }
}

pub fn join(path: &str, step: &str) -> String {
    match path {
        "" => step.into(),
        _ => format!("{path}.{step}"),
    }
}

/// Words and what they stand for.
pub struct Choices<T: 'static> {
    pub words: &'static [&'static str],
    pub values: &'static [T],
}

impl<T: Copy> Choices<T> {
    pub fn parse(&self, text: &str) -> Result<T, UnitError> {
        place_of(text, self.words).map(|place| self.values[place])
    }
}

fn place_of(text: &str, words: &[&str]) -> Result<usize, UnitError> {
    let word = units::in_ascii_width(text).trim().to_lowercase().replace(['_', ' '], "-");
    words.iter().position(|known| *known == word).ok_or_else(|| {
        UnitError::new(format!("`{text}` is not a choice here"), among(&word, words))
    })
}

pub fn parse_flag(text: &str) -> Result<bool, UnitError> {
    let place = FLAG_WORDS.iter().position(|word| text.trim().eq_ignore_ascii_case(word));
    place.map(|place| place < FLAG_WORDS.len() / 2).ok_or_else(|| {
        UnitError::new(format!("`{text}` is neither true nor false"), "write true or false")
    })
}

/// Of the [`OFF_WORDS`] only two are taken, as `none` and `off` could as well mean no wait at all.
pub fn parse_wait(text: &str) -> Result<Duration, UnitError> {
    match text.replace(' ', "").to_lowercase().as_str() {
        "never" | "forever" => Ok(Repair::NEVER),
        word if OFF_WORDS.contains(&word) => Err(UnitError::new(
            format!("`{text}` could mean no wait, or no rebuilding"),
            "write \"0s\" or \"never\"",
        )),
        _ => units::parse_duration(text),
    }
}

/// `5`, `k` or `k+1`.
pub fn parse_min_size(text: &str) -> Result<MinSize, UnitError> {
    let word = text.replace(' ', "").to_lowercase();
    let size = match word.strip_prefix("k+") {
        Some(more) => more.parse().ok().map(MinSize::AboveK),
        None if word == "k" => Some(MinSize::AboveK(0)),
        None => word.parse().ok().filter(|&chunks| chunks > 0).map(MinSize::Chunks),
    };
    size.ok_or_else(|| {
        let fix = "write a number from 1 up, or \"k\", or so many more, as in \"k+1\"";
        UnitError::new(format!("`{text}` is not a number of chunks"), fix)
    })
}

/// `20`, `10_000` or `1e6`.
pub fn parse_whole(text: &str, range: RangeInclusive<u64>) -> Result<u64, UnitError> {
    let (min, max) = (*range.start(), *range.end());
    let fix = match max {
        _ if min == max => format!("this version of lrcsim takes only {min}"),
        _ => format!("use a whole number from {min} to {}", units::format_count(max)),
    };
    let refuse = |problem: &str| UnitError::new(format!("`{text}` {problem}"), &fix);
    let number = match (text.trim().parse::<u128>(), units::parse_number(text)) {
        (Ok(whole), _) => whole,
        (_, Ok(number)) if number.fract() == 0.0 => number as u128,
        _ if text.starts_with('-') => return Err(refuse("is negative")),
        _ => return Err(refuse("is not a whole number")),
    };
    match u64::try_from(number) {
        Ok(number) if range.contains(&number) => Ok(number),
        Ok(0) => Err(UnitError::new("cannot be zero", &fix)),
        _ => Err(refuse("is above the limit")),
    }
}
