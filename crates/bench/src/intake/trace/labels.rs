//! A row's event, kind and scope.

use std::collections::{BTreeMap, BTreeSet};

use lrcsim_cluster::FailureKind;

use super::columns::Columns;
use super::role::Role;
use super::words::{Change, Meaning, Words};
use crate::base::error::{Error, Result};
use crate::base::output::shell_word;
use crate::intake::input::{Level, Row, Table, listed};

const MAX_LISTED: usize = 40;

#[derive(Default)]
pub struct Labels {
    /// `None` in a table without a column of events, or in a blank cell.
    pub change: Option<Change>,
    pub kind: Option<FailureKind>,
    pub scope: Option<Level>,
    /// The row tells only that its unit exists.
    pub is_ignored: bool,
}

/// Gathers the words that it does not know, so that one refusal can list them all.
pub struct LabelReader<'a> {
    columns: &'a Columns,
    words: &'a Words,
    /// By role, the line of the first such word, and the words.
    unknown: BTreeMap<Role, (u64, BTreeSet<String>)>,
}

impl<'a> LabelReader<'a> {
    pub fn new(columns: &'a Columns, words: &'a Words) -> Self {
        Self { columns, words, unknown: BTreeMap::new() }
    }

    pub fn read(&mut self, row: &Row) -> Result<Labels> {
        let mut labels = Labels::default();
        for role in [Role::Event, Role::Kind, Role::Scope] {
            let Some(cell) = self.columns.first(role).map(|column| row.text(column)) else {
                continue;
            };
            // A row that is no failure needs no kind.
            if role == Role::Kind && labels.change.is_some_and(|change| change == Change::Up) {
                continue;
            }
            match self.words.meaning(role, cell) {
                Some(meaning) => labels.take(meaning),
                None if role == Role::Scope && (labels.scope.is_some() || self.shares_scopes()) => {
                }
                None => {
                    let (_, words) = self.unknown.entry(role).or_insert((row.line(), [].into()));
                    if words.len() <= MAX_LISTED {
                        words.insert(cell.to_owned());
                    }
                    labels.is_ignored = true;
                }
            }
            if role == Role::Event {
                self.words.given_for(cell).iter().for_each(|&meaning| labels.take(meaning));
            }
            if labels.is_ignored {
                return Ok(labels);
            }
        }
        if let Some(FailureKind::Slow(factor)) = &mut labels.kind {
            *factor = self.factor(row)?;
        }
        Ok(labels)
    }

    /// Whether the column of scopes also holds kinds or events, so that a word need not be a scope.
    fn shares_scopes(&self) -> bool {
        [Role::Kind, Role::Event]
            .map(|role| self.columns.first(role))
            .contains(&self.columns.first(Role::Scope))
    }

    fn factor(&self, row: &Row) -> Result<f64> {
        let factor =
            self.columns.first(Role::Factor).map(|column| row.number(column)).transpose()?;
        factor.flatten().filter(|factor| (1e-6..=1.0).contains(factor)).ok_or_else(|| {
            row.error("a slow unit needs a `factor` above 0 and at most 1").with_help(
                "give the share of its bandwidth that is left, such as 0.1, in a `factor` column",
            )
        })
    }

    /// Refuses the words that were not understood.
    pub fn finish(self, table: &Table) -> Result<()> {
        let Some((role, (line, words))) = self.unknown.into_iter().next() else {
            return Ok(());
        };
        let header = self.columns.first(role).map_or("", |column| &table.header()[column]);
        Err(refusal(table, line, header, role, &words))
    }
}

impl Labels {
    fn take(&mut self, meaning: Meaning) {
        match meaning {
            Meaning::Change(change) => self.change = Some(change),
            Meaning::Kind(kind) => self.kind = Some(kind),
            Meaning::Scope(level) => self.scope = Some(level),
            Meaning::Ignore => self.is_ignored = true,
            Meaning::Empty => {}
        }
    }
}

fn refusal(table: &Table, line: u64, header: &str, role: Role, words: &BTreeSet<String>) -> Error {
    let (what, meanings, example) = match role {
        Role::Event => ("an event", "down, up, a kind of failure", "down"),
        Role::Kind => ("a kind of failure", "crash, outage, slow, corruption", "outage"),
        _ => ("a scope", "disk, node, rack, site", "node"),
    };
    let first = words.first().map_or("", String::as_str);
    let first = first.chars().take(60).collect::<String>();
    let flag = shell_word(format!("{first}={example}").as_ref());
    let words = listed(words.iter().map(String::as_str), MAX_LISTED);
    table
        .error_at(line, format!("column `{header}` holds words that are not known as {what}: {words}"))
        .with_help(format!(
            "say whether each means {meanings} or ignore, as in `values = {{ {first:?} = \"{example}\" }}` \
             (--value {flag}); `*` stands for all other words. If the column is not the {role}, \
             name another, or turn it off with `columns = {{ {role} = \"none\" }}` (--column {role}=none)",
            role = role.name()
        ))
}
