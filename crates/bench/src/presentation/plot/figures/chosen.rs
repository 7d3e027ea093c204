//! Any column against any other.

use std::collections::BTreeMap;

use super::outline::{MOST_CODES, MOST_SWEEP_PANELS, Outline, placed};
use crate::base::error::Result;
use crate::intake::input::{Row, Table, bracketed, is_blank};
use crate::intake::scenario::VARIED;
use crate::presentation::plot::figure::{AxisSpec, Figure, Form, Scale};
use crate::records::stored::{
    Codes, SHORTFALL_COLUMNS, Selection, Sheet, Titles, preferred_column, sweep_columns,
};

const MOST_CATEGORIES: usize = 24;

/// The plot that the user asked for.
#[derive(Default)]
pub struct Choice {
    pub x: String,
    pub y: String,
    /// The column that tells series apart, in place of `code`.
    pub by: Option<String>,
    pub filter: BTreeMap<String, String>,
    pub x_scale: Scale,
    pub y_scale: Scale,
}

pub fn chosen(
    table: &Table,
    choice: &Choice,
    sweep_keys: &[&str],
    titles: &Titles,
    codes: &mut Codes,
) -> Result<Figure> {
    let (mut x, mut y) = (table.require(&choice.x)?, table.require(&choice.y)?);
    let by = choice.by.as_deref().map(|name| table.require(name)).transpose()?;
    let mut series = by.or(table.column("code"));
    if series == Some(y) {
        (x, y) = (y, x);
    }
    let x_is_numbers = holds_numbers(table, x);
    // Names read best as rows.
    if series.is_none() && !x_is_numbers {
        series = Some(x);
    }
    let mut keys = sweep_columns(table, sweep_keys);
    // The values in force tell the changed cases apart, and put them beside the one as written.
    keys.retain(|&key| Some(key) != table.column(VARIED));
    let others = ["code", "method", "kind", "against", "measure"];
    keys.extend(others.iter().filter_map(|name| table.column(name)));
    keys.retain(|&key| Some(key) != series && key != y);
    let named = [&choice.x, &choice.y].into_iter().chain(&choice.by).chain(choice.filter.keys());
    let preferred = preferred_column(table, named);
    keys.retain(|&key| preferred.is_none() || Some(key) != table.column("method"));
    if let Some((code, _)) =
        table.column("code").zip(by).filter(|&(code, by)| code != by && determines(table, code, by))
    {
        keys.retain(|&key| key != code);
    }
    if !x_is_numbers && series != Some(x) && !keys.contains(&x) {
        keys.push(x);
    }
    let x_key = keys.iter().position(|&key| key == x);

    let (x_name, y_name) = (column_name(table, x), column_name(table, y));
    let mut numbers = [y_name, &format!("{y_name}_ci95"), "loss_ci_low", "loss_ci_high", "nines"]
        .map(String::from)
        .to_vec();
    numbers.extend(["rebuild_floor_s", "ratio_low", "ratio_high"].map(String::from));
    numbers.extend(SHORTFALL_COLUMNS.split(' ').map(String::from));
    numbers.extend((x_key.is_none() && series != Some(x)).then(|| x_name.to_owned()));
    let selection = Selection { series, keys, numbers, texts: Vec::new() };
    let passes = table.filter(&choice.filter)?;
    let is_wanted = |row: &Row| passes(row) && preferred.is_none_or(|at| row.text(at) != "0");
    let sheet = Sheet::load(table, &selection, is_wanted, codes)?;

    let axis = |name| {
        let (title, quantity) = titles.of(name);
        AxisSpec::new(title, quantity)
    };
    let name = format!("{}-vs-{}", file_name(y_name, y), file_name(x_name, x));
    let outline = Outline::new(
        name,
        format!("{} against {}", axis(y_name).title, lowercased(&axis(x_name).title)),
        axis(y_name),
    );
    let mut figure = match x_key {
        _ if series == Some(x) => outline.by_code(&sheet, y_name),
        Some(key) => outline.by_key(&sheet, y_name, key),
        None => outline.against(axis(x_name).tight()).fill(
            Form::Lines,
            sheet.facets(None),
            MOST_SWEEP_PANELS,
            |rows| placed(&sheet, rows, y_name, |row| sheet.get(row, x_name)),
        ),
    };
    if figure.form == Form::Lines
        && !is_sequence(&figure, &sheet, x_key.is_none().then_some(x_name))
    {
        figure.form = Form::Scatter;
    }
    if choice.x_scale != Scale::Auto {
        figure.x.scale = choice.x_scale;
    }
    figure.y.scale = choice.y_scale;
    let conditions = choice.filter.iter().map(|(name, value)| match (&name[..], &value[..]) {
        (VARIED, "") => "Only the scenario as written.".into(),
        (_, "") => format!("Only rows with no {name}."),
        _ => format!("Only rows with {name} = {value}."),
    });
    figure.notes.extend(conditions);
    if let Some(column) = by {
        figure.notes.push(format!("One series for each {}.", table.header()[column]));
    }
    check(table, &figure, choice)?;
    Ok(figure.in_words(titles))
}

