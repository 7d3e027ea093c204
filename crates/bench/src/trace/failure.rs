//! A trace's failures, and merging those that overlap.

use lrcsim_cluster::FailureKind;

use super::notes::Notes;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum End {
    At(i128),
    /// The node is not seen to return.
    Never,
    /// The trace records no ends at all.
    Unknown,
}

/// Times are in nanoseconds on the trace's own clock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Failure {
    pub node: u32,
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
    /// Only failures of one node and one kind merge: a crash within an outage still destroys data.
    fn series(&self) -> (u32, u8, u64) {
        match self.kind {
            None => (self.node, 0, 0),
            Some(FailureKind::Outage) => (self.node, 1, 0),
            Some(FailureKind::Crash) => (self.node, 2, 0),
            Some(FailureKind::Slow(factor)) => (self.node, 3, factor.to_bits()),
            Some(_) => (self.node, 4, 0),
        }
    }

    fn is_corruption(&self) -> bool {
        self.kind == Some(FailureKind::Corruption)
    }

    /// A crash or a corruption does its harm however short it is.
    fn is_empty(&self) -> bool {
        self.end == End::At(self.start)
            && self.kind != Some(FailureKind::Crash)
            && !self.is_corruption()
    }

    fn reaches(&self, later: &Self) -> bool {
        // A failure without an end may get one from `lasts`, so it swallows no later one.
        let still_down = self.end.time().is_some_and(|end| end >= later.start);
        self.series() == later.series() && still_down && !self.is_corruption()
    }
}

/// Drops repeated and empty failures, and joins those of a node that overlap or touch.
pub fn merge(mut failures: Vec<Failure>, notes: &mut Notes) -> Vec<Failure> {
    failures.sort_by_key(|failure| (failure.series(), failure.start, failure.end));
    let mut step = |what: &str, change: &dyn Fn(&mut Vec<Failure>)| {
        let before = failures.len();
        change(&mut failures);
        notes.count(what, before - failures.len());
    };
    step("duplicate failures dropped", &|all| all.dedup());
    step("failures of no length dropped", &|all| all.retain(|failure| !failure.is_empty()));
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
        "failures that never end (replayed for `lasts` if it is set, else for ever)",
        ending(End::Never),
    );
    if ending(End::Unknown) > 0 {
        notes.add(
            "no column of ends or durations was found: each failure takes its length from `lasts`",
        );
    }
    failures
}
