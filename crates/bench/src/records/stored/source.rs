//! A result folder or one CSV file, from which a user picks columns.

use std::path::{Path, PathBuf};

use super::codes::Codes;
use super::results::{File, Results, Run, no_results, read_table};
use super::titles::Titles;
use crate::base::error::Result;
use crate::intake::input::{Table, read_text};

pub struct Source {
    path: PathBuf,
    folder: Option<PathBuf>,
    pub run: Run,
    pub titles: Titles,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        let folder = result_folder_of(path);
        let run = folder.map(Run::read).transpose()?.unwrap_or_default();
        let scenario =
            folder.map(|folder| folder.join("scenario.toml")).filter(|file| file.exists());
        let scenario = scenario.as_deref().map(read_text).transpose()?;
        let titles = Titles::new(scenario.as_deref(), &run.sweep_keys());
        Ok(Self { path: path.into(), folder: folder.map(PathBuf::from), run, titles })
    }

    /// As the folder's main file describes them, which gives each its figures and its usual marker.
    pub fn codes(&self) -> Result<Codes> {
        let files = self.folder.iter().flat_map(|folder| {
            [File::Summary, File::Durability].map(|file| folder.join(file.name()))
        });
        match files.into_iter().find(|path| path.exists()) {
            Some(main) => Ok(Results::from_table(&read_table(&main, &[])?)?.codes),
            None => Ok(Codes::default()),
        }
    }

    /// In a result folder, `r` and `t` stand for the columns that the papers call so.
    pub fn column_name<'a>(&self, name: &'a str) -> &'a str {
        match (name, &self.folder) {
            ("r", Some(_)) => "locality",
            ("t", Some(_)) => "availability",
            _ => name,
        }
    }

    /// The file, or the folder's first that has all these columns.
    pub fn table_with(&self, columns: &[&str]) -> Result<Table> {
        let candidates = match self.path.is_dir() {
            true => {
                file_names().map(|name| self.path.join(name)).filter(|path| path.exists()).collect()
            }
            false => vec![self.path.clone()],
        };
        let mut refusal = None;
        for path in candidates {
            let table = read_table(&path, columns)?;
            match columns.iter().try_for_each(|name| table.require(name).map(drop)) {
                Ok(()) => return Ok(table),
                Err(error) => refusal = refusal.or(Some(error)),
            }
        }
        Err(refusal.unwrap_or_else(|| no_results(&self.path)))
    }
}

fn file_names() -> impl Iterator<Item = String> {
    File::ALL.map(File::name).into_iter().chain(["repairs.csv".into()])
}

/// A folder itself, or the result folder that a file is one of the files of.
pub fn result_folder_of(path: &Path) -> Option<&Path> {
    if path.is_dir() {
        return Some(path);
    }
    let name = path.file_name()?.to_str()?;
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let is_standard = file_names().any(|standard| standard == name);
    (is_standard && path.exists() && folder.join("run.json").exists()).then_some(folder)
}
