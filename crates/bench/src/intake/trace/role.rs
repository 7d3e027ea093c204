//! What a trace's columns can be for, and the names that they go by.

use crate::base::error::{Error, Result};
use crate::intake::input::{Level, among, simplified, words_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// Names the site, rack, node or disk.
    Name(Level),
    Start,
    End,
    Duration,
    Event,
    Kind,
    Scope,
    Factor,
}

impl Role {
    /// In the order in which they choose their columns.
    pub const ALL: [Self; 11] = [
        Self::Name(Level::Node),
        Self::Name(Level::Disk),
        Self::Name(Level::Rack),
        Self::Name(Level::Site),
        Self::Start,
        Self::End,
        Self::Duration,
        Self::Kind,
        Self::Scope,
        Self::Factor,
        Self::Event,
    ];

    pub fn parse(word: &str) -> Result<Self> {
        let name = simplified(word);
        let name = match name.as_str() {
            "time" => "start",
            "host" => "node",
            other => other,
        };
        Self::ALL.into_iter().find(|role| role.name() == name).ok_or_else(|| {
            Error::input(format!("`{word}` is not a role that a trace's column can have"))
                .with_help(among(word, &Self::ALL.map(Self::name)))
        })
    }

    pub fn name(self) -> &'static str {
        self.headers()[0]
    }

    /// Its own name, then the other headers that take it, likeliest first.
    #[rustfmt::skip]
    pub fn headers(self) -> &'static [&'static str] {
        match self {
            Self::Name(level) => level.headers(),
            Self::Start => &[
                "start", "start time", "started", "started at", "start date", "begin", "failed at",
                "failure time", "down at", "time start", "event start time", "begin time",
                "starts at", "failure date", "fail time", "fail date", "down time start",
                "event time", "timestamp", "time", "date", "datetime", "event date", "opened",
                "opened at",
            ],
            Self::End => &[
                "end", "end time", "ended", "ended at", "end date", "stop", "recovered at",
                "repaired at", "fixed at", "resolved at", "up at", "time end", "stop time",
                "event stop time", "event end time", "ends at", "restored at", "restored",
                "recovered", "repaired", "resolved", "finish", "finish time", "finished", "closed at",
                "closed",
            ],
            Self::Duration => &["duration", "downtime", "lasts"],
            Self::Event => &["event", "event type", "state", "status"],
            Self::Kind => &["kind"],
            Self::Scope => &["scope"],
            Self::Factor => &["factor"],
        }
    }

    /// Words that make a header a likely one for the role, but not a sure one.
    #[rustfmt::skip]
    fn hints(self) -> &'static [&'static str] {
        match self {
            Self::Name(level) => level.hints(),
            Self::Start => &["start", "started", "begin", "opened", "created", "since", "from"],
            Self::End => &["end", "ended", "stop", "closed", "resolved", "fixed", "until", "back"],
            Self::Duration => &["duration", "downtime", "length", "elapsed", "took", "ttr", "mttr"],
            Self::Event => &[
                "event", "state", "status", "value", "action", "health", "failure", "failed", "fail",
                "label", "up", "down",
            ],
            Self::Kind => &["kind", "type", "cause", "reason", "category", "class", "severity"],
            Self::Scope => &["scope", "component"],
            Self::Factor => &["factor"],
        }
    }

    pub fn is_hinted_by(self, header: &str) -> bool {
        words_of(header).iter().any(|word| self.hints().contains(&word.as_str()))
    }
}
