//! trials.csv, read in one pass into sums over blocks of trials. A trial is in the same block
//! for every code, so the sums can be paired as trials are.

use std::collections::BTreeMap;
use std::path::Path;

use super::codes::Codes;
use super::point::LARGEST;
use super::sheet::{key_text, key_value, sweep_columns};
use crate::base::error::Result;
use crate::intake::input::Table;
use crate::records::results::{ANSWER_MEASURES, Measure, Rule, unguarded};

/// Over all cases; this bounds the memory.
const ALL_BLOCKS: usize = 400_000;

pub struct Trials {
    pub keys: Vec<String>,
    /// Each sweep point's value for each key.
    pub points: Vec<Vec<String>>,
    /// By sweep point and code.
    pub cases: BTreeMap<(usize, usize), Sums>,
    point_index: BTreeMap<Vec<String>, usize>,
    blocks: u64,
}

/// The trials of one code at one sweep point.
#[derive(Default)]
pub struct Sums {
    pub trials: u64,
    /// The numbers of the trials that lost data, if the file tells.
    pub losses: Option<Vec<u64>>,
    /// By column and block, the total of the weighted values and that of the weights.
    totals: Vec<(&'static str, Vec<(f64, f64)>)>,
}

impl Sums {
    pub fn blocks(&self, measure: &Measure) -> Option<&[(f64, f64)]> {
        let found = self.totals.iter().find(|(column, _)| *column == measure.column);
        found.map(|(_, blocks)| &blocks[..])
    }
}

/// Where a file has what is read.
struct Columns {
    code: usize,
    keys: Vec<usize>,
    trial: Option<usize>,
    lost: Option<usize>,
    /// With the column of its values, and that of their weights.
    measures: Vec<(&'static Measure, usize, Option<usize>)>,
    /// The finished and the unfinished, which weigh a rebuild time. A release's `incidents` do there.
    rebuilds: [Option<usize>; 2],
}

impl Columns {
    fn find(table: &Table, sweep_keys: &[&str]) -> Option<Self> {
        let place = |&measure: &&'static Measure| {
            let (values, weights) = match measure.rule {
                // A mean of percentiles is not the percentile that the results state.
                Rule::Quantile(..) | Rule::Loss => return None,
                Rule::Share(part, whole) => (part, Some(table.column(whole)?)),
                Rule::PerRebuild(_) => (measure.column, table.column("incidents")),
                _ => (measure.column, None),
            };
            Some((measure, table.column(values)?, weights))
        };
        Some(Self {
            code: table.column("code")?,
            keys: sweep_columns(table, sweep_keys),
            trial: table.column("trial"),
            lost: table.column("lost").or(table.column("stripes_lost")),
            rebuilds: ["rebuilds", "rebuilds_unfinished"].map(|column| table.column(column)),
            measures: ANSWER_MEASURES
                .iter()
                .chain(&Measure::find("rebuild_floor_s"))
                .filter_map(place)
                .collect(),
        })
    }
}

impl Trials {
    fn new(table: &Table, columns: &Columns, cases: usize) -> Self {
        Self {
            keys: columns.keys.iter().map(|&at| table.header()[at].clone()).collect(),
            points: Vec::new(),
            cases: BTreeMap::new(),
            point_index: BTreeMap::new(),
            blocks: (ALL_BLOCKS / cases.max(1)).clamp(8, 1_000) as u64,
        }
    }

    /// Reads a file of any size, as lrcsim wrote it; `None` if it is any other way.
    pub fn stream(path: &Path, keys: &[&str], cases: usize, codes: &mut Codes) -> Option<Self> {
        let mut reader = csv::ReaderBuilder::new().buffer_capacity(1 << 16).from_path(path).ok()?;
        let header = Vec::from_iter(reader.headers().ok()?).join(",");
        let table = Table::parse("", &header, &["code", "trial"]).ok()?;
        let columns = Columns::find(&table, keys).filter(|columns| columns.code == 0)?;
        if table.header().len() != reader.headers().ok()?.len() {
            return None;
        }
        let mut trials = Self::new(&table, &columns, cases);
        let (mut record, mut first) = (csv::StringRecord::new(), csv::StringRecord::new());
        let mut case = (0, 0);
        while reader.read_record(&mut record).ok()? {
            let same = |&at: &usize| first.get(at) == record.get(at);
            if !(same(&columns.code) && columns.keys.iter().all(same)) {
                let values = columns.keys.iter().map(|&at| key_text(unguarded(&record[at])));
                // Only a row of data has a trial's number; one of totals does not.
                record[columns.trial?].parse::<u64>().ok()?;
                case = (trials.point(values.collect()), codes.named(unguarded(&record[0])));
                first.clone_from(&record);
            }
            let number = |at: usize| match &record[at] {
                "" => Ok(None),
                text => text.parse().map(Some),
            };
            trials.add(case, &columns, number).ok()?;
        }
        Some(trials)
    }

    /// Reads a table that may have been through a spreadsheet; `None` without a column `code`.
    pub fn load(
        table: &Table,
        keys: &[&str],
        cases: usize,
        codes: &mut Codes,
    ) -> Result<Option<Self>> {
        let Some(columns) = Columns::find(table, keys) else {
            return Ok(None);
        };
        let mut trials = Self::new(table, &columns, cases);
        for row in table.rows() {
            let row = row?;
            let point = trials.point(columns.keys.iter().map(|&at| key_value(&row, at)).collect());
            let code = codes.named(row.text(columns.code));
            trials.add((point, code), &columns, |at| row.number(at))?;
        }
        Ok(Some(trials))
    }

    fn point(&mut self, values: Vec<String>) -> usize {
        *self.point_index.entry(values).or_insert_with_key(|values| {
            self.points.push(values.clone());
            self.points.len() - 1
        })
    }

    fn add<E>(
        &mut self,
        case: (usize, usize),
        columns: &Columns,
        number: impl Fn(usize) -> std::result::Result<Option<f64>, E>,
    ) -> std::result::Result<(), E> {
        let number = |at: Option<usize>| {
            Ok(at.map(&number).transpose()?.flatten().filter(|value| value.abs() < LARGEST.sqrt()))
        };
        let sums = self.cases.entry(case).or_insert_with(|| Sums {
            totals: columns
                .measures
                .iter()
                .map(|(measure, ..)| (measure.column, Vec::new()))
                .collect(),
            ..Sums::default()
        });
        let trial = number(columns.trial)?.map_or(sums.trials, |trial| trial as u64);
        sums.trials += 1;
        if let Some(lost) = number(columns.lost)? {
            sums.losses.get_or_insert_default().extend((lost > 0.0).then_some(trial));
        }
        let [finished, unfinished] = [number(columns.rebuilds[0])?, number(columns.rebuilds[1])?];
        let rebuilds = finished.map(|finished| finished + unfinished.unwrap_or(0.0));
        let block = (trial % self.blocks) as usize;
        for (&(measure, values, weights), (_, blocks)) in
            columns.measures.iter().zip(&mut sums.totals)
        {
            if let Some(value) = number(Some(values))? {
                blocks.resize(blocks.len().max(block + 1), (0.0, 0.0));
                let rebuilds = rebuilds.filter(|_| matches!(measure.rule, Rule::PerRebuild(_)));
                let weight = rebuilds.or(number(weights)?).unwrap_or(1.0);
                let is_total = matches!(measure.rule, Rule::Share(..));
                blocks[block].0 += if is_total { value } else { value * weight };
                blocks[block].1 += weight;
            }
        }
        Ok(())
    }
}
