//! One `[[failures]]` table.

use std::time::Duration;

use lrcsim_cluster::{Burst, Config, Distribution, Failure, FailureKind, Scope, When};

use super::inputs::Inputs;
use super::keys::{EFFECT, Effect, SCOPE};
use super::kind::parse_flag;
use super::own_cluster::OwnCluster;
use super::section::{Section, count};
use super::targets;
use super::traces::{Setting, Traces};
use crate::base::error::Result;
use crate::base::units::{parse_distribution, parse_duration, parse_share};

/// `config` is complete apart from its failures and reads.
pub fn read_failure(
    table: &Section,
    config: &Config,
    own: &OwnCluster,
    inputs: &mut Inputs,
    traces: &mut Traces,
) -> Result<Failure> {
    // The layers have replaced every other `from` by its tables.
    if let Some(from) = table.child("from") {
        let problem = "cannot be swept or varied, as a file may hold any number of failures";
        return Err(
            from.error(problem, "list the tables themselves, or run a scenario for each file")
        );
    }
    let kind = match table.need("kind", |text| EFFECT.parse(text))? {
        Effect::Crash => FailureKind::Crash,
        Effect::Outage => FailureKind::Outage,
        Effect::Slow => FailureKind::Slow(table.need("factor", parse_share)?),
        Effect::Corruption => FailureKind::Corruption,
    };
    let scope = table.get("scope", |text| SCOPE.parse(text))?;
    let fix = "say when it strikes, as in at = \"1h\" or every = \"exponential(120d)\"";
    let (name, value) = table.one_of(&["at", "every", "afr", "trace"], fix)?;
    let stray = table.child("targets").or_else(|| table.child("count"));
    if let Some(stray) = stray.filter(|_| name != "at") {
        let problem = format!("goes with `at`, and contradicts `{name}`");
        return Err(stray.error(problem, "remove it; for units that fail together, use `burst`"));
    }
    let (when, usual_scope) = match name {
        "at" => read_script(table, value.parse(parse_duration)?, scope, own, inputs)?,
        "every" => (When::Every(value.parse(parse_distribution)?), Scope::default()),
        "afr" => (When::Every(read_afr(&value)?), Scope::default()),
        _ => {
            let (trace, scope) =
                traces.read(&value, &Setting { kind, scope, config, own }, inputs)?;
            (When::Trace(trace), scope)
        }
    };
    let mut failure = Failure::new(kind, when).of(scope.unwrap_or(usual_scope));
    failure.lasts = table.get("lasts", parse_distribution)?;
    let needs_end = match &failure.when {
        When::Trace(trace) => trace.has_open_ends(),
        when => matches!(when, When::Every(_)),
    };
    if needs_end && kind != FailureKind::Corruption && table.node.get("lasts").is_none() {
        let problem = match name {
            "trace" => "is missing, and the trace has failures with no end",
            _ => "is missing, and only a scripted failure may leave it out",
        };
        let fix = "say how long each lasts, such as lasts = \"24h\" or lasts = \"forever\"";
        return Err(table.node.origin.error(&format!("{}.lasts", table.path), problem, fix));
    }
    failure.burst = table.child("burst").as_ref().map(read_burst).transpose()?;
    Ok(failure)
}

/// Also gives the scope, which the targets' names may tell.
fn read_script(
    table: &Section,
    at: Duration,
    scope: Option<Scope>,
    own: &OwnCluster,
    inputs: &mut Inputs,
) -> Result<(When, Scope)> {
    let fix = "say which units fail, as in targets = [0, 7] or count = 3";
    Ok(match table.one_of(&["targets", "count"], fix)? {
        ("count", units) => (When::Count(at, units.parse(count)?), Scope::default()),
        (_, list) => {
            let directory = own.hardware.as_ref().map(|hardware| &hardware.directory);
            let (units, scope) = targets::read(&list, scope, directory, &mut inputs.notes)?;
            (When::Targets(at, units), scope)
        }
    })
}

fn read_afr(afr: &Section) -> Result<Distribution> {
    Distribution::from_afr(afr.parse(parse_share)?).ok_or_else(|| {
        afr.error(
            "must be above zero and below 100%",
            "write it like \"2%\"; for more than one failure a year, use `every`",
        )
    })
}

fn read_burst(table: &Section) -> Result<Burst> {
    let mut burst = Burst::new(table.need("size", count)?, table.need("within", parse_duration)?);
    table.fill(&mut burst.same_rack, "same_rack", parse_flag)?;
    Ok(burst)
}
