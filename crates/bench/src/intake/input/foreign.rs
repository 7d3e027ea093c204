//! Refusing files that are no tables, with a list of what is read in their place.

use super::table::Table;
use crate::base::error::{Error, Result};

/// What a file was given as.
#[derive(Clone, Copy)]
pub enum Wanted {
    Inventory,
    Map,
    Trace,
}

/// Output that would pass for a table and be misread: what it is, and the words that some line of
/// it begins with and goes on to hold.
const FOREIGN: [(&str, &str, &str); 9] = [
    ("HDFS's topology", "Rack: /", ""),
    ("HDFS's report", "Configured Capacity: ", ""),
    ("Ozone's topology", "State = ", ""),
    ("Ozone's topology", "Location: /", ""),
    ("a Swift ring", "Devices:", " zone "),
    ("a decompiled CRUSH map", "# begin crush map", ""),
    ("a decompiled CRUSH map", "item osd.", " weight "),
    ("Ceph's cluster log", "20", " : cluster ["),
    ("Ceph's cluster log", "20", " log_channel(cluster) "),
];

impl Wanted {
    /// Refuses the output of programs that is known not to be a table.
    pub fn refuse_foreign(self, file: &str, text: &str) -> Result<()> {
        let lines = || text.lines().map(str::trim).filter(|line| !line.is_empty());
        // A table may quote such lines in a cell, after a separator or a quotation mark.
        let shows = |&&(_, start, words): &&(&str, &str, &str)| {
            let is_bare = |before: &str| !before.contains([',', ';', '|', '"', '\t']);
            lines().take(1000).any(|line| {
                line.starts_with(start) && line.split_once(words).is_some_and(|(a, _)| is_bare(a))
            })
        };
        match FOREIGN.iter().find(shows) {
            Some((what, ..)) => {
                Err(Error::input(format!("{file} looks like {what}, which lrcsim does not read"))
                    .with_help(self.accepted()))
            }
            None => Ok(()),
        }
    }

    /// For a table that lacks a column. `naming` says how to name it, which helps only if the file
    /// has columns at all.
    pub fn missing(self, table: &Table, what: &str, naming: &str) -> Error {
        match table.has_columns() {
            true => table.error(format!("no column is known to hold {what}")).with_help(format!(
                "{naming}. The columns are {}. If this is no table, {}",
                table.column_list(),
                self.accepted()
            )),
            false => table
                .error("it is not a table with a header and the same columns in every row")
                .with_help(self.accepted()),
        }
    }

    fn accepted(self) -> &'static str {
        match self {
            Self::Inventory => {
                "give what `ceph osd tree` or `ceph osd df tree` prints, or write a CSV file with the \
                 header `disk,node,rack,size` and a row such as `sda,host1,rack1,16 TB` for each disk"
            }
            Self::Map => {
                "give what `ceph pg ls` or `ceph pg dump` prints, or write a CSV file with the header \
                 `group,bytes,disks` and a row such as `0,12 GB,d0 d2 d5` for each group"
            }
            Self::Trace => {
                "write a CSV file with the header `time,node,event` (or `disk` for `node`) and a row \
                 such as `2024-01-31 15:04,host1,down` or `...,up` for each change; or with the header \
                 `node,start,end` and a row for each failure. The JSON of a Prometheus range query \
                 and Slurm's `sacctmgr show event` are read as they are"
            }
        }
    }
}
