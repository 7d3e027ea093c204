//! `ceph osd tree` and `ceph osd df tree`, as a table with a row for each OSD and a column for
//! each type of bucket.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;

use super::json;
use super::tree_text::{self, Item};
use crate::base::error::{Error, Result};
use crate::intake::input::{Table, TableBuilder};
use crate::intake::listings::note::note_on;

const MAX_DEPTH: usize = 32;
const MAX_TYPES: usize = 64;
/// Buckets may be linked under many roots, and are walked once for each.
const MAX_VISITS: usize = 4_000_000;
/// The columns of the types of bucket follow these.
pub const OWN_COLUMNS: [&str; 6] = ["osd", "class", "status", "weight (TiB)", "size (KiB)", "root"];

#[derive(Deserialize)]
struct Tree {
    nodes: Vec<Item>,
    #[serde(default)]
    stray: Vec<Item>,
}

pub fn tree_as_table(file: &str, text: &str) -> Result<Option<(Table, Vec<String>)>> {
    if json::with_keys(text, &["buckets", "devices"]).is_some() {
        return Err(Error::input(format!("{file} is a dump of the CRUSH map"))
            .with_help("save what `ceph osd tree --format json` prints"));
    }
    let mut notes = Vec::new();
    let items = match json::with_keys(text, &["nodes", "id", "type", "name"]) {
        Some(json) => {
            let Tree { mut nodes, stray } = json::parse(file, json)?;
            nodes.extend(stray);
            nodes
        }
        None => match tree_text::items(file, text, &mut notes)? {
            Some(items) => items,
            None => return Ok(None),
        },
    };
    // Ceph keeps a shadow of each bucket for each class, as `default~hdd`.
    let items: Vec<&Item> = items.iter().filter(|item| !item.name.contains('~')).collect();
    let mut walk = Walk::new(file, &items)?;
    let children: BTreeSet<i64> = items.iter().flat_map(|item| item.children.clone()).collect();
    for root in items.iter().filter(|item| item.id < 0 && !children.contains(&item.id)) {
        walk.seen.clear();
        walk.visit(root)?;
    }
    let strays = walk.by_id.values().filter(|item| item.id >= 0 && !children.contains(&item.id));
    for stray in strays.copied().collect::<Vec<_>>() {
        walk.add_row(stray)?;
    }
    let reweighted = walk
        .by_id
        .values()
        .filter(|item| item.id >= 0 && item.reweight.is_some_and(|r| r > 0.0 && r < 1.0));
    let more = [
        note_on(
            "disks with a reweight below 1, which is not applied",
            reweighted.map(|item| &*item.name),
        ),
        note_on(
            "buckets whose weight is not that of the items under them, as if some were cut or filtered out",
            walk.uneven,
        ),
    ];
    notes.extend(more.into_iter().flatten());
    Ok(Some((walk.table.finish(), notes)))
}

/// A weight rounded to five decimals, as Ceph's text has it, so that text and JSON agree.
fn as_printed(weight: f64) -> String {
    // Ceph counts weights in steps of 2^-16, which older JSON has already rounded to six decimals.
    let exact = (weight * 65_536.0).round() / 65_536.0;
    format!("{:.5}", if (exact - weight).abs() < 1e-6 { exact } else { weight })
}

struct Walk<'a> {
    file: &'a str,
    by_id: BTreeMap<i64, &'a Item>,
    types: Vec<&'a str>,
    /// The buckets around the current item, from the root down.
    path: Vec<&'a Item>,
    seen: BTreeSet<i64>,
    visits: usize,
    uneven: BTreeSet<&'a str>,
    table: TableBuilder,
}

impl<'a> Walk<'a> {
    fn new(file: &'a str, items: &[&'a Item]) -> Result<Self> {
        let types = items.iter().filter(|item| item.id < 0 && item.kind != "root");
        let types: BTreeSet<&str> = types.map(|item| item.kind.as_str()).collect();
        if types.len() > MAX_TYPES {
            return Err(Error::input(format!("{file} has over {MAX_TYPES} types of bucket")));
        }
        if items.iter().all(|item| item.id >= 0) {
            return Err(Error::input(format!(
                "{file} has no buckets, so it does not say which host a disk is in"
            ))
            .with_help("save what `ceph osd df tree` or `ceph osd tree` prints"));
        }
        let header = OWN_COLUMNS.into_iter().chain(types.iter().copied()).map(String::from);
        Ok(Self {
            file,
            by_id: items.iter().rev().map(|item| (item.id, *item)).collect(),
            table: TableBuilder::new(file, header.collect()),
            types: types.into_iter().collect(),
            path: Vec::new(),
            seen: BTreeSet::new(),
            visits: 0,
            uneven: BTreeSet::new(),
        })
    }

    fn visit(&mut self, item: &'a Item) -> Result<()> {
        self.visits += 1;
        if self.path.len() > MAX_DEPTH || self.visits > MAX_VISITS {
            return Err(Error::input(format!(
                "{}: the tree is over {MAX_DEPTH} buckets deep, or has over {} million items",
                self.file,
                MAX_VISITS / 1_000_000
            )));
        }
        if !self.seen.insert(item.id) {
            return Err(Error::input(format!(
                "{}: `{}` lies twice under one root",
                self.file, item.name
            ))
            .with_help("remove one of the two from the listing"));
        }
        if item.id >= 0 {
            return self.add_row(item);
        }
        let mut children: Vec<&Item> =
            item.children.iter().filter_map(|id| self.by_id.get(id).copied()).collect();
        let weight: Option<f64> = children.iter().map(|child| child.crush_weight).sum();
        let differs = |(own, parts): (f64, f64)| (own - parts).abs() > 0.005 * own + 0.001;
        if children.len() < item.children.len()
            || item.crush_weight.zip(weight).is_some_and(differs)
        {
            self.uneven.insert(&item.name);
        }
        // Text and JSON list children in different orders, and must give the same numbers.
        children.sort_by_key(|child| (child.id.max(-1), &child.name));
        self.path.push(item);
        children.into_iter().try_for_each(|child| self.visit(child))?;
        self.path.pop();
        Ok(())
    }

    fn add_row(&mut self, osd: &Item) -> Result<()> {
        let is_out = self.path.is_empty() || [osd.reweight, osd.crush_weight].contains(&Some(0.0));
        let status = if is_out { "out" } else { osd.status.as_deref().unwrap_or("up") };
        let weight = osd.crush_weight.map(as_printed);
        let size = osd.kb.filter(|&kib| kib > 0.0).map(|kib| kib.to_string());
        let root = self.path.first().map(|root| root.name.as_str());
        let own = [
            Some(&*osd.name),
            osd.device_class.as_deref(),
            Some(status),
            weight.as_deref(),
            size.as_deref(),
            root,
        ];
        let bucket = |kind: &&str| {
            self.path.iter().rfind(|bucket| bucket.kind == *kind).map(|bucket| &*bucket.name)
        };
        let cells = own.into_iter().chain(self.types.iter().map(bucket));
        self.table.push(cells.map(Option::unwrap_or_default))
    }
}
