//! The codes that no other beats at their storage overhead.

use std::collections::BTreeMap;

use super::evidence::{Case, Evidence, RISK, SweepPoint, Verdict};
use super::words::{self, list};
use super::{Part, loss};
use crate::records::results::Measure;

pub fn part(evidence: &Evidence) -> Option<Part> {
    let codes = Vec::from_iter(0..evidence.codes.count());
    if evidence.points.iter().all(|point| point.cases.len() < 2) {
        return None;
    }
    let mut paragraphs = Vec::from_iter(evidence.measures.iter().filter_map(|m| line(evidence, m)));
    if !paragraphs.is_empty() {
        let lead = "Each list runs from the least storage to the most. It leaves out a code if one \
                    that stores less does as well, or one that stores the same does better. A code \
                    that left its work undone is in no list.";
        paragraphs.insert(0, lead.into());
    }
    paragraphs.extend(loss::sentences(evidence, &Vec::from_iter(&evidence.points), &codes));
    let heading = "The codes that no other beats at their overhead".into();
    (!paragraphs.is_empty()).then_some(Part { heading, paragraphs, table: None })
}

fn line(evidence: &Evidence, measure: &Measure) -> Option<String> {
    let mut standing: BTreeMap<usize, Vec<(&str, &Case)>> = BTreeMap::new();
    for point in &evidence.points {
        for (code, case) in unbeaten(evidence, point, measure) {
            standing.entry(code).or_default().push((&point.clause, case));
        }
    }
    let mut standing = Vec::from_iter(standing);
    standing.sort_by(|a, b| overhead(evidence, a.0).total_cmp(&overhead(evidence, b.0)));
    let entry = |(code, cases): &(usize, Vec<(&str, &Case)>)| {
        let mut facts = Vec::from_iter(words::overhead(evidence.codes, *code));
        facts.extend(match evidence.points.len() {
            1 => cases[0].1.value(measure).map(|point| words::value(measure, point)),
            all if all == cases.len() => Some("at every sweep point".into()),
            _ if cases.len() == 1 => Some(format!("only {}", cases[0].0)),
            all => Some(format!("at {} of {all} sweep points", cases.len())),
        });
        let shortfall = cases.iter().find_map(|(_, case)| case.shortfall(measure));
        facts.extend(shortfall.map(|what| format!("but it {what}")));
        format!("{} ({})", evidence.codes.name(*code), facts.join(", "))
    };
    (!standing.is_empty())
        .then(|| format!("{}: {}.", measure.title, list(standing.iter().map(entry))))
}

/// Codes of unknown overhead count as storing the same.
fn overhead(evidence: &Evidence, code: usize) -> f64 {
    evidence.codes.overhead(code).unwrap_or(f64::MAX)
}

fn unbeaten<'a>(
    evidence: &Evidence,
    point: &'a SweepPoint,
    measure: &Measure,
) -> Vec<(usize, &'a Case<'a>)> {
    let mut ranked = Vec::from_iter(point.cases.iter().filter_map(|(&code, case)| {
        let value = case.value(measure).filter(|value| !value.is_lower_bound)?;
        Some((overhead(evidence, code), value.y, code, case))
    }));
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut kept: Vec<(usize, &Case)> = Vec::new();
    for (stored, _, code, case) in ranked {
        let beats = |&(rival, other): &(usize, &Case)| {
            other.against(case, measure, RISK).is_some_and(|difference| match difference.verdict {
                Verdict::Lower => true,
                Verdict::Same | Verdict::BothZero => overhead(evidence, rival) < stored,
                Verdict::Higher | Verdict::Unsettled | Verdict::Open => false,
            })
        };
        if !kept.iter().rev().any(beats) {
            kept.push((code, case));
        }
    }
    kept
}
