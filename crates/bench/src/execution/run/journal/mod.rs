//! Finished trials, saved as they end. Resuming, merging and an unbroken run all make their
//! results from here, which is why they give the same bytes.

mod frame;
mod paths;
mod plan;
mod released;
mod replay;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufReader, ErrorKind, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

pub use frame::{Entry, EventPlace};
pub use paths::events_file;
use paths::{cannot_read, trials_file};
pub use plan::{Plan, this_build};
pub use replay::Replay;

use self::frame::Frame;
use crate::base::error::{Error, Result};
use crate::base::monitor::Monitor;
use crate::base::output::cannot_write;
use crate::records::results::{Folder, JOURNAL_FOLDER, remove_journal};

/// What a folder's journal holds.
#[derive(Default)]
pub struct Saved {
    /// From the start to the end of each run of saved slots. Gaps are only the trials that were
    /// under way, so this stays small.
    runs: BTreeMap<u64, u64>,
    intact_bytes: u64,
}

impl Saved {
    pub fn read(folder: &Path) -> Result<Self> {
        let path = trials_file(folder);
        let mut saved = Self::default();
        let mut reader = match File::open(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(saved),
            file => BufReader::new(file.map_err(|error| cannot_read(&path, error))?),
        };
        while let Some(frame) =
            Frame::read(&mut reader).map_err(|error| cannot_read(&path, error))?
        {
            saved.add(frame.slots());
            saved.intact_bytes += frame.bytes().len() as u64;
        }
        Ok(saved)
    }

    fn add(&mut self, slots: Range<u64>) {
        let end = self.runs.remove(&slots.end).unwrap_or(slots.end);
        match self.runs.range_mut(..slots.start).next_back() {
            Some((_, before)) if *before == slots.start => *before = end,
            _ => drop(self.runs.insert(slots.start, end)),
        }
    }

    pub fn count(&self) -> u64 {
        self.runs.iter().map(|(start, end)| end - start).sum()
    }

    /// The slots below `total` that are still to run, in order.
    pub fn missing(&self, total: u64) -> Vec<Range<u64>> {
        let starts = [0].into_iter().chain(self.runs.values().copied());
        let ends = self.runs.keys().copied().chain([total]);
        starts.zip(ends).map(|(start, end)| start..end).filter(|gap| !gap.is_empty()).collect()
    }
}

/// A journal open for appending.
pub struct Journal {
    path: PathBuf,
    /// `None` after a failed write, as nothing behind a torn frame would be read.
    file: Mutex<Option<File>>,
}

impl Journal {
    /// Continues the folder's journal if it was made under the same plan, or starts one.
    pub fn open(
        folder: &Folder,
        plan: &Plan,
        force: bool,
        monitor: &dyn Monitor,
    ) -> Result<(Self, Saved)> {
        let folder = folder.path();
        let saved = match Plan::read(folder) {
            Some(old) if old.build != plan.build => {
                monitor
                    .note("the saved trials are from another build of lrcsim, so they run again");
                None
            }
            Some(old) if old.events != plan.events && !force => {
                let (with, fix) =
                    if old.events { ("with", "add") } else { ("without", "leave out") };
                return Err(Error::input(format!(
                    "{} holds trials saved {with} --events",
                    folder.display()
                ))
                .with_help(format!("{fix} --events to resume, or add --force to start again")));
            }
            Some(old) if old.events == plan.events && old.shard == plan.shard => {
                Some(Saved::read(folder)?)
            }
            _ => None,
        };
        if saved.is_none() {
            remove_journal(folder)
                .and_then(|()| fs::create_dir_all(folder.join(JOURNAL_FOLDER)))
                .map_err(|error| cannot_write(folder, error))?;
            plan.write(folder)?;
        }
        let saved = saved.unwrap_or_default();
        let path = trials_file(folder);
        let open = || {
            File::options()
                .write(true)
                .create(true)
                .truncate(false)
                .open(&path)?
                .set_len(saved.intact_bytes)?;
            File::options().append(true).open(&path)
        };
        let file = open().map_err(|error| cannot_write(&path, error))?;
        Ok((Self { path, file: Mutex::new(Some(file)) }, saved))
    }

    /// Unbuffered, so that the trials outlive the process once this returns.
    pub fn append(&self, first_slot: u64, entry: &Entry) -> Result<()> {
        let frame = Frame::new(first_slot, entry);
        self.with_file(|file| file.write_all(frame.bytes()))
    }

    /// Makes the trials outlive the machine, and other machines see them.
    pub fn sync(&self) -> Result<()> {
        self.with_file(|file| file.sync_data())
    }

    /// Only the first failure is reported; that one ends the run.
    fn with_file(&self, write: impl FnOnce(&mut File) -> io::Result<()>) -> Result<()> {
        let mut file = self.file.lock().expect("no writer panics");
        let written = file.as_mut().map_or(Ok(()), write);
        written.map_err(|error| {
            *file = None;
            cannot_write(&self.path, error)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn batches_in_any_order_leave_only_the_true_gaps() {
        let mut saved = Saved::default();
        for slots in [4..6, 9..10, 1..2, 2..4, 6..7] {
            saved.add(slots);
        }
        assert_eq!(saved.runs.len(), 2);
        assert_eq!(saved.count(), 7);
        assert_eq!(saved.missing(12), [0..1, 7..9, 10..12]);
    }
}
