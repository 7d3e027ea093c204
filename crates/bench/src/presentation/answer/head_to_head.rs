//! One code against another.

use super::evidence::{Case, Difference, Evidence, RISK, SweepPoint, Verdict};
use super::words::{self, agreeing, list, percent};
use super::{Grid, Part, loss};
use crate::base::units::{format_count, format_number};
use crate::records::results::Measure;
use crate::records::stored::{Codes, spread_evenly};

/// The two codes at one sweep point.
struct Meeting<'a> {
    point: &'a SweepPoint<'a>,
    cases: [Case<'a>; 2],
}

impl Meeting<'_> {
    fn difference(&self, measure: &Measure) -> Option<Difference> {
        self.cases[0].against(&self.cases[1], measure, RISK)
    }
}

pub fn part(evidence: &Evidence, pair: [usize; 2], most_points: usize) -> Option<Part> {
    let meetings = Vec::from_iter(evidence.points.iter().filter_map(|point| {
        let [first, second] = pair.map(|code| point.cases.get(&code).copied());
        Some(Meeting { point, cases: [first?, second?] })
    }));
    let [first, second] = pair.map(|code| evidence.codes.name(code));
    let mut sentences = vec![by_design(evidence.codes, pair)];
    match &meetings[..] {
        [] => return None,
        [only] => sentences.extend(at_one_point(evidence, only)),
        all => sentences.extend(evidence.measures.iter().filter_map(|m| over_the_sweep(m, all))),
    }
    let points = Vec::from_iter(meetings.iter().map(|meeting| meeting.point));
    sentences.extend(loss::sentences(evidence, &points, &pair));
    if points.len() > most_points {
        sentences.push(format!("The table shows {most_points} of {} sweep points.", points.len()));
    }
    let measured = spread_evenly(meetings, most_points)
        .into_iter()
        .map(|meeting| (meeting.point.title.clone(), measured_rows(evidence, &meeting)));
    Some(Part {
        heading: format!("{first} against {second}"),
        paragraphs: vec![sentences.join(" ")],
        table: Some(Grid {
            head: ["", first, second, "difference, 95% interval"].map(String::from).into(),
            groups: [(String::new(), design_rows(evidence.codes, pair))]
                .into_iter()
                .chain(measured)
                .collect(),
        }),
    })
}

/// What follows from the codes alone. The sentences after it call the first code "it".
fn by_design(codes: &Codes, pair: [usize; 2]) -> String {
    let [first, second] = pair.map(|code| codes.name(code));
    let both = |figure: &dyn Fn(usize) -> Option<f64>| figure(pair[0]).zip(figure(pair[1]));
    let storage = match both(&|code| codes.overhead(code)).map(|(own, other)| own / other) {
        Some(ratio @ 2.0..) => format!("stores {} times as much as", format_number(ratio)),
        Some(ratio) if ratio > 1.0 => format!("stores {} more than", percent(ratio - 1.0)),
        Some(ratio) if ratio < 1.0 => format!("stores {} less than", percent(1.0 - ratio)),
        Some(_) => "stores as much as".into(),
        None => "is set beside".into(),
    };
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
    match clauses.is_empty() {
        true => format!("{first} {storage} {second}."),
        false => format!("{first} {storage} {second}. It {}.", list(clauses)),
    }
}

fn at_one_point(evidence: &Evidence, meeting: &Meeting) -> Vec<String> {
    let with = |verdicts: &[Verdict]| {
        let all = evidence.measures.iter().filter_map(|&m| Some((m, meeting.difference(m)?)));
        Vec::from_iter(all.filter(|(_, difference)| verdicts.contains(&difference.verdict)))
    };
    let nouns = |verdict| Vec::from_iter(with(&[verdict]).iter().map(|(m, _)| m.noun.to_owned()));
    let mut sentences = Vec::new();
    let clear = with(&[Verdict::Lower, Verdict::Higher]);
    if !clear.is_empty() {
        let clause = |&(measure, difference): &(&Measure, Difference)| {
            format!("its {} is {}", measure.noun, words::gap(measure, difference))
        };
        sentences.push(list(clear.iter().map(clause)).replacen("its", "Its", 1) + ".");
    }
    let [same, unsettled, open] = [Verdict::Same, Verdict::Unsettled, Verdict::Open].map(nouns);
    if !same.is_empty() {
        sentences.push(format!("The two are within 1% of each other in {}.", list(same)));
    }
    let zero = nouns(Verdict::BothZero);
    if !zero.is_empty() {
        let verb = agreeing(&zero, "is", "are");
        sentences.push(format!("The {} {verb} zero for both.", list(zero)));
    }
    if !unsettled.is_empty() {
        sentences.push(format!("The trials do not settle which is better in {}.", list(unsettled)));
    }
    if !open.is_empty() {
        let verb = agreeing(&open, "is", "are");
        sentences.push(format!(
            "The {} {verb} left open, as some work failed or was left undone.",
            list(open)
        ));
    }
    sentences
}

