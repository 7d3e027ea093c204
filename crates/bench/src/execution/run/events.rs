//! `--events`: a row for each rebuilt chunk or stream of them, written as it happens.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use lrcsim_cluster::RepairRecord;

use super::journal::{EventPlace, events_file};
use crate::base::error::Result;
use crate::base::output::cannot_write;
use crate::records::results::Row;

pub const EVENT_COLUMNS: [&str; 13] = [
    "trial",
    "stripe",
    "chunk",
    "old_node",
    "new_node",
    "local",
    "helper_count",
    "helpers",
    "failed_s",
    "started_s",
    "finished_s",
    "group",
    "stripes",
];

/// One worker's rows. Those of a trial that was cut short stay in the file, but no batch in the
/// journal points at them.
pub struct EventLog {
    path: PathBuf,
    file: BufWriter<File>,
    /// Where the next row goes.
    pub place: EventPlace,
    failure: Option<io::Error>,
}

impl EventLog {
    pub fn open(folder: &Path, worker: usize) -> Result<Self> {
        let path = events_file(folder, worker);
        let opened = File::options().append(true).create(true).open(&path);
        let (offset, file) = opened
            .and_then(|file| Ok((file.metadata()?.len(), file)))
            .map_err(|error| cannot_write(&path, error))?;
        Ok(Self {
            path,
            file: BufWriter::with_capacity(1 << 16, file),
            place: EventPlace { worker, offset },
            failure: None,
        })
    }

    pub fn write(&mut self, row: &mut Row, trial: u64, record: &RepairRecord) {
        if self.has_failed() {
            return;
        }
        let helpers: Vec<_> = record.helpers.iter().map(usize::to_string).collect();
        let stripe = Some(record.stripe).filter(|&stripe| stripe < u32::MAX);
        row.whole(trial).number(stripe.map(f64::from)).whole(record.chunk as u64);
        row.whole(record.old_node.into()).whole(record.new_node.into());
        row.whole(record.local.into()).whole(helpers.len() as u64).text(&helpers.join(" "));
        for time in [record.failed, record.started, record.finished] {
            row.number(time.as_nanos() as f64 / 1e9);
        }
        row.whole(record.group.into()).whole(record.stripes.end - record.stripes.start);
        row.end(|line| {
            self.place.offset += line.len() as u64;
            self.failure = self.file.write_all(line).err();
        });
    }

    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Must succeed before a batch that points at the rows is saved.
    pub fn flush(&mut self) -> Result<()> {
        let flushed = self.failure.take().map_or_else(|| self.file.flush(), Err);
        flushed.map_err(|error| cannot_write(&self.path, error))
    }
}
