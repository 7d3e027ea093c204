//! `lrcsim run`.

use serde_json::json;

use crate::base::error::{Error, Result};
use crate::base::output::{self, cannot_write, shell_word};
use crate::base::units::format_count;
use crate::execution::run::{self, Engine, Job, Plan, Shard, WorkArgs};
use crate::intake::scenario::ScenarioArgs;
use crate::records::results::{Manifest, remove_journal};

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
    showing: run::Showing,
    /// What runs the trials
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    engine: Engine,
    /// Run only share I of N, counting from 0, for `lrcsim merge` to join
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
}

pub fn run(args: Args) -> Result<()> {
    if args.engine == Engine::Live && args.work.jobs.is_some_and(|jobs| jobs > 1) {
        return Err(Error::input("--jobs: the live engine runs one trial at a time")
            .with_help("leave out --jobs; trials side by side would slow each other"));
    }
    let scenario = args.scenario.load(args.trials.as_deref())?;
    let plan = Plan::new(args.shard.unwrap_or(Shard::WHOLE), args.events)?;
    let job = Job::new(&scenario, args.engine, plan)?;
    let jobs = match args.engine {
        Engine::Sim => args.work.jobs(job.trial_bytes)?,
        Engine::Live => 1,
    };
    let manifest = Manifest {
        engine: args.engine.name().into(),
        shard: args.shard.map(|shard| shard.to_string()),
        notes: job.notes.clone(),
        ..Manifest::of(&scenario)
    };
    let folder = args.work.claim(&scenario, &manifest)?;
    let path = folder.path();

    run::watch_for_ctrl_c();
    job.run(&folder, jobs, args.work.force)?;
    if let Some(shard) = args.shard {
        if args.showing.json {
            let (shard, results) = (shard.to_string(), path.to_string_lossy());
            let json = json!({ "shard": shard, "trials": job.trials(), "results": results });
            return output::print(&format!("{json:#}\n"));
        }
        return output::print(&format!(
            "Shard {shard} is done: {} trials in {}\nJoin all shards with: lrcsim merge DIR... --out DIR\n",
            format_count(job.trials()),
            shell_word(path),
        ));
    }
    run::write_results(&scenario, &folder, &[path], args.events)
        .and_then(|table| args.showing.show(&folder, &table))
        .map_err(|error| {
            error.or_help("all trials are saved, and the same command finishes the run")
        })?;
    remove_journal(path).map_err(|error| cannot_write(path, error))
}
