//! A map's rows as groups: one a row, or one row a chunk.

use std::collections::{BTreeMap, BTreeSet};

use lrcsim_cluster::ByteSize;

use super::listing::{Listing, name_in};
use super::size::{Sizes, with_units};
use crate::base::error::Result;
use crate::base::units::format_count;
use crate::intake::input::{Row, is_blank, listed, words_of};

pub const ROLES: [&[&str]; 5] = [GROUP, BYTES, DISKS, CHUNK, POOL];
const MAX_ROWS: usize = 1_000_000;
const MAX_MEMBERS: usize = 20_000_000;
const GROUP: &[&str] = &["group", "pg", "pgid", "group id", "name", "id"];
const BYTES: &[&str] = &["bytes", "size", "data", "user bytes", "user data", "num bytes"];
const DISKS: &[&str] = &["disks", "acting", "osds", "members", "disk", "osd"];
const CHUNK: &[&str] = &["chunk", "shard", "chunk index", "position"];
const POOL: &[&str] = &["pool"];
/// With a number, one of these heads the column of one chunk.
const MEMBER_WORDS: [&str; 8] = ["", "d", "c", "disk", "osd", "chunk", "shard", "member"];
/// What Ceph lists for a chunk that has no disk.
const NO_DISK: [&str; 2] = ["2147483647", "-1"];

pub struct Group {
    pub name: String,
    pub pool: String,
    pub bytes: Option<ByteSize>,
    /// In chunk order.
    pub members: Vec<Option<String>>,
    /// Where Ceph is moving its chunks.
    pub bound_for: Vec<Option<String>>,
    /// Whether Ceph says that it has fewer members than its pool asks for.
    pub is_undersized: bool,
}

struct Columns {
    group: Vec<usize>,
    bytes: Sizes,
    disks: Vec<usize>,
    chunk: Option<usize>,
    pool: Option<usize>,
    up: Option<usize>,
    state: Option<usize>,
    width: usize,
}

/// Also gives the column of pools.
pub fn read(listing: &mut Listing, notes: &mut Vec<String>) -> Result<(Vec<Group>, Option<usize>)> {
    let columns = Columns::find(listing)?;
    let runs_on = columns.disks.last() == Some(&(columns.width - 1));
    Ok((gather(listing.rows(MAX_ROWS, runs_on, notes)?, &columns)?, columns.pool))
}

impl Columns {
    fn find(listing: &mut Listing) -> Result<Self> {
        let group = listing.columns("group", GROUP);
        let headers: Vec<String> =
            with_units(&listing.table, BYTES).into_iter().map(String::from).collect();
        let bytes =
            listing.column("bytes", &headers.iter().map(String::as_str).collect::<Vec<_>>())?;
        let bytes = Sizes::new(&listing.table, bytes.ok_or_else(|| listing.missing("bytes"))?);
        let (chunk, pool) = (listing.column("chunk", CHUNK)?, listing.column("pool", POOL)?);
        let mut disks = listing.columns("disks", DISKS);
        let header = listing.table.header();
        if disks.is_empty() {
            let numbered = listing.unused().filter_map(|at| Some((chunk_number(&header[at])?, at)));
            disks = BTreeSet::from_iter(numbered).into_iter().map(|(_, at)| at).collect();
            listing.assign("disks", &disks);
        } else if let [first] = disks[..] {
            // A spreadsheet heads a run of columns once.
            let is_more = |&at: &usize| header[at].is_empty() || header[at] == header[first];
            let is_filled =
                |&at: &usize| listing.table.open_rows().any(|row| !row.text(at).is_empty());
            disks.extend((first + 1..header.len()).take_while(is_more).take_while(is_filled));
        }
        if disks.is_empty() {
            return Err(listing.missing("disks"));
        }
        let up = listing.table.column("up").filter(|up| listing.is_cephs && !disks.contains(up));
        let state = listing.table.column("state").filter(|_| listing.is_cephs);
        Ok(Self {
            group,
            bytes,
            disks,
            chunk,
            pool,
            up,
            state,
            width: listing.table.header().len(),
        })
    }

    /// A cell may hold one disk or a list. The last column may run on past the header.
    fn members(&self, row: &Row) -> Vec<Option<String>> {
        let filled = (0..row.width()).rfind(|&at| !row.text(at).is_empty()).map_or(0, |at| at + 1);
        let columns = self.disks.iter().copied().chain(self.width..filled);
        columns.flat_map(|at| members_in(row.text(at))).collect()
    }
}

fn chunk_number(header: &str) -> Option<u32> {
    let digits = header.trim_start_matches(|letter: char| !letter.is_ascii_digit());
    digits.parse().ok().filter(|_| MEMBER_WORDS.contains(&words_of(header).concat().as_str()))
}

/// `a b c`, `a;b;c`, `["a", "b"]` or Ceph's `[1,NONE,3]p1`.
fn members_in(cell: &str) -> Vec<Option<String>> {
    let list = cell.split(']').next().unwrap_or(cell).trim_start_matches(['[', '(', '{']);
    let list = list.trim_end_matches([')', '}']);
    let names: Vec<&str> = match list.contains([',', ';', '|']) {
        true => list.split([',', ';', '|']).collect(),
        false if list.trim().is_empty() => vec![""],
        false => list.split_whitespace().collect(),
    };
    let names = names.into_iter().map(|name| name.trim().trim_matches(['"', '\'']));
    names.map(|name| (!is_blank(name) && !NO_DISK.contains(&name)).then(|| name.into())).collect()
}

/// A group has one row, or one for each chunk.
fn gather(mut rows: Vec<Row>, columns: &Columns) -> Result<Vec<Group>> {
    if let Some(column) = columns.chunk {
        let numbered =
            rows.into_iter().map(|row| Ok((row.number(column)?.unwrap_or(0.0) as u64, row)));
        let mut numbered = numbered.collect::<Result<Vec<_>>>()?;
        numbered.sort_by_key(|&(chunk, _)| chunk);
        rows = numbered.into_iter().map(|(_, row)| row).collect();
    }
    let (mut groups, mut places, mut count) = (Vec::<Group>::new(), BTreeMap::new(), 0);
    for (number, row) in rows.iter().enumerate() {
        let name = name_in(row, &columns.group).unwrap_or_else(|| format!("in row {}", number + 1));
        let pool = columns.pool.map_or("", |column| row.text(column)).to_owned();
        let bytes = columns.bytes.read(row, 0.0)?;
        let members = columns.members(row);
        count += members.len();
        if count > MAX_MEMBERS {
            let limit = format_count(MAX_MEMBERS as u64);
            return Err(row
                .error(format!("the map has over {limit} members"))
                .with_help("pick some with `where`"));
        }
        let place = *places.entry((pool.clone(), name.clone())).or_insert(groups.len());
        let Some(group) = groups.get_mut(place) else {
            let bound_for = columns.up.map_or(Vec::new(), |column| members_in(row.text(column)));
            let is_undersized = columns.state.is_some_and(|at| row.text(at).contains("undersized"));
            groups.push(Group { name, pool, bytes, members, bound_for, is_undersized });
            continue;
        };
        if members.len() > 1 || bytes.zip(group.bytes).is_some_and(|(own, first)| own != first) {
            return Err(row.error(format!("group {} is listed twice", listed([name.as_str()], 1))).with_help(
                "give a group one row; or one for each chunk, with the same bytes for the whole group",
            ));
        }
        group.bytes = group.bytes.or(bytes);
        group.members.extend(members);
    }
    Ok(groups)
}
