//! From a table's rows to failures.

use std::collections::{BTreeMap, BTreeSet};

use super::clock::Clock;
use super::columns::Columns;
use super::events::{self, Event};
use super::failure::{End, Failure};
use super::format::Format;
use super::labels::{LabelReader, Labels};
use super::notes::Notes;
use super::role::Role;
use super::selection::Selection;
use super::series::{self, Series};
use super::units::{Names, Register, Unit};
use super::warnings;
use super::words::{Change, Words};
use crate::base::error::{Error, Result};
use crate::base::output::shell_word;
use crate::intake::input::{Level, Row, Table, hosts_in};

/// Nodes in lists, over all rows.
const MAX_ENTRIES: usize = 5_000_000;

pub struct Read {
    pub failures: Vec<Failure>,
    /// With those known never to fail.
    pub units: Vec<Unit>,
    /// How many nodes the format says that there are.
    pub stated_nodes: u64,
    /// The earliest and the latest timestamp.
    pub first: i128,
    pub last: i128,
    /// Why its events may not be what they were read as.
    pub doubt: Option<String>,
}

/// All that is settled before the rows are read.
pub struct Reader<'a> {
    pub table: &'a Table,
    pub format: &'a Format,
    pub selection: &'a Selection,
    pub columns: &'a Columns,
    pub words: &'a Words,
    pub clock: &'a Clock<'a>,
    /// What fails in a row that gives no scope.
    pub scope: Option<Level>,
}

#[derive(Default)]
struct Found {
    register: Register,
    entries: usize,
    failures: Vec<Failure>,
    events: Vec<Event>,
    series: Series,
    span: Option<(i128, i128)>,
    system_sizes: BTreeMap<u64, u32>,
    /// The units of rows that are left out and not watched.
    unwatched: BTreeSet<Names>,
    /// How many rows were treated in each way that the user should know of.
    remarks: BTreeMap<&'static str, usize>,
}

impl Found {
    fn remark(&mut self, what: &'static str) {
        *self.remarks.entry(what).or_default() += 1;
    }

    /// The error says what is wrong with a list of nodes.
    fn enter(&mut self, names: Names, level: Level) -> std::result::Result<Vec<u32>, &'static str> {
        let cell = names[Level::Node as usize].as_deref().filter(|_| self.entries <= MAX_ENTRIES);
        let cell = cell.unwrap_or_default();
        // Joined columns are apart by line ends, and only the last may be a list.
        let own = cell.rsplit('\n').next().unwrap_or(cell);
        let Some(nodes) = hosts_in(own)? else {
            return Ok(self.register.number(names, level).into_iter().collect());
        };
        self.remark("rows that list several nodes, read as a row for each");
        self.entries += nodes.len();
        let each = |node: String| {
            let mut names = names.clone();
            names[Level::Node as usize] =
                Some(format!("{}{node}", &cell[..cell.len() - own.len()]));
            self.register.number(names, level)
        };
        Ok(nodes.into_iter().filter_map(each).collect())
    }

    fn saw(&mut self, time: Option<i128>) {
        if let Some(time) = time {
            let (first, last) = self.span.unwrap_or((time, time));
            self.span = Some((first.min(time), last.max(time)));
        }
    }
}

