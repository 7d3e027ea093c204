//! Naming and writing files.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

pub use crate::base::console::printable;
use crate::base::error::{Error, ErrorKind, Result};

/// A name that stays one plain, visible file on every system.
pub fn safe_file_name(name: &str) -> String {
    let words = name.split(|c: char| !(c.is_alphanumeric() || matches!(c, '_' | '.')));
    let joined = words.filter(|word| !word.is_empty()).collect::<Vec<_>>();
    let joined = joined.join("-");
    let trimmed = joined.trim_start_matches(['.', '-']);
    match trimmed[..trimmed.floor_char_boundary(100)].trim_end_matches(['.', '-']) {
        "" => "unnamed".into(),
        safe => safe.into(),
    }
}

/// A path as one word of a command line that the user can paste.
pub fn shell_word(path: &Path) -> String {
    let text = printable(&path.to_string_lossy());
    if text.contains(|c: char| !(c.is_alphanumeric() || "/._-".contains(c))) {
        format!("'{}'", text.replace('\'', r"'\''"))
    } else {
        text
    }
}

pub fn cannot_write(path: &Path, error: impl Display) -> Error {
    Error::new(ErrorKind::Io, format!("cannot write {}: {error}", path.display()))
}

/// Writes a file that appears under its name whole or not at all.
pub fn write_file(path: &Path, contents: &[u8]) -> Result<()> {
    let mut file = WholeFile::create(path)?;
    file.write(contents)?;
    file.finish()
}

/// A file written piece by piece, which gets its name only when it is finished.
pub struct WholeFile {
    path: PathBuf,
    partial: PathBuf,
    writer: BufWriter<File>,
}

impl WholeFile {
    pub fn create(path: &Path) -> Result<Self> {
        let partial = path.with_added_extension("partial");
        let file = File::create(&partial).map_err(|error| cannot_write(path, error))?;
        Ok(Self { path: path.into(), partial, writer: BufWriter::with_capacity(1 << 16, file) })
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let written = self.writer.write_all(bytes);
        written.map_err(|error| cannot_write(&self.path, error))
    }

    /// Where all that was written can be read, until it is finished.
    pub fn so_far(&mut self) -> Result<&Path> {
        self.writer.flush().map_err(|error| cannot_write(&self.path, error))?;
        Ok(&self.partial)
    }

    pub fn finish(mut self) -> Result<()> {
        // Network file systems report a full disk only when the data is synced.
        self.writer
            .flush()
            .and_then(|()| self.writer.get_ref().sync_data())
            .and_then(|()| std::fs::rename(&self.partial, &self.path))
            .map_err(|error| cannot_write(&self.path, error))
    }
}

impl Drop for WholeFile {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.partial);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_leave_its_folder_or_hide() {
        assert_eq!(safe_file_name("bent-vs-anticode"), "bent-vs-anticode");
        assert_eq!(safe_file_name("../../etc/pass wd"), "etc-pass-wd");
        assert_eq!(safe_file_name("-rf <b>é</b>\n"), "rf-b-é-b");
        assert_eq!(safe_file_name(".."), "unnamed");
        assert_eq!(safe_file_name(&"é".repeat(300)).len(), 100);
    }

    #[test]
    fn an_unfinished_file_leaves_the_old_one_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.csv");
        write_file(&path, b"old").unwrap();
        WholeFile::create(&path).unwrap().write(b"new").unwrap();
        assert_eq!(std::fs::read(&path).unwrap(), b"old");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
