//! The codes that no other beats at their storage overhead.

use std::collections::BTreeMap;

use super::words::{self, list};
use super::{Part, loss};
use crate::records::compared::{Case, Evidence, RISK, SweepPoint, UnderChange, Verdict};
use crate::records::results::Measure;
use crate::records::stored::Point;

/// A code that no other clearly beats at one sweep point.
#[derive(Clone, Copy)]
struct Unbeaten {
    code: usize,
    value: Point,
    /// Whether one that stores no more came out ahead, though that is unsettled.
    trails: bool,
}

pub fn part(evidence: &Evidence) -> Option<Part> {
    let codes = Vec::from_iter(0..evidence.codes.count());
    if evidence.points.iter().all(|point| point.cases.len() < 2) {
        return None;
    }
    let paragraph = |measure: &&Measure| {
        let found = match &evidence.points[..] {
            [only] => at_one_point(evidence, only, measure)?,
            _ => over_the_sweep(evidence, measure)?,
        };
        Some(format!("{}: {found}{}", measure.title, under_changes(evidence, measure)))
    };
    let mut paragraphs = Vec::from_iter(evidence.measures.iter().filter_map(paragraph));
    let mut details = Vec::from_iter((!paragraphs.is_empty()).then(|| {
        "Each list runs from the least storage to the most. It leaves out a code if one that stores \
         less does as well, or one that stores the same does better. A figure that is only a lower \
         bound is in no list."
            .to_owned()
    }));
    match evidence.cases().filter_map(Case::losses).any(|(lost, _)| lost > 0) {
        true => paragraphs.extend(loss::sentences(
            evidence,
            &Vec::from_iter(evidence.all_points()),
            &codes,
        )),
        false => {
            details.extend(loss::sentences(evidence, &Vec::from_iter(&evidence.points), &codes))
        }
    }
    let heading = "The codes that no other beats at their overhead";
    (paragraphs.len() + details.len() > 0)
        .then_some(Part { details, ..Part::new(heading, paragraphs) })
}

/// `8 GB for rs:k=2,parity=1 (1.5x)`, with any further remark in the brackets.
fn entry(evidence: &Evidence, code: usize, value: &str, remark: Option<String>) -> String {
    let facts = Vec::from_iter(words::overhead(evidence.codes, code).into_iter().chain(remark));
    let facts = if facts.is_empty() { String::new() } else { format!(" ({})", facts.join(", ")) };
    format!("{value} for {}{facts}", evidence.codes.name(code))
}

fn at_one_point(evidence: &Evidence, point: &SweepPoint, measure: &Measure) -> Option<String> {
    let (trailing, leading): (Vec<_>, Vec<_>) =
        unbeaten(evidence, point, measure).into_iter().partition(|it| it.trails);
    if leading.is_empty() {
        let any = point.cases.values().any(|case| case.value(measure).is_some());
        return any.then(|| "left open, as every figure is only a lower bound.".into());
    }
    let lead = |it: &Unbeaten| entry(evidence, it.code, &words::value(measure, it.value), None);
    let mut text = list(leading.iter().map(lead)) + ".";
    if !trailing.is_empty() {
        let names = trailing.iter().map(|it| {
            format!("{} ({})", evidence.codes.name(it.code), words::value(measure, it.value))
        });
        text += &format!(" Behind those, but unsettled: {}.", list(names));
    }
    Some(text)
}

fn over_the_sweep(evidence: &Evidence, measure: &Measure) -> Option<String> {
    let mut standing: BTreeMap<usize, Vec<(&str, Point)>> = BTreeMap::new();
    for point in &evidence.points {
        for Unbeaten { code, value, .. } in unbeaten(evidence, point, measure) {
            standing.entry(code).or_default().push((&point.clause, value));
        }
    }
    let mut standing = Vec::from_iter(standing);
    standing.sort_by(|a, b| overhead(evidence, a.0).total_cmp(&overhead(evidence, b.0)));
    let entry = |(code, mut found): (usize, Vec<(&str, Point)>)| {
        found.sort_by(|a, b| a.1.y.total_cmp(&b.1.y));
        let [least, most] = [0, found.len() - 1].map(|at| words::value(measure, found[at].1));
        let remark = match (found.len(), evidence.points.len()) {
            (some, all) if some == all => None,
            (1, _) => Some(format!("only {}", found[0].0)),
            (some, all) => Some(format!("at {some} of {all} sweep points")),
        };
        entry(
            evidence,
            code,
            &if least == most { most } else { format!("{least} to {most}") },
            remark,
        )
    };
    (!standing.is_empty()).then(|| list(standing.into_iter().map(entry)) + ".")
}

