//! Finding each role's column.

use std::collections::{BTreeMap, BTreeSet};

use super::columns::{Columns, Header};
use super::contents::Contents;
use super::format::{Format, LANL_HEADERS};
use super::notes::Notes;
use super::role::Role;
use super::source::Source;
use super::words::{Change, Meaning, Words};
use crate::base::error::{Error, Result};
use crate::intake::input::{Level, Table, Wanted, folded, is_blank, simplified, words_of};

const NODE: Role = Role::Name(Level::Node);
const DISK: Role = Role::Name(Level::Disk);
/// Beside a column of nodes, these may as well be the node's.
const SERIAL_HEADERS: [&str; 4] = ["serial", "serial number", "serial no", "sn"];
const CLUSTER_HEADERS: [&str; 4] = ["cluster", "cluster name", "cluster id", "system"];
/// In a header, these mark the state that a unit has left.
const FORMER: [&str; 5] = ["old", "previous", "prev", "from", "before"];
/// Headers that say what a 1 or a `true` under them means.
const DOWN_FLAGS: [&str; 5] = ["failure", "failed", "down", "isfailed", "isdown"];
const UP_FLAGS: [&str; 6] = ["up", "online", "alive", "healthy", "available", "isup"];

/// The names that tell a trace's header from a title.
pub fn expected_names(source: &Source) -> Vec<&str> {
    let asked = source.columns.values().chain(source.only.keys()).chain(source.except.keys());
    let known = Role::ALL.into_iter().flat_map(Role::headers).chain(&LANL_HEADERS).copied();
    let mut names: Vec<&str> = known.chain(SERIAL_HEADERS).collect();
    names.extend(asked.map(String::as_str));
    names
}

/// Gives each role the column that the user names, or else the format, or else its header.
pub struct Finder<'a> {
    table: &'a Table,
    headers: Vec<Header>,
    contents: &'a [Contents],
    columns: Columns,
    /// The roles that the user gave a column, or that the user or the format turned off.
    asked: BTreeSet<Role>,
}

impl<'a> Finder<'a> {
    pub fn new(table: &'a Table, contents: &'a [Contents], source: &Source) -> Result<Self> {
        let headers = table.header().iter().map(|text| Header::new(text)).collect();
        let mut finder =
            Self { table, headers, contents, columns: Columns::default(), asked: [].into() };
        for (role, names) in &source.columns {
            finder.ask(Role::parse(role)?, names)?;
        }
        if finder.columns.has(Role::End) && finder.columns.has(Role::Duration) {
            return Err(Error::input("`columns` gives more than one way for a failure to end")
                .with_help("name only one of `end` and `duration`"));
        }
        Ok(finder)
    }

    pub fn finish(
        mut self,
        format: &Format,
        words: &mut Words,
        notes: &mut Notes,
    ) -> Result<Columns> {
        for (role, columns) in &format.columns {
            if self.is_open(*role) {
                self.columns.assign(*role, columns.clone());
            }
        }
        for (role, columns) in &format.defaults {
            if self.is_open(*role) && columns.iter().all(|&at| self.is_free(at, *role)) {
                match columns[..] {
                    [] => drop(self.asked.insert(*role)),
                    _ => self.columns.assign(*role, columns.clone()),
                }
            }
        }
        for &(word, meaning) in format.events {
            words.imply(word, meaning);
        }
        if format.columns.is_empty() {
            self.by_position(notes);
            self.by_header(words);
        }
        self.by_given_words(words, notes)?;
        self.imply_flags(words);
        for &role in &self.asked {
            for &column in self.columns.all(role).iter().filter(|&&at| self.contents[at].is_empty())
            {
                let (header, role) = (&self.table.header()[column], role.name());
                notes.add(format!("the column `{header}`, which is to hold the {role}, is empty"));
            }
        }
        if !Level::ALL.iter().any(|&level| self.columns.has(Role::Name(level))) {
            return Err(self.missing(NODE));
        }
        match self.columns.has(Role::Start) {
            true => Ok(self.columns),
            false => Err(self.missing(Role::Start)),
        }
    }

    fn ask(&mut self, role: Role, names: &str) -> Result<()> {
        if !self.asked.insert(role) {
            return Err(Error::input(format!("`columns` names `{}` twice", role.name()))
                .with_help("keep one"));
        }
        let columns = self.table.require_all(names)?;
        if columns.len() > 1 && !matches!(role, Role::Name(_) | Role::Start | Role::End) {
            return Err(Error::input(format!("`{}` cannot join columns", role.name()))
                .with_help("name one"));
        }
        if !columns.is_empty() {
            self.columns.assign(role, columns);
        }
        Ok(())
    }

