//! Several codes, a row each.

use lrcsim_codec::Code;

use super::costs::{Costs, mean_text};
use super::words::{BOUNDS_NOTE, has_bounds, locality_text};
use super::{Found, Match, Named};
use crate::base::units::format_number;
use crate::records::results::{Table, wrap};

const HEADERS: [&str; 9] =
    ["code", "overhead", "q", "n", "k", "d", "locality", "avail-\nability", "read per\nrepair"];

fn cells(Named { spec, code }: &Named, costs: &Costs) -> [String; 9] {
    [
        spec.clone(),
        format!("{:.2}x", code.overhead()),
        code.q().to_string(),
        code.n().to_string(),
        code.k().to_string(),
        code.distance().to_string(),
        locality_text(code.locality()),
        code.availability().to_string(),
        mean_text(costs.reads),
    ]
}

pub fn side_by_side(codes: &[Named]) -> String {
    let more = ["read per\ndata repair", "read times\noverhead", "parities\nper update"];
    let mut table = Table::new(&[&HEADERS[..], &more].concat());
    for named in codes {
        let costs = Costs::of(&named.code);
        let more = [
            mean_text(costs.data_reads),
            mean_text(costs.reads_per_user_chunk),
            format_number(costs.mean_update()),
        ];
        table.row(cells(named, &costs).into_iter().chain(more));
    }
    let mut text = table.render() + "\nBounds met\n";
    for Named { spec, code } in codes {
        let met: Vec<_> = code
            .bounds()
            .iter()
            .filter(|bound| bound.met == Some(true))
            .map(|bound| bound.kind.to_string())
            .collect();
        text += &wrap(&format!(
            "{spec}: {}",
            if met.is_empty() { "none".into() } else { met.join(", ") }
        ));
    }
    text + &note(codes.iter().map(|named| &named.code))
}

pub fn found_table(found: &[&Found]) -> String {
    let mut table = Table::new(&HEADERS);
    for Found { named, .. } in found {
        table.row(cells(named, &Costs::of(&named.code)));
    }
    let mut text = table.render();
    let twins = found.iter().filter(|found| !found.same_figures.is_empty());
    for (place, Found { named, same_figures }) in twins.enumerate() {
        text += if place == 0 { "\nWith the same figures\n" } else { "" };
        text += &wrap(&format!("{}  =  {}", named.spec, same_figures.join("  =  ")));
    }
    text + &note(found.iter().map(|found| &found.named.code))
}

/// The target comes first.
pub fn matches_table(target: &Named, matches: &[Match]) -> String {
    let mut table = Table::new(&[&HEADERS[..], &["gap"]].concat());
    let rows = matches.iter().map(|found| (&found.named, format!("{:.2}", found.gap)));
    let rows = std::iter::once((target, String::new())).chain(rows);
    for (named, gap) in rows.clone() {
        table.row(cells(named, &Costs::of(&named.code)).into_iter().chain([gap]));
    }
    table.render() + &note(rows.map(|(named, _)| &named.code))
}

fn note<'a>(mut codes: impl Iterator<Item = &'a Code>) -> String {
    if codes.any(has_bounds) { format!("\n{BOUNDS_NOTE}\n") } else { String::new() }
}
