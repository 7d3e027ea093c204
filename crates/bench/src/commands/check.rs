//! `lrcsim check`.

use super::args::ScenarioArgs;
use super::terminal::{Terminal, print};
use crate::base::error::Result;
use crate::base::units::{format_bytes, format_count, format_number, format_seconds};
use crate::execution::options::Engine;
use crate::execution::{Notes, durability, machine};
use crate::intake::scenario::Scenario;
use crate::records::results::{Table, parameters, wrap};

/// Validate a scenario, and show its size and rough cost without running it
#[derive(clap::Args)]
#[command(after_help = "Example:
  lrcsim check scenarios/bent-vs-anticode.toml --set 'data.size=1 PB' --trials 1000")]
pub struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// Override the scenario's trials for each code and sweep point
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    trials: Option<String>,
    /// The engine that it must suit
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    engine: Engine,
}

/// A code's largest figures over the sweep.
#[derive(Clone, Copy, Default)]
struct Size {
    stripes: u64,
    groups: u64,
    fill: Option<f64>,
    stored_bytes: u64,
    memory_bytes: u64,
    events: f64,
}

/// A heading, and a code's cell under it. A column with no cells is left out.
type Column = (&'static str, fn(&Size) -> Option<String>);

const COLUMNS: [Column; 6] = [
    ("stripes", |size| Some(format_count(size.stripes))),
    ("groups", |size| (size.groups < size.stripes).then(|| format_count(size.groups))),
    ("stored", |size| Some(format_bytes(size.stored_bytes as f64))),
    ("fill", |size| size.fill.map(|fill| format!("{}%", format_number(100.0 * fill)))),
    ("memory\nper trial", |size| Some(format_bytes(size.memory_bytes as f64))),
    ("events\nper trial", |size| Some(format_number(size.events.round()))),
];

fn table(scenario: &Scenario, sizes: &[Size]) -> Table {
    let shown = COLUMNS.iter().filter(|(_, cell)| sizes.iter().any(|size| cell(size).is_some()));
    let mut headings = vec!["code", "overhead", "[n,k,d]"];
    headings.extend(shown.clone().map(|&(heading, _)| heading));
    let mut table = Table::new(&headings);
    for (code, size) in scenario.codes.iter().zip(sizes) {
        let figures = shown.clone().map(|(_, cell)| cell(size).unwrap_or_default());
        table.row([code.label.clone()].into_iter().chain(parameters(&code.code)).chain(figures));
    }
    table
}

pub fn run(args: Args) -> Result<()> {
    let scenario = args.scenario.load(args.trials.as_deref())?;
    let terminal = Terminal::default();
    scenario.tell(&terminal);
    let mut sizes = vec![Size::default(); scenario.codes.len()];
    let (mut seconds, mut search_events, mut notes) = (0.0, 0.0, Notes::default());
    for case in scenario.cases() {
        let (simulation, trial_seconds) = args.engine.prepare(case)?;
        notes.add(case, &simulation);
        let size = &mut sizes[case.code_index];
        size.stripes = size.stripes.max(simulation.stripes());
        size.groups = size.groups.max(simulation.groups());
        size.fill = size.fill.into_iter().chain(simulation.fill()).reduce(f64::max);
        size.stored_bytes = size.stored_bytes.max(simulation.stored_bytes().0);
        size.memory_bytes = size.memory_bytes.max(simulation.memory_per_trial().0);
        size.events = size.events.max(simulation.events_per_trial());
        seconds += trial_seconds * scenario.trials as f64;
        search_events += simulation.events_for_rare_event();
    }
    args.engine.check_total(&scenario, seconds)?;
    notes.tell(&terminal);

    let table = table(&scenario, &sizes);
    let points = scenario.points.iter().filter(|point| !point.is_changed).count() as u64;
    let as_written = scenario.codes.len() as u64 * points * scenario.trials;
    let varied = match scenario.all_trials() - as_written {
        0 => String::new(),
        more => format!(" [vary] adds {} more.", format_count(more)),
    };
    let mut text = wrap(&format!(
        "{} is valid. Codes x sweep points x trials: {} x {} x {} = {}.{varied}",
        scenario.name,
        scenario.codes.len(),
        format_count(points),
        format_count(scenario.trials),
        format_count(as_written),
    ));
    text += &format!("\n{}\n", table.render());
    if scenario.points.len() > 1 {
        text += "Each figure is the largest over the sweep and the changes.\n";
    }
    let jobs = scenario.all_trials().min(machine::cores() as u64);
    let [total, wall] = [seconds, seconds / jobs as f64].map(format_seconds);
    text += &match args.engine {
        Engine::Sim if seconds < 1.0 => "Rough cost: under a second.\n".into(),
        Engine::Sim => {
            format!("Rough cost: {total} of CPU time, or {wall} here with {jobs} at a time.\n")
        }
        Engine::Live => {
            format!("Rough cost: {total} of wall time. The memory above is the sim engine's.\n")
        }
    };
    if args.engine == Engine::Sim
        && scenario.points.iter().all(|point| point.config.duration.is_some())
    {
        text += &wrap(&durability::cost(search_events));
    }
    print(&text)
}
