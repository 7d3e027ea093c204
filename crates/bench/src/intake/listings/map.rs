//! From a listing of groups to a map.

use std::collections::{BTreeMap, BTreeSet};

use lrcsim_cluster::{ByteSize, GroupMap, MappedGroup};

use super::ceph;
use super::groups::{self, Group};
use super::inventory::Hardware;
use super::listing::{Listing, Source};
use super::note::note_on;
use crate::base::error::{Error, Result};
use crate::base::units::{format_bytes, format_count};
use crate::intake::input::{Level, Wanted, folded, listed};

/// A map whose disks are still names.
pub struct Groups {
    groups: Vec<Group>,
    pub is_cephs: bool,
    notes: Vec<String>,
}

impl Groups {
    pub fn read(source: &Source) -> Result<Self> {
        let mut notes = Vec::new();
        let mut listing =
            Listing::read(source, Wanted::Map, &groups::ROLES, ceph::groups_as_table, &mut notes)?;
        let (mut groups, pools) = groups::read(&mut listing, &mut notes)?;
        if let Some(group) = groups.iter().find(|group| group.bytes.is_none()) {
            let problem = format!("group {} has no bytes", listed([group.name.as_str()], 1));
            return Err(listing.table.error(problem).with_help("fill them in; 0 leaves it out"));
        }
        if listing.is_cephs {
            even_out(&mut groups, &mut notes);
        }
        let empty: Vec<_> =
            groups.extract_if(.., |group| group.bytes == Some(ByteSize(0))).collect();
        notes.extend(note_on("groups that hold no data, left out", empty.iter().map(|g| &*g.name)));
        if pools.is_some_and(|column| !listing.picks_by(column)) {
            require_one_pool(&listing, &groups)?;
        }
        Ok(Self { groups, is_cephs: listing.is_cephs, notes })
    }

    /// The names of the disks that hold data.
    pub fn disks(&self) -> BTreeSet<&str> {
        self.groups.iter().flat_map(|group| &group.members).flatten().map(String::as_str).collect()
    }

    /// The map on an inventory's disks, or else on numbered ones; with its notes.
    pub fn on(&self, hardware: Option<&Hardware>) -> Result<(GroupMap, Vec<String>)> {
        let mut notes = self.notes.clone();
        let is_named =
            |name: &&str| hardware.is_some_and(|h| h.directory.find(Level::Disk, name).is_some());
        let named = hardware
            .filter(|_| self.is_cephs || self.disks().iter().any(is_named) || !self.has_numbers());
        if named.is_none() {
            notes.push(
                "its disks are taken as numbers from 0, rack by rack and node by node".into(),
            );
        }
        let (mut mapped, mut incomplete) = (Vec::new(), Vec::new());
        for group in &self.groups {
            let number =
                |name: &Option<String>| name.as_ref().map_or(Ok(None), |name| number(name, named));
            let disks = group.members.iter().map(number).collect::<Result<Vec<_>>>();
            let mut disks =
                disks.map_err(|error| error.within(format_args!("group {}", group.name)))?;
            if disks.contains(&None) {
                incomplete.push(group.name.as_str());
            }
            for (chunk, name) in group.bound_for.iter().enumerate().take(disks.len()) {
                let next = number(name).ok().flatten();
                if disks[chunk].is_none() && !disks.contains(&next) {
                    disks[chunk] = next;
                }
            }
            mapped.push(MappedGroup::new(&group.name, group.bytes.unwrap_or(ByteSize(0)), disks));
        }
        let what = "groups that lack a member, which start whole with it on another disk";
        notes.extend(note_on(what, incomplete));
        let map = GroupMap::new(mapped)
            .map_err(|error| Error::input(format!("it {}", error.problem)).with_help(error.fix))?;
        notes.insert(
            0,
            summary(map.groups().len(), map.length(), map.groups().iter().map(|g| g.bytes)),
        );
        Ok((map, notes))
    }

    fn has_numbers(&self) -> bool {
        self.disks().iter().all(|name| name.parse::<u32>().is_ok())
    }
}