    /// Whether the role may still take a column.
    fn is_open(&self, role: Role) -> bool {
        let was_given = |role| self.asked.contains(&role) && self.columns.has(role);
        let is_settled = match role {
            Role::End => self.columns.has(Role::Duration),
            Role::Duration => self.columns.has(Role::End) || was_given(Role::Event),
            DISK => was_given(NODE),
            _ => false,
        };
        !is_settled && !self.asked.contains(&role) && !self.columns.has(role)
    }

    /// A column that is only a part of the node's name may name its rack too.
    fn is_free(&self, column: usize, role: Role) -> bool {
        let shares = |other| {
            matches!((role, other), (Role::Name(_), Role::Name(_)))
                && self.columns.all(other).len() > 1
        };
        self.columns.role_of(column).is_none_or(shares)
    }

    fn by_position(&mut self, notes: &mut Notes) {
        let width = self.table.header().len();
        if !self.table.has_header() && self.columns.is_empty() && (2..=4).contains(&width) {
            notes.add("there is no header, so the columns take their roles in the usual order");
            let roles = [NODE, Role::Start, Role::End, Role::Kind].into_iter().zip(0..width);
            let open = roles.filter(|(role, _)| !self.asked.contains(role));
            open.for_each(|(role, column)| self.columns.assign(role, vec![column]));
        }
    }

    fn by_header(&mut self, words: &Words) {
        for role in Role::ALL {
            if !self.is_open(role) {
                continue;
            }
            let mut named = self.called(role.headers(), role);
            if role == DISK && !self.columns.has(NODE) {
                named.extend(self.called(&SERIAL_HEADERS, role));
            }
            let found = match role {
                Role::Start | Role::End => self.moment(&named),
                NODE => named.first().map(|&column| vec![column]),
                Role::Event => self.states(&named, words).map(|column| vec![column]),
                _ => named.first().map(|&column| vec![column]),
            };
            if let Some(columns) = found {
                self.columns.assign(role, columns);
            }
        }
        if let (&[node], false) = (self.columns.all(NODE), self.asked.contains(&NODE))
            && let Some(cluster) = self.clusters_sharing_names(node)
        {
            self.columns.tell_nodes_apart_by(cluster);
        }
    }

    /// The free columns under these headers, in the headers' order.
    fn called(&self, names: &[&str], role: Role) -> Vec<usize> {
        let under = |name| (0..self.headers.len()).filter(move |&at| self.headers[at].is(name));
        names.iter().copied().flat_map(under).filter(|&at| self.is_free(at, role)).collect()
    }

    /// The first of these columns, or a date and a time of day if it is one of such a pair.
    fn moment(&self, named: &[usize]) -> Option<Vec<usize>> {
        let find = |fits: fn(&Contents) -> bool| {
            named.iter().copied().find(|&column| fits(&self.contents[column]))
        };
        let first = find(|held| !held.words().any(is_yes_or_no))?;
        Some(match (find(Contents::are_days), find(Contents::are_times_of_day)) {
            (Some(day), Some(time)) if [day, time].contains(&first) => vec![day, time],
            _ => vec![first],
        })
    }

    /// The column that tells failures from other rows. Where rows have ends, a column of states
    /// may be a mere label, such as a ticket's, so it must show that some rows are no failures.
    fn states(&self, named: &[usize], words: &Words) -> Option<usize> {
        let has_ends = self.columns.has_ends();
        let held = |column: usize| &self.contents[column];
        let has_codes = |column| held(column).are_codes() && held(column).varies();
        let has_ups = |column| held(column).tell_of(words, |change| change == Change::Up);
        let is_log = |column| {
            held(column).tell_of(words, Change::is_failure)
                && held(column).tell_of(words, |change| !change.is_failure())
        };
        let is_telling = |column| held(column).tell_of(words, |_| true) || held(column).varies();
        let has_downs = |column| held(column).tell_of(words, |change| change == Change::Down);
        let is_sure = |column| match has_ends {
            true => {
                has_ups(column) || has_codes(column) || (has_downs(column) && held(column).varies())
            }
            false => is_telling(column),
        };
        let header = |column: usize| self.table.header()[column].as_str();
        let is_former =
            |column| words_of(header(column)).iter().any(|word| FORMER.contains(&word.as_str()));
        let free = || {
            (0..self.contents.len()).filter(|&at| self.is_free(at, Role::Event) && !is_former(at))
        };
        let is_flag = |column| {
            let has_say = held(column).varies() || !has_ends;
            held(column).are_flags() && has_say && meaning_of_one(header(column)).is_some()
        };
        let is_hinted = |column| {
            Role::Event.is_hinted_by(header(column)) || simplified(header(column)) == "type"
        };
        // Of a transition's two columns, the one with the new state.
        let has_former = (0..self.contents.len())
            .any(|at| is_former(at) && Role::Event.is_hinted_by(header(at)));
        let is_likely = |at| is_hinted(at) && (has_ups(at) || has_codes(at) || has_former);
        (named.iter().copied().find(|&at| is_log(at) && !has_ends))
            .or_else(|| free().find(|&at| is_flag(at)))
            .or_else(|| free().find(|&at| is_log(at) && !has_ends))
            .or_else(|| named.iter().copied().find(|&at| is_sure(at)))
            .or_else(|| free().find(|&at| !has_ends && is_likely(at)))
    }

