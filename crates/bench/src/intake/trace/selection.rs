//! The rows that `where` and `except` keep, and what becomes of the units in the others.

use std::collections::BTreeMap;

use super::role::Role;
use super::source::Source;
use super::units::Names;
use crate::base::error::Result;
use crate::intake::input::{Condition, Level, Row, Table};

pub struct Selection(Vec<Test>);

struct Test {
    condition: Condition,
    keeps_matches: bool,
    /// Whether it tells a unit's rows apart, as a state does, and not units, as a cluster does.
    /// A unit that fails such a test was watched all the same.
    picks_rows: bool,
}

impl Test {
    fn passes(&self, row: &Row) -> bool {
        self.condition.holds(row) == self.keeps_matches
    }
}

impl Selection {
    pub fn new(table: &Table, source: &Source) -> Result<Self> {
        let mut tests = Vec::new();
        for (conditions, keeps_matches) in [(&source.only, true), (&source.except, false)] {
            for (name, values) in conditions {
                let condition = Condition::new(table, name, values)?;
                tests.push(Test { condition, keeps_matches, picks_rows: false });
            }
        }
        Ok(Self(tests))
    }

    pub fn keeps(&self, row: &Row) -> bool {
        self.0.iter().all(|test| test.passes(row))
    }

    /// Whether `where` lists the values that this column may have.
    pub fn names_values_of(&self, column: usize) -> bool {
        self.0.iter().any(|test| test.keeps_matches && test.condition.column() == column)
    }

    /// Whether the row's unit is among those watched, even if the row is left out.
    pub fn watches(&self, row: &Row) -> bool {
        self.0.iter().all(|test| test.picks_rows || test.passes(row))
    }

    /// Works out which tests pick rows: those on a column that by its role or header describes a
    /// failure, and those that some unit passes in one row and fails in another.
    pub fn classify(
        &mut self,
        table: &Table,
        role_of: impl Fn(usize) -> Option<Role>,
        unit_of: impl Fn(&Row) -> Names,
    ) {
        for test in &mut self.0 {
            let column = test.condition.column();
            let hints = |role: Role| role.is_hinted_by(&table.header()[column]);
            let varies = || {
                let mut first = BTreeMap::new();
                table.rows().flatten().any(|row| {
                    let passes = test.passes(&row);
                    *first.entry(unit_of(&row)).or_insert(passes) != passes
                })
            };
            test.picks_rows = match role_of(column) {
                Some(role) => !matches!(role, Role::Name(_)),
                None if Level::ALL.map(Role::Name).into_iter().any(hints) => false,
                None => hints(Role::Event) || hints(Role::Kind) || varies(),
            };
        }
    }
}
