//! One code against another. The sentences call the first code "it".

use super::words::{self, agreeing, list, percent};
use super::{Part, changes, loss, pair_table, why};
use crate::base::units::format_number;
use crate::records::compared::{Difference, Evidence, SweepPoint, Verdict};
use crate::records::results::Measure;
use crate::records::stored::{Codes, spread_evenly};

/// In the table of the two codes.
const MOST_POINTS: usize = 12;

pub fn part(evidence: &Evidence, pair: [usize; 2]) -> Option<Part> {
    let points = Vec::from_iter(evidence.points.iter().filter(|point| point.pair(pair).is_some()));
    let mut sentences = Vec::from_iter(storage(evidence.codes, pair));
    match points[..] {
        [] => return None,
        [only] => sentences.extend(at_one_point(evidence, pair, only)),
        _ => {
            for measure in &evidence.measures {
                sentences.extend(over_the_sweep(measure, pair, &points));
                let outcomes = changes::outcomes(measure, pair, &points);
                sentences.extend(outcomes.map(|outcomes| format!("That {outcomes}.")));
                sentences.extend(why::sentences(measure, pair, &points));
            }
        }
    }
    let all = Vec::from_iter(points.iter().flat_map(|point| point.with_changes()));
    let mut details = Vec::from_iter(by_design(evidence.codes, pair));
    let cases = all.iter().filter_map(|point| point.pair(pair)).flatten();
    match cases.filter_map(|case| case.losses()).any(|(lost, _)| lost > 0) {
        true => sentences.extend(loss::sentences(evidence, &all, &pair)),
        false => details.extend(loss::sentences(evidence, &points, &pair)),
    }
    if all.len() > MOST_POINTS {
        details.push(format!("The table shows {MOST_POINTS} of {} cases.", all.len()));
    }
    let [first, second] = pair.map(|code| evidence.codes.name(code));
    let paragraph = |sentences: Vec<String>| {
        Vec::from_iter((!sentences.is_empty()).then(|| sentences.join(" ")))
    };
    Some(Part {
        heading: format!("{first} against {second}"),
        paragraphs: paragraph(sentences),
        details: paragraph(details),
        table: Some(pair_table::grid(evidence, pair, &spread_evenly(all, MOST_POINTS))),
    })
}

fn storage(codes: &Codes, pair: [usize; 2]) -> Option<String> {
    let amount = match codes.overhead(pair[0])? / codes.overhead(pair[1])? {
        ratio @ 2.0.. => format!("{} times as much", format_number(ratio)),
        ratio if ratio > 1.0 => format!("{} more", percent(ratio - 1.0)),
        ratio if ratio < 1.0 => format!("{} less", percent(1.0 - ratio)),
        _ => "as much".into(),
    };
    Some(format!("The first stores {amount}."))
}

/// What else follows from the codes alone.
fn by_design(codes: &Codes, pair: [usize; 2]) -> Option<String> {
    let both = |figure: &dyn Fn(usize) -> Option<f64>| figure(pair[0]).zip(figure(pair[1]));
    let mut clauses = Vec::new();
    let beside = |own: f64, other: f64| match own == other {
        true => " (the same)".to_owned(),
        false => format!(" (against {other})"),
    };
    let plural = |count: f64| if count == 1.0 { "" } else { "s" };
    clauses.extend(both(&|code| Some(codes.parameters(code)[2]? - 1.0)).map(|(own, other)| {
        format!("survives any {own} lost chunk{}{}", plural(own), beside(own, other))
    }));
    clauses.extend(both(&|code| codes.availability(code)).map(|(own, other)| {
        format!("has {own} disjoint repair set{} for each chunk{}", plural(own), beside(own, other))
    }));
    (!clauses.is_empty()).then(|| format!("It {}.", list(clauses)))
}