/// Whether the same codes are unbeaten under each change of `[vary]`, as a further sentence.
fn under_changes(evidence: &Evidence, measure: &Measure) -> String {
    let mut worst: BTreeMap<&str, UnderChange> = BTreeMap::new();
    for point in evidence.points.iter().filter(|point| !point.changes.is_empty()) {
        let before = unbeaten(evidence, point, measure);
        for changed in &point.changes {
            let outcome = under_change(evidence, &before, changed, measure);
            let known = worst.entry(&changed.change).or_insert(outcome);
            *known = outcome.min(*known);
        }
    }
    let clause = |(outcome, verb)| {
        let changes = worst.iter().filter(|(_, found)| **found == outcome);
        match Vec::from_iter(changes.map(|(change, _)| (*change).to_owned())) {
            none if none.is_empty() => None,
            all if all.len() == worst.len() && all.len() > 1 => {
                Some(format!("{verb} under every change"))
            }
            some => Some(format!("{verb} with {}", list(some))),
        }
    };
    let verbs = [
        (UnderChange::Reverses, "fails"),
        (UnderChange::Unsettled, "is unsettled"),
        (UnderChange::Holds, "holds"),
    ];
    match worst.is_empty() {
        true => String::new(),
        false => format!(" That choice of codes {}.", list(verbs.into_iter().filter_map(clause))),
    }
}

/// The choice fails if one of its leaders is beaten, or a beaten code clearly gets ahead.
fn under_change(
    evidence: &Evidence,
    before: &[Unbeaten],
    changed: &SweepPoint,
    measure: &Measure,
) -> UnderChange {
    let after = unbeaten(evidence, changed, measure);
    let is_among = |all: &[Unbeaten], code| all.iter().any(|it| it.code == code);
    let gets_ahead = |new: &Unbeaten| {
        let mut rivals =
            before.iter().filter(|it| overhead(evidence, it.code) <= overhead(evidence, new.code));
        rivals.all(|rival| {
            changed
                .difference([new.code, rival.code], measure)
                .is_some_and(|it| it.verdict == Verdict::Lower)
        })
    };
    let newcomers = Vec::from_iter(after.iter().filter(|it| !is_among(before, it.code)));
    match before.iter().any(|it| !it.trails && !is_among(&after, it.code)) {
        is_beaten if is_beaten || newcomers.iter().copied().any(gets_ahead) => {
            UnderChange::Reverses
        }
        _ if newcomers.is_empty() && after.iter().all(|it| !it.trails) => UnderChange::Holds,
        _ => UnderChange::Unsettled,
    }
}

/// Codes of unknown overhead count as storing the same.
fn overhead(evidence: &Evidence, code: usize) -> f64 {
    evidence.codes.overhead(code).unwrap_or(f64::MAX)
}

/// From the least storage to the most.
fn unbeaten(evidence: &Evidence, point: &SweepPoint, measure: &Measure) -> Vec<Unbeaten> {
    let mut ranked = Vec::from_iter(point.cases.iter().filter_map(|(&code, case)| {
        let value = case.value(measure).filter(|value| !value.is_lower_bound)?;
        Some((overhead(evidence, code), value, code, case))
    }));
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.y.total_cmp(&b.1.y)));
    let mut kept: Vec<Unbeaten> = Vec::new();
    for (stored, value, code, case) in ranked {
        let verdict =
            |rival: &Unbeaten| Some(point.cases[&rival.code].against(case, measure, RISK)?.verdict);
        let beats = |rival: &Unbeaten| match verdict(rival) {
            Some(Verdict::Lower) => true,
            Some(Verdict::Same | Verdict::BothZero) => overhead(evidence, rival.code) < stored,
            _ => false,
        };
        let leads = |rival: &Unbeaten| {
            rival.value.y < value.y && verdict(rival) == Some(Verdict::Unsettled)
        };
        if !kept.iter().rev().any(beats) {
            kept.push(Unbeaten { code, value, trails: kept.iter().rev().any(leads) });
        }
    }
    kept
}
