//! From complete journals to the result files, the table and the plots.

use std::path::Path;

use serde_json::json;

use super::events::EVENT_COLUMNS;
use super::journal::Replay;
use super::stop;
use crate::base::error::{Error, Result};
use crate::base::output::{self, shell_word};
use crate::intake::scenario::Scenario;
use crate::presentation::answer::Findings;
use crate::presentation::plot::Look;
use crate::records::results::{CsvFile, Folder, Writer, comparison, json_rows};
use crate::records::stored::Results;

/// More would push the answer off the screen.
const MOST_POINTS_PRINTED: usize = 6;

/// Writes the CSV files, and gives the table to print. `shards` are the folders with the journals,
/// by shard number.
pub fn write_results(
    scenario: &Scenario,
    folder: &Folder,
    shards: &[&Path],
    events: bool,
) -> Result<String> {
    let mut writer = Writer::create(folder.path(), scenario)?;
    let create_repairs =
        || CsvFile::create(&folder.path().join("repairs.csv"), scenario, &EVENT_COLUMNS);
    let mut repairs = events.then(create_repairs).transpose()?;
    let mut replays: Vec<_> = shards.iter().map(|shard| Replay::new(shard)).collect();
    let mut turns = (0..replays.len()).cycle();
    for case in scenario.cases() {
        let mut rows = writer.case(case)?;
        for (_, turn) in (0..scenario.trials).zip(&mut turns) {
            if stop::is_requested() {
                return Err(Error::failed("interrupted while writing the results"));
            }
            let trial = replays[turn].next_trial(|batch| rows.add_shared(batch))?;
            rows.add_trial(&trial)?;
            if let Some(repairs) = &mut repairs {
                replays[turn].copy_events(case, &trial, repairs)?;
            }
        }
        rows.finish()?;
    }
    repairs.map_or(Ok(()), CsvFile::finish)?;
    Ok(comparison(scenario, &writer.finish()?))
}

/// How a finished run is shown.
#[derive(clap::Args)]
pub struct Showing {
    /// Leave out the plots and the report
    #[arg(long)]
    no_plots: bool,
    /// Print the answer and the rows of summary.csv as JSON, in place of the tables
    #[arg(long)]
    pub json: bool,
}

impl Showing {
    /// Prints the answer with the `table` of all codes, and draws the plots.
    pub fn show(&self, folder: &Folder, table: &str) -> Result<()> {
        let path = folder.path();
        let results = Results::for_the_answer(path)?;
        let answer = Findings::of(&results).answer(MOST_POINTS_PRINTED);
        if !self.json {
            return present(folder, &(answer.text() + table), !self.no_plots);
        }
        if !self.no_plots {
            crate::presentation::report::render(path, path, &Look::default())?;
        }
        let json = json!({
            "name": results.run.get("name"),
            "question": answer.question,
            "cautions": answer.cautions,
            "answer": answer.parts,
            "summary": json_rows(&path.join("summary.csv"))?,
            "results": path.to_string_lossy(),
        });
        output::print(&format!("{json:#}\n"))
    }
}

/// Prints the table, draws the plots if they are wanted, and says where things are.
pub fn present(folder: &Folder, table: &str, plots: bool) -> Result<()> {
    output::print(table)?;
    let path = folder.path();
    if !plots {
        return output::print(&format!("\nResults: {}\n", shell_word(path)));
    }
    crate::presentation::report::render(path, path, &Look::default())?;
    output::print(&format!(
        "\nResults: {}\nReport:  {}\n",
        shell_word(path),
        shell_word(&path.join("report.html"))
    ))
}
