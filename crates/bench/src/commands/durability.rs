//! `lrcsim durability`.

use crate::durability::{self, Method};
use crate::error::Result;
use crate::results::Manifest;
use crate::run::{self, WorkArgs};
use crate::scenario::ScenarioArgs;

/// Find chances of data loss too small for plain trials to see
///
/// For each code and sweep point: the chance of any loss within the scenario's duration, its
/// nines, and the mean time to loss, by a Markov chain and by rare-event simulation.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lrcsim durability scenarios/durability.toml
  lrcsim durability scenarios/durability.toml --method markov --set duration=1y --out results/1y")]
pub struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// Use one method only [default: both]
    #[arg(long, value_enum, ignore_case = true)]
    method: Option<Method>,
    /// The trials and branches that rare-event may spend on each code and sweep point
    #[arg(long, visible_alias = "trials", value_name = "N", default_value_t = 100_000)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=1_000_000_000_000))]
    budget: u64,
    #[command(flatten)]
    work: WorkArgs,
    /// Leave out the plots and the report
    #[arg(long)]
    no_plots: bool,
}

pub fn run(args: Args) -> Result<()> {
    let scenario = args.scenario.load(None)?;
    let simulations = durability::prepare(&scenario)?;
    let methods = args.method.map_or(Method::ALL.to_vec(), |method| vec![method]);
    let needs = simulations.iter().map(|simulation| match args.method {
        Some(Method::Markov) => simulation.memory_per_trial().0,
        _ => simulation.memory_for_rare_event().0,
    });
    let jobs = args.work.jobs(needs.max().unwrap_or(0))?;
    let folder = args.work.claim(&scenario, &Manifest::of(&scenario))?;

    let answers = durability::estimate(&simulations, &methods, args.budget, jobs)?;
    durability::write_csv(&folder.path().join("durability.csv"), &scenario, &answers)?;
    run::present(&folder, &durability::table(&scenario, &answers), !args.no_plots)
}
