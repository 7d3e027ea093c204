//! Everything about one code, to be read.

use std::collections::BTreeMap;

use lrcsim_codec::{BooleanFunction, Code, Count};

use super::Named;
use super::costs::{Costs, mean_text, repair_by_portions};
use super::words::{BOUNDS_NOTE, MAX_ITEMS, chunks, has_bounds, locality_text, shortened, spans};
use crate::base::output::printable;
use crate::base::units::format_number;
use crate::presentation::table::met_text;

const LABEL_WIDTH: usize = 24;
const TEXT_WIDTH: usize = 72;

pub fn page(Named { spec, code }: &Named) -> String {
    let (n, k, d, q) = (code.n(), code.k(), code.distance(), code.q());
    let mut text = format!("{}\n[{n}, {k}, {d}] over GF({q})\n", printable(spec));
    text += &section("Parameters", parameters(code));
    text += &section("Costs, in chunks", costs(code));
    text += &section("Disjoint repair sets", repair_sets(code));
    text += &match sub_chunks(code) {
        Some(lines) => section("Repair from sub-chunks", lines),
        None => section("Weights", vec![("weight:codewords".into(), weights(code))]),
    };
    if let Some(function) = code.boolean_function() {
        text += &section("Boolean function", spectra(code, function));
    }
    text += &section("Bounds", bounds(code));
    if has_bounds(code) {
        text += &format!("\n{BOUNDS_NOTE}\n");
    }
    text
}

type Lines = Vec<(String, String)>;

fn section(title: &str, lines: Lines) -> String {
    let mut text = format!("\n{title}\n");
    for (label, value) in lines {
        let mut line = format!("  {label:LABEL_WIDTH$}");
        for word in value.split(' ') {
            if line.len() + word.len() >= 2 + LABEL_WIDTH + TEXT_WIDTH {
                text += &std::mem::replace(&mut line, " ".repeat(2 + LABEL_WIDTH));
                text += "\n";
            }
            line = line + " " + word;
        }
        text = text + &line + "\n";
    }
    text
}

fn parameters(code: &Code) -> Lines {
    let (d, data) = (code.distance(), code.data_chunks());
    let mut lines = vec![
        ("overhead", format!("{}x", format_number(code.overhead()))),
        ("distance", format!("{d}: survives the loss of any {}", chunks(d.at_least() - 1))),
        ("locality", locality_text(code.locality())),
        ("availability", code.availability().to_string()),
        ("data chunks", spans(data)),
    ];
    if code.symbol_limit() < 256 {
        lines.push(("chunk contents", format!("one symbol per byte, from 0 to {}", code.q() - 1)));
    }
    lines.into_iter().map(|(label, value)| (label.into(), value)).collect()
}

fn costs(code: &Code) -> Lines {
    let costs = Costs::of(code);
    let (least, most) = (costs.updates.iter().min(), costs.updates.iter().max());
    let mut update = format_number(costs.mean_update());
    if let (Some(least), Some(most), true) = (least, most, least != most) {
        update += &format!(" (least {least}, most {most})");
    }
    vec![
        ("read per repair".into(), mean_text(costs.reads)),
        ("  of a data chunk".into(), mean_text(costs.data_reads)),
        ("  times the overhead".into(), mean_text(costs.reads_per_user_chunk)),
        ("parities per update".into(), update),
    ]
}

/// A line for each kind of chunk.
fn repair_sets(code: &Code) -> Lines {
    let mut kinds: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for chunk in 0..code.n() {
        let (count, size) = (code.chunk_availability(chunk), code.chunk_locality(chunk));
        let order = (count.at_least(), size.map(|size| size.at_most()));
        kinds.entry((order, count.to_string(), locality_text(size))).or_default().push(chunk);
    }
    let line = |((_, count, size), chunks): (_, Vec<usize>)| {
        let smallest =
            if size == "none" { String::new() } else { format!(", the smallest of size {size}") };
        (super::words::chunks(chunks.len()), format!("{count} each{smallest}: {}", spans(&chunks)))
    };
    let rest = kinds.len().saturating_sub(MAX_ITEMS);
    let lines = kinds.into_iter().take(MAX_ITEMS).map(line);
    lines.chain((rest > 0).then(|| (format!("{rest} more kinds"), "see --json".into()))).collect()
}

fn sub_chunks(code: &Code) -> Option<Lines> {
    let repairs =
        Option::<Vec<_>>::from_iter((0..code.n()).map(|chunk| repair_by_portions(code, chunk)))?;
    let (count, first) = (code.sub_chunks(), &repairs[0]);
    let mut lines = vec![
        ("sub-chunks".into(), format!("{count} in each chunk")),
        ("helpers".into(), first.helpers().len().to_string()),
        (
            "each helper sends".into(),
            format!("{} of its sub-chunks", first.portion().bytes(count as u64)),
        ),
    ];
    for alike in repairs.chunk_by(|a, b| a.portion().runs() == b.portion().runs()) {
        let runs = alike[0].portion().runs();
        let lost = spans(&Vec::from_iter(alike.iter().map(|recipe| recipe.wanted()[0])));
        lines.push((
            format!("  in {runs} run{}", if runs == 1 { "" } else { "s" }),
            format!("to repair {lost}"),
        ));
    }
    lines.push(("without those helpers".into(), format!("any {} whole chunks", code.k())));
    Some(lines)
}

fn weights(code: &Code) -> String {
    let Some(counts) = code.weight_distribution() else {
        return "not counted: the code and its dual both have too many codewords".into();
    };
    let present = counts.iter().enumerate().filter(|(_, count)| !count.is_zero());
    shortened(
        present.map(|(weight, count)| format!("{weight}:{}", count_text(count))).collect(),
        " ",
    )
}

fn spectra(code: &Code, function: &BooleanFunction) -> Lines {
    let pairs = |chunk| match code.chunk_locality(chunk).and_then(|size| size.exact()) {
        // Larger sets count towards availability when another chunk has no pair.
        Some(2) => code.repair_set_helpers(chunk).iter().filter(|set| set.len() == 2).count(),
        _ => 0,
    };
    let text = |spectrum: Vec<i64>| {
        shortened(
            tally(spectrum).iter().map(|(value, count)| format!("{value}:{count}")).collect(),
            " ",
        )
    };
    vec![
        ("Walsh, value:count".into(), text(function.walsh_spectrum())),
        ("autocorrelation".into(), text(function.autocorrelation_spectrum())),
        ("pairs t, by Theorem 2".into(), function.pairs_by_theorem().to_string()),
        ("pairs t, by counting".into(), (0..code.n()).map(pairs).min().unwrap_or(0).to_string()),
    ]
}

fn bounds(code: &Code) -> Lines {
    code.bounds()
        .iter()
        .map(|bound| {
            (bound.kind.to_string(), format!("{:12} {}", bound.limit, met_text(bound.met)))
        })
        .collect()
}

pub fn tally(values: Vec<i64>) -> BTreeMap<i64, usize> {
    let mut counts = BTreeMap::new();
    for value in values {
        *counts.entry(value).or_default() += 1;
    }
    counts
}

/// Exact up to 15 digits, and beyond that cut to three and marked with `~`.
pub fn count_text(count: &Count) -> String {
    let digits = count.to_string();
    match digits.len() {
        ..=15 => digits,
        length => format!("~{}.{}e{}", &digits[..1], &digits[1..3], length - 1),
    }
}