/// A sentence for each measure in which the two differ, and one for each other kind of verdict.
fn at_one_point(evidence: &Evidence, pair: [usize; 2], point: &SweepPoint) -> Vec<String> {
    let (mut sentences, mut others) = (Vec::new(), Vec::new());
    for measure in &evidence.measures {
        let Some(difference) = point.difference(pair, measure) else {
            let is_known_of_one =
                pair.iter().any(|code| point.cases[code].value(measure).is_some());
            others.extend(is_known_of_one.then_some((Verdict::Open, measure.noun)));
            continue;
        };
        let noun = measure.noun;
        let state = match difference.verdict {
            Verdict::Lower | Verdict::Higher => {
                format!("Its {noun} is {}", words::gap(measure, difference))
            }
            Verdict::Same => format!("Its {noun} is within 1% of the other's"),
            Verdict::BothZero => format!("Its {noun} is zero, like the other's"),
            Verdict::Unsettled => format!("A difference in {noun} is unsettled"),
            Verdict::Open => format!("A difference in {noun} is left open"),
        };
        let joint = if difference.is_settled() { "which" } else { "but" };
        match changes::outcomes(measure, pair, &[point]) {
            Some(outcomes) => sentences.push(format!("{state}, {joint} {outcomes}.")),
            None if difference.is_clear() => sentences.push(format!("{state}.")),
            None => others.push((difference.verdict, noun)),
        }
        sentences.extend(why::sentences(measure, pair, &[point]));
    }
    let always = if point.changes.is_empty() { "" } else { ", under every change too" };
    let nouns = |verdict| {
        let found = others.iter().filter(|(found, _)| *found == verdict);
        Some(Vec::from_iter(found.map(|(_, noun)| (*noun).to_owned())))
            .filter(|all| !all.is_empty())
    };
    let the =
        |nouns: Vec<String>| format!("{} {}", list(nouns.clone()), agreeing(&nouns, "is", "are"));
    sentences
        .extend(nouns(Verdict::Same).map(|it| format!("The two are within 1% in {}.", list(it))));
    sentences.extend(nouns(Verdict::BothZero).map(|it| format!("The {} zero for both.", the(it))));
    sentences.extend(
        nouns(Verdict::Unsettled)
            .map(|it| format!("Which is better in {} is unsettled{always}.", list(it))),
    );
    let reason = [("the first", pair[0]), ("the second", pair[1])]
        .into_iter()
        .find_map(|(which, code)| Some(format!("{which} {}", point.cases[&code].unrebuilt()?)));
    let reason = reason.unwrap_or_else(|| "a figure is missing or only a bound".into());
    sentences
        .extend(nouns(Verdict::Open).map(|it| format!("The {} left open, as {reason}.", the(it))));
    sentences
}

fn over_the_sweep(measure: &Measure, pair: [usize; 2], points: &[&SweepPoint]) -> Option<String> {
    let differences = Vec::from_iter(
        points.iter().filter_map(|point| Some((point, point.difference(pair, measure)?))),
    );
    let [less, more] = words::directions(measure);
    let mut whole = format!(" of the {} sweep points", points.len());
    let mut clauses = Vec::new();
    for (verdict, word) in [
        (Verdict::Lower, less),
        (Verdict::Higher, more),
        (Verdict::Same, "within 1% of the other's"),
        (Verdict::BothZero, "zero, like the other's,"),
        (Verdict::Unsettled, "unsettled"),
        (Verdict::Open, "left open by work left undone"),
    ] {
        let found = Vec::from_iter(differences.iter().filter(|(_, d)| d.verdict == verdict));
        let Some((point, widest)) = found.iter().max_by(|a, b| a.1.size().total_cmp(&b.1.size()))
        else {
            continue;
        };
        let place = match found.len() {
            count if count == points.len() => "every sweep point".into(),
            count => format!("{count}{}", std::mem::take(&mut whole)),
        };
        let most = if found.len() > 1 { "most " } else { "" };
        let example = format!(" ({most}{}: {})", point.clause, gap_with_values(measure, *widest));
        clauses.push(format!("{word} at {place}{}", if widest.is_clear() { &example } else { "" }));
    }
    (!clauses.is_empty()).then(|| format!("Its {} is {}.", measure.noun, list(clauses)))
}

fn gap_with_values(measure: &Measure, difference: Difference) -> String {
    let (gap, values) = (words::gap(measure, difference), words::values(measure, difference));
    if gap == values { gap } else { format!("{gap}, {values}") }
}
