//! Refuses sources of failures that make no sense on the cluster.

use std::collections::BTreeSet;
use std::time::Duration;

use super::require::{Checked, LONGEST_TRIAL, distribution, require};
use super::{Config, Failure, FailureKind, Scope, Trace, TracePlace, When};
use crate::base::Distribution;

pub(super) fn check(number: usize, failure: &Failure, config: &Config, chunks: u64) -> Checked {
    let units = match failure.scope {
        Scope::Chunk => chunks,
        scope => config.cluster.count(scope),
    };
    let checks = FailureCheck { number, failure, config, units };
    checks.check_kind()?;
    checks.check_when()?;
    checks.check_burst()
}

struct FailureCheck<'a> {
    number: usize,
    failure: &'a Failure,
    config: &'a Config,
    units: u64,
}

impl FailureCheck<'_> {
    fn key(&self, name: &str) -> String {
        format!("failures.{}.{name}", self.number)
    }

    fn units_in_words(&self) -> String {
        format!("{} {}s", self.units, self.failure.scope.noun())
    }

    fn units_in_smallest_rack(&self) -> u64 {
        let cluster = &self.config.cluster;
        let Some(inventory) = &cluster.inventory else {
            return self.units / u64::from(cluster.racks);
        };
        let (racks, mut counts) =
            (inventory.parents(Scope::Node), vec![0; inventory.names(Scope::Rack).len()]);
        for &parent in inventory.parents(self.failure.scope) {
            let rack =
                if self.failure.scope == Scope::Disk { racks[parent as usize] } else { parent };
            counts[rack as usize] += 1;
        }
        counts.into_iter().min().unwrap_or(0)
    }

    fn check_kind(&self) -> Checked {
        let Failure { kind, scope, lasts, .. } = *self.failure;
        let corrupts = kind == FailureKind::Corruption;
        require(
            corrupts || scope != Scope::Chunk,
            &self.key("scope"),
            "is \"chunk\", which only a corruption can strike",
            "use \"disk\", \"node\", \"rack\" or \"site\"",
        )?;
        require(
            !corrupts || lasts.is_none(),
            &self.key("lasts"),
            "has no effect, as a chunk stays corrupt until it is rebuilt",
            "leave it out",
        )?;
        if let FailureKind::Slow(factor) = kind {
            require(
                (1e-6..=1.0).contains(&factor),
                &self.key("factor"),
                format!("is {factor}"),
                "give the share of the bandwidth that is left, from 1e-6 to 1",
            )?;
            require(
                scope != Scope::Disk || self.config.cluster.disk_seconds(1.0, 1.0) > 0.0,
                &self.key("scope"),
                "slows disks whose bandwidth is unlimited",
                "set cluster.disk_bandwidth",
            )?;
        }
        lasts.map_or(Ok(()), |lasts| distribution(&self.key("lasts"), lasts))
    }

    fn check_when(&self) -> Checked {
        match &self.failure.when {
            When::Targets(at, targets) => {
                self.check_at(*at)?;
                let key = self.key("targets");
                require(!targets.is_empty(), &key, "is empty", "name at least one")?;
                let mut seen = BTreeSet::new();
                targets.iter().try_for_each(|&target| {
                    let problem =
                        format!("names {target}, but there are {}", self.units_in_words());
                    require(
                        u64::from(target) < self.units,
                        &key,
                        problem,
                        format!("use 0 to {}", self.units - 1),
                    )?;
                    require(
                        seen.insert(target),
                        &key,
                        format!("names {target} twice"),
                        "name each once",
                    )
                })
            }
            When::Count(at, count) => {
                self.check_at(*at)?;
                let problem = format!("is {count}, but there are {}", self.units_in_words());
                require(
                    u64::from(*count) <= self.units,
                    &self.key("count"),
                    problem,
                    "make it smaller",
                )
            }
            When::Every(every) => {
                let key = self.key("every");
                distribution(&key, *every)?;
                require(
                    every.mean_seconds() > 0.0,
                    &key,
                    "is zero, so units would fail without end",
                    "give the time between failures",
                )?;
                require(
                    self.failure.scope != Scope::Chunk
                        || matches!(every, Distribution::Exponential(_)),
                    &key,
                    "must be exponential for single chunks, which have no age",
                    "use exponential(...) or afr",
                )?;

                let problem =
                    format!("is missing, and the failures of failures.{} never stop", self.number);
                require(
                    self.config.duration.is_some(),
                    "duration",
                    problem,
                    "add, say, duration = \"30d\"",
                )
            }
            When::Trace(trace) => {
                require(
                    self.failure.scope != Scope::Chunk,
                    &self.key("scope"),
                    "is \"chunk\", which a trace cannot name",
                    "use \"node\"",
                )?;
                self.check_places(trace)?;
                self.check_intervals(trace)
            }
        }
    }

    fn check_places(&self, trace: &Trace) -> Checked {
        let mut taken = BTreeSet::new();
        let is_possible = trace.units.iter().all(|unit| {
            let Some(depth) = unit.scope.depth() else { return false };
            match unit.place {
                TracePlace::At(number) => {
                    u64::from(number) < self.config.cluster.count(unit.scope)
                        && taken.insert((depth, number))
                }
                TracePlace::Within(whole) => (trace.units.get(whole as usize))
                    .is_some_and(|whole| whole.scope.depth() < Some(depth)),
                TracePlace::Anywhere => true,
            }
        });
        require(
            is_possible && (trace.units.is_empty() || trace.units.len() == trace.nodes as usize),
            &self.key("trace"),
            "has a unit that is missing, or has no place in the cluster",
            "put each at a unit of its own, within a larger one of the trace, or anywhere",
        )
    }

    fn check_intervals(&self, trace: &Trace) -> Checked {
        let Failure { kind, scope: usual, burst, .. } = *self.failure;
        let mut failures = (trace.intervals.iter())
            .map(|interval| (interval.kind.unwrap_or(kind), trace.scope_of(interval, usual)));
        require(
            burst.is_none() || failures.clone().all(|(_, scope)| scope == usual),
            &self.key("burst"),
            "needs units of one scope, and the trace's rows give others",
            "leave it out",
        )?;
        require(
            self.config.cluster.disk_seconds(1.0, 1.0) > 0.0
                || !failures.any(|failure| matches!(failure, (FailureKind::Slow(_), Scope::Disk))),
            &self.key("trace"),
            "slows disks whose bandwidth is unlimited",
            "set cluster.disk_bandwidth",
        )
    }

    fn check_at(&self, at: Duration) -> Checked {
        let end = self.config.duration.unwrap_or(LONGEST_TRIAL);
        require(
            at <= end,
            &self.key("at"),
            "lies after the trial's end, so it would never happen",
            "make it earlier, or the duration longer",
        )
    }

    fn check_burst(&self) -> Checked {
        let Some(burst) = self.failure.burst else {
            return Ok(());
        };
        let in_racks = matches!(self.failure.scope, Scope::Node | Scope::Disk);
        require(
            !burst.same_rack || in_racks,
            &self.key("burst.same_rack"),
            "needs units that lie in a rack",
            "use scope \"node\" or \"disk\"",
        )?;
        let most = if burst.same_rack { self.units_in_smallest_rack() } else { self.units };
        require(
            (1..=most).contains(&burst.size.into()),
            &self.key("burst.size"),
            format!("is {}", burst.size),
            format!("give 1 to {most}, the units that it draws from"),
        )
    }
}