    /// The column of clusters, if these give their nodes the same names.
    fn clusters_sharing_names(&self, node: usize) -> Option<usize> {
        let shares_names = |&cluster: &usize| {
            let mut first = BTreeMap::new();
            let mut rows = self.table.open_rows().filter(|row| !is_blank(row.text(node)));
            rows.any(|row| {
                let own = folded(row.text(cluster));
                *first.entry(folded(row.text(node))).or_insert_with(|| own.clone()) != own
            })
        };
        let clusters = self.called(&CLUSTER_HEADERS, NODE).into_iter();
        clusters.filter(|&column| self.contents[column].varies()).find(shares_names)
    }

    /// A word in `values` draws the one column that holds it into the role that it speaks of.
    fn by_given_words(&mut self, words: &Words, notes: &mut Notes) -> Result<()> {
        let mut unseen = Vec::new();
        // Kinds go first, as a word that is ignored may stand in their column.
        let mut given: Vec<_> = words.given().collect();
        given.sort_by_key(|&(_, meaning)| meaning == Meaning::Ignore);
        for (word, meaning) in given {
            let Some(role) = meaning.role() else { continue };
            let readers: &[Role] = match meaning {
                Meaning::Ignore => &[Role::Event, Role::Kind, Role::Scope],
                Meaning::Change(_) => &[Role::Event],
                Meaning::Kind(_) => &[Role::Kind, Role::Event],
                _ => &[Role::Scope, Role::Event],
            };
            let mut holders: Vec<usize> =
                (0..self.contents.len()).filter(|&at| self.contents[at].holds(word)).collect();
            let is_read = |at: &usize| readers.iter().any(|&r| self.columns.all(r).contains(at));
            if holders.iter().any(is_read) {
                continue;
            }
            let has_words = |other| matches!(other, Role::Event | Role::Kind | Role::Scope);
            holders.retain(|&at| self.columns.role_of(at).is_none_or(has_words));
            match holders[..] {
                [column] if self.is_open(role) => self.columns.assign(role, vec![column]),
                _ => unseen.push((word, role, readers)),
            }
        }
        for (word, role, readers) in unseen {
            let name = role.name();
            if !readers.iter().any(|&reader| self.columns.has(reader)) {
                return Err(self.missing(role).within(format_args!("for `{word}` in `values`")));
            }
            if !word.is_empty() && !Words::stands_for_others(word) {
                notes.add(format!("`{word}` in `values` is the {name} of no row"));
            }
        }
        Ok(())
    }

    fn imply_flags(&self, words: &mut Words) {
        let column = self.columns.first(Role::Event);
        let Some(one) = column.and_then(|at| meaning_of_one(&self.table.header()[at])) else {
            return;
        };
        let zero = if one == Change::Up { Change::Down } else { Change::Up };
        for (spellings, change) in [(["1", "true", "yes"], one), (["0", "false", "no"], zero)] {
            spellings.iter().for_each(|word| words.imply(word, Meaning::Change(change)));
        }
    }

    fn missing(&self, role: Role) -> Error {
        let role = role.name();
        let naming =
            format!("name it with `columns = {{ {role} = \"NAME\" }}` (--column {role}=NAME)");
        Wanted::Trace.missing(self.table, &format!("each failure's {role}"), &naming)
    }
}

fn is_yes_or_no(word: &str) -> bool {
    ["yes", "no", "y", "n", "true", "false"].contains(&simplified(word).as_str())
}

fn meaning_of_one(header: &str) -> Option<Change> {
    let header = simplified(header);
    [(&DOWN_FLAGS[..], Change::Down), (&UP_FLAGS[..], Change::Up)]
        .into_iter()
        .find_map(|(headers, change)| headers.contains(&header.as_str()).then_some(change))
}
