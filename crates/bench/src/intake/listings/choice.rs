//! Choosing among the roots and the device classes of Ceph's tree.

use std::collections::{BTreeMap, BTreeSet};

use super::listing::Listing;
use crate::base::error::{Error, Result};
use crate::intake::input::{Row, listed};

/// A pool lives under one root and on one class of device, so mixing them takes the user's word,
/// or a map's.
pub fn keep_one(
    listing: &Listing,
    header: &str,
    mapped: &BTreeSet<&str>,
    rows: &mut Vec<Row>,
    notes: &mut Vec<String>,
) -> Result<()> {
    let Some(column) = listing.table.column(header).filter(|&at| !listing.picks_by(at)) else {
        return Ok(());
    };
    // By value: its disks, and those of them that the map uses.
    let mut counts = BTreeMap::<String, (u64, usize)>::new();
    let is_mapped =
        |osd: &str| mapped.contains(osd) || mapped.contains(osd.trim_start_matches("osd."));
    for row in rows.iter() {
        let (disks, used) = counts.entry(row.text(column).into()).or_default();
        (*disks, *used) = (*disks + 1, *used + usize::from(is_mapped(row.text(0))));
    }
    if counts.len() < 2 {
        return Ok(());
    }
    let used = rows.iter().map(|row| row.text(0)).filter(|osd| is_mapped(osd));
    let used = used.collect::<BTreeSet<_>>().len();
    if used == 0 {
        return Err(ask_for_one(listing, header, &counts));
    }
    let smallest_whole =
        counts.iter().filter(|(_, count)| count.1 == used).min_by_key(|(_, count)| count.0);
    let kept: BTreeSet<&str> = match smallest_whole {
        Some((value, _)) => [value.as_str()].into(),
        None => counts
            .iter()
            .filter(|(_, count)| count.1 > 0)
            .map(|(value, _)| value.as_str())
            .collect(),
    };
    rows.retain(|row| kept.contains(row.text(column)));
    notes.push(format!(
        "only the {header} that the map's groups lie on is used: {}",
        listed(kept, 10)
    ));
    Ok(())
}

fn ask_for_one(listing: &Listing, header: &str, counts: &BTreeMap<String, (u64, usize)>) -> Error {
    let each: Vec<_> =
        counts.iter().map(|(value, (disks, _))| format!("`{value}` with {disks}")).collect();
    let largest = counts.iter().max_by_key(|(_, count)| count.0).map_or("", |(value, _)| value);
    let each = listed(each.iter().map(String::as_str), 20);
    listing.table.error(format!("its disks are of more than one {header}: {each}")).with_help(format!(
        "say which hold the data, as in inventory = {{ file = \"...\", where = {{ {header} = {largest:?} }} }}; \
         a list takes several. `lrcsim advise` takes --where {header}={largest}"
    ))
}
