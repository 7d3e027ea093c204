//! From a listing of disks to an inventory.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use lrcsim_cluster::{ByteSize, Inventory, InventoryDisk};

use super::ceph;
use super::choice::keep_one;
use super::directory::Directory;
use super::listing::{Listing, Source, name_in};
use super::naming::{self, Disk};
use super::note::note_on;
use super::size::{Sizes, with_units};
use crate::base::error::Result;
use crate::base::units::{format_bytes, format_count};
use crate::intake::input::{Level, Row, Wanted, doubts_about_names, folded, listed, simplified};

const MAX_DISKS: usize = 1_000_000;
/// A plain number below this is no disk's size in bytes.
const LEAST_BYTES: f64 = 1e6;
const SIZE: &[&str] = &["size", "capacity", "disk size", "bytes"];
const STATUS: &[&str] = &["status", "state"];
/// A disk in one of these states holds no data and will get none.
const ABSENT: [&str; 6] = ["out", "destroyed", "dne", "removed", "retired", "decommissioned"];
const FLASH: [&str; 2] = ["ssd", "nvme"];
const WORKING: [&str; 7] = ["", "up", "in", "ok", "active", "online", "healthy"];

pub struct Hardware {
    pub inventory: Arc<Inventory>,
    pub directory: Directory,
    /// The listed disks that hold no data, in lower case.
    pub absent: BTreeSet<String>,
    pub is_cephs: bool,
    /// Whether every disk's class says that it is no hard disk.
    pub is_flash: bool,
    pub notes: Vec<String>,
    /// Why it may not be the cluster that the user has.
    pub warnings: Vec<String>,
}

impl Hardware {
    /// `mapped` holds the disks that a map puts data on, which tell its device class and root.
    pub fn read(source: &Source, mapped: &BTreeSet<&str>) -> Result<Self> {
        let mut notes = Vec::new();
        let roles = [&Level::ALL.map(Level::headers)[..], &[SIZE, STATUS]].concat();
        let mut listing =
            Listing::read(source, Wanted::Inventory, &roles, ceph::tree_as_table, &mut notes)?;
        let columns = Columns::find(&mut listing)?;
        let mut rows = listing.rows(MAX_DISKS, false, &mut notes)?;
        let absent = set_absent_aside(&mut rows, &columns, &mut notes);
        for header in ["root", "class"].into_iter().filter(|_| listing.is_cephs) {
            keep_one(&listing, header, mapped, &mut rows, &mut notes)?;
        }
        let mut disks = rows.iter().map(|row| columns.disk(row)).collect::<Result<Vec<_>>>()?;
        let names = disks.iter().flat_map(|disk| disk.names.iter().flatten());
        let mut warnings = doubts_about_names(names.map(String::as_str));
        if columns.sizes.is_some() {
            fill_in_sizes(&mut disks, &rows, listing.is_cephs, &mut notes);
        }
        if listing.is_cephs {
            notes.extend(levels_passed_over(&listing));
            if !listing.was_asked("size") {
                warnings.extend(ceph::weights_against_sizes(&rows, &mut notes));
            }
        }
        let class = ["class", "type"].iter().find_map(|header| listing.table.column(header));
        let is_flash =
            |row: &Row| class.is_some_and(|at| FLASH.contains(&&*simplified(row.text(at))));
        let (is_cephs, is_flash) = (listing.is_cephs, rows.iter().all(is_flash));
        drop(rows);
        let disks = naming::complete(disks, &listing, &mut notes)?;
        let inventory = Inventory::new(disks.iter().cloned()).map_err(|error| {
            listing.table.error(format!("it {}", error.problem)).with_help(format!(
                "{}. Columns can be joined into one name, as in columns = {{ node = \"rack+node\" }}",
                error.fix
            ))
        })?;
        notes.insert(0, summary(&inventory, &disks));
        let directory = Directory::new(&inventory, &disks);
        Ok(Self {
            inventory: Arc::new(inventory),
            directory,
            absent,
            is_cephs,
            is_flash,
            notes,
            warnings,
        })
    }
}

struct Columns {
    names: [Vec<usize>; Level::ALL.len()],
    sizes: Option<Sizes>,
    status: Option<usize>,
}

