//! Codes as tables for a paper or a page: their parameters, their bounds and their profiles.

use lrcsim_codec::{Code, Figure, Share};

use super::Named;
use super::costs::Costs;
use crate::presentation::table::{Cell, Column, Format, met_text, range_text, with_signs};
use crate::records::results::Quantity;
use crate::records::stored::Point;

/// One table after another, with an empty line between.
pub fn paper_tables(codes: &[Named], profile: bool, format: Format) -> String {
    let mut tables = vec![parameters(codes), bounds(codes)];
    tables.extend(profile.then(|| profiles(codes)));
    Vec::from_iter(tables.iter().map(|columns| format.render(columns))).join("\n")
}

fn column<Row>(title: &str, rows: &[Row], cell: impl Fn(&Row) -> Cell) -> Column {
    let quantity = if title == "Storage overhead" { Quantity::Overhead } else { Quantity::Plain };
    Column::new(title, title.into(), quantity, rows.iter().map(cell).collect())
}

fn number(value: f64) -> Cell {
    Cell::Number(Point::exact(0.0, value))
}

fn between(ends: Option<(f64, f64)>) -> Cell {
    match ends {
        Some((at_least, at_most)) if at_least == at_most => number(at_least),
        Some((at_least, at_most)) => Cell::Text(range_text(at_least, at_most)),
        None => Cell::Text("none".into()),
    }
}

fn figure(figure: Option<Figure>) -> Cell {
    between(figure.map(|figure| (figure.at_least() as f64, figure.at_most() as f64)))
}

fn parameters(codes: &[Named]) -> Vec<Column> {
    let of = |title, cell: fn(&Code) -> Cell| column(title, codes, |named| cell(&named.code));
    let mut columns = vec![
        column("Code", codes, |named| Cell::Text(named.spec.clone())),
        of("[n,k,d]", |code| {
            Cell::Text(format!("[{},{},{}]", code.n(), code.k(), code.distance()))
        }),
        of("Field size", |code| number(code.q() as f64)),
        of("r", |code| figure(code.locality())),
        of("t", |code| figure(Some(code.availability()))),
        of("Storage overhead", |code| number(code.overhead())),
        of("Chunks read per repair", |code| {
            between(Costs::of(code).reads.map(|reads| (reads.at_least, reads.at_most)))
        }),
    ];
    if codes.iter().any(|named| named.code.sub_chunks() > 1) {
        columns.push(of("Sub-chunks", |code| number(code.sub_chunks() as f64)));
    }
    columns
}

fn bounds(codes: &[Named]) -> Vec<Column> {
    let rows = Vec::from_iter(codes.iter().flat_map(|Named { spec, code }| {
        code.bounds().into_iter().map(move |bound| (spec, bound))
    }));
    vec![
        column("Code", &rows, |(spec, _)| Cell::Text(spec.to_string())),
        column("Bound", &rows, |(_, bound)| Cell::Text(bound.kind.to_string())),
        column("Limit", &rows, |(_, bound)| Cell::Text(with_signs(&bound.limit.to_string()))),
        column("Verdict", &rows, |(_, bound)| Cell::Text(met_text(bound.met).into())),
    ]
}

/// Up to the first number of losses that no code of that size survives.
fn profiles(codes: &[Named]) -> Vec<Column> {
    let rows = Vec::from_iter(codes.iter().flat_map(|named| {
        (1..=named.code.n() - named.code.k() + 1).map(move |lost| (named, lost))
    }));
    let of = |title, shares: fn(&Code) -> &[Share]| {
        column(title, &rows, |&(named, lost)| share(&shares(&named.code)[lost]))
    };
    vec![
        column("Code", &rows, |(named, _)| Cell::Text(named.spec.clone())),
        column("Chunks lost", &rows, |&(_, lost)| number(lost as f64)),
        of("Fatal share", Code::failure_profile),
        of("Chance of a live local set", Code::local_repair_profile),
        of("Parallel share", Code::parallel_repair_profile),
        of("Sequential share", Code::sequential_repair_profile),
    ]
}

fn share(share: &Share) -> Cell {
    let ((low, high), value) = (share.interval(), share.value());
    // Rounding would pass these off as certain.
    if (0.9995..1.0 - 1e-12).contains(&low) {
        let text = format!("{low:.*}", 2 + -(1.0 - low).log10() as usize);
        return Cell::Text(if share.is_exact() { text } else { format!("≥ {text}") });
    }
    Cell::Number(Point { low, high, ..Point::exact(0.0, value) })
}
