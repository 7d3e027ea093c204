//! A table whose rows and columns the user may pick, whichever program printed it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use crate::base::error::{Error, Result};
use crate::base::units::format_count;
use crate::intake::input::{
    Condition, Row, Table, Text, Wanted, among, is_blank, listed, simplified, without_mail_quotes,
};

/// A file and how to read it.
#[derive(Clone, Debug, Default)]
pub struct Source {
    pub file: PathBuf,
    /// From a role to its column, to several joined by `+`, or to `none`.
    pub columns: BTreeMap<String, String>,
    /// The scenario's `where`: only rows with one of these values in each of these columns count.
    pub only: BTreeMap<String, Vec<String>>,
}

/// Gives a table and notes on it, or `None` if the text is not of its format.
pub type Converter = fn(&str, &str) -> Result<Option<(Table, Vec<String>)>>;

pub struct Listing {
    pub table: Table,
    pub is_cephs: bool,
    wanted: Wanted,
    conditions: Vec<Condition>,
    asked: BTreeMap<&'static str, Vec<usize>>,
    /// The columns that have a role or pick rows.
    used: BTreeSet<usize>,
    roles: Vec<String>,
}

impl Listing {
    /// `roles` holds each role's name, and then the other headers that take it.
    pub fn read(
        source: &Source,
        wanted: Wanted,
        roles: &[&[&'static str]],
        from_ceph: Converter,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let Text { text, note } = Text::read(&source.file)?;
        notes.extend(note);
        let (file, text) = (source.file.display().to_string(), without_mail_quotes(&text));
        let (table, is_cephs) = match from_ceph(&file, &text)? {
            Some((table, more)) => {
                notes.extend(more);
                (table, true)
            }
            None => {
                wanted.refuse_foreign(&file, &text)?;
                let mut expected: Vec<&str> = roles.concat();
                expected.extend(source.columns.values().map(String::as_str));
                (Table::parse(&file, &text, &expected)?, false)
            }
        };
        notes.extend(table.notes());
        let conditions =
            source.only.iter().map(|(name, values)| Condition::new(&table, name, values));
        let conditions: Vec<_> = conditions.collect::<Result<_>>()?;
        let names: Vec<_> = roles.iter().map(|headers| headers[0]).collect();
        let mut asked = BTreeMap::new();
        for (role, columns) in &source.columns {
            let role = names.iter().find(|name| **name == simplified(role)).ok_or_else(|| {
                Error::input(format!("`{role}` is not a role here")).with_help(among(role, &names))
            })?;
            let found = table.require_all(columns)?;
            let is_empty = |&&at: &&usize| table.open_rows().all(|row| is_blank(row.text(at)));
            if let Some(&empty) = found.iter().find(is_empty) {
                let fix = match is_cephs && *role == "size" {
                    true => "only `ceph osd df tree` shows sizes; save that, or go by the weights",
                    false => "fill it in, or name another",
                };
                let header = &table.header()[empty];
                let problem =
                    format!("the column `{header}`, which is to hold the {role}, is empty");
                return Err(table.error(problem).with_help(fix));
            }
            asked.insert(*role, found);
        }
        let used = conditions.iter().map(Condition::column).collect();
        Ok(Self { table, is_cephs, wanted, conditions, asked, used, roles: Vec::new() })
    }

    /// The role's columns: those asked for, or else the first free one under these headers.
    pub fn columns(&mut self, role: &str, headers: &[&str]) -> Vec<usize> {
        let is_free = |column: &usize| !self.asked.values().any(|taken| taken == &[*column]);
        let found = || headers.iter().filter_map(|name| self.table.column(name)).find(is_free);
        let columns =
            self.asked.get(role).cloned().unwrap_or_else(|| found().into_iter().collect());
        self.assign(role, &columns);
        columns
    }

    /// As [`Listing::columns`], for a role that takes no more than one.
    pub fn column(&mut self, role: &str, headers: &[&str]) -> Result<Option<usize>> {
        match self.columns(role, headers)[..] {
            [] => Ok(None),
            [column] => Ok(Some(column)),
            _ => {
                Err(self.table.error(format!("`{role}` cannot join columns")).with_help("name one"))
            }
        }
    }

    pub fn assign(&mut self, role: &str, columns: &[usize]) {
        if !columns.is_empty() {
            let headers = columns.iter().map(|&at| self.table.header()[at].as_str());
            self.roles.push(format!("{role} = {}", headers.collect::<Vec<_>>().join("+")));
            self.used.extend(columns);
        }
    }

    pub fn was_asked(&self, role: &str) -> bool {
        self.asked.contains_key(role)
    }

    pub fn unused(&self) -> impl Iterator<Item = usize> {
        (0..self.table.header().len()).filter(|column| !self.used.contains(column))
    }

    pub fn missing(&self, role: &str) -> Error {
        let naming =
            format!("name it, as in {{ file = \"...\", columns = {{ {role} = \"NAME\" }} }}");
        self.wanted.missing(&self.table, &format!("the {role}"), &naming)
    }

    /// Whether `where` has a say on this column.
    pub fn picks_by(&self, column: usize) -> bool {
        self.conditions.iter().any(|condition| condition.column() == column)
    }

    /// The rows that `where` keeps, of at most `limit`. With `runs_on`, they may have more cells than the header.
    pub fn rows(
        &self,
        limit: usize,
        runs_on: bool,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Row<'_>>> {
        let (mut kept, mut left_out) = (Vec::new(), 0);
        for row in self.table.open_rows() {
            if !runs_on {
                row.check_width()?;
            }
            match self.conditions.iter().all(|condition| condition.holds(&row)) {
                true => kept.push(row),
                false => left_out += 1,
            }
            if kept.len() > limit {
                let limit = format_count(limit as u64);
                return Err(self
                    .table
                    .error(format!("it has over {limit} rows"))
                    .with_help("pick some with `where`"));
            }
        }
        notes.push(format!("columns: {}", self.roles.join(", ")));
        let unused = self.unused().map(|at| self.table.header()[at].as_str());
        let unused = listed(unused.filter(|header| !header.is_empty()), 20);
        if !self.is_cephs && !unused.is_empty() {
            notes.push(format!("passed over: {unused}"));
        }
        if left_out > 0 {
            notes.push(format!("rows left out by `where`: {}", format_count(left_out)));
        }
        Ok(kept)
    }
}

/// The cells joined by `/`, or `None` if all are blank.
pub fn name_in(row: &Row, columns: &[usize]) -> Option<String> {
    let cells: Vec<&str> = columns.iter().map(|&column| row.text(column)).collect();
    (!cells.iter().all(|cell| is_blank(cell))).then(|| cells.join("/"))
}
