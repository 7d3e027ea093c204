//! From a scenario to `durability.csv`: first every case's chain, then the searches.

use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use lrcsim_cluster::{Durability, RunError, Simulation};

use super::csv::write_csv;
use super::limits::DEFAULT_TIME;
use super::searches::search;
use super::table::table;
use super::{Answer, Choice, Limits, Method, Saved};
use crate::base::error::{Error, Result};
use crate::base::monitor::Monitor;
use crate::base::units::format_seconds;
use crate::execution::options::Options;
use crate::execution::run::EVENTS_PER_CPU_SECOND;
use crate::execution::threads::Control;
use crate::execution::{Notes, machine};
use crate::intake::scenario::Scenario;
use crate::records::compared::write_differences;
use crate::records::results::{Folder, Manifest, wrap};

/// What is known when the methods end. It is all in the folder too.
pub struct Estimates {
    pub folder: Folder,
    /// The answer and the table.
    pub text: String,
    /// With `min_nines`, one for each sweep point.
    pub cheapest: Option<Vec<Choice>>,
    pub is_finished: bool,
    /// Whether it is unfinished because the monitor cancelled it.
    pub is_cancelled: bool,
}

/// Claims the folder `out`, and goes on from any search that is saved there.
pub fn estimate(
    scenario: &Scenario,
    out: &Path,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Estimates> {
    options.check_for_durability()?;
    scenario.tell(monitor);
    let control = Control::new(monitor);
    let limits = Limits::new(&control, options.time, options.budget);
    let (simulations, notes) = prepare(scenario)?;
    let manifest = Manifest { notes: notes.tell(monitor), ..Manifest::of(scenario) };
    let [chains, searches] =
        [Method::Markov, Method::RareEvent].map(|it| options.method.is_none_or(|only| only == it));
    let needs = simulations.iter().map(|simulation| match searches {
        true => simulation.memory_for_rare_event().0,
        false => simulation.memory_per_trial().0,
    });
    let jobs = machine::jobs(options.jobs, needs.max().unwrap_or(0), monitor)?;
    let folder = Folder::claim(out, scenario, &manifest, options.force, monitor)?;
    let save = |rows: &[Vec<_>]| {
        let answers: Vec<Answer> = rows.iter().cloned().map(Answer::of).collect();
        write_csv(&out.join("durability.csv"), scenario, &answers).map(|()| answers)
    };
    let choose = |answers: &[Answer]| {
        options.min_nines.map(|nines| Choice::for_each_point(scenario, answers, nines))
    };

    let (mut rows, mut answers) = (vec![Vec::new(); simulations.len()], Vec::new());
    let mut is_finished = true;
    if chains {
        for (rows, found) in rows.iter_mut().zip(solve_chains(&simulations, limits, jobs)?) {
            is_finished &= found.is_some();
            rows.push((Method::Markov, found));
        }
        answers = save(&rows)?;
    }
    if searches {
        let with = |found: Vec<Durability>| -> Vec<Vec<_>> {
            let searched = found.into_iter().map(|found| vec![(Method::RareEvent, Some(found))]);
            rows.iter()
                .zip(searched)
                .map(|(chain, search)| [chain.clone(), search].concat())
                .collect()
        };
        let mut is_shown = false;
        // The search may already have overruled a bound of the chain's.
        let meanwhile = |found| {
            let answers = save(&with(found))?;
            if chains && !std::mem::replace(&mut is_shown, true) {
                monitor.preview(&format!(
                    "{}\nThose are the figures so far. The search for better ones goes on; Ctrl-C keeps what is known.\n\n",
                    table(scenario, &answers)
                ));
            }
            Ok(())
        };
        let so_far = choose(&answers);
        let is_open =
            |case| so_far.iter().flatten().any(|choice| choice.open_cases.contains(&case));
        let saved = Saved::of(&folder, &manifest, options.budget)?;
        let (found, all_done) = search(&simulations, is_open, limits, jobs, &saved, meanwhile)?;
        (answers, is_finished) = (save(&with(found))?, is_finished && all_done);
    }

    write_differences(out, scenario, &out.join("summary.csv"))?;
    let cheapest = choose(&answers);
    let sentences: Vec<_> = cheapest.iter().flatten().map(|it| it.sentence.clone()).collect();
    let is_cancelled = !is_finished && control.is_stopped();
    let mut text = opening(scenario, &sentences) + &table(scenario, &answers);
    if !is_finished && !is_cancelled {
        text +=
            "\nThe time ran out. The same command goes on from here, and --time gives it longer.\n";
    }
    Manifest { cheapest: sentences, ..manifest }.write(out)?;
    Ok(Estimates { folder, text, cheapest, is_finished, is_cancelled })
}

fn opening(scenario: &Scenario, sentences: &[String]) -> String {
    let sentences = sentences.iter().map(|sentence| wrap(sentence)).collect();
    let parts = [scenario.question.as_deref().map(wrap).unwrap_or_default(), sentences];
    parts.into_iter().filter(|part| !part.is_empty()).map(|part| part + "\n").collect()
}

fn prepare(scenario: &Scenario) -> Result<(Vec<Simulation>, Notes)> {
    let mut notes = Notes::default();
    let simulations = scenario.cases().map(|case| {
        if case.point.config.duration.is_none() {
            let problem = "is missing, and durability is the chance of a loss within it";
            return Err(case.refuse("duration", problem, "add, say, duration = \"10y\""));
        }
        case.simulation().inspect(|simulation| notes.add(case, simulation))
    });
    Ok((simulations.collect::<Result<_>>()?, notes))
}

/// What searches of this many events mean for someone who waits, as a sentence.
pub fn cost(events: f64) -> String {
    let seconds = format_seconds((events / EVENTS_PER_CPU_SECOND).ceil());
    format!(
        "`lrcsim durability` needs about {seconds} of CPU time for figures within 20%. It stops \
         after --time, {} by default.",
        format_seconds(DEFAULT_TIME.as_secs_f64())
    )
}

/// Each case's chain; `None` for those that the limits did not leave time for.
pub(super) fn solve_chains(
    simulations: &[Simulation],
    limits: Limits,
    jobs: usize,
) -> Result<Vec<Option<Durability>>> {
    let (count, next) = (simulations.len(), AtomicUsize::new(0));
    let solved = vec![OnceLock::new(); count];
    let work = |_| {
        while let Some(at) = Some(next.fetch_add(1, Relaxed)).filter(|&at| at < count)
            && !limits.is_over()
        {
            match simulations[at].markov_observed(&mut { limits }) {
                Err(RunError::Interrupted) => break,
                found => drop(solved[at].set(found.map_err(Error::failed)?)),
            }
        }
        Ok(())
    };
    let tick = || {
        let done = solved.iter().filter_map(OnceLock::get).count();
        Ok((done as u64, done as f64 / count as f64))
    };
    limits.control.run(("chains", count as u64), jobs.min(count), work, tick)?;
    Ok(solved.into_iter().map(OnceLock::into_inner).collect())
}
