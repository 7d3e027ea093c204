//! How work tells its caller what is going on, and learns that it should stop.

use std::fmt;
use std::time::Duration;

use crate::base::units::{format_count, format_seconds};

/// Takes the notes and the progress of a run, and may cancel it.
///
/// Each method does nothing unless it is overridden, and may be called from any thread.
pub trait Monitor: Sync {
    /// Something that is neither a result nor a failure, such as how an input was read.
    fn note(&self, _text: &str) {}

    /// Why the results may mislead.
    fn warning(&self, _text: &str) {}

    /// Called about ten times a second during a long stage of the work.
    fn progress(&self, _progress: &Progress) {}

    /// The stage that [`Monitor::progress`] told of is over.
    fn stage_ended(&self) {}

    /// A table of what is known so far, while a long search goes on.
    fn preview(&self, _text: &str) {}

    /// Asked very often, so it must be quick. After one `true`, the work saves what it has and
    /// ends with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// A monitor that ignores everything and never cancels.
#[derive(Clone, Copy, Debug, Default)]
pub struct Quiet;

impl Monitor for Quiet {}

/// How far a stage has come. It displays as `12 of 40 trials, ETA 7 s`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What is counted, such as `trials`.
    pub unit: &'static str,
    /// How many are finished.
    pub done: u64,
    /// How many there are.
    pub total: u64,
    /// The part of the stage's expected time that has passed, from 0 to 1.
    pub share: f64,
    /// Since the stage began.
    pub elapsed: Duration,
}

impl fmt::Display for Progress {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} of {} {}", format_count(self.done), format_count(self.total), self.unit)?;
        match self.elapsed.as_secs_f64() * (1.0 - self.share) / self.share {
            left if left.is_finite() => write!(out, ", ETA {}", format_seconds(left.ceil())),
            _ => Ok(()),
        }
    }
}
