//! Whether a verdict on two codes survives the changes of `[vary]`.

use std::collections::BTreeMap;

use super::words::{self, list};
use crate::records::compared::{Difference, SweepPoint, UnderChange};
use crate::records::results::Measure;

/// The worst that one change does to the verdict at any sweep point.
struct Worst<'a> {
    change: &'a str,
    outcome: UnderChange,
    /// The differences under the change, wherever it had this outcome.
    found: Vec<Difference>,
}

/// What follows "which" or "that": `reverses with a = b (8% longer) and holds with c = d`. `None` if
/// nothing is varied, or if nothing is settled with or without a change.
pub fn outcomes(measure: &Measure, pair: [usize; 2], points: &[&SweepPoint]) -> Option<String> {
    let all = worst_of_each_change(measure, pair, points);
    let is_settled = points[0].difference(pair, measure).is_some_and(|it| it.is_settled());
    let mut by_outcome: BTreeMap<UnderChange, Vec<&Worst>> = BTreeMap::new();
    all.iter().for_each(|worst| by_outcome.entry(worst.outcome).or_default().push(worst));
    // `all` lacks the changes that leave an unsettled difference so.
    let count = points.iter().map(|point| point.changes.len()).max().unwrap_or(0);
    let clause = |(outcome, changes): (&UnderChange, &Vec<&Worst>)| {
        let verb = match outcome {
            UnderChange::Reverses => "reverses",
            UnderChange::Vanishes => "vanishes",
            UnderChange::Appears if points.len() > 1 => "gives way to a difference",
            UnderChange::Appears if is_settled => "turns into a difference",
            UnderChange::Appears => "appears",
            UnderChange::Unsettled => "is unsettled",
            UnderChange::Holds => "holds",
        };
        let has_sizes = !matches!(outcome, UnderChange::Vanishes | UnderChange::Unsettled);
        let is_everywhere =
            |worst: &&Worst| *outcome == UnderChange::Holds || worst.found.len() == points.len();
        if changes.len() == count && count > 1 && changes.iter().all(is_everywhere) {
            let found = Vec::from_iter(changes.iter().flat_map(|worst| worst.found.clone()));
            let sizes = sizes(measure, &found).filter(|_| has_sizes && points.len() == 1);
            return format!("{verb} under every change{}", in_brackets(sizes));
        }
        let entry = |worst: &&Worst| {
            let remark = match points.len() {
                1 => sizes(measure, &worst.found).filter(|_| has_sizes),
                all => (!is_everywhere(worst))
                    .then(|| format!("at {} of {all} points", worst.found.len())),
            };
            format!("{}{}", worst.change, in_brackets(remark))
        };
        format!("{verb} with {}", list(changes.iter().map(entry)))
    };
    (!by_outcome.is_empty()).then(|| list(by_outcome.iter().map(clause)))
}

/// Whether some change makes a clear difference vanish or reverse.
pub fn undo(measure: &Measure, pair: [usize; 2], point: &SweepPoint) -> bool {
    let all = worst_of_each_change(measure, pair, &[point]);
    all.iter().any(|worst| worst.outcome <= UnderChange::Vanishes)
}

fn worst_of_each_change<'a>(
    measure: &Measure,
    pair: [usize; 2],
    points: &[&'a SweepPoint],
) -> Vec<Worst<'a>> {
    let mut all: Vec<Worst> = Vec::new();
    for point in points {
        let Some(written) = point.difference(pair, measure) else { continue };
        for changed in &point.changes {
            let found = changed.difference(pair, measure);
            let outcome = found.map_or(UnderChange::Unsettled, |found| written.under(&found));
            // A change cannot unsettle what was never settled.
            if outcome == UnderChange::Unsettled && !written.is_settled() {
                continue;
            }
            let new =
                Worst { change: &changed.change, outcome, found: vec![found.unwrap_or(written)] };
            match all.iter_mut().find(|worst| worst.change == new.change) {
                None => all.push(new),
                Some(worst) if outcome < worst.outcome => *worst = new,
                Some(worst) if outcome == worst.outcome => worst.found.extend(new.found),
                Some(_) => {}
            }
        }
    }
    all
}

/// `8% longer`, or `8% to 12% longer`; `None` if no difference is clear.
fn sizes(measure: &Measure, found: &[Difference]) -> Option<String> {
    let mut clear = Vec::from_iter(found.iter().copied().filter(Difference::is_clear));
    clear.sort_by(|a, b| a.size().total_cmp(&b.size()));
    let [least, most] = [clear.first()?, clear.last()?].map(|&it| words::gap(measure, it));
    Some(match least.split_once("% ") {
        _ if least == most => most,
        Some((number, word)) if most.ends_with(&format!("% {word}")) => {
            format!("{number}% to {most}")
        }
        _ => format!("from {least} to {most}"),
    })
}

fn in_brackets(remark: Option<String>) -> String {
    remark.map_or(String::new(), |remark| format!(" ({remark})"))
}
