//! A result folder, as other programs see it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs};

use tempfile::TempDir;

use super::table::Table;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::monitor::Quiet;
use crate::base::output::{cannot_write, write_file};
use crate::execution::durability::Choice;
use crate::execution::options::Options;
use crate::intake::input::among;
use crate::presentation::answer::{Answer, Findings};
use crate::presentation::plot::{self, Look};
use crate::presentation::{report, table};
use crate::records::advice::{ADVICE_PAGE, ADVICE_TEXT};
use crate::records::results::JOURNAL_FOLDER;
use crate::records::stored;

/// Where results lie.
#[derive(Clone)]
pub(crate) enum Place {
    Kept(PathBuf),
    Temporary(Arc<TempDir>),
}

impl Place {
    pub fn of(options: &Options) -> Result<Self> {
        let temporary = || match TempDir::with_prefix("lrcsim-") {
            Ok(folder) => Ok(Self::Temporary(Arc::new(folder))),
            Err(error) => Err(cannot_write(&std::env::temp_dir(), error)),
        };
        options.out.clone().map_or_else(temporary, |path| Ok(Self::Kept(path)))
    }

    pub fn path(&self) -> &Path {
        match self {
            Self::Kept(path) => path,
            Self::Temporary(folder) => folder.path(),
        }
    }

    /// Nothing resumes in a temporary folder, so there an error must not promise it.
    pub fn fill(&self, work: impl FnOnce(&Self) -> Result<Results>) -> Result<Results> {
        work(self).map_err(|error| match self {
            Self::Temporary(_) if error.kind() != ErrorKind::Input => error.without_help(),
            _ => error,
        })
    }
}

/// The results of a scenario, which lie in a folder as CSV files and are read when asked for.
pub struct Results {
    place: Place,
    /// The answer of the search that has just made them.
    durability_text: Option<String>,
    pub(crate) cheapest: Option<Vec<Choice>>,
    pub(crate) is_finished: bool,
}

