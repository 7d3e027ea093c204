//! What goes wrong, where and when.

use std::sync::Arc;
use std::time::Duration;

use crate::base::Distribution;

/// One source of failures.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Failure {
    /// What happens.
    pub kind: FailureKind,
    /// The unit that it happens to.
    pub scope: Scope,
    /// When, and to which units.
    pub when: When,
    /// Until the unit is back, or for a crash until an empty replacement is. `None`: for ever.
    pub lasts: Option<Distribution>,
    /// Each failure brings others with it.
    pub burst: Option<Burst>,
}

impl Failure {
    /// A failure of single nodes that lasts for ever.
    pub fn new(kind: FailureKind, when: When) -> Self {
        Self { kind, scope: Scope::default(), when, lasts: None, burst: None }
    }

    /// Sets how long it lasts.
    #[must_use]
    pub fn lasting(mut self, lasts: Distribution) -> Self {
        self.lasts = Some(lasts);
        self
    }

    /// Whether it can cost chunks, and not just hide or slow them.
    pub(crate) fn destroys(&self) -> bool {
        let destroys = |kind| matches!(kind, FailureKind::Crash | FailureKind::Corruption);
        match &self.when {
            When::Trace(trace) => {
                trace.intervals.iter().any(|interval| destroys(interval.kind.unwrap_or(self.kind)))
            }
            _ => destroys(self.kind),
        }
    }

    /// The kinds of failure that it brings, each with the unit that fails. Only a trace has several.
    pub fn kinds(&self) -> Vec<(Scope, FailureKind)> {
        let When::Trace(trace) = &self.when else { return vec![(self.scope, self.kind)] };
        let mut kinds = Vec::new();
        for interval in &trace.intervals {
            let kind = (trace.scope_of(interval, self.scope), interval.kind.unwrap_or(self.kind));
            kinds.extend((!kinds.contains(&kind)).then_some(kind));
        }
        kinds
    }

    /// Units that fail each time.
    pub(crate) fn burst_size(&self) -> f64 {
        self.burst.map_or(1.0, |burst| burst.size.into())
    }

    /// Sets the unit that fails.
    #[must_use]
    pub fn of(mut self, scope: Scope) -> Self {
        self.scope = scope;
        self
    }
}

/// What a failure does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum FailureKind {
    /// The data is gone.
    Crash,
    /// Unreachable, with the data kept.
    Outage,
    /// Bandwidth is multiplied by this factor.
    Slow(f64),
    /// One of the unit's chunks is destroyed, unseen until it is read or scrubbed.
    Corruption,
}

/// The unit that fails.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// A node with its disks.
    #[default]
    Node,
    /// One disk.
    Disk,
    /// A rack with its nodes.
    Rack,
    /// One stored chunk, numbered `stripe * n + index`. For corruption only.
    Chunk,
    /// A site with its racks.
    Site,
}

impl Scope {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Site => "site",
            Self::Rack => "rack",
            Self::Node => "node",
            Self::Disk => "disk",
            Self::Chunk => "chunk",
        }
    }

    /// The scopes of hardware, each of which lies within those before it.
    pub(crate) const NESTED: [Self; 4] = [Self::Site, Self::Rack, Self::Node, Self::Disk];

    /// Its place in [`Self::NESTED`].
    pub(crate) fn depth(self) -> Option<usize> {
        Self::NESTED.iter().position(|&scope| scope == self)
    }
}

/// When units fail.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum When {
    /// At this time, these units.
    Targets(Duration, Vec<u32>),
    /// At this time, so many random units.
    Count(Duration, u32),
    /// Each unit on its own, this long after its last failure ended.
    Every(Distribution),
    /// As a trace recorded it.
    Trace(Arc<Trace>),
}

impl When {
    /// Whether it strikes once, at a time that the scenario gives.
    pub(crate) fn is_scripted(&self) -> bool {
        matches!(self, Self::Targets(..) | Self::Count(..))
    }
}

/// Failures that come together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Burst {
    /// Units that fail in all, the first included.
    pub size: u32,
    /// The others follow the first within this time.
    pub within: Duration,
    /// Whether the others come from the first one's rack, or from anywhere.
    pub same_rack: bool,
}

impl Burst {
    /// A burst whose units lie anywhere in the cluster.
    pub fn new(size: u32, within: Duration) -> Self {
        Self { size, within, same_rack: false }
    }
}

/// Recorded failures. Each trial deals the trace's units to distinct units of the cluster, in a
/// seeded random order; those left without one are dropped.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    pub(crate) nodes: u32,
    /// Empty if all are of their failure's scope and may lie anywhere.
    pub(crate) units: Vec<TraceUnit>,
    pub(crate) intervals: Vec<TraceInterval>,
}

impl Trace {
    /// A trace of `nodes` units of its failure's scope, those that never fail included.
    pub fn new(nodes: u32, mut intervals: Vec<TraceInterval>) -> Self {
        intervals.sort_by_key(|interval| interval.start);
        let named = intervals.iter().map(|interval| interval.node.saturating_add(1)).max();
        Self { nodes: nodes.max(named.unwrap_or(0)), units: Vec::new(), intervals }
    }

    /// A trace whose units have scopes and places of their own. [`TraceInterval::node`] is a
    /// position in `units`.
    pub fn of_units(units: Vec<TraceUnit>, intervals: Vec<TraceInterval>) -> Self {
        let plain = Self::new(units.len() as u32, intervals);
        Self { units, ..plain }
    }

    /// Whether some failure takes its length from [`Failure::lasts`].
    pub fn has_open_ends(&self) -> bool {
        let needs_end = |interval: &TraceInterval| interval.kind != Some(FailureKind::Corruption);
        self.intervals.iter().any(|interval| interval.end.is_none() && needs_end(interval))
    }

    /// What fails in an interval, in a failure of the `usual` scope.
    pub(crate) fn scope_of(&self, interval: &TraceInterval, usual: Scope) -> Scope {
        self.units.get(interval.node as usize).map_or(usual, |unit| unit.scope)
    }
}

/// A site, rack, node or disk of the cluster in which a trace was recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TraceUnit {
    /// What it is.
    pub scope: Scope,
    /// Which units of the simulated cluster may stand for it.
    pub place: TracePlace,
}

impl TraceUnit {
    /// A unit of this scope in this place.
    pub fn new(scope: Scope, place: TracePlace) -> Self {
        Self { scope, place }
    }
}

/// Where a trace's unit is replayed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum TracePlace {
    /// On the cluster's unit of this number, in every trial.
    At(u32),
    /// Inside whatever stands for this larger unit of the trace, so that what failed together
    /// stays together.
    Within(u32),
    /// On any unit that is left.
    Anywhere,
}

/// One recorded failure.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TraceInterval {
    /// The trace's unit, from 0.
    pub node: u32,
    /// Since the trial began.
    pub start: Duration,
    /// `None`: drawn from [`Failure::lasts`].
    pub end: Option<Duration>,
    /// `None`: [`Failure::kind`].
    pub kind: Option<FailureKind>,
}

impl TraceInterval {
    /// A failure whose kind the trace does not give.
    pub fn new(node: u32, start: Duration, end: Option<Duration>) -> Self {
        Self { node, start, end, kind: None }
    }
}
