//! Picking rows by what they hold.

use std::collections::BTreeSet;

use super::row::Row;
use super::whole::Table;
use crate::base::error::Result;
use crate::intake::input::name::{excerpt, listed};

const MAX_LISTED: usize = 30;

/// That a column holds one of some values, by text in any case or by number.
pub struct Condition {
    column: usize,
    /// In lower case, each with its number if it is one.
    values: Vec<(String, Option<f64>)>,
}

impl Condition {
    /// Refuses a value that no row has, which is likely a slip.
    pub fn new(table: &Table, name: &str, values: &[String]) -> Result<Self> {
        let column = table.require(name)?;
        let values =
            values.iter().map(|value| (value.trim().to_lowercase(), value.trim().parse().ok()));
        let condition = Self { column, values: values.collect() };
        for value in &condition.values {
            if !table.open_rows().any(|row| condition.matches(&row, value)) {
                let name = excerpt(&table.header()[column]);
                return Err(table
                    .error(format!("no row has `{}` in column `{name}`", excerpt(&value.0)))
                    .with_help(format!("it holds {}", some_values(table, column))));
            }
        }
        Ok(condition)
    }

    pub fn column(&self) -> usize {
        self.column
    }

    pub fn holds(&self, row: &Row) -> bool {
        self.values.iter().any(|value| self.matches(row, value))
    }

    fn matches(&self, row: &Row, (text, number): &(String, Option<f64>)) -> bool {
        row.text(self.column).to_lowercase() == *text
            || (number.is_some()
                && row.number_if_any(self.column).is_ok_and(|cell| cell == *number))
    }
}

impl Table {
    /// Whether a row has the wanted value in each column.
    pub fn filter<'a>(
        &self,
        wanted: impl IntoIterator<Item = (&'a String, &'a String)>,
    ) -> Result<impl Fn(&Row) -> bool> {
        let one =
            |(name, value): (&String, _)| Condition::new(self, name, std::slice::from_ref(value));
        let conditions = wanted.into_iter().map(one).collect::<Result<Vec<_>>>()?;
        Ok(move |row: &Row| conditions.iter().all(|condition| condition.holds(row)))
    }
}

fn some_values(table: &Table, column: usize) -> String {
    let mut seen = BTreeSet::new();
    let values = table.open_rows().map(|row| row.text(column).to_owned());
    let values: Vec<_> =
        values.filter(|value| seen.insert(value.clone())).take(MAX_LISTED + 1).collect();
    listed(values.iter().map(String::as_str), MAX_LISTED)
}
