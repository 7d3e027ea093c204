//! All codes in order on each measure, at one sweep point.

use super::words::{self, agreeing, list};
use super::{Grid, Part, loss};
use crate::records::compared::{Difference, Evidence, RISK, SweepPoint, Verdict};
use crate::records::results::{Measure, Rule};

pub fn parts(evidence: &Evidence, point: &SweepPoint) -> Vec<Part> {
    let codes = Vec::from_iter(point.cases.keys().copied());
    let losses =
        loss::sentences(evidence, &[point], &codes).map(|text| Part::new("Data loss", vec![text]));
    // The chances from `lrcsim durability` have a ranking of their own.
    let measures = evidence.measures.iter().filter(|measure| !matches!(measure.rule, Rule::Loss));
    measures.filter_map(|m| part(evidence, point, m)).chain(losses).collect()
}

fn part(evidence: &Evidence, point: &SweepPoint, measure: &Measure) -> Option<Part> {
    let mut ranked = Vec::from_iter(
        point.cases.iter().filter_map(|(&code, case)| Some((code, case, case.value(measure)?))),
    );
    // A lower bound wins nothing.
    ranked
        .sort_by(|a, b| a.2.is_lower_bound.cmp(&b.2.is_lower_bound).then(a.2.y.total_cmp(&b.2.y)));
    let (&(first, best, lowest), others) = ranked.split_first()?;
    // Among many codes some pair would differ by chance, so the risk is split between them.
    let risk = RISK / others.len().max(1) as f64;
    let behind: Vec<(usize, Difference)> = (others.iter())
        .filter_map(|(code, case, _)| Some((*code, case.against(best, measure, risk)?)))
        .collect();
    let with = |verdict| Vec::from_iter(behind.iter().filter(|(_, d)| d.verdict == verdict));
    let name = |code| evidence.codes.name(code).to_owned();
    let [less, more] = words::directions(measure);

    let leaders = [first].into_iter().chain(
        [Verdict::Same, Verdict::BothZero].into_iter().flat_map(with).map(|(code, _)| *code),
    );
    let leaders = Vec::from_iter(leaders.map(name));
    let entries = |found: &[&(usize, Difference)]| {
        let entry = |(code, difference): &&(usize, Difference)| {
            let shortfall =
                point.cases[code].shortfall(measure).map(|what| format!(", but it {what}"));
            let value = words::value(measure, difference.own);
            format!("{} ({value}{})", name(*code), shortfall.unwrap_or_default())
        };
        list(found.iter().map(entry))
    };
    let [unsettled, open] = [Verdict::Unsettled, Verdict::Open].map(with);
    let verb =
        if unsettled.is_empty() { agreeing(&leaders, "has", "share") } else { "came out with" };
    let mut sentences = vec![match lowest.is_lower_bound {
        true => {
            "No code is ranked: each left work undone, so its figure is only a lower bound.".into()
        }
        false => format!(
            "{} {verb} the {}st, at {}.",
            list(leaders),
            less.trim_end_matches('r'),
            words::value(measure, lowest)
        ),
    }];
    if !unsettled.is_empty() {
        sentences.push(format!("{} came out {more}, but that is unsettled.", entries(&unsettled)));
    }
    if !open.is_empty() && !lowest.is_lower_bound {
        sentences.push(format!("Not ranked, for work left undone: {}.", entries(&open)));
    }
    if let [(code, nearest), rest @ ..] = &with(Verdict::Higher)[..] {
        let (code, value) = (name(*code), words::value(measure, nearest.own));
        sentences.push(match rest.len() {
            0 => format!("{code} is behind, at {value}."),
            more => format!("{} codes are steadily behind, from {code} at {value}.", more + 1),
        });
    }

    let row = |code, value, difference| {
        let overhead = words::overhead(evidence.codes, code).unwrap_or_default();
        vec![name(code), overhead, words::value(measure, value), difference]
    };
    let rows = behind.iter().map(|&(code, d)| row(code, d.own, words::difference(measure, d)));
    let rows = [row(first, lowest, String::new())].into_iter().chain(rows).collect();
    Some(Part {
        table: Some(Grid {
            head: ["Code", "Overhead", measure.title, "Against the first"].map(String::from).into(),
            groups: vec![(String::new(), rows)],
        }),
        ..Part::new(measure.title, vec![sentences.join(" ")])
    })
}
