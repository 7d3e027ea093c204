//! `lrcsim trace`.

use std::path::PathBuf;
use std::time::Duration;

use serde_json::json;

use super::terminal::print;
use crate::base::error::Result;
use crate::base::output;
use crate::base::units::{format_count, format_number, format_seconds, parse_duration};
use crate::intake::input::{Level, all_by_name, by_name, name_and_value, word_and_meaning};
use crate::intake::trace::{self, Loaded, MAX_STATED_UNITS, Source};

/// Show what a failure trace holds, as it will be replayed
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lrcsim trace faults.csv
  lrcsim trace lanl.csv --where System=18 --json
  lrcsim trace tickets.csv --column node=Asset --column start=Opened --column end=Closed
  lrcsim trace states.csv --value 'not responding=down' --value maintenance=ignore")]
pub struct Args {
    /// A table of failures or a log of events, as CSV or JSON
    file: PathBuf,
    /// Keep only the rows with this value in this column; repeat it for other values or columns
    #[arg(long = "where", value_name = "COL=VALUE", value_parser = name_and_value)]
    only: Vec<(String, String)>,
    /// Leave out the rows with this value in this column; may be repeated
    #[arg(long, value_name = "COL=VALUE", value_parser = name_and_value)]
    except: Vec<(String, String)>,
    /// The column (name, number from 1, or none) for node, disk, rack, site, start, end, duration,
    /// event, kind, scope or factor
    #[arg(long = "column", alias = "columns", value_name = "ROLE=COL", value_parser = name_and_value)]
    columns: Vec<(String, String)>,
    /// What one of the file's words means: down, up, start, end, crash, outage, slow, corruption,
    /// disk, node, rack, site, ignore or empty. The word * stands for all others
    #[arg(long = "value", alias = "values", value_name = "WORD=MEANING", allow_hyphen_values = true, value_parser = word_and_meaning)]
    values: Vec<(String, String)>,
    /// The length of failures that have no end, such as 24h
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    lasts: Option<Duration>,
    /// How many units were watched, those that the file never names included
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=MAX_STATED_UNITS.into()))]
    units: Option<u32>,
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
        only: all_by_name(args.only),
        except: all_by_name(args.except),
        values: all_by_name(args.values),
        lasts: args.lasts,
        units: args.units,
        time_unit: args.time_unit,
        date_order: args.date_order,
        ..Source::default()
    })?;
    print(&if args.json { as_json(&loaded) } else { as_page(&loaded) })
}

fn warnings(loaded: &Loaded) -> impl Iterator<Item = &String> {
    loaded.doubts.iter().chain(&loaded.scattering).chain(&loaded.missing_units)
}

fn as_json(loaded: &Loaded) -> String {
    let figures = &loaded.figures;
    let length = |index: usize| figures.lengths.map(|lengths| lengths[index]);
    let columns = loaded.columns.iter().map(|(role, header)| (role.to_string(), json!(header)));
    let passed_over = loaded.passed_over.iter().map(|passed| &passed.column);
    let object = json!({
        "format": loaded.format,
        "nodes": figures.failing_units,
        "nodes_in_all": loaded.watched(),
        "outages": figures.failures,
        "crashes": figures.crashes,
        "peak_down": figures.peak_down,
        "down_node_hours": figures.down_unit_hours,
        "span_s": loaded.span.as_secs_f64(),
        "length_p50_s": length(0),
        "length_p99_s": length(1),
        "length_max_s": length(2),
        "notes": loaded.notes,
        "warnings": warnings(loaded).collect::<Vec<_>>(),
        "columns": serde_json::Map::from_iter(columns),
        "passed_over": passed_over.collect::<Vec<_>>(),
        "scopes": loaded.levels.iter().map(|level| level.name()).collect::<Vec<_>>(),
        "start_date": loaded.start_date,
        "racks": loaded.count(Level::Rack),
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
    let nodes = format!("{} of {}", count(figures.failing_units), count(loaded.watched()));
    let lengths = figures.lengths.map(|lengths| {
        let [median, p99, longest] = lengths.map(format_seconds);
        format!("median {median}, 99th percentile {p99}, longest {longest}")
    });
    let unit = match loaded.levels[..] {
        [level] => level.name(),
        _ => "unit",
    };
    let (failing, hours) = (format!("{unit}s that fail"), format!("{unit}-hours down"));
    let or_unknown = |figure: Option<String>| figure.or_else(|| Some("unknown".into()));
    let lines = [
        ("format", Some(loaded.format.to_owned())),
        ("columns", Some(loaded.columns_in_words())),
        ("passed over", loaded.passed_over_in_words()),
        ("starts", loaded.start_date.clone()),
        ("span", Some(format_seconds(loaded.span.as_secs_f64()))),
        ("racks", Some(loaded.count(Level::Rack)).filter(|&racks| racks > 0).map(count)),
        (&failing, Some(nodes)),
        ("failures", Some(count(figures.failures) + &crashes)),
        ("lengths", or_unknown(lengths)),
        ("most down at once", or_unknown(figures.peak_down.map(count))),
        (&hours, or_unknown(figures.down_unit_hours.map(format_number))),
    ];
    let lines =
        lines.into_iter().filter_map(|(name, value)| Some(format!("{name:<19}{}\n", value?)));
    let notes = loaded.notes.iter().map(|note| format!("note: {note}\n"));
    let warnings = warnings(loaded).map(|warning| format!("warning: {warning}\n"));
    output::printable(&lines.chain(notes).chain(warnings).collect::<String>())
}
