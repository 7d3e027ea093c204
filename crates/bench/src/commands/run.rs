//! `lrcsim run`.

use serde_json::json;

use super::args::{ScenarioArgs, ShowArgs, WorkArgs};
use super::terminal::{Terminal, print};
use crate::api;
use crate::base::error::Result;
use crate::base::output::shell_word;
use crate::base::units::format_count;
use crate::execution::options::{Engine, Options};
use crate::execution::run::{Shard, run_trials};

/// Simulate a scenario, print a comparison, and write CSV files, plots and a report
///
/// Finished trials are saved as they end. After an interruption, the same command resumes.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lrcsim run scenarios/bent-vs-anticode.toml
  lrcsim run scenarios/rack-outage.toml --trials 100 --set repair.wait=1h --out results/patient")]
pub struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// Override the scenario's trials for each code and sweep point
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    trials: Option<String>,
    #[command(flatten)]
    work: WorkArgs,
    /// Also write repairs.csv, with a row for each rebuilt chunk
    #[arg(long)]
    events: bool,
    #[command(flatten)]
    showing: ShowArgs,
    /// What runs the trials
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    engine: Engine,
    /// Run only share I of N, counting from 0, for `lrcsim merge` to join
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
}

pub fn run(args: Args) -> Result<()> {
    let Args { engine, events, shard, ref showing, .. } = args;
    let scenario = args.scenario.load(args.trials.as_deref())?;
    let mut suffix = String::new();
    suffix.extend((engine != Engine::Sim).then(|| format!("-{}", engine.name())));
    suffix.extend(shard.map(|Shard { index, count }| format!("-shard-{index}-of-{count}")));
    let out = args.work.out(&scenario.name, &suffix);
    let options = Options { engine, events, ..args.work.options(out.clone()) };
    let terminal = Terminal::with_ctrl_c(showing.json);
    let Some(shard) = shard else {
        return api::run_then(&scenario, &options, &terminal, |it| showing.show_run(it)).map(drop);
    };

    run_trials(&scenario, Some(shard), &out, &options, &terminal)?;
    let trials = shard.share_of(scenario.all_trials());
    if showing.json {
        let (shard, results) = (shard.to_string(), out.to_string_lossy());
        let json = json!({ "shard": shard, "trials": trials, "results": results });
        return print(&format!("{json:#}\n"));
    }
    print(&format!(
        "Shard {shard} is done: {} trials in {}\nJoin all shards with: lrcsim merge DIR... --out DIR\n",
        format_count(trials),
        shell_word(&out),
    ))
}