impl Results {
    /// Opens a folder that this or an earlier version of lrcsim wrote.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        let folder = folder.as_ref();
        if !folder.is_dir() {
            return Err(Error::input(format!("there is no folder {}", folder.display()))
                .with_help("name a folder that `lrcsim run` or `lrcsim durability` wrote"));
        }
        stored::Run::read(folder)?;
        let is_finished = !folder.join(JOURNAL_FOLDER).exists();
        let results = Self { is_finished, ..Self::new(Place::Kept(folder.into()), None) };
        let has_main_table =
            ["summary", "durability", "advice"].iter().any(|name| results.file(name).is_file());
        match (has_main_table, is_finished) {
            (true, _) => Ok(results),
            (false, true) => Err(stored::no_results(folder)),
            (false, false) => {
                Err(Error::input(format!("{} holds only saved trials", folder.display()))
                    .with_help("finish the run, or join its shards with `lrcsim merge`"))
            }
        }
    }

    pub(crate) fn new(place: Place, durability_text: Option<String>) -> Self {
        Self { place, durability_text, cheapest: None, is_finished: true }
    }

    /// The folder that holds them.
    pub fn folder(&self) -> &Path {
        self.place.path()
    }

    /// False if the time ran out before every durability figure was as good as was aimed for.
    pub fn is_finished(&self) -> bool {
        self.is_finished
    }

    /// The verdicts in sentences and a table of the codes, as plain text.
    pub fn answer(&self) -> Result<String> {
        self.text(false)
    }

    /// As [`Results::answer`], with a table for each compared pair, and every case and main measure.
    pub fn full_answer(&self) -> Result<String> {
        self.text(true)
    }

    /// A file that `advise` wrote, unless another command has since added its results.
    fn of_advice(&self, name: &str) -> Option<String> {
        let has_others = ["summary", "durability"].iter().any(|table| self.file(table).is_file());
        fs::read_to_string(self.folder().join(name)).ok().filter(|_| !has_others)
    }

    fn text(&self, is_full: bool) -> Result<String> {
        if let Some(text) = self.of_advice(ADVICE_TEXT) {
            return Ok(text);
        }
        let stored = stored::Results::for_the_answer(self.folder());
        let table = match &self.durability_text {
            Some(text) => text.clone(),
            None if self.file("summary").is_file() => {
                return Ok(Findings::of(&stored?).text(is_full));
            }
            None => {
                let (columns, filter, format) = Default::default();
                let request = table::Request { columns, filter, intervals: true, format };
                table::render(self.folder(), &request)?
            }
        };
        match self.file("durability").is_file() {
            true => Ok(table + &Findings::of(&stored?).text_of_pairs(is_full)),
            false => Ok(table),
        }
    }

    pub(crate) fn verdicts(&self) -> Result<Answer> {
        Ok(Findings::of(&stored::Results::for_the_answer(self.folder())?).answer())
    }

    /// The names of the tables, which are those of the CSV files without `.csv`, in order.
    pub fn table_names(&self) -> Vec<String> {
        let files = fs::read_dir(self.folder()).into_iter().flatten().flatten();
        let name =
            |file: fs::DirEntry| Some(file.file_name().to_str()?.strip_suffix(".csv")?.into());
        let mut names: Vec<String> = files.filter_map(name).collect();
        names.sort();
        names
    }

    /// Reads one of [`Results::table_names`], such as `profile` or `timeline`.
    pub fn table(&self, name: &str) -> Result<Table> {
        let names = self.table_names();
        if !names.iter().any(|known| known == name) {
            let names = Vec::from_iter(names.iter().map(String::as_str));
            return Err(Error::input(format!("these results have no table `{name}`"))
                .with_help(among(name, &names)));
        }
        Table::read(&self.file(name))
    }

    pub(crate) fn file(&self, table: &str) -> PathBuf {
        self.folder().join(format!("{table}.csv"))
    }

    /// A row for each code and sweep point.
    pub fn summary(&self) -> Result<Table> {
        self.table("summary")
    }

    /// A row for each trial.
    pub fn trials(&self) -> Result<Table> {
        self.table("trials")
    }

    /// The distributions of repair, service and read times.
    pub fn latency(&self) -> Result<Table> {
        self.table("latency")
    }

    /// A row for each pair in the scenario's `compare`, each case and each measure.
    pub fn differences(&self) -> Result<Table> {
        self.table("differences")
    }

    /// A row for each code, sweep point and method, from [`durability`](crate::durability()).
    pub fn durability(&self) -> Result<Table> {
        self.table("durability")
    }

    /// A row for each code, from [`advise`](crate::advise()).
    pub fn advice(&self) -> Result<Table> {
        self.table("advice")
    }

    /// Writes `report.html` and `plots/` into the folder `out`, and gives the report's path. The
    /// report of [`advise`](crate::advise()) is the one file `advice.html`.
    pub fn write_report(&self, out: impl AsRef<Path>) -> Result<PathBuf> {
        if let Some(page) = self.of_advice(ADVICE_PAGE) {
            let path = out.as_ref().join(ADVICE_PAGE);
            fs::create_dir_all(&out).map_err(|error| cannot_write(&path, error))?;
            return write_file(&path, page.as_bytes()).map(|()| path);
        }
        report::render(self.folder(), out.as_ref(), &Look::default(), &Quiet)?;
        Ok(out.as_ref().join("report.html"))
    }

    /// Writes the standard plots into `out/plots`, and gives their paths.
    pub fn write_plots(
        &self,
        out: impl AsRef<Path>,
        formats: &[plot::Format],
    ) -> Result<Vec<PathBuf>> {
        let look = Look { formats: formats.into(), ..Look::default() };
        plot::render_standard(&stored::Results::read(self.folder())?, out.as_ref(), &look, &Quiet)
    }
}

impl fmt::Debug for Results {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Results").field("folder", &self.folder()).finish_non_exhaustive()
    }
}
