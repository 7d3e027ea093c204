//! The items of Ceph's tree, and reading them from what it prints for the eye.

use serde::Deserialize;

use crate::base::error::{Error, Result};
use crate::base::units::parse_size;
use crate::intake::input::listed;

const INDENT: usize = 4;
/// Ceph's own types of bucket, from the top.
const TYPES: [&str; 12] = [
    "root",
    "region",
    "zone",
    "datacenter",
    "room",
    "pod",
    "pdu",
    "row",
    "rack",
    "chassis",
    "host",
    "osd",
];
const STATES: [&str; 4] = ["up", "down", "destroyed", "DNE"];

/// A bucket or an OSD, with the fields of Ceph's JSON.
#[derive(Default, Deserialize)]
pub struct Item {
    pub id: i64,
    pub name: String,
    #[serde(rename = "type")]
    pub kind: String,
    #[serde(default)]
    pub children: Vec<i64>,
    pub device_class: Option<String>,
    /// In TiB.
    pub crush_weight: Option<f64>,
    pub reweight: Option<f64>,
    pub status: Option<String>,
    /// In KiB.
    pub kb: Option<f64>,
}

struct Line {
    item: Item,
    /// The column at which its type, or an OSD's name, begins.
    indent: usize,
}

/// What the header says of the rows.
#[derive(Clone, Copy)]
struct Shape {
    has_class: bool,
    /// As `ceph osd df tree` does.
    shows_use: bool,
    has_status: bool,
}

/// Releases before 0.94 print it in lower case, after a `#`.
fn is_header(line: &str) -> bool {
    let line = line.trim_start().trim_start_matches('#').to_ascii_uppercase();
    line.split_whitespace().next() == Some("ID") && line.contains("WEIGHT")
}

/// `None` unless the text has the header of `ceph osd tree`, `osd df tree` or `osd crush tree`.
pub fn items(file: &str, text: &str, notes: &mut Vec<String>) -> Result<Option<Vec<Item>>> {
    let mut lines = (1..).zip(text.lines());
    let Some((_, header)) = lines.by_ref().take(50).find(|(_, line)| is_header(line)) else {
        return Ok(None);
    };
    let is_in_capitals = header.contains("WEIGHT");
    let header = Vec::from_iter(header.split_whitespace()).join(" ").to_ascii_uppercase();
    if !is_in_capitals && !header.contains("TYPE NAME UP/DOWN") {
        return Ok(None);
    }
    let Some(types_at) = header.find("TYPE") else {
        return match header.contains("REWEIGHT") {
            true => Err(Error::input(format!(
                "{file}: `ceph osd df` does not say which host a disk is in"
            ))
            .with_help("save what `ceph osd df tree` or `ceph osd tree` prints")),
            false => Ok(None),
        };
    };
    let shape = Shape {
        has_class: header.contains("CLASS"),
        shows_use: header.find("REWEIGHT").is_some_and(|at| at < types_at),
        has_status: header.contains("STATUS") || header.contains("UP/DOWN"),
    };
    let mut read = Vec::new();
    for (number, line) in lines {
        let words = words(line);
        let is_row = words.first().is_some_and(|(_, id)| id.parse::<i64>().is_ok());
        if !is_row && !line.contains("osd.") && !is_header(line) && line.trim() != "..." {
            continue;
        }
        read.push(row(&words, shape).ok_or_else(|| {
            Error::input(format!(
                "{file}, line {number}: `{}` is no row of Ceph's tree",
                listed([line.trim()], 1)
            ))
            .with_help("save the whole output of one command, or use --format json")
        })?);
    }
    nest(file, read, notes).map(Some)
}

/// Each word with the column at which it begins.
fn words(line: &str) -> Vec<(usize, &str)> {
    let mut column = 0;
    let placed = line.split(char::is_whitespace).map(|word| {
        column += word.chars().count() + 1;
        (column - word.chars().count() - 1, word)
    });
    placed.filter(|(_, word)| !word.is_empty()).collect()
}

