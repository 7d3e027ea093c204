//! `lrcsim durability`.

use std::time::{Duration, Instant};

use serde_json::json;

use crate::base::error::{Error, Result};
use crate::base::output;
use crate::base::units::parse_duration;
use crate::execution::durability::{self, Answer, Choice, Limits, Method, Saved};
use crate::execution::run::{self, WorkArgs};
use crate::intake::scenario::{Scenario, ScenarioArgs};
use crate::presentation::plot::Look;
use crate::records::results::{Folder, Manifest, json_rows, wrap};

const CSV_FILE: &str = "durability.csv";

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
    #[arg(value_parser = clap::value_parser!(u64).range(1..=1_000_000_000_000))]
    budget: Option<u64>,
    /// Name the code with the least overhead that is known to have this many nines
    #[arg(long, value_name = "N", value_parser = nines, allow_negative_numbers = true)]
    min_nines: Option<f64>,
    #[command(flatten)]
    work: WorkArgs,
    /// Leave out the plots and the report
    #[arg(long)]
    no_plots: bool,
    /// Print the answer and the rows of durability.csv as JSON, in place of the table
    #[arg(long)]
    json: bool,
}

fn time_limit(text: &str) -> std::result::Result<Duration, String> {
    match parse_duration(text).map_err(|error| error.to_string())? {
        Duration::ZERO => Err("that leaves no time; give, say, 60s or 10min".into()),
        time => Ok(time),
    }
}

fn nines(text: &str) -> std::result::Result<f64, String> {
    let number = text.parse().ok().filter(|nines: &f64| nines.is_finite() && *nines > 0.0);
    number.ok_or_else(|| "give a number above 0, such as 11".into())
}

pub fn run(args: Args) -> Result<()> {
    let limits = Limits::new(Instant::now(), args.time, args.budget);
    let scenario = args.scenario.load(None)?;
    let (simulations, notes) = durability::prepare(&scenario)?;
    let [chains, searches] =
        [Method::Markov, Method::RareEvent].map(|it| args.method.is_none_or(|only| only == it));
    let needs = simulations.iter().map(|simulation| match searches {
        true => simulation.memory_for_rare_event().0,
        false => simulation.memory_per_trial().0,
    });
    let jobs = args.work.jobs(needs.max().unwrap_or(0))?;
    let manifest = Manifest { notes, ..Manifest::of(&scenario) };
    let folder = args.work.claim(&scenario, &manifest)?;
    let save = |rows: &[Vec<_>]| {
        let answers: Vec<Answer> = rows.iter().cloned().map(Answer::of).collect();
        durability::write_csv(&folder.path().join(CSV_FILE), &scenario, &answers).map(|()| answers)
    };

    run::watch_for_ctrl_c();
    let (mut rows, mut answers) = (vec![Vec::new(); simulations.len()], Vec::new());
    let mut is_finished = true;
    if chains {
        for (rows, found) in
            rows.iter_mut().zip(durability::solve_chains(&simulations, limits, jobs)?)
        {
            is_finished &= found.is_some();
            rows.push((Method::Markov, found));
        }
        answers = save(&rows)?;
    }
    if searches {
        let meanwhile = || match chains && !args.json {
            true => output::print(&format!(
                "{}\nThat is the chain alone. The search for better figures goes on; Ctrl-C keeps what is known.\n\n",
                durability::table(&scenario, &answers)
            )),
            false => Ok(()),
        };
        let so_far = args
            .min_nines
            .filter(|_| chains)
            .map(|nines| Choice::for_each_point(&scenario, &answers, nines));
        let is_open =
            |case| so_far.iter().flatten().any(|choice| choice.open_cases.contains(&case));
        let saved = Saved::of(&folder, &manifest, args.budget)?;
        let (found, all_done) =
            durability::search(&simulations, is_open, limits, jobs, &saved, meanwhile)?;
        rows.iter_mut()
            .zip(found)
            .for_each(|(rows, found)| rows.push((Method::RareEvent, Some(found))));
        (answers, is_finished) = (save(&rows)?, is_finished && all_done);
    }
    args.show(&scenario, (&folder, manifest), &answers, is_finished)?;
    match run::is_interrupted() && !is_finished {
        true => Err(Error::failed("interrupted")
            .with_help("what is known is saved, and the same command resumes")),
        false => Ok(()),
    }
}

impl Args {
    fn show(
        &self,
        scenario: &Scenario,
        (folder, manifest): (&Folder, Manifest),
        answers: &[Answer],
        is_finished: bool,
    ) -> Result<()> {
        let choices = self.min_nines.map(|nines| Choice::for_each_point(scenario, answers, nines));
        let path = folder.path();
        let cheapest = choices.iter().flatten().map(|choice| choice.sentence.clone()).collect();
        Manifest { cheapest, ..manifest }.write(path)?;
        if self.json {
            if !self.no_plots {
                crate::presentation::report::render(path, path, &Look::default())?;
            }
            let json = json!({
                "name": scenario.name,
                "question": scenario.question,
                "finished": is_finished,
                "min_nines": self.min_nines,
                "cheapest": choices,
                "durability": json_rows(&path.join(CSV_FILE))?,
                "results": path.to_string_lossy(),
            });
            return output::print(&format!("{json:#}\n"));
        }
        let sentences: String =
            choices.iter().flatten().map(|choice| wrap(&choice.sentence)).collect();
        let opening = [scenario.question.as_deref().map(wrap).unwrap_or_default(), sentences];
        let mut text: String =
            opening.into_iter().filter(|part| !part.is_empty()).map(|part| part + "\n").collect();
        text += &durability::table(scenario, answers);
        if !is_finished && !run::is_interrupted() {
            text += "\nThe time ran out. The same command goes on from here, and --time gives it longer.\n";
        }
        run::present(folder, &text, !self.no_plots)
    }
}