impl Columns {
    fn find(listing: &mut Listing) -> Result<Self> {
        let names = Level::ALL.map(|level| {
            let more: &[&str] = match level {
                Level::Site if listing.is_cephs => &ceph::SITE_TYPES,
                Level::Disk => &["device", "serial", "serial number"],
                _ => &[],
            };
            listing.columns(level.name(), &[level.headers(), more].concat())
        });
        for level in [Level::Node, Level::Disk] {
            let is_settled =
                listing.is_cephs || (level == Level::Disk && listing.was_asked("disk"));
            if names[level as usize].is_empty() && !is_settled {
                return Err(listing.missing(level.name()));
            }
        }
        // Ceph fills its disks by their weights, whatever their sizes.
        let headers = match listing.is_cephs {
            true => vec!["weight".to_owned()],
            false => with_units(&listing.table, SIZE).into_iter().map(String::from).collect(),
        };
        let size =
            listing.column("size", &headers.iter().map(String::as_str).collect::<Vec<_>>())?;
        let sizes = size.map(|column| Sizes::new(&listing.table, column));
        Ok(Self { names, sizes, status: listing.column("status", STATUS)? })
    }

    /// Without a column of disks, each node has one, of the same name.
    fn own_columns(&self) -> &[usize] {
        self.names.iter().rfind(|columns| !columns.is_empty()).map_or(&[], Vec::as_slice)
    }

    fn disk(&self, row: &Row) -> Result<Disk> {
        let mut names = self.names.each_ref().map(|columns| name_in(row, columns));
        let own = name_in(row, self.own_columns()).ok_or_else(|| {
            row.error("it names no disk").with_help("fill it in, or remove the row")
        })?;
        names[Level::Disk as usize] = Some(own);
        let size = self.sizes.map(|sizes| sizes.read(row, LEAST_BYTES)).transpose()?.flatten();
        if let (Some(sizes), Some(ByteSize(0))) = (self.sizes, size) {
            return Err(row.cell_error(sizes.column, "leaves no room").with_help("remove the row"));
        }
        Ok(Disk { names, size, line: row.line() })
    }
}

/// Ceph shows no size for a disk that is down, so its weight stands in.
fn fill_in_sizes(disks: &mut [Disk], rows: &[Row], is_cephs: bool, notes: &mut Vec<String>) {
    let mut names = Vec::new();
    for (disk, row) in disks.iter_mut().zip(rows).filter(|(disk, _)| disk.size.is_none()) {
        disk.size = ceph::weight_of(row).filter(|_| is_cephs);
        names.extend(disk.names[Level::Disk as usize].as_deref());
    }
    let what = match is_cephs {
        true => "disks with no size, which take their weight in TiB",
        false => "disks with no size, which take `cluster.disk_size` or else hold any amount",
    };
    notes.extend(note_on(what, names));
}

fn levels_passed_over(listing: &Listing) -> Option<String> {
    let levels = listing.unused().filter(|&column| column >= ceph::OWN_COLUMNS.len());
    let levels: Vec<&str> = levels.map(|column| listing.table.header()[column].as_str()).collect();
    let example = levels.first()?;
    Some(format!(
        "levels passed over: {}. If one fails as a whole, make it the rack or the site, as in \
         columns = {{ rack = {example:?} }}",
        listed(levels.iter().copied(), 10)
    ))
}

fn set_absent_aside(
    rows: &mut Vec<Row>,
    columns: &Columns,
    notes: &mut Vec<String>,
) -> BTreeSet<String> {
    let (mut absent, mut others) = (BTreeSet::new(), BTreeMap::<_, Vec<_>>::new());
    rows.retain(|row| {
        let status = columns.status.map_or("", |column| row.text(column));
        let word = simplified(status);
        if WORKING.contains(&word.as_str()) {
            return true;
        }
        let name = name_in(row, columns.own_columns()).unwrap_or_default();
        let is_absent = ABSENT.contains(&word.as_str());
        absent.extend(is_absent.then(|| folded(&name)));
        others.entry((is_absent, status.to_lowercase())).or_default().push(name);
        !is_absent
    });
    for ((is_absent, status), names) in others.iter().take(10) {
        let fate = match is_absent {
            true => "left out",
            false => "taken as working (fail them with `targets`, or leave them out with `where`)",
        };
        let what = format!("disks that are `{}`, {fate}", listed([status.as_str()], 1));
        notes.extend(note_on(&what, names.iter().map(String::as_str)));
    }
    absent
}

fn summary(inventory: &Inventory, disks: &[InventoryDisk]) -> String {
    let counts = Level::ALL.into_iter().filter_map(|level| {
        let count = inventory.names(level.scope()).len() as u64;
        let plural = if count == 1 { "" } else { "s" };
        (level != Level::Site || count > 1)
            .then(|| format!("{} {}{plural}", format_count(count), level.name()))
    });
    let raw: Option<f64> = disks.iter().map(|disk| Some(disk.size?.0 as f64)).sum();
    counts
        .chain(raw.map(|bytes| format!("{} raw", format_bytes(bytes))))
        .collect::<Vec<_>>()
        .join(", ")
}
