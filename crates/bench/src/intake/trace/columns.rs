//! Which column of a table plays which role.

use std::collections::BTreeMap;

use super::contents::Contents;
use super::role::Role;
use super::time_unit::split_unit;
use super::units::Names;
use super::words::Words;
use crate::intake::input::{Level, Row, Table, bracketed, folded, is_blank, simplified};

/// Several columns of one role are read joined.
#[derive(Debug, Default)]
pub struct Columns {
    roles: BTreeMap<Role, Vec<usize>>,
    /// Whether the first column of `node` holds its cluster, and names nothing by itself.
    has_cluster: bool,
}

/// A column that has no role.
#[derive(Clone, Debug, PartialEq)]
pub struct PassedOver {
    pub column: String,
    /// `None` if nothing suggests one.
    pub likely_role: Option<&'static str>,
    /// What it holds, if that is a few words.
    pub words: Option<String>,
}

impl Columns {
    pub fn assign(&mut self, role: Role, columns: Vec<usize>) {
        self.roles.insert(role, columns);
    }

    pub fn tell_nodes_apart_by(&mut self, cluster: usize) {
        self.roles.entry(Role::Name(Level::Node)).or_default().insert(0, cluster);
        self.has_cluster = true;
    }

    /// What a row calls its site, rack, node and disk.
    pub fn names(&self, row: &Row) -> Names {
        Level::ALL.map(|level| {
            let parts: Vec<&str> =
                self.all(Role::Name(level)).iter().map(|&at| row.text(at)).collect();
            let mut own = parts.iter().skip(usize::from(self.has_cluster && level == Level::Node));
            (!own.all(|part| is_blank(part))).then(|| folded(&parts.join("\n")))
        })
    }

    pub fn is_empty(&self) -> bool {
        self.roles.is_empty()
    }

    /// Empty if no column has the role.
    pub fn all(&self, role: Role) -> &[usize] {
        self.roles.get(&role).map_or(&[], Vec::as_slice)
    }

    pub fn first(&self, role: Role) -> Option<usize> {
        self.all(role).first().copied()
    }

    pub fn has(&self, role: Role) -> bool {
        self.roles.contains_key(&role)
    }

    pub fn role_of(&self, column: usize) -> Option<Role> {
        self.roles.iter().find(|(_, columns)| columns.contains(&column)).map(|(&role, _)| role)
    }

    /// Whether a row says by itself when its failure is over.
    pub fn has_ends(&self) -> bool {
        self.has(Role::End) || self.has(Role::Duration)
    }

    /// Each role with its columns' headers.
    pub fn by_role(&self, table: &Table) -> Vec<(&'static str, String)> {
        let headers = |columns: &[usize]| {
            columns.iter().map(|&at| table.header()[at].as_str()).collect::<Vec<_>>().join("+")
        };
        self.roles.iter().map(|(role, columns)| (role.name(), headers(columns))).collect()
    }

    pub fn passed_over(
        &self,
        table: &Table,
        contents: &[Contents],
        words: &Words,
    ) -> Vec<PassedOver> {
        let unused = table.header().iter().zip(contents).enumerate();
        let unused =
            unused.filter(|(at, (_, held))| self.role_of(*at).is_none() && !held.is_empty());
        let likely = |(_, (header, held)): (usize, (&String, &Contents))| {
            let spelt = Header::new(header);
            let by_header = |roles: &[Role]| {
                let named = |role: &&Role| role.headers().iter().any(|name| spelt.is(name));
                let hinted = |role: &&Role| role.is_hinted_by(header);
                roles.iter().find(named).or_else(|| roles.iter().rev().find(hinted)).copied()
            };
            let role = match held.are_dates() {
                true => {
                    Some(by_header(&[Role::Start, Role::End]).map_or("start or end", Role::name))
                }
                false => by_header(&Role::ALL)
                    .or_else(|| held.tell_of(words, |_| true).then_some(Role::Event))
                    .map(Role::name),
            };
            PassedOver { column: header.clone(), likely_role: role, words: held.list() }
        };
        unused.map(likely).collect()
    }
}

/// A header in its one spelling, with and without its unit.
pub struct Header(Vec<String>);

impl Header {
    pub fn new(text: &str) -> Self {
        let bare = [bracketed(text).map(|(bare, _)| bare), split_unit(text).map(|(bare, _)| bare)];
        Self(bare.into_iter().flatten().chain([text]).map(simplified).collect())
    }

    /// `name` is in lower case.
    pub fn is(&self, name: &str) -> bool {
        self.0.iter().any(|own| own.bytes().eq(name.bytes().filter(|&byte| byte != b' ')))
    }
}