fn over_the_sweep(measure: &Measure, meetings: &[Meeting]) -> Option<String> {
    let differences = Vec::from_iter(
        meetings.iter().filter_map(|meeting| Some((meeting.point, meeting.difference(measure)?))),
    );
    let [less, more] = words::directions(measure);
    let mut whole = format!(" of the {} sweep points", meetings.len());
    let mut clauses = Vec::new();
    for (verdict, word) in [
        (Verdict::Lower, less),
        (Verdict::Higher, more),
        (Verdict::Same, "within 1% of the other's"),
        (Verdict::BothZero, "zero, like the other's,"),
        (Verdict::Unsettled, "unsettled"),
        (Verdict::Open, "left open by unfinished work"),
    ] {
        let found = Vec::from_iter(differences.iter().filter(|(_, d)| d.verdict == verdict));
        let size = |d: &Difference| (d.own.y / d.other.y).ln().abs();
        let Some((point, widest)) = found.iter().max_by(|a, b| size(&a.1).total_cmp(&size(&b.1)))
        else {
            continue;
        };
        let place = match found.len() {
            count if count == meetings.len() => "every sweep point".into(),
            count => format!("{count}{}", std::mem::take(&mut whole)),
        };
        let most = match verdict {
            Verdict::Lower | Verdict::Higher => {
                let most = if found.len() > 1 { "most " } else { "" };
                format!(" ({most}{}: {})", point.clause, words::gap(measure, *widest))
            }
            _ => String::new(),
        };
        clauses.push(format!("{word} at {place}{most}"));
    }
    (!clauses.is_empty()).then(|| format!("Its {} is {}.", measure.noun, list(clauses)))
}

fn design_rows(codes: &Codes, pair: [usize; 2]) -> Vec<Vec<String>> {
    let number = |value: Option<f64>| value.map(|value| value.to_string());
    let shape =
        |code| Some(format!("[{},{}]", codes.parameters(code)[0]?, codes.parameters(code)[1]?));
    let distance = |code| {
        number(codes.parameters(code)[2]).or(codes.distance_at_least(code).map(|d| format!("≥{d}")))
    };
    let rows = [
        ("Storage overhead", pair.map(|code| words::overhead(codes, code))),
        ("Chunks and data chunks [n,k]", pair.map(shape)),
        ("Distance d", pair.map(distance)),
        ("Locality r", pair.map(|code| number(codes.locality(code)))),
        ("Disjoint repair sets t", pair.map(|code| number(codes.availability(code)))),
    ];
    rows.into_iter().filter_map(|(title, cells)| row(title, cells, None)).collect()
}

fn measured_rows(evidence: &Evidence, meeting: &Meeting) -> Vec<Vec<String>> {
    // That nothing was out of reach is worth a row, wherever something failed.
    let unreadable = Measure::named("unreadable_share");
    let has = |column| evidence.measures.iter().any(|measure| measure.column == column);
    let zero = (has("repair_read_bytes") && !has(unreadable.column)).then_some(&unreadable);
    let measured = evidence.measures.iter().chain(zero).filter_map(|measure| {
        let cells = meeting.cases.map(|case| Some(words::value(measure, case.value(measure)?)));
        row(
            measure.title,
            cells,
            meeting.difference(measure).map(|d| words::difference(measure, d)),
        )
    });
    let losses = meeting.cases.map(|case| case.losses());
    let cell = |(lost, trials)| format!("{} of {}", format_count(lost), format_count(trials));
    let lost = row("Trials that lost data", losses.map(|counts| counts.map(cell)), None);
    let any_loss = losses.iter().flatten().any(|&(lost, _)| lost > 0);
    measured.chain(lost.filter(|_| any_loss)).collect()
}

/// `None` if neither code has a value.
fn row(title: &str, cells: [Option<String>; 2], difference: Option<String>) -> Option<Vec<String>> {
    cells.iter().any(Option::is_some).then(|| {
        let [first, second] = cells.map(|cell| cell.unwrap_or_else(|| "-".into()));
        vec![title.into(), first, second, difference.unwrap_or_default()]
    })
}
