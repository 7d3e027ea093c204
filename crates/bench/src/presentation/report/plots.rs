//! The few plots that bear on the answer, with the rest folded away.

use super::html::{self, escape};
use crate::presentation::plot::Plot;
use crate::records::results::Measure;

const MOST_OPEN: usize = 4;

/// `measures` are those of the answer, the most telling first.
pub fn section(plots: &[Plot], measures: &[&Measure]) -> String {
    let place = |name: &str| plots.iter().position(|plot| plot.name == name);
    let of_measure = |measure: &&Measure| {
        let forms = ["-sweep", "-vs-overhead", "-vs-availability", ""];
        forms.iter().find_map(|form| place(&format!("{}{form}", measure.slug)))
    };
    let durability = ["nines-vs-overhead", "durability-sweep"].into_iter().filter_map(place);
    let forests = ["forest-rebuild-time", "forest-read-p99", "forest-loss-probability"];
    let first = forests.into_iter().filter_map(place).chain(durability);
    let mut open = Vec::from_iter(first.chain(measures.iter().filter_map(of_measure)));
    open.extend(["read-latency", "failure-profile"].into_iter().filter_map(place));
    open.truncate(MOST_OPEN);
    if plots.len() <= MOST_OPEN {
        open = Vec::from_iter(0..plots.len());
    }
    let grid = |places: &[usize]| match places {
        [] => String::new(),
        _ => {
            let figures: String = places.iter().map(|&at| figure(&plots[at])).collect();
            format!("<div class=\"plots\">\n{figures}</div>\n")
        }
    };
    match &Vec::from_iter((0..plots.len()).filter(|at| !open.contains(at)))[..] {
        [] => grid(&open),
        rest => grid(&open) + &html::folded(&format!("More plots ({})", rest.len()), &grid(rest)),
    }
}

fn figure(plot: &Plot) -> String {
    // HTML needs no namespace, and without it the page holds no address at all.
    let svg = plot.svg.replacen("xmlns=\"http://www.w3.org/2000/svg\"", "role=\"img\"", 1);
    format!("<figure aria-label=\"{}\">{svg}</figure>\n", escape(&plot.title))
}
