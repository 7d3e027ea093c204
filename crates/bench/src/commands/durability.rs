//! `lrcsim durability`.

use std::time::Duration;

use serde_json::json;

use super::args::{ScenarioArgs, ShowArgs, WorkArgs};
use super::terminal::Terminal;
use crate::api::{self, Results};
use crate::base::error::Result;
use crate::base::units::parse_duration;
use crate::execution::options::{MAX_BUDGET, Method, Options};
use crate::records::results::json_rows;

/// Find chances of data loss too small for plain trials to see
///
/// For each code and sweep point: the chance of any loss within the scenario's duration, by a
/// Markov chain and by rare-event simulation, and which of the two to believe. After Ctrl-C, or
/// when the time has run out, the same command goes on from where it was.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lrcsim durability scenarios/durability.toml --min-nines 11
  lrcsim durability scenarios/durability.toml --method markov --set duration=10y --out results/10y")]
pub struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// Use one method only [default: both]
    #[arg(long, value_enum, ignore_case = true)]
    method: Option<Method>,
    /// Stop after this long, shared among the codes [default: 60s, unless --budget is given]
    #[arg(long, value_name = "TIME", value_parser = time_limit, allow_hyphen_values = true)]
    time: Option<Duration>,
    /// The trials and branches that rare-event may spend on each code and sweep point. Unlike a
    /// time, it repeats from the seed
    #[arg(long, visible_alias = "trials", value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=MAX_BUDGET))]
    budget: Option<u64>,
    /// Name the code with the least overhead that is known to have this many nines
    #[arg(long, value_name = "N", value_parser = nines, allow_negative_numbers = true)]
    min_nines: Option<f64>,
    #[command(flatten)]
    work: WorkArgs,
    #[command(flatten)]
    showing: ShowArgs,
}

pub(super) fn time_limit(text: &str) -> std::result::Result<Duration, String> {
    match parse_duration(text).map_err(|error| error.to_string())? {
        Duration::ZERO => Err("that leaves no time; give, say, 60s or 10min".into()),
        time => Ok(time),
    }
}

pub(super) fn nines(text: &str) -> std::result::Result<f64, String> {
    let number = text.parse().ok().filter(|nines: &f64| nines.is_finite() && *nines > 0.0);
    number.ok_or_else(|| "give a number above 0, such as 11".into())
}

pub fn run(args: Args) -> Result<()> {
    let Args { method, time, budget, min_nines, ref work, ref showing, .. } = args;
    let scenario = args.scenario.load(None)?;
    let common = work.options(work.out(&scenario.name, ""));
    let options = Options { method, time, budget, min_nines, ..common };
    let show = |results: &Results| {
        showing.show(results, || {
            Ok(json!({
                "name": scenario.name,
                "question": scenario.question,
                "finished": results.is_finished(),
                "min_nines": min_nines,
                "cheapest": results.cheapest,
                "answer": results.verdicts()?.parts,
                "durability": json_rows(&results.file("durability"))?,
            }))
        })
    };
    api::durability_then(&scenario, &options, &Terminal::with_ctrl_c(showing.json), show).map(drop)
}
