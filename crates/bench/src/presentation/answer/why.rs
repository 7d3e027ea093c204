//! Why two codes' rebuild times are what they are: the floor is the code's, the rest the policy's.

use super::{changes, words};
use crate::records::compared::{Case, Difference, SweepPoint, Verdict};
use crate::records::results::Measure;

/// A gap between the floors of at least this share of that between the times accounts for it.
const MOST_OF_IT: f64 = 0.75;

/// For the rebuild time; in a sweep, where the two differ most.
pub fn sentences(measure: &Measure, pair: [usize; 2], points: &[&SweepPoint]) -> Vec<String> {
    let differences = points.iter().filter_map(|&at| Some((at, at.difference(pair, measure)?)));
    let widest = differences
        .filter(|(_, times)| {
            measure.column == "rebuild_s" && !(times.own.is_bound() || times.other.is_bound())
        })
        .max_by(|(_, a), (_, b)| {
            a.is_clear().cmp(&b.is_clear()).then(a.size().total_cmp(&b.size()))
        });
    let Some((point, times)) = widest else {
        return Vec::new();
    };
    let mut sentences =
        Vec::from_iter(point.pair(pair).and_then(pace).map(|pace| match points.len() {
            1 => format!("They {pace}."),
            _ => format!("W{}, they {pace}.", &point.clause[1..]),
        }));
    let floors = Measure::find("rebuild_floor_s").and_then(|floor| point.difference(pair, floor));
    if let Some(floors) = floors.filter(|_| times.is_clear()) {
        sentences.push(credit(measure, times, floors, changes::undo(measure, pair, point)));
    }
    sentences
}

/// What follows "they": how far each is from its floor, and which links held it back.
fn pace(cases: [&Case; 2]) -> Option<String> {
    let held = match cases.map(|case| case.bottleneck().map(links)) {
        [Some(own), Some(other)] if own == other => Some(format!("held back by {own}")),
        [Some(own), Some(other)] => Some(format!("held back by {own} and by {other}")),
        _ => None,
    };
    let taken = match cases.map(Case::over_floor) {
        [Some(own), Some(other)] => {
            Some(format!("take {own:.2} and {other:.2} times their floors"))
        }
        _ => None,
    };
    match (taken, held) {
        (Some(taken), Some(held)) => Some(format!("{taken}, {held}")),
        (None, Some(held)) => Some(format!("are {held}")),
        (taken, None) => taken,
    }
}

fn links(bottleneck: &str) -> &str {
    match bottleneck {
        "disk" => "disks",
        "node" => "node links",
        "throttle" => "node throttles",
        "rack" => "rack uplinks",
        "site" => "site links",
        "disk-throttle" => "disk throttles",
        "sleep" => "the sleep between repairs",
        "slots" => "the disks' slots for repairs",
        other => other,
    }
}

/// How much of a clear gap between the `times` is one between the `floors`.
fn credit(measure: &Measure, times: Difference, floors: Difference, is_undone: bool) -> String {
    let gap = words::gap(measure, floors);
    // The most that the floors could differ in the direction that the times do.
    let most = floors.ratio_interval.map(|(low, high)| match times.verdict {
        Verdict::Lower => -low.ln(),
        _ => high.ln(),
    });
    match floors.verdict {
        verdict if verdict == times.verdict && floors.size() < MOST_OF_IT * times.size() => {
            format!("Its floor is only {gap}, so the rest of the gap is the policy's.")
        }
        verdict if verdict == times.verdict && is_undone => {
            format!("Its floor is {gap}, but the gap depends on what was changed.")
        }
        verdict if verdict == times.verdict => {
            format!("Its floor is {gap}, which accounts for the gap.")
        }
        Verdict::Lower | Verdict::Higher => {
            format!("Its floor is {gap}, so the gap is the policy's.")
        }
        Verdict::Same => "The floors are the same, so the gap is the policy's.".into(),
        _ if most.is_some_and(|most| most < times.size() / 2.0) => {
            "The floors are about the same, so the gap is mostly the policy's.".into()
        }
        _ => "The floors do not settle whether the gap is the code's or the policy's.".into(),
    }
}
