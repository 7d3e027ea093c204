//! A trace as it will be replayed.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use lrcsim_cluster::TraceInterval;

use super::clock::{Cells, Clock};
use super::columns::PassedOver;
use super::contents::Contents;
use super::failure::{self, Failure};
use super::figures::Figures;
use super::finder::{Finder, expected_names};
use super::format::Format;
use super::notes::Notes;
use super::role::Role;
use super::rows::{Read, Reader};
use super::selection::Selection;
use super::slurm;
use super::source::Source;
use super::units::{self, Unit};
use super::warnings;
use super::wide;
use super::words::Words;
use crate::base::error::{Error, Result};
use crate::base::units::{format_count, format_seconds};
use crate::intake::input::{
    Level, Table, Text, Wanted, doubts_about_names, listed, without_mail_quotes,
};

/// Well inside the 584 years that the simulation's clock can count.
const MAX_YEARS: i128 = 200;
const YEAR_NANOS: i128 = 365 * 86_400 * 1_000_000_000;
/// A stated number of units beyond this is a typing error.
pub const MAX_STATED_UNITS: u32 = 4_000_000;

#[derive(Clone, Debug)]
pub struct Loaded {
    /// With those known never to fail, and those around them.
    pub units: Vec<Unit>,
    /// Each names its unit by its place in `units`.
    pub intervals: Vec<TraceInterval>,
    /// The levels at which units fail, largest first. There is at least one.
    pub levels: Vec<Level>,
    /// From the trace's start to its last timestamp.
    pub span: Duration,
    /// Its time 0, as `2024-03-01T08:00:00` in UTC, if it has dates.
    pub start_date: Option<String>,
    /// What the file was recognised as.
    pub format: &'static str,
    /// Each role that has a column, with its header.
    pub columns: Vec<(&'static str, String)>,
    pub passed_over: Vec<PassedOver>,
    /// What was merged, dropped or assumed.
    pub notes: Vec<String>,
    /// Why the rows may not be what they were read as.
    pub doubts: Vec<String>,
    /// What dealing the units at random would get wrong.
    pub scattering: Option<String>,
    /// Why dealing the units may overstate their rate of failure.
    pub missing_units: Option<String>,
    pub figures: Figures,
}

impl Loaded {
    pub fn count(&self, level: Level) -> usize {
        self.units.iter().filter(|unit| unit.level == level).count()
    }

    pub fn smallest_level(&self) -> Level {
        self.levels.last().copied().unwrap_or(Level::Node)
    }

    /// For each outer and inner level, the most units that one holds of the other.
    pub fn largest_units(&self) -> BTreeMap<(Level, Level), usize> {
        let (mut sizes, mut largest) = (BTreeMap::new(), BTreeMap::new());
        for (outer, inner) in self.units.iter().filter_map(|unit| Some((unit.within?, unit.level)))
        {
            let size = sizes.entry((outer, inner)).or_insert(0);
            *size += 1;
            let most = largest.entry((self.units[outer as usize].level, inner)).or_insert(0);
            *most = (*size).max(*most);
        }
        largest
    }

    /// The units of the levels that fail, those that never do included.
    pub fn watched(&self) -> usize {
        self.levels.iter().map(|&level| self.count(level)).sum()
    }

    /// `node = Hostname, start = Opened`.
    pub fn columns_in_words(&self) -> String {
        let pairs = self.columns.iter().map(|(role, header)| format!("{role} = {header}"));
        pairs.collect::<Vec<_>>().join(", ")
    }

