//! The files of a journal.

use std::io;
use std::path::{Path, PathBuf};

use crate::base::error::{Error, ErrorKind};
use crate::records::results::JOURNAL_FOLDER;

pub(super) fn trials_file(folder: &Path) -> PathBuf {
    folder.join(JOURNAL_FOLDER).join("trials.bin")
}

/// Where one worker streams its rows of repairs.csv.
pub fn events_file(folder: &Path, worker: usize) -> PathBuf {
    folder.join(JOURNAL_FOLDER).join(format!("repairs-{worker}.csv"))
}

pub(super) fn cannot_read(path: &Path, error: io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read {}: {error}", path.display()))
}
