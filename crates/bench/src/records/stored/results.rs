//! A result folder's files, read back.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::codes::Codes;
use super::sheet::{Selection, Sheet, sweep_columns};
use super::shortfall::SHORTFALL_COLUMNS;
use super::trials::Trials;
use crate::base::error::{Error, Result};
use crate::intake::input::{Table, read_text};
use crate::records::results::{ANSWER_MEASURES, MAIN_MEASURES, Measure};

const FORMAT: u64 = 1;
const DURABILITY_TEXTS: [&str; 2] = ["status", "note"];
/// Places in the texts of a row of `durability.csv`.
pub const STATUS: usize = 0;
pub const NOTE: usize = 1;
/// The place in the texts of a row of `summary.csv`.
pub const BOTTLENECK: usize = 0;

/// The files of a result folder, in the order that they are searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum File {
    Summary,
    Durability,
    Trials,
    Latency,
    Timeline,
    Nodes,
    Profile,
    Differences,
}

impl File {
    pub const ALL: [Self; 8] = [
        Self::Summary,
        Self::Durability,
        Self::Trials,
        Self::Latency,
        Self::Timeline,
        Self::Nodes,
        Self::Profile,
        Self::Differences,
    ];

    pub fn name(self) -> String {
        format!("{self:?}.csv").to_lowercase()
    }

    /// Tells a file by its columns, since people rename files.
    pub fn of(table: &Table) -> Self {
        let marks = [
            ("against", Self::Differences),
            ("method", Self::Durability),
            ("quantile", Self::Latency),
            ("degraded_stripes", Self::Timeline),
            ("repair_sent_bytes", Self::Nodes),
            ("fatal_share", Self::Profile),
            ("trial", Self::Trials),
        ];
        let found = marks.into_iter().find(|(name, _)| table.column(name).is_some());
        found.map_or(Self::Summary, |(_, file)| file)
    }

    /// The columns of numbers that the standard plots and the report use.
    fn numbers(self) -> Vec<String> {
        let own = match self {
            Self::Summary => {
                "trials availability repairs_local reads repairs_hedged network_bytes machine_bound \
                 drift incidents rebuild_floor_s imbalance rebuild_floor_s_ci95 reads_degraded \
                 loss_ci_low loss_ci_high"
            }
            Self::Durability => {
                "loss_probability loss_ci_low loss_ci_high nines mttdl_s repair_time_s period_s \
                 bytes_lost_per_year"
            }
            Self::Trials => "",
            Self::Differences => "ratio ratio_low ratio_high",
            Self::Latency => "quantile seconds samples lower_bound",
            Self::Timeline => {
                "start_s end_s repair_bytes_per_s read_bytes_per_s degraded_stripes unavailable_stripes"
            }
            Self::Nodes => "repair_sent_bytes repair_received_bytes read_sent_bytes",
            Self::Profile => {
                "lost_chunks fatal_share local_repair_share parallel_share sequential_share"
            }
        };
        let mut names: Vec<String> = own.split(' ').map(String::from).collect();
        if self == Self::Summary {
            names.extend(SHORTFALL_COLUMNS.split(' ').map(String::from));
            for Measure { column, .. } in MAIN_MEASURES.iter().chain(ANSWER_MEASURES) {
                names.extend([column.to_string(), format!("{column}_ci95")]);
            }
        }
        names.sort();
        names.dedup();
        names
    }
}

/// What `run.json` says, if it is there.
#[derive(Default)]
pub struct Run(Value);

impl Run {
    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join("run.json");
        if !path.exists() {
            return Ok(Self::default());
        }
        let refuse = |why: String| Error::input(format!("{}: {why}", path.display()));
        let damaged = "restore it, or remove it to plot the CSV files alone";
        let run: Value = serde_json::from_str(&read_text(&path)?)
            .map_err(|error| refuse(format!("not valid JSON: {error}")).with_help(damaged))?;
        match run["format"].as_u64() {
            Some(FORMAT) => Ok(Self(run)),
            Some(newer @ 2..) => Err(refuse(format!(
                "these results have format {newer}, and this lrcsim reads format {FORMAT}"
            ))
            .with_help("install a newer lrcsim")),
            _ => Err(refuse(format!("`format` is not {FORMAT}")).with_help(damaged)),
        }
    }

    pub fn get(&self, key: &str) -> Option<String> {
        match &self.0[key] {
            Value::String(text) => Some(text.clone()),
            Value::Number(number) => Some(number.to_string()),
            _ => None,
        }
    }

    pub fn sweep_keys(&self) -> Vec<&str> {
        texts(&self.0["sweep_keys"])
    }

    pub fn list(&self, key: &str) -> Vec<String> {
        texts(&self.0[key]).into_iter().map(String::from).collect()
    }

    /// The specs of the codes to set head to head.
    pub fn pairs(&self) -> Vec<[&str; 2]> {
        let pairs = self.0["compare"].as_array().into_iter().flatten();
        pairs.filter_map(|pair| texts(pair).try_into().ok()).collect()
    }
}

fn texts(list: &Value) -> Vec<&str> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str).collect()
}

#[derive(Default)]
pub struct Results {
    pub run: Run,
    pub scenario: Option<String>,
    pub codes: Codes,
    /// The names of files too large to read.
    pub skipped: Vec<String>,
    pub trials: Option<Trials>,
    sheets: BTreeMap<File, Sheet>,
}

