//! `lrcsim trace`.

use std::path::PathBuf;

use serde_json::json;

use crate::error::Result;
use crate::input::{by_name, name_and_value};
use crate::output;
use crate::trace::{self, Loaded, Source};
use crate::units::{format_count, format_number, format_seconds};

/// Show what a failure trace holds, as it will be replayed
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lrcsim trace faults.csv
  lrcsim trace lanl.csv --where System=18 --json
  lrcsim trace tickets.csv --column node=Asset --column start=Opened --column end=Closed")]
pub struct Args {
    /// A table of failures or a log of events, as CSV or JSON
    file: PathBuf,
    /// Keep only the rows with this value in this column; may be repeated
    #[arg(long = "where", value_name = "COL=VALUE", value_parser = name_and_value)]
    filter: Vec<(String, String)>,
    /// The column (name, or number from 1) for node, start, end, duration, event, kind or factor
    #[arg(long = "column", alias = "columns", value_name = "ROLE=COL", value_parser = name_and_value)]
    columns: Vec<(String, String)>,
    /// The unit of times that are plain numbers, such as ms, min or d [default: s]
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<String>,
    /// How to read 01/02/2024: day-first or month-first
    #[arg(long, value_name = "ORDER")]
    date_order: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let loaded = trace::load(&Source {
        file: args.file,
        columns: by_name("--column", args.columns)?,
        filter: by_name("--where", args.filter)?,
        time_unit: args.time_unit,
        date_order: args.date_order,
    })?;
    output::print(&if args.json { as_json(&loaded) } else { as_page(&loaded) })
}

fn as_json(loaded: &Loaded) -> String {
    let figures = &loaded.figures;
    let length = |index: usize| figures.lengths.map(|lengths| lengths[index]);
    let object = json!({
        "format": loaded.format,
        "nodes": figures.failing_nodes,
        "nodes_in_all": loaded.nodes,
        "outages": figures.failures,
        "crashes": figures.crashes,
        "peak_down": figures.peak_down,
        "down_node_hours": figures.down_node_hours,
        "span_s": loaded.span.as_secs_f64(),
        "length_p50_s": length(0),
        "length_p99_s": length(1),
        "length_max_s": length(2),
        "notes": loaded.notes,
    });
    format!("{object:#}\n")
}

fn as_page(loaded: &Loaded) -> String {
    let figures = &loaded.figures;
    let count = |count: usize| format_count(count as u64);
    let crashes = match figures.crashes {
        0 => String::new(),
        crashes => format!(", of which crashes: {}", count(crashes)),
    };
    let nodes = format!("{} of {}", count(figures.failing_nodes), count(loaded.nodes as usize));
    let lengths = figures.lengths.map(|lengths| {
        let [median, p99, longest] = lengths.map(format_seconds);
        format!("median {median}, 99th percentile {p99}, longest {longest}")
    });
    let lines = [
        ("format", Some(loaded.format.to_owned())),
        ("span", Some(format_seconds(loaded.span.as_secs_f64()))),
        ("nodes that fail", Some(nodes)),
        ("failures", Some(count(figures.failures) + &crashes)),
        ("lengths", lengths),
        ("most down at once", figures.peak_down.map(count)),
        ("node-hours down", figures.down_node_hours.map(format_number)),
    ];
    let lines =
        lines.map(|(name, value)| format!("{name:<19}{}\n", value.as_deref().unwrap_or("unknown")));
    let notes: String = loaded.notes.iter().map(|note| format!("note: {note}\n")).collect();
    lines.concat() + &notes
}
