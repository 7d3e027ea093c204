//! `lrcsim advise`.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::json;
use tempfile::NamedTempFile;

use super::args::{WorkArgs, key_and_value};
use super::durability::{nines, time_limit};
use super::terminal::{Terminal, print};
use crate::api::{self, Results};
use crate::base::error::{Error, Result};
use crate::base::output::shell_word;
use crate::execution::options::{MAX_BUDGET, Options};
use crate::intake::input::{all_by_name, name_and_value};
use crate::intake::scenario::ScenarioBuilder;
use crate::intake::system::System;
use crate::records::advice::ADVICE_PAGE;
use crate::records::results::json_rows;

/// What an inventory from standard input is called.
const PIPED: &str = "cluster.txt";

/// Recommend a code for a cluster
///
/// For each code it crashes a disk, a node, a rack and a site in turn, and finds the chance of losing
/// data. It prints a recommendation and one table, and writes advice.csv and a page that lists every
/// assumption.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lrcsim advise --inventory osd-tree.txt --system ceph
  lrcsim advise --inventory osd-tree.txt --system ceph --code rs:k=4,m=2 --code replication:copies=3
  lrcsim advise my-cluster.toml --time 2min")]
pub struct Args {
    /// A scenario file, which needs no more than a [cluster]
    #[arg(value_hint = clap::ValueHint::FilePath)]
    scenario: Option<PathBuf>,
    /// What `ceph osd tree` prints, or a table of disks; - reads standard input
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    inventory: Option<String>,
    /// Keep only the inventory's disks with this value, as in class=hdd; may be repeated
    #[arg(long = "where", value_name = "COL=VALUE", value_parser = name_and_value)]
    only: Vec<(String, String)>,
    /// The inventory's column for disk, node, rack, site, size or status, as in rack=chassis
    #[arg(long = "column", value_name = "ROLE=COL", value_parser = name_and_value)]
    columns: Vec<(String, String)>,
    /// Take this system's default settings
    #[arg(long, value_enum, ignore_case = true)]
    system: Option<System>,
    /// A code to try; may be repeated [default: the usual ones that fit]
    #[arg(long = "code", value_name = "SPEC")]
    codes: Vec<String>,
    /// Override a key, as in data.fill=60%
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The nines that a code must have, for the whole cluster [default: 4]
    #[arg(long, value_name = "N", value_parser = nines, allow_negative_numbers = true)]
    min_nines: Option<f64>,
    /// Stop after about this long [default: 60s, unless --budget is given]
    #[arg(long, value_name = "TIME", value_parser = time_limit, allow_hyphen_values = true)]
    time: Option<Duration>,
    /// The trials and branches to spend on each code's nines. Unlike a time, it repeats from the seed
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=MAX_BUDGET))]
    budget: Option<u64>,
    /// Override the scenario's seed
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    seed: Option<String>,
    #[command(flatten)]
    work: WorkArgs,
    /// Print the rows of advice.csv as JSON, in place of the table
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let piped = (args.inventory.as_deref() == Some("-")).then(save_standard_input).transpose()?;
    let completed =
        args.scenario(piped.as_ref().map(NamedTempFile::path))?.complete(args.system)?;
    let Args { time, budget, min_nines, ref work, json, .. } = args;
    let name = &completed.scenario.name;
    let options = Options { time, budget, min_nines, ..work.options(work.out(name, "-advice")) };
    let show = |results: &Results| {
        let (folder, answer) = (results.folder(), results.answer()?);
        if json {
            let json = json!({
                "name": name,
                "finished": results.is_finished(),
                "recommendation": answer.split("\n\n").next().map(|it| it.replace('\n', " ")),
                "advice": json_rows(&results.file("advice"))?,
                "results": folder.to_string_lossy(),
            });
            return print(&format!("{json:#}\n"));
        }
        let (results, page) = (shell_word(folder), shell_word(&folder.join(ADVICE_PAGE)));
        print(&format!("{answer}\nResults: {results}\nPage:    {page}\n"))
    };
    api::advise_then(&completed, &options, &Terminal::with_ctrl_c(json), show).map(drop)
}

fn save_standard_input() -> Result<NamedTempFile> {
    let saved = NamedTempFile::new().and_then(|mut file| {
        // One byte over the limit of a listing, so that its reader says so.
        io::copy(&mut io::Read::take(io::stdin(), (256 << 20) + 1), &mut file).map(|_| file)
    });
    saved.map_err(|error| Error::input(format!("cannot read standard input: {error}")))
}

impl Args {
    fn scenario(&self, piped: Option<&Path>) -> Result<ScenarioBuilder> {
        let inventory = piped.map(|_| PIPED).or(self.inventory.as_deref());
        let mut builder = match &self.scenario {
            Some(file) => {
                ScenarioBuilder::from_file(file).map_err(|error| match file.extension() {
                    Some(ending) if ending == "toml" => error,
                    _ => error.with_help("if it lists the disks, give it as --inventory FILE"),
                })?
            }
            None => {
                let stem = inventory.and_then(|file| Path::new(file).file_stem()?.to_str());
                ScenarioBuilder::from_text("")?.set("name", json!(stem.unwrap_or("cluster")))?
            }
        };
        if let Some(path) = piped {
            builder = builder.file(PIPED, path);
        }
        // JSON's strings and lists are TOML's too.
        let mut settings = Vec::new();
        settings
            .extend(inventory.map(|file| ("--inventory", "cluster.inventory".into(), json!(file))));
        for (column, values) in all_by_name(self.only.clone()) {
            settings.push(("--where", format!("cluster.inventory.where.{column}"), json!(values)));
        }
        for (role, column) in &self.columns {
            settings.push(("--column", format!("cluster.inventory.columns.{role}"), json!(column)));
        }
        settings.extend(
            (!self.codes.is_empty()).then(|| ("--code", "codes".into(), json!(self.codes))),
        );
        settings.extend(self.seed.iter().map(|seed| ("--seed", "seed".into(), json!(seed))));
        for (flag, key, value) in settings {
            builder = builder.set_by(flag.into(), &key, &value.to_string())?;
        }
        for text in &self.set {
            let (key, value) = key_and_value(text)?;
            if key.trim().starts_with("failures.") {
                builder = builder.with_usual_failures()?;
            }
            builder = builder.set(key, value)?;
        }
        Ok(builder)
    }
}
