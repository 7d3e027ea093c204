//! One `[[failures]]` table.

use lrcsim_cluster::{Burst, Cluster, Config, Distribution, Failure, FailureKind, Scope, When};

use super::inputs::Inputs;
use super::keys::{EFFECT, Effect, SCOPE};
use super::kind::parse_flag;
use super::section::{Section, count};
use crate::error::Result;
use crate::units::{parse_distribution, parse_duration, parse_share};

/// `config` is complete apart from its failures and reads.
pub fn read_failure(table: &Section, config: &Config, inputs: &mut Inputs) -> Result<Failure> {
    let kind = match table.need("kind", |text| EFFECT.parse(text))? {
        Effect::Crash => FailureKind::Crash,
        Effect::Outage => FailureKind::Outage,
        Effect::Slow => FailureKind::Slow(table.need("factor", parse_share)?),
        Effect::Corruption => FailureKind::Corruption,
    };
    let scope = table.get("scope", |text| SCOPE.parse(text))?.unwrap_or_default();
    let when = read_when(table, units(&config.cluster, scope), inputs)?;
    let mut failure = Failure::new(kind, when).of(scope);
    failure.lasts = table.get("lasts", parse_distribution)?;
    failure.burst = table.child("burst").as_ref().map(read_burst).transpose()?;
    Ok(failure)
}

/// How many units of this scope the cluster has, if that is the same for every code.
fn units(cluster: &Cluster, scope: Scope) -> Option<u64> {
    match scope {
        Scope::Node => Some(cluster.nodes()),
        Scope::Disk => cluster.nodes().checked_mul(cluster.disks_per_node.into()),
        Scope::Rack => Some(cluster.racks.into()),
        _ => None,
    }
}

fn read_when(table: &Section, units: Option<u64>, inputs: &mut Inputs) -> Result<When> {
    let fix = "say when it strikes, as in at = \"1h\" or every = \"exponential(120d)\"";
    let (name, value) = table.one_of(&["at", "every", "afr", "trace"], fix)?;
    if name == "at" {
        let at = value.parse(parse_duration)?;
        let fix = "say which units fail, as in targets = [0, 7] or count = 3";
        return Ok(match table.one_of(&["targets", "count"], fix)? {
            ("count", units) => When::Count(at, units.parse(count)?),
            (_, targets) => {
                let targets = targets.items().map(|target| target.parse(count));
                When::Targets(at, targets.collect::<Result<_>>()?)
            }
        });
    }
    if let Some(stray) = table.child("targets").or_else(|| table.child("count")) {
        let problem = format!("goes with `at`, and contradicts `{name}`");
        return Err(stray.error(problem, "remove it; for units that fail together, use `burst`"));
    }
    Ok(match name {
        "every" => When::Every(value.parse(parse_distribution)?),
        "afr" => {
            When::Every(Distribution::from_afr(value.parse(parse_share)?).ok_or_else(|| {
                value.error(
                    "must be above zero and below 100%",
                    "write it like \"2%\"; for more than one failure a year, use `every`",
                )
            })?)
        }
        _ => When::Trace(inputs.trace(&value, units)?),
    })
}

fn read_burst(table: &Section) -> Result<Burst> {
    let mut burst = Burst::new(table.need("size", count)?, table.need("within", parse_duration)?);
    table.fill(&mut burst.same_rack, "same_rack", parse_flag)?;
    Ok(burst)
}
