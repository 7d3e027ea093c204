//! A file's main columns, as a table that sorts.

use super::html::{self, aside, escape};
use crate::records::results::{MAIN_MEASURES, Quantity};
use crate::records::stored::Point;
use crate::records::stored::{File, Results, Row, Sheet, magnitudes};

/// Times are recorded to three digits, so an interval below this share of a value is none.
const RESOLUTION: f64 = 1e-3;
const MOST_ROWS: usize = 2_000;
const ABOUT_CODE: [(&str, &str); 6] = [
    ("Overhead", "overhead"),
    ("n", "n"),
    ("k", "k"),
    ("d", "d"),
    ("Locality r", "locality"),
    ("Repair sets t", "availability"),
];
const DURABILITY: [(&str, &str, Quantity); 5] = [
    ("loss_probability", "Chance of data loss", Quantity::Probability),
    ("nines", "Nines", Quantity::Plain),
    ("mttdl_s", "Mean time to loss", Quantity::Seconds),
    ("bytes_lost_per_year", "Lost in a year", Quantity::Bytes),
    ("repair_time_s", "Repair time", Quantity::Seconds),
];

pub fn sortable(results: &Results, file: File) -> String {
    let Some(sheet) = results.sheet(file) else {
        return String::new();
    };
    let mut columns: Vec<(&str, &str, Quantity)> = match file {
        File::Durability => DURABILITY.to_vec(),
        _ => MAIN_MEASURES
            .iter()
            .map(|measure| (measure.column, measure.title, measure.quantity))
            .collect(),
    };
    columns.retain(|(column, ..)| {
        sheet.rows.iter().any(|row| sheet.estimate(row, column).is_some_and(|point| point.y != 0.0))
    });
    let keys = sheet.keys.iter().map(|key| heading(key, key));
    let about_code = ABOUT_CODE[..figures_of_code(file)].iter();
    let about_code = about_code.map(|(title, column)| heading(title, column));
    let measures = columns.iter().map(|(column, title, _)| heading(title, column));
    let head: String = keys.chain(about_code).chain(measures).collect();
    let rows: String = sheet
        .rows
        .iter()
        .take(MOST_ROWS)
        .map(|row| line(results, file, sheet, row, &columns))
        .collect();
    let shown = match sheet.rows.len() {
        ..=MOST_ROWS => "Every column".to_owned(),
        all => format!("These are {MOST_ROWS} of {all} rows. The rest"),
    };
    format!(
        "<div class=\"scroll\"><table class=\"sortable\">\n<thead><tr>{}{head}</tr></thead>\n<tbody>\n{rows}</tbody></table></div>\n{}",
        heading("Code", "code"),
        aside(&format!(
            "Click a heading to sort. Intervals are at 95% confidence. {shown} is in {}.",
            file.name()
        )),
    )
}

/// durability.csv has neither locality nor t.
fn figures_of_code(file: File) -> usize {
    if file == File::Durability { 4 } else { ABOUT_CODE.len() }
}

fn heading(title: &str, column: &str) -> String {
    format!(
        "<th title=\"{}\"><button type=\"button\">{}</button></th>",
        escape(column),
        escape(title)
    )
}

fn line(
    results: &Results,
    file: File,
    sheet: &Sheet,
    row: &Row,
    columns: &[(&str, &str, Quantity)],
) -> String {
    let codes = &results.codes;
    let exact =
        |value: Option<f64>, quantity| cell(value.map(|value| Point::exact(0.0, value)), quantity);
    let values = &sheet.points[row.point];
    let keys = values.iter().map(|value| match magnitudes(&[value]) {
        Some(size) => format!("<td data-value=\"{:e}\">{}</td>", size[0], escape(value)),
        None => format!("<td>{}</td>", escape(value)),
    });
    let overhead = exact(codes.overhead(row.code), Quantity::Overhead);
    let parameters = (codes.parameters(row.code).into_iter())
        .chain([codes.locality(row.code), codes.availability(row.code)])
        .take(figures_of_code(file) - 1)
        .map(|value| exact(value, Quantity::Whole));
    let measures = columns
        .iter()
        .map(|&(column, _, quantity)| cell(sheet.for_whole_job(row, column), quantity));
    let cells: String = keys.chain([overhead]).chain(parameters).chain(measures).collect();
    format!(
        "<tr><td><span class=\"code\">{}</span></td>{cells}</tr>\n",
        html::spec(codes, row.code)
    )
}

fn cell(point: Option<Point>, quantity: Quantity) -> String {
    let Some(point) = point else {
        return "<td></td>".into();
    };
    let value = quantity.format(point.y);
    if point.is_upper_bound && point.is_lower_bound {
        return format!("<td data-value=\"{:e}\">? {value}</td>", point.y);
    }
    if point.is_upper_bound {
        return format!("<td data-value=\"0\">&lt; {value}</td>");
    }
    if point.is_lower_bound {
        return format!("<td data-value=\"{:e}\">≥ {value}</td>", point.y);
    }
    let (below, above) = (point.y - point.low, point.high - point.y);
    let interval = if above + below <= RESOLUTION * point.y.abs() || above.is_infinite() {
        String::new()
    } else if (below / above - 1.0).abs() < 0.01 && point.low != 0.0 {
        format!("<small>± {}</small>", quantity.format(above))
    } else {
        format!("<small>{} to {}</small>", quantity.format(point.low), quantity.format(point.high))
    };
    format!("<td data-value=\"{:e}\">{value}{interval}</td>", point.y)
}
