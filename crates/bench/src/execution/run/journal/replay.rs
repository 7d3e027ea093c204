//! Reading a journal's trials back in the order of their slots.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::frame::{EventPlace, Frame};
use super::{Plan, cannot_read, events_file, released, trials_file};
use crate::base::error::{Error, Result};
use crate::intake::scenario::Case;
use crate::records::results::{Batch, CsvFile, Layout, Trial};

/// Holds one batch and no open file, so that thousands of shards can be read side by side.
pub struct Replay {
    folder: PathBuf,
    layout: Layout,
    next_slot: u64,
    /// How far the file has been looked through.
    scanned: u64,
    /// By first slot, the offsets of batches that ended before an earlier one did.
    early: BTreeMap<u64, u64>,
    trials: std::vec::IntoIter<Trial>,
    events: Option<EventPlace>,
}

fn open_at(path: &Path, offset: u64) -> io::Result<File> {
    let mut file = File::open(path)?;
    file.seek(SeekFrom::Start(offset))?;
    Ok(file)
}

impl Replay {
    pub fn new(folder: &Path) -> Self {
        Self {
            folder: folder.into(),
            layout: Plan::read(folder).map_or(Layout::Third, |plan| plan.layout()),
            next_slot: 0,
            scanned: 0,
            early: BTreeMap::new(),
            trials: Vec::new().into_iter(),
            events: None,
        }
    }

    /// The next trial. If it is the first of a batch, `on_batch` is shown that batch.
    pub fn next_trial(&mut self, on_batch: impl FnOnce(&Batch) -> Result<()>) -> Result<Trial> {
        if self.trials.len() == 0 {
            let frame = self.next_frame()?;
            let entry = match self.layout {
                Layout::First => released::decode_first(frame.body()),
                Layout::Second => released::decode_second(frame.body()),
                Layout::Third => postcard::from_bytes(frame.body()).ok(),
            };
            let entry = entry.ok_or_else(|| self.damaged())?;
            on_batch(&entry.batch)?;
            self.trials = entry.batch.trials.into_iter();
            self.events = entry.events;
        }
        self.next_slot += 1;
        self.trials.next().ok_or_else(|| self.damaged())
    }

    fn next_frame(&mut self) -> Result<Frame> {
        if let Some(offset) = self.early.remove(&self.next_slot) {
            return self.frame_at(offset);
        }
        loop {
            let offset = self.scanned;
            let frame = self.frame_at(offset)?;
            self.scanned += frame.bytes().len() as u64;
            if frame.slots().start == self.next_slot {
                return Ok(frame);
            }
            self.early.insert(frame.slots().start, offset);
        }
    }

    fn frame_at(&self, offset: u64) -> Result<Frame> {
        let path = trials_file(&self.folder);
        let frame = open_at(&path, offset).and_then(|mut file| Frame::read(&mut file));
        frame.map_err(|error| cannot_read(&path, error))?.ok_or_else(|| self.damaged())
    }

    /// Copies the rows of repairs.csv that belong to the trial just read.
    pub fn copy_events(&mut self, case: Case, trial: &Trial, to: &mut CsvFile) -> Result<()> {
        let Some(place) = self.events.as_mut().filter(|_| trial.event_bytes > 0) else {
            return Ok(());
        };
        let path = events_file(&self.folder, place.worker);
        let mut file = open_at(&path, place.offset).map_err(|error| cannot_read(&path, error))?;
        place.offset += trial.event_bytes;
        let mut left = trial.event_bytes;
        let mut block = vec![0; left.min(1 << 16) as usize];
        let mut old_rows = (trial.layout == Layout::First).then(|| released::EventRows::of(case));
        while left > 0 {
            block.truncate(left.min(1 << 16) as usize);
            file.read_exact(&mut block).map_err(|_| self.damaged())?;
            let upgraded = old_rows.as_mut().map(|rows| rows.upgrade(&block));
            to.write_lines(upgraded.as_ref().unwrap_or(&block))?;
            left -= block.len() as u64;
        }
        Ok(())
    }

    fn damaged(&self) -> Error {
        Error::failed(format!("the saved trials in {} are damaged", self.folder.display()))
            .with_help("delete the journal folder in it, and run those trials again")
    }
}