fn row(words: &[(usize, &str)], Shape { has_class, shows_use, has_status }: Shape) -> Option<Line> {
    let word = |at: usize| words.get(at).map(|&(_, word)| word);
    let number = |at: usize| word(at)?.parse::<f64>().ok().filter(|number| number.is_finite());
    let id: i64 = word(0)?.parse().ok()?;
    // A class may be a number, such as 7200, but is not written as Ceph writes weights.
    let is_weight = |at: usize| {
        word(at)
            .is_some_and(|word| word == "0" || word.split_once('.').is_some_and(|w| w.1.len() == 5))
    };
    let names_class = number(1).is_none() || (has_class && !is_weight(1) && is_weight(2));
    let weight_at = if names_class { 2 } else { 1 };
    let mut item = Item { id, crush_weight: Some(number(weight_at)?), ..Item::default() };
    if id < 0 {
        let &[.., (indent, kind), (_, name)] = words.get(weight_at + 1..)? else { return None };
        (item.kind, item.name) = (kind.into(), name.into());
        return kind.starts_with(char::is_alphabetic).then_some(Line { item, indent });
    }
    let name_at = words.iter().position(|(_, word)| *word == format!("osd.{id}"))?;
    let state_at = words.iter().position(|(_, word)| STATES.contains(word));
    (item.kind, item.name) = ("osd".into(), words[name_at].1.into());
    item.device_class = word(1).filter(|_| weight_at == 2).map(String::from);
    // A mail program may have wrapped it onto the next line.
    item.status = state_at.and_then(word).or(has_status.then_some("unknown")).map(String::from);
    item.reweight =
        if shows_use { Some(weight_at) } else { state_at }.and_then(|at| number(at + 1));
    if shows_use {
        item.kb = Some(bytes(word(weight_at + 2)?, word(weight_at + 3)?)? / 1024.0);
    }
    Some(Line { item, indent: words[name_at].0 })
}

/// `7.3 TiB`, or as older releases write it `7.28TiB`, `7452G` or `0`. All count in 1024s.
fn bytes(word: &str, next: &str) -> Option<f64> {
    let (number, unit) = word.split_at(word.find(char::is_alphabetic).unwrap_or(word.len()));
    let unit = if unit.is_empty() && next.ends_with('B') { next } else { unit };
    let unit = match unit.trim_end_matches(['i', 'B']) {
        "" => "B".into(),
        prefix => format!("{prefix}iB"),
    };
    Some(parse_size(&format!("{number} {unit}")).ok()?.0 as f64)
}

/// By the indentation, or by the order of Ceph's own types where pasting has spoilt that.
fn nest(file: &str, mut lines: Vec<Line>, notes: &mut Vec<String>) -> Result<Vec<Item>> {
    let top = lines.first().map_or(0, |line| line.indent);
    let rank = |line: &Line| TYPES.iter().position(|kind| *kind == line.item.kind);
    let is_step = |pair: &[Line]| {
        // A filter such as `class hdd` leaves hosts empty, and their weights as they were.
        let (above, below) = (&pair[0].item, &pair[1].item);
        let is_in_host = above.kind == "host" && below.id >= 0 && above.crush_weight > Some(0.0);
        pair[1].indent <= pair[0].indent + INDENT
            && (!is_in_host || pair[1].indent > pair[0].indent)
    };
    let is_indented =
        lines.iter().all(|line| line.indent >= top && (line.indent - top).is_multiple_of(INDENT))
            && lines.windows(2).all(is_step);
    if !is_indented {
        notes.push(
            "its indentation is not Ceph's, so each bucket is put in the last one of a higher type"
                .into(),
        );
    }
    for line in lines.iter_mut().filter(|_| !is_indented) {
        line.indent = rank(line).ok_or_else(|| {
            Error::input(format!(
                "{file}: the tree has lost its indentation, and `{}` is no usual type of bucket",
                line.item.kind
            ))
            .with_help("save the output straight to a file, or use --format json")
        })?;
    }
    let mut open: Vec<usize> = Vec::new();
    for at in 0..lines.len() {
        while open.last().is_some_and(|&outer| lines[outer].indent >= lines[at].indent) {
            open.pop();
        }
        let id = lines[at].item.id;
        if let Some(&outer) = open.last() {
            lines[outer].item.children.push(id);
        }
        if id < 0 {
            open.push(at);
        }
    }
    Ok(lines.into_iter().map(|line| line.item).collect())
}
