//! Samples with a column for each unit, as dashboards export them.

use super::columns::Header;
use super::contents::Contents;
use super::role::Role;
use super::source::Source;
use super::words::Words;
use crate::base::error::Result;
use crate::intake::input::{Table, TableBuilder, is_blank};

/// The table with a row for each sample, if it is one of a time and then nothing but states.
pub fn unfold(table: &Table, source: &Source, words: &Words) -> Result<Option<Table>> {
    let header = table.header();
    let has_role = |text: &String| {
        let header = Header::new(text);
        Role::ALL.iter().flat_map(|role| role.headers()).any(|name| header.is(name))
    };
    let names_unit = |role: &String| matches!(Role::parse(role), Ok(Role::Name(_)));
    if !table.has_header()
        || header.len() < 3
        || header[1..].iter().any(has_role)
        || source.columns.keys().any(names_unit)
        || !Role::Start.headers().iter().any(|name| Header::new(&header[0]).is(name))
    {
        return Ok(None);
    }
    let holds_states =
        |held: &Contents| held.is_empty() || held.are_flags() || held.tell_of(words, |_| true);
    if !Contents::of_columns(header.len(), table.open_rows())[1..].iter().all(holds_states) {
        return Ok(None);
    }
    let file = source.file.display().to_string();
    let mut long = TableBuilder::new(&file, vec![header[0].clone(), "node".into(), "state".into()]);
    for row in table.rows() {
        let row = row?;
        for (column, node) in header.iter().enumerate().skip(1) {
            if !is_blank(row.text(column)) {
                long.push([row.text(0), node, row.text(column)].into_iter())?;
            }
        }
    }
    Ok(Some(long.finish()))
}
