//! `lrcsim table`.

use std::path::PathBuf;

use super::terminal::{Terminal, print};
use crate::base::error::Result;
use crate::base::monitor::Monitor;
use crate::intake::input::{by_name, name_and_value};
use crate::presentation::table::{self, Format, Request};

/// Print results, or the output of `code --json`, as a table for a paper or a page
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lrcsim table results/bent-vs-anticode
  lrcsim table results/bent-vs-anticode --format latex --columns code,nkd,t,rebuild_s > table.tex
  lrcsim table codes.json --columns code,nkd,r,t,bounds")]
pub struct Args {
    /// A result folder, a CSV file, or a file saved from `lrcsim code --json`
    #[arg(value_name = "DIR_OR_CSV")]
    source: PathBuf,
    /// How to write it
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,
    /// Columns of the CSV file, with commas between; also nkd for [n,k,d], r and t [default: the
    /// code's parameters and the main measures]
    #[arg(long, value_name = "COL,...", value_delimiter = ',', value_parser = column_name)]
    columns: Vec<String>,
    /// Keep only the rows with this value in this column; may be repeated
    #[arg(long = "where", value_name = "COL=VALUE", value_parser = name_and_value)]
    filter: Vec<(String, String)>,
    /// Leave out the 95% intervals
    #[arg(long)]
    no_intervals: bool,
}

fn column_name(text: &str) -> std::result::Result<String, &'static str> {
    match text.trim() {
        "" => Err("a column's name is empty"),
        name => Ok(name.into()),
    }
}

pub fn run(args: Args) -> Result<()> {
    let request = Request {
        columns: args.columns,
        filter: by_name("--where", args.filter)?,
        intervals: !args.no_intervals,
        format: args.format,
    };
    let text = table::render(&args.source, &request)?;
    if let Some(note) = table::engine_note(&text).filter(|_| request.format == Format::Latex) {
        Terminal::default().note(&note);
    }
    print(&text)
}