/// Whether each value of one column goes with just one of another, as a code does with its family.
fn determines(table: &Table, column: usize, other: usize) -> bool {
    let mut seen = BTreeMap::new();
    table.rows().flatten().all(|row| {
        seen.entry(row.text(column).to_owned()).or_insert_with(|| row.text(other).to_owned())
            == row.text(other)
    })
}

/// As it would stand within a sentence. An acronym keeps its capitals.
fn lowercased(title: &str) -> String {
    match title.as_bytes() {
        [first @ b'A'..=b'Z', b'a'..=b'z', ..] => {
            format!("{}{}", first.to_ascii_lowercase() as char, &title[1..])
        }
        _ => title.into(),
    }
}

/// Whether lines make sense: each series has one y for each x, and follows a sweep or the rows' order.
fn is_sequence(figure: &Figure, sheet: &Sheet, x_column: Option<&str>) -> bool {
    let mut latest = BTreeMap::new();
    let rises = sheet.rows.iter().all(|row| {
        let x = x_column.and_then(|column| sheet.get(row, column));
        x.is_none() || latest.insert((row.code, row.point), x).flatten() < x
    });
    let series = || figure.panels.iter().flat_map(|panel| &panel.series);
    rises
        && series().any(|series| series.points.len() > 1)
        && series().all(|series| series.points.is_sorted_by(|a, b| a.x < b.x))
}

/// A result column's own name, if a spreadsheet's row of units only repeats the unit in it.
fn column_name(table: &Table, column: usize) -> &str {
    let header = table.header()[column].as_str();
    let own = bracketed(header).filter(|(bare, unit)| bare.ends_with(&format!("_{unit}")));
    own.map_or(header, |(bare, _)| bare)
}

fn check(table: &Table, figure: &Figure, choice: &Choice) -> Result<()> {
    let (x, y) = (&choice.x, &choice.y);
    let has_negative =
        |along_x| figure.points().any(|point| (if along_x { point.x } else { point.y }) < 0.0);
    let x_is_names = figure.form == Form::Rows || figure.x.categorical;
    let (problem, fix) = if figure.points().next().is_none() {
        (format!("no row has both `{x}` and `{y}`"), "choose other columns or rows")
    } else if figure.codes().len() > MOST_CODES {
        (
            format!("that makes over {MOST_CODES} series"),
            "pick fewer rows with --where, or another column with --by",
        )
    } else if figure.x.categorical && figure.x.marks.len() > MOST_CATEGORIES {
        (
            format!("`{x}` holds over {MOST_CATEGORIES} different names"),
            "pick fewer rows with --where",
        )
    } else if x_is_names && choice.x_scale != Scale::Auto {
        (format!("`{x}` holds names, which have no scale"), "leave out --x-scale")
    } else if (choice.x_scale == Scale::Log && has_negative(true))
        || (choice.y_scale == Scale::Log && has_negative(false))
    {
        ("a log axis cannot show negative values".to_owned(), "use the linear scale")
    } else {
        return Ok(());
    };
    Err(table.error(problem).with_help(fix))
}

/// By majority, so that one mistyped number is reported and does not turn the rest into names.
fn holds_numbers(table: &Table, column: usize) -> bool {
    let cells = table.rows().flatten().filter(|row| !is_blank(row.text(column)));
    let votes = cells.map(|row| if matches!(row.number_if_any(column), Ok(None)) { -1 } else { 1 });
    votes.take(10_000).sum::<i32>() >= 0
}

/// Keeps only what is safe in a file name on any system.
fn file_name(column: &str, index: usize) -> String {
    let words =
        column.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("_").to_lowercase();
    match &name[..name.floor_char_boundary(80)] {
        "" => format!("column_{}", index + 1),
        name => name.to_owned(),
    }
}