impl Results {
    /// From a result folder or one CSV file.
    pub fn read(source: &Path) -> Result<Self> {
        match source.is_dir() {
            true => Self::from_folder(source),
            false => Self::from_table(&read_table(source, &[])?),
        }
    }

    fn from_folder(folder: &Path) -> Result<Self> {
        Self::of_files(folder, &File::ALL.map(|file| (file, folder.join(file.name()))))
    }

    /// The trials serve only to compare codes, so those of a lone code are not read.
    pub fn for_the_answer(folder: &Path) -> Result<Self> {
        let summary = folder.join(File::Summary.name());
        match Self::of_files(folder, &[(File::Summary, summary.clone())]) {
            Ok(results) if results.codes.count() == 1 => Ok(results),
            _ => Self::for_comparing(folder, &summary),
        }
    }

    /// What codes are compared by. `summary` stands for summary.csv, which may not have its name yet.
    pub fn for_comparing(folder: &Path, summary: &Path) -> Result<Self> {
        let [durability, trials] =
            [File::Durability, File::Trials].map(|file| (file, folder.join(file.name())));
        Self::of_files(folder, &[(File::Summary, summary.into()), durability, trials])
    }

    fn of_files(folder: &Path, files: &[(File, PathBuf)]) -> Result<Self> {
        let scenario = folder.join("scenario.toml");
        let mut results = Self {
            run: Run::read(folder)?,
            scenario: scenario.exists().then(|| read_text(&scenario)).transpose()?,
            ..Self::default()
        };
        for &(file, ref path) in files {
            if file == File::Trials && path.is_file() {
                let (keys, cases) = (results.run.sweep_keys(), results.cases());
                results.trials = Trials::stream(path, &keys, cases, &mut results.codes);
                if results.trials.is_some() {
                    continue;
                }
            }
            if Table::is_too_large(path) {
                results.skipped.push(file.name());
            } else if path.exists() {
                results.add(file, &read_table(path, &[])?)?;
            }
        }
        if results.sheets.is_empty() && results.trials.is_none() && results.skipped.is_empty() {
            return Err(no_results(folder));
        }
        Ok(results)
    }

    pub fn from_table(table: &Table) -> Result<Self> {
        let mut results = Self::default();
        results.add(File::of(table), table)?;
        Ok(results)
    }

    pub fn sheet(&self, file: File) -> Option<&Sheet> {
        self.sheets.get(&file).filter(|sheet| !sheet.rows.is_empty())
    }

    fn cases(&self) -> usize {
        self.sheet(File::Summary).map_or(1, |sheet| sheet.rows.len())
    }

    fn add(&mut self, file: File, table: &Table) -> Result<()> {
        let code = table.column("code").ok_or_else(|| {
            table.error("there is no column `code`, so these are not results").with_help(format!(
                "choose two columns with --x and --y. The columns are {}",
                table.column_list()
            ))
        })?;
        if file == File::Trials {
            self.trials =
                Trials::load(table, &self.run.sweep_keys(), self.cases(), &mut self.codes)?;
            return Ok(());
        }
        // Of a case's rows, only the one to believe is shown. Older files do not say which.
        let preferred = preferred_column(table, [].iter()).filter(|_| file == File::Durability);
        let mut keys = sweep_columns(table, &self.run.sweep_keys());
        keys.extend(match file {
            File::Durability => table.column("method").filter(|_| preferred.is_none()),
            File::Latency => table.column("kind"),
            File::Profile => table.column("exact"),
            _ => None,
        });
        keys.extend(table.column("rounds_exact").filter(|_| file == File::Profile));
        if file == File::Differences {
            keys.extend(["against", "measure"].into_iter().filter_map(|name| table.column(name)));
        }
        let texts = match file {
            File::Summary => vec!["bottleneck"],
            File::Durability => DURABILITY_TEXTS.to_vec(),
            _ => Vec::new(),
        };
        let selection = Selection { series: Some(code), keys, numbers: file.numbers(), texts };
        let is_wanted = |row: &crate::intake::input::Row| {
            preferred.is_none_or(|at| !matches!(row.number_if_any(at), Ok(Some(0.0))))
        };
        let sheet = Sheet::load(table, &selection, is_wanted, &mut self.codes)?;
        self.sheets.insert(file, sheet);
        Ok(())
    }
}

/// Reads a table whose header has the columns of results, or those in `also`.
pub fn read_table(path: &Path, also: &[&str]) -> Result<Table> {
    let usual = ["code", "overhead", "trial", "trials", "n", "k"];
    Table::read(path, &[&usual, also].concat())
}

pub fn no_results(folder: &Path) -> Error {
    Error::input(format!("{} holds no results", folder.display()))
        .with_help("name a folder that `lrcsim run` or `lrcsim durability` wrote, or a CSV file")
}

/// The column that marks the rows of durability.csv to believe, unless the user names it or the method.
pub fn preferred_column<'a>(
    table: &Table,
    mut named: impl Iterator<Item = &'a String>,
) -> Option<usize> {
    let own = ["method", "preferred"].map(|name| table.column(name));
    own[1].filter(|_| !named.any(|name| own.contains(&table.column(name))))
}
