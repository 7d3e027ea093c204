//! `ceph pg ls` and `ceph pg dump`, as a table with a row for each placement group.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::json;
use crate::base::error::{Error, Result};
use crate::intake::input::{Table, TableBuilder, listed};
use crate::intake::listings::note::note_on;

const COLUMNS: [&str; 6] = ["pg", "pool", "bytes", "acting", "up", "state"];

#[derive(Deserialize)]
struct Dump {
    pg_stats: Option<Vec<Stats>>,
    pg_map: Option<Box<Dump>>,
}

#[derive(Deserialize)]
struct Stats {
    pgid: String,
    stat_sum: Option<Sums>,
    acting: Vec<i64>,
    #[serde(default)]
    up: Vec<i64>,
    #[serde(default)]
    state: String,
}

#[derive(Deserialize)]
struct Sums {
    num_bytes: i64,
}

/// A group's name, bytes, acting set, up set and state.
type Cells = [String; 5];

pub fn groups_as_table(file: &str, text: &str) -> Result<Option<(Table, Vec<String>)>> {
    let rows = match json::with_keys(text, &["pgid", "acting", "state"]) {
        Some(json) => from_json(file, json)?,
        None => match from_text(file, text)? {
            Some(rows) => rows,
            None => return Ok(None),
        },
    };
    let mut table = TableBuilder::new(file, COLUMNS.map(String::from).into());
    // By pool: how many groups are listed, and the highest number among them.
    let mut pools = BTreeMap::<&str, (u64, u32)>::new();
    for [name, bytes, acting, up, state] in &rows {
        let (pool, number) = split_name(name).unwrap_or_default();
        let (count, highest) = pools.entry(pool).or_default();
        (*count, *highest) = (*count + 1, number.max(*highest));
        table.push([name, pool, bytes, acting, up, state].into_iter())?;
    }
    let partial = pools.into_iter().filter(|&(_, (count, highest))| count <= highest.into());
    let note = note_on("pools of which only some groups are listed", partial.map(|(pool, _)| pool));
    Ok(Some((table.finish(), note.into_iter().collect())))
}

/// `11.1f` is group 31 of pool 11.
fn split_name(name: &str) -> Option<(&str, u32)> {
    let (pool, number) = name.split_once('.')?;
    pool.parse::<u32>().ok()?;
    Some((pool, u32::from_str_radix(number, 16).ok()?))
}

fn without_bytes(file: &str) -> Error {
    Error::input(format!("{file} does not give the groups' bytes"))
        .with_help("save what `ceph pg ls` or `ceph pg dump pgs` prints")
}

fn from_json(file: &str, json: &str) -> Result<Vec<Cells>> {
    let stats = match json.starts_with('[') {
        true => json::parse(file, json)?,
        false => {
            let dump: Dump = json::parse(file, json)?;
            dump.pg_stats.or_else(|| dump.pg_map?.pg_stats).ok_or_else(|| without_bytes(file))?
        }
    };
    let cells = |stats: Stats| {
        let bytes = stats.stat_sum.ok_or_else(|| without_bytes(file))?.num_bytes;
        Ok([
            stats.pgid,
            bytes.to_string(),
            format!("{:?}", stats.acting),
            format!("{:?}", stats.up),
            stats.state,
        ])
    };
    stats.into_iter().map(cells).collect()
}

/// Later columns hold spaces, so the sets are found by their brackets.
fn from_text(file: &str, text: &str) -> Result<Option<Vec<Cells>>> {
    let place = |line: &str, name: &str| {
        line.split_whitespace().position(|word| word.eq_ignore_ascii_case(name))
    };
    let is_header = |line: &str| {
        [place(line, "PG"), place(line, "PG_STAT")].contains(&Some(0))
            && ["STATE", "UP", "ACTING"].iter().all(|name| place(line, name).is_some())
    };
    let mut lines = (1..).zip(text.lines());
    let Some((_, header)) = lines.by_ref().take(50).find(|(_, line)| is_header(line)) else {
        return Ok(None);
    };
    let bytes_at = place(header, "BYTES").ok_or_else(|| without_bytes(file))?;
    let mut rows = Vec::new();
    // A full dump goes on with tables of pools and OSDs.
    for (number, line) in lines.take_while(|(_, line)| place(line, "OSD_STAT") != Some(0)) {
        let words: Vec<&str> = line.split_whitespace().collect();
        let sets: Vec<&str> = words
            .iter()
            .copied()
            .filter(|word| word.starts_with('[') && word.contains(']'))
            .collect();
        let name = words.first().copied().filter(|name| split_name(name).is_some());
        let bytes = words.get(bytes_at).filter(|bytes| bytes.parse::<u64>().is_ok());
        match (name, bytes, &sets[..]) {
            (Some(name), Some(bytes), &[up, acting, ..]) => {
                let state = place(header, "STATE").and_then(|at| words.get(at)).unwrap_or(&"");
                rows.push([name, bytes, acting, up, state].map(String::from))
            }
            (None, _, [] | [_]) if line.trim() != "..." => {}
            _ => {
                let line = listed([line.trim()], 1);
                return Err(Error::input(format!(
                    "{file}, line {number}: `{line}` is no whole row of Ceph's groups"
                ))
                .with_help("save the output straight to a file, or use --format json"));
            }
        }
    }
    Ok(Some(rows))
}