    /// `Type (perhaps kind: Network, Power), Ticket`, with the likely ones first.
    pub fn passed_over_in_words(&self) -> Option<String> {
        let likely = self.passed_over.iter().filter_map(|passed| {
            let words = passed.words.as_ref().map_or(String::new(), |words| format!(": {words}"));
            Some(format!("{} (perhaps {}{words})", passed.column, passed.likely_role?))
        });
        let others = self.passed_over.iter().filter(|passed| passed.likely_role.is_none());
        let others = listed(others.map(|passed| passed.column.as_str()), 10);
        let all: Vec<_> = likely.take(20).chain([others]).filter(|part| !part.is_empty()).collect();
        (!all.is_empty()).then(|| all.join(", "))
    }
}

pub fn load(source: &Source) -> Result<Loaded> {
    let Text { text, note } = Text::read(&source.file)?;
    let mut loaded = from_text(text, source)?;
    loaded.notes.splice(..0, note);
    Ok(loaded)
}

pub(super) fn from_text(text: String, source: &Source) -> Result<Loaded> {
    let table = {
        let (file, text) = (source.file.display().to_string(), without_mail_quotes(&text));
        Wanted::Trace.refuse_foreign(&file, &text)?;
        Table::parse(&file, &text, &expected_names(source))?
    };
    drop(text);
    from_table(&table, source)
}

fn from_table(table: &Table, source: &Source) -> Result<Loaded> {
    let mut notes = Notes::default();
    table.notes().into_iter().for_each(|note| notes.add(note));
    let mut words = Words::new(&source.values)?;
    let unfolded = wide::unfold(table, source, &words)?;
    if unfolded.is_some() {
        notes.add("each column after the first is read as the states of one node");
    }
    let table = unfolded.as_ref().unwrap_or(table);
    let format = Format::of(table);
    let mut selection = Selection::new(table, source)?;
    let kept = table.rows().flatten().filter(|row| selection.keeps(row));
    let contents = Contents::of_columns(table.header().len(), kept);
    let columns = Finder::new(table, &contents, source)?.finish(&format, &mut words, &mut notes)?;
    if let Some(states) = format.slurm_states.filter(|&at| columns.all(Role::Event) == [at]) {
        slurm::explain(
            &contents[states],
            selection.names_values_of(states),
            &mut words,
            &mut notes,
        );
    }
    selection.classify(table, |column| columns.role_of(column), |row| columns.names(row));
    let cells = Cells { selection: &selection, columns: &columns, words: &words };
    let clock = Clock::survey(table, cells, &format, source, &mut notes)?;
    let reader = Reader {
        table,
        format: &format,
        selection: &selection,
        columns: &columns,
        words: &words,
        clock: &clock,
        scope: source.scope,
    };
    let Read { failures, mut units, stated_nodes, first, last, doubt } = reader.read(&mut notes)?;
    let of_states = || warnings::of_samples(&failures).or_else(|| warnings::of_states(&failures));
    let doubt = doubt.or_else(|| (!columns.has(Role::Event)).then(of_states).flatten());
    let mut doubts = Vec::from_iter(doubt.or_else(|| warnings::of_runs(&failures)));
    doubts.extend(doubts_about_names(units.iter().map(|unit| unit.name.as_str())));
    // Before those of no length are dropped, which says nothing of how the list was made.
    let failing = BTreeSet::from_iter(failures.iter().map(|failure| failure.unit)).len();
    let mut failures = failure::settle(failures, source, &mut notes)?;
    units::forget_lone_site(&mut units, &mut failures);
    let levels = BTreeSet::from_iter(failures.iter().map(|f| units[f.unit as usize].level));
    let Some(&smallest) = levels.last() else {
        let need = "each row needs a node and a start, and an end that is later or left empty";
        let notes = notes.into_sentences().into_iter().map(|note| format!("\nnote: {note}"));
        let help = need.to_owned() + &notes.collect::<String>();
        return Err(table.error("it holds no failures").with_help(help));
    };
    let stated = source.units.unwrap_or(stated_nodes.min(MAX_STATED_UNITS.into()) as u32);
    check_units(source, &units, smallest)?;
    units::pad(&mut units, smallest, stated as usize);

    let origin = if clock.is_calendar { first } else { 0 };
    let last = failures.iter().filter_map(|failure| failure.end.time()).fold(last, i128::max);
    let span = span(table, origin, last)?;
    if clock.is_calendar {
        let length = format_seconds(span.as_secs_f64());
        notes.add(format!("times count from the earliest timestamp; the last is {length} later"));
    }
    let watched = units.iter().filter(|unit| levels.contains(&unit.level)).count();
    let missing_units = warnings::of_missing_units(failing, watched, smallest);
    Ok(Loaded {
        intervals: failures.iter().map(|failure| interval(failure, origin)).collect(),
        levels: levels.into_iter().collect(),
        span,
        start_date: clock.date(origin),
        format: match format.name {
            "" if columns.has(Role::Event) && !columns.has_ends() => "log of events",
            "" => "table of failures",
            name => name,
        },
        columns: columns.by_role(table),
        passed_over: match format.columns.is_empty() {
            true => columns.passed_over(table, &contents, &words),
            false => Vec::new(),
        },
        notes: notes.into_sentences(),
        doubts,
        missing_units: missing_units.filter(|_| stated == 0),
        scattering: warnings::of_scattering(&failures, &units),
        figures: Figures::of(&failures, last),
        units,
    })
}

fn check_units(source: &Source, units: &[Unit], level: Level) -> Result<()> {
    let named = units.iter().filter(|unit| unit.level == level).count() as u64;
    match source.units {
        Some(stated) if u64::from(stated) < named => {
            let (named, level) = (format_count(named), level.name());
            Err(Error::input(format!("`units` is {stated}, but the trace names {named} {level}s"))
                .with_help("count those that fail too"))
        }
        _ => Ok(()),
    }
}

fn span(table: &Table, origin: i128, last: i128) -> Result<Duration> {
    match (last - origin) / YEAR_NANOS {
        ..MAX_YEARS => Ok(Duration::from_nanos((last - origin) as u64)),
        years => {
            Err(table.error(format!("it spans {years} years; the limit is {MAX_YEARS}")).with_help(
                "look for a mistyped time, or set `time_unit` (--time-unit). If a time such as \
                 9999-12-31 stands for none, say so with --value 9999-12-31=empty",
            ))
        }
    }
}

fn interval(failure: &Failure, origin: i128) -> TraceInterval {
    let since_origin = |time: i128| Duration::from_nanos((time - origin) as u64);
    let end = failure.end.time().map(since_origin);
    let mut interval = TraceInterval::new(failure.unit, since_origin(failure.start), end);
    interval.kind = failure.kind;
    interval
}
