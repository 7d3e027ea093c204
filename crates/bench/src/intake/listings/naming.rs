//! Giving every listed disk a node and a rack, and every unit a name of its own.

use std::collections::{BTreeMap, BTreeSet};

use lrcsim_cluster::{ByteSize, InventoryDisk};

use super::listing::Listing;
use super::note::note_on;
use crate::base::error::Result;
use crate::intake::input::{Level, folded};

pub struct Disk {
    /// Of its site, rack and node, and its own.
    pub names: [Option<String>; Level::ALL.len()],
    pub size: Option<ByteSize>,
    pub line: u64,
}

impl Disk {
    fn name(&self, level: Level) -> Option<&str> {
        self.names[level as usize].as_deref()
    }

    fn into_line(self) -> InventoryDisk {
        let [site, rack, node, disk] = self.names;
        let [rack, node, disk] = [rack, node, disk].map(Option::unwrap_or_default);
        let mut line = InventoryDisk::new(disk, node, rack);
        (line.site, line.size) = (site, self.size);
        line
    }
}

pub fn complete(
    mut disks: Vec<Disk>,
    listing: &Listing,
    notes: &mut Vec<String>,
) -> Result<Vec<InventoryDisk>> {
    for level in Level::ALL {
        spell_alike(&mut disks, level);
    }
    fill_blanks(&mut disks, listing, notes)?;
    for level in [Level::Rack, Level::Node, Level::Disk] {
        qualify(&mut disks, level, notes);
    }
    Ok(disks.into_iter().map(Disk::into_line).collect())
}

/// Names that differ only in case take the first spelling.
fn spell_alike(disks: &mut [Disk], level: Level) {
    let mut spellings = BTreeMap::new();
    for name in disks.iter_mut().filter_map(|disk| disk.names[level as usize].as_mut()) {
        name.clone_from(spellings.entry(folded(name)).or_insert_with(|| name.clone()));
    }
}

/// Gives every disk a node and a rack, and a site if others have one.
fn fill_blanks(disks: &mut [Disk], listing: &Listing, notes: &mut Vec<String>) -> Result<()> {
    for pair in Level::ALL.windows(2).rev() {
        let (outer, inner) = (pair[0], pair[1]);
        let pairs = disks.iter().filter_map(|disk| disk.name(inner).zip(disk.name(outer)));
        let mut known = BTreeMap::<String, Option<String>>::new();
        for (part, whole) in pairs {
            let only = known.entry(part.into()).or_insert_with(|| Some(whole.into()));
            only.take_if(|only| only != whole);
        }
        if known.is_empty() && outer == Level::Site {
            continue;
        }
        if known.is_empty() && outer == Level::Rack {
            notes.push("it gives no racks, so the nodes of a site share one; `columns.rack` can name what stands for them".into());
            for disk in disks.iter_mut() {
                disk.names[outer as usize] = Some(disk.name(Level::Site).unwrap_or("rack").into());
            }
            continue;
        }
        let mut alone = BTreeSet::new();
        for disk in disks.iter_mut().filter(|disk| disk.name(outer).is_none()) {
            let part = disk.name(inner).unwrap_or_default().to_owned();
            let whole = known.get(&part).cloned().flatten().filter(|_| inner != Level::Disk);
            if whole.is_none() && !listing.is_cephs {
                let problem =
                    format!("there is no {} for the {} `{part}`", outer.name(), inner.name());
                return Err(listing
                    .table
                    .error_at(disk.line, problem)
                    .with_help("fill it in on each row"));
            }
            alone.extend(whole.is_none().then(|| part.clone()));
            disk.names[outer as usize] = whole.or(Some(part));
        }
        let what =
            format!("{}s in no {1}, each taken as a {1} of its own", inner.name(), outer.name());
        notes.extend(note_on(&what, alone.iter().map(String::as_str)));
    }
    Ok(())
}

/// Where most names repeat from one whole to the next, as `sda` does, each gets its whole's in
/// front. A few that repeat are more likely mistakes, and are refused later.
fn qualify(disks: &mut [Disk], level: Level, notes: &mut Vec<String>) {
    let outer = Level::ALL[level as usize - 1];
    let mut wholes = BTreeMap::<&str, BTreeSet<&str>>::new();
    for (part, whole) in disks.iter().filter_map(|disk| disk.name(level).zip(disk.name(outer))) {
        wholes.entry(part).or_default().insert(whole);
    }
    let units: usize = wholes.values().map(BTreeSet::len).sum();
    let repeated: usize = wholes.values().map(BTreeSet::len).filter(|&count| count > 1).sum();
    if repeated < 3 || 2 * repeated < units {
        return;
    }
    for disk in disks.iter_mut() {
        let name =
            disk.name(outer).zip(disk.name(level)).map(|(whole, part)| format!("{whole}/{part}"));
        disk.names[level as usize] = name;
    }
    let (example, level, outer) =
        (disks[0].name(level).unwrap_or_default(), level.name(), outer.name());
    notes.push(format!(
        "{level} names repeat from {outer} to {outer}, so they are told apart as in `{example}`"
    ));
}