/// `None` for a disk that is listed as holding no data.
fn number(name: &str, hardware: Option<&Hardware>) -> Result<Option<u32>> {
    let shown = || listed([name], 1);
    let Some(Hardware { directory, absent, .. }) = hardware else {
        return name.parse().map(Some).map_err(|_| {
            Error::input(format!("the disk `{}` is no number", shown()))
                .with_help("names need a `cluster.inventory`")
        });
    };
    match directory.find(Level::Disk, name) {
        Some(number) => Ok(Some(number)),
        None if [folded(name), format!("osd.{name}")].iter().any(|name| absent.contains(name)) => Ok(None),
        None => Err(Error::input(format!("the inventory has no disk `{}`", shown())).with_help(format!(
            "take both listings from the same cluster, and see that the inventory's `where` keeps \
             the map's disks. {}",
            directory.choices(Level::Disk, name)
        ))),
    }
}

fn by_pool(groups: &[Group]) -> BTreeMap<&str, Vec<&Group>> {
    let mut pools = BTreeMap::<_, Vec<_>>::new();
    groups.iter().for_each(|group| pools.entry(group.pool.as_str()).or_default().push(group));
    pools
}

/// The commonest number of members, and the larger of two as common.
fn usual_length(groups: &[&Group]) -> usize {
    let mut counts = BTreeMap::<usize, usize>::new();
    groups.iter().for_each(|group| *counts.entry(group.members.len()).or_default() += 1);
    counts
        .into_iter()
        .max_by_key(|&(length, count)| (count, length))
        .map_or(0, |(length, _)| length)
}

fn require_one_pool(listing: &Listing, groups: &[Group]) -> Result<()> {
    let pools = by_pool(groups);
    let bytes =
        |groups: &[&Group]| groups.iter().filter_map(|group| group.bytes).collect::<Vec<_>>();
    let total =
        |groups: &[&Group]| bytes(groups).iter().map(|size| u128::from(size.0)).sum::<u128>();
    let Some((largest, _)) =
        pools.iter().max_by_key(|(_, groups)| total(groups)).filter(|_| pools.len() > 1)
    else {
        return Ok(());
    };
    let describe = |(pool, groups): (&&str, &Vec<&Group>)| {
        format!(
            "{pool} ({})",
            summary(groups.len(), usual_length(groups), bytes(groups).into_iter())
        )
    };
    let each: Vec<String> = pools.iter().map(describe).collect();
    let each = listed(each.iter().map(String::as_str), 30);
    Err(listing.table.error(format!("more than one pool holds data: {each}")).with_help(format!(
        "pick one, as in map = {{ file = \"...\", where = {{ pool = {largest:?} }} }}; a list takes \
         several that share a code"
    )))
}

/// A replicated pool leaves a missing copy out of the list, and may list a spare one while it
/// moves data.
fn even_out(groups: &mut [Group], notes: &mut Vec<String>) {
    let mut lengths = BTreeMap::new();
    for (pool, groups) in by_pool(groups) {
        let shows_all = |group: &&Group| !group.is_undersized || group.members.contains(&None);
        let whole: Vec<&Group> = groups.iter().copied().filter(shows_all).collect();
        let least = |group: &&Group| (group.members.len() + 1).max(group.bound_for.len());
        let length = match whole[..] {
            [] => groups.iter().map(least).max().unwrap_or(0),
            _ => usual_length(&whole),
        };
        notes.extend(whole.is_empty().then(|| {
            format!(
                "every group of pool {pool} is undersized, so it is taken to keep {length} copies"
            )
        }));
        lengths.insert(pool.to_owned(), length);
    }
    for group in groups {
        let length = lengths[&group.pool];
        if group.members.len() > length && group.bound_for.len() == length {
            group.members.clone_from(&group.bound_for);
        }
        group.members.resize(length.max(group.members.len()), None);
    }
}

fn summary(groups: usize, length: usize, bytes: impl Iterator<Item = ByteSize>) -> String {
    let bytes = format_bytes(bytes.map(|size| size.0 as f64).sum());
    let plural = if groups == 1 { "" } else { "s" };
    format!("{} group{plural} of {length} disks, {bytes} of user data", format_count(groups as u64))
}