impl Reader<'_> {
    pub fn read(&self, notes: &mut Notes) -> Result<Read> {
        let mut found = Found::default();
        let mut labels = LabelReader::new(self.columns, self.words);
        for row in self.table.rows() {
            let row = row?;
            match self.selection.keeps(&row) {
                true => self.take(&row, labels.read(&row)?, &mut found)?,
                false => self.leave_out(&row, &mut found),
            }
        }
        labels.finish(self.table)?;

        let Found { mut failures, mut events, system_sizes, .. } = found;
        found.remarks.iter().for_each(|(what, &rows)| notes.count(what, rows));
        notes.count("units left out with their rows", found.unwatched.len());
        if system_sizes.len() > 1 {
            notes.count("systems pooled (pick one with `where`)", system_sizes.len());
        }
        let (units, numbers) = found.register.finish(self.columns.has(Role::Scope), notes);
        events.iter_mut().for_each(|event| event.unit = numbers[event.unit as usize]);
        failures.iter_mut().for_each(|failure| failure.unit = numbers[failure.unit as usize]);
        let doubt = match self.table.is_series() {
            true => found.series.sharing_units(self.table, &events),
            false => warnings::of_clashes(&events).filter(|_| self.format.name.is_empty()),
        };
        let has_runs = self.table.is_series() && events.iter().all(|e| e.change.is_failure());
        let runs = has_runs.then(|| series::runs(&mut events, notes)).flatten();
        failures.extend(runs.unwrap_or_else(|| events::pair(events, notes)));
        let (first, last) = found.span.unwrap_or_default();
        let stated_nodes = system_sizes.values().map(|&size| u64::from(size)).sum();
        Ok(Read { failures, units, stated_nodes, first, last, doubt })
    }

    fn leave_out(&self, row: &Row, found: &mut Found) {
        if self.selection.watches(row) {
            found.remark("rows left out by `where` or `except`, whose units still count");
            self.watch(row, found);
        } else {
            found.remark("rows left out by `where` or `except`");
            found.unwatched.insert(self.columns.names(row));
        }
    }

    /// For a row that is no failure, and may be flawed: its unit was there at its time.
    fn watch(&self, row: &Row, found: &mut Found) {
        let names = self.columns.names(row);
        if let Some(level) = self.level(&names) {
            found.enter(names, level).ok();
            found.saw(self.clock.time(row, Role::Start).ok().flatten());
        }
    }

    fn take(&self, row: &Row, labels: Labels, found: &mut Found) -> Result<()> {
        let is_log = self.columns.has(Role::Event) && !self.columns.has_ends();
        if labels.is_ignored || (is_log && labels.change.is_none()) {
            found.remark("rows with an empty or ignored event, whose units still count");
            self.watch(row, found);
            return Ok(());
        }
        let units = self.units(row, &labels, found)?;
        if units.is_empty() {
            return Ok(());
        }
        let start = self.clock.time(row, Role::Start)?;
        let end = self.end(row, start)?;
        found.saw(start);
        found.saw(end.time());
        let (units, kind) = (units.into_iter(), labels.kind);
        match (start, labels.change) {
            (Some(time), Some(change)) if is_log => {
                let series = found.series.number(self.table, self.columns, row);
                found.events.extend(units.map(|unit| Event { unit, series, time, change, kind }));
            }
            (_, Some(Change::Up)) => found.remark("rows of a unit that is up"),
            (Some(start), _) => {
                found.failures.extend(units.map(|unit| Failure { unit, start, end, kind }))
            }
            (None, None) if end.time().is_none() && kind.is_none() => {
                found.remark("rows with no start, taken as units that never failed");
            }
            (None, _) => return Err(self.refuse_blank(row, Role::Start, "gives no time")),
        }
        Ok(())
    }

    fn end(&self, row: &Row, start: Option<i128>) -> Result<End> {
        let end = match self.columns.first(Role::Duration) {
            Some(column) => self.clock.length(row, column)?.map(|time| start.unwrap_or(0) + time),
            None if self.columns.has(Role::End) => self.clock.time(row, Role::End)?,
            None => return Ok(End::Unknown),
        };
        match (start, end, self.columns.first(Role::End)) {
            (Some(start), Some(end), Some(column)) if end < start => {
                Err(row.cell_error(column, "is before the failure's start").with_help(
                    "correct the row, or leave it out with `except` (--except). If this value \
                     means that there is no end, say so with --value VALUE=empty. For a column \
                     of lengths, set `columns.duration`",
                ))
            }
            _ => Ok(end.map_or(End::Never, End::At)),
        }
    }

    /// The units that a row is about; seldom other than one.
    fn units(&self, row: &Row, labels: &Labels, found: &mut Found) -> Result<Vec<u32>> {
        let names = self.columns.names(row);
        if self.format.has_cluster_rows && names[Level::Node as usize].is_none() {
            found.remark("events of the cluster as a whole, skipped");
            return Ok(Vec::new());
        }
        let Some(level) = self.level(&names) else {
            let level = self.smallest_level();
            return Err(self.refuse_blank(
                row,
                Role::Name(level),
                &format!("names no {}", level.name()),
            ));
        };
        if labels.scope.is_none() && names[self.smallest_level() as usize].is_none() {
            found.remark(match level {
                Level::Site => "rows that name only a site, taken to be about all of it",
                Level::Rack => "rows that name only a rack, taken to be about all of it",
                _ => "rows that name no disk, taken to be about the whole node",
            });
        }
        if let (Some(size), &[system, _]) =
            (self.format.system_size, self.columns.all(Role::Name(Level::Node)))
            && let Some(system) = row.number_if_any(system)?
        {
            found.system_sizes.insert(system as u64, row.number(size)?.unwrap_or(1.0) as u32);
        }
        let units = found.enter(names, labels.scope.unwrap_or(level)).map_err(|flaw| {
            let column = self.columns.all(Role::Name(Level::Node)).last().copied();
            row.cell_error(column.unwrap_or_default(), flaw)
                .with_help("correct the list, or split it over several rows")
        })?;
        match found.entries > MAX_ENTRIES {
            true => Err(
                row.error(format!("its lists name over {} million nodes", MAX_ENTRIES / 1_000_000))
            ),
            false => Ok(units),
        }
    }

    /// What fails in a row that gives no scope: the smallest unit that it names, unless the
    /// scenario says otherwise.
    fn level(&self, names: &Names) -> Option<Level> {
        let named = Level::ALL.into_iter().rfind(|&level| names[level as usize].is_some())?;
        Some(match self.scope {
            Some(scope) if named == self.smallest_level() => scope,
            scope => named.min(scope.unwrap_or(named)),
        })
    }

    fn smallest_level(&self) -> Level {
        let has_column = |&level: &Level| self.columns.has(Role::Name(level));
        Level::ALL.into_iter().rfind(has_column).unwrap_or(Level::Node)
    }

    fn refuse_blank(&self, row: &Row, role: Role, complaint: &str) -> Error {
        let column = self.columns.all(role).last().copied().unwrap_or_default();
        let flag = format!("{}={}", self.table.header()[column], row.text(column));
        row.cell_error(column, complaint).with_help(format!(
            "fill it in, or leave out such rows with `except` (--except {})",
            shell_word(flag.as_ref())
        ))
    }
}
