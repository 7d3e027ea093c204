//! A trace's failures, and merging those that overlap.

use lrcsim_cluster::FailureKind;

use super::notes::Notes;
use super::source::Source;
use crate::base::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum End {
    At(i128),
    /// The unit is not seen to return.
    Never,
    /// The trace records no ends at all.
    Unknown,
}

/// Times are in nanoseconds on the trace's own clock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Failure {
    pub unit: u32,
    pub start: i128,
    pub end: End,
    pub kind: Option<FailureKind>,
}

impl End {
    pub fn time(self) -> Option<i128> {
        match self {
            Self::At(time) => Some(time),
            _ => None,
        }
    }
}

impl Failure {
    /// Only failures of one unit and one kind merge: a crash within an outage still destroys data.
    fn series(&self) -> (u32, u8, u64) {
        match self.kind {
            None => (self.unit, 0, 0),
            Some(FailureKind::Outage) => (self.unit, 1, 0),
            Some(FailureKind::Crash) => (self.unit, 2, 0),
            Some(FailureKind::Slow(factor)) => (self.unit, 3, factor.to_bits()),
            Some(_) => (self.unit, 4, 0),
        }
    }

    fn is_corruption(&self) -> bool {
        self.kind == Some(FailureKind::Corruption)
    }

    /// A crash or a corruption does its harm however short it is.
    fn is_empty(&self, source: &Source) -> bool {
        let destroys = |kind| matches!(kind, FailureKind::Crash | FailureKind::Corruption);
        self.end == End::At(self.start) && !self.kind.map_or(source.destroys, destroys)
    }

    fn reaches(&self, later: &Self) -> bool {
        // A failure without an end may get one from `lasts`, so it swallows no later one.
        let still_down = self.end.time().is_some_and(|end| end >= later.start);
        self.series() == later.series() && still_down && !self.is_corruption()
    }
}

/// Drops repeated and empty failures, and joins those of a unit that overlap or touch.
pub fn settle(
    mut failures: Vec<Failure>,
    source: &Source,
    notes: &mut Notes,
) -> Result<Vec<Failure>> {
    if let Some(lasts) = source.lasts {
        let open = failures.iter_mut().filter(|failure| failure.end.time().is_none());
        let ended = open.map(|f| f.end = End::At(f.start + lasts.as_nanos() as i128)).count();
        if ended == 0 && !failures.is_empty() {
            return Err(Error::input(
                "--lasts has no effect, as the trace says when each failure ends",
            )
            .with_help("leave it out, or turn the ends off with --column end=none"));
        }
        notes.count("failures with no end, given the length of `lasts`", ended);
    }
    failures.sort_by_key(|failure| (failure.series(), failure.start, failure.end));
    let mut step = |what: &str, change: &dyn Fn(&mut Vec<Failure>)| {
        let before = failures.len();
        change(&mut failures);
        notes.count(what, before - failures.len());
    };
    step("duplicate failures dropped", &|all| all.dedup());
    step("failures of no length dropped", &|all| all.retain(|failure| !failure.is_empty(source)));
    step("failures merged into another that they overlap or touch", &|all| {
        all.dedup_by(|later, earlier| {
            let joins = earlier.reaches(later);
            if joins {
                earlier.end = earlier.end.max(later.end);
            }
            joins
        });
    });
    let ending = |end| failures.iter().filter(|f| f.end == end && !f.is_corruption()).count();
    notes.count(
        "failures that are not seen to end (each is replayed for `lasts`)",
        ending(End::Never),
    );
    if ending(End::Unknown) > 0 {
        notes.add(
            "the trace gives no ends or durations: each failure takes its length from `lasts` (--lasts)",
        );
    }
    Ok(failures)
}
