//! A table of results, for a paper or a page.

mod cell;
mod code_json;
mod latex;
mod tex_text;
mod text;

use std::collections::BTreeMap;
use std::path::Path;

use crate::base::error::Result;
use crate::intake::input::{self, Table};
use crate::intake::scenario::VARIED;
use crate::records::results::{ANSWER_MEASURES, Measure, Rule};
use crate::records::stored::{
    Codes, File, Point, Row, Selection, Sheet, Source, Titles, preferred_column, sweep_columns,
};
pub use cell::{Cell, Column};
pub use code_json::{met_text, range_text, with_signs};
pub use latex::engine_note;

/// A pseudo-column, `[n,k,d]`.
const NKD: &str = "nkd";
/// More would not fit across a page.
const MOST_MEASURES: usize = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    Latex,
    #[default]
    Markdown,
    Csv,
}

impl Format {
    pub fn render(self, columns: &[Column]) -> String {
        match self {
            Self::Latex => latex::render(columns),
            Self::Markdown => text::markdown(columns),
            Self::Csv => text::csv(columns),
        }
    }
}

pub struct Request {
    /// The usual ones, if this is empty.
    pub columns: Vec<String>,
    pub filter: BTreeMap<String, String>,
    pub intervals: bool,
    pub format: Format,
}

pub fn render(path: &Path, request: &Request) -> Result<String> {
    let source = Source::open(path)?;
    let stored_name = |name: &String| code_json::column_name(&source, name).to_owned();
    let columns = Vec::from_iter(request.columns.iter().map(stored_name));
    let is_stored = |name: &&str| *name != NKD && !is_derived(name);
    let wanted: Vec<&str> = columns.iter().map(String::as_str).filter(is_stored).collect();
    let table = source.table_with(&wanted)?;
    let keys = sweep_columns(&table, &source.run.sweep_keys());
    let (sheet, codes) = load(&table, &request.filter, source.codes()?)?;
    let names = if columns.is_empty() { usual_columns(&table, &sheet, &keys) } else { columns };
    let mut columns = Vec::new();
    for name in &names {
        let place = (name != NKD).then(|| table.column(name)).flatten();
        let name = place.map_or(name.as_str(), |place| &table.header()[place]);
        let is_key = place.is_some_and(|place| keys.contains(&place));
        columns.push(column(name, is_key, &sheet, &codes, &source.titles, request));
    }
    Ok(request.format.render(&columns))
}

fn is_derived(name: &str) -> bool {
    Measure::find(name).is_some_and(|measure| matches!(measure.rule, Rule::Share(..)))
}

/// Every column as a key, and those of numbers as numbers too. Of durability's rows, only those to
/// be believed, unless the filter picks others.
fn load(
    table: &Table,
    filter: &BTreeMap<String, String>,
    mut codes: Codes,
) -> Result<(Sheet, Codes)> {
    let header = table.header().iter().enumerate();
    let is_numeric = |at: usize| table.rows().flatten().all(|row| row.number(at).is_ok());
    let selection = Selection {
        series: table.column("code"),
        keys: (0..table.header().len()).collect(),
        numbers: header.filter(|&(at, _)| is_numeric(at)).map(|(_, name)| name.clone()).collect(),
        texts: Vec::new(),
    };
    let preferred = preferred_column(table, filter.keys());
    let passes = table.filter(filter)?;
    let is_wanted =
        |row: &input::Row| passes(row) && preferred.is_none_or(|at| row.text(at) != "0");
    let sheet = Sheet::load(table, &selection, is_wanted, &mut codes)?;
    match sheet.rows.is_empty() {
        true => Err(table.error("no row is left for the table").with_help("loosen --where")),
        false => Ok((sheet, codes)),
    }
}

fn usual_columns(table: &Table, sheet: &Sheet, keys: &[usize]) -> Vec<String> {
    let has = |name: &&str| table.column(name).is_some();
    let file = File::of(table);
    if !has(&"code") || ![File::Summary, File::Durability, File::Differences].contains(&file) {
        return table.header().to_vec();
    }
    let happens = |name: &&str| sheet.rows.iter().any(|row| sheet.get(row, name) > Some(0.0));
    let mut names = vec!["code"];
    names.extend(Some("against").filter(has));
    // The values in force tell the changed cases apart.
    let keys = keys.iter().filter(|&&key| Some(key) != table.column(VARIED));
    let varying = keys.filter(|&&key| sheet.values(key).len() > 1);
    names.extend(varying.map(|&key| table.header()[key].as_str()));
    names.extend(has(&"n").then_some(NKD));
    names.extend(["locality", "availability", "overhead"].into_iter().filter(has));
    if file == File::Differences {
        names.extend(["measure", "ratio", "verdict"].into_iter().filter(has));
        names.extend(has(&VARIED).then_some("under_change").filter(has));
    } else if has(&"method") {
        names.extend(["method", "nines"].into_iter().filter(has));
    } else {
        let measures = ANSWER_MEASURES.iter().map(|measure| measure.column);
        names.extend(measures.filter(happens).take(MOST_MEASURES));
        names.extend(Some("loss_probability").filter(happens));
    }
    names.into_iter().map(String::from).collect()
}

fn column(
    name: &str,
    is_key: bool,
    sheet: &Sheet,
    codes: &Codes,
    titles: &Titles,
    request: &Request,
) -> Column {
    let (title, quantity) = titles.of(name);
    let cell = |row: &Row| match (name, sheet.observed(row, name).filter(|_| !is_key)) {
        _ if let Some(words) = code_json::in_words(sheet, row, name) => Cell::Text(words),
        (NKD, _) => Cell::Text(codes.nkd(row.code).unwrap_or_default()),
        ("code", _) if request.format != Format::Csv => Cell::Text(codes.name(row.code).into()),
        ("against", _) if request.format != Format::Csv => {
            let spec = sheet.text(row, name).unwrap_or_default();
            Cell::Text(codes.find(spec).map_or(spec, |code| codes.name(code)).into())
        }
        (_, Some(point)) if request.intervals => Cell::Number(point),
        (_, Some(point)) => Cell::Number(Point { low: point.y, high: point.y, ..point }),
        (_, None) => Cell::Text(sheet.text(row, name).unwrap_or_default().into()),
    };
    let title = match name {
        NKD => "[n,k,d]".into(),
        "locality" => "r".into(),
        "availability" => "t".into(),
        "n" | "k" | "d" => name.into(),
        _ => title,
    };
    Column::new(name, title, quantity, sheet.rows.iter().map(cell).collect())
}
