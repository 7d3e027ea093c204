//! The table that `lrcsim durability` prints: for each case, the figure to believe.

use lrcsim_cluster::{Bound, Durability, Magnitude, Status};

use super::{Answer, Method};
use crate::base::units::{format_bytes, format_number, format_seconds};
use crate::intake::scenario::Scenario;
use crate::records::kinds::kinds_counted;
use crate::records::results::{Table, parameters, wrap};

const YEAR_SECONDS: f64 = 365.0 * 86_400.0;

/// What stands before a figure that grows with the chance of loss, and before one that shrinks.
fn signs(found: &Durability) -> [&'static str; 2] {
    match found.bound {
        None => ["", ""],
        Some(Bound::Lower) => [">", "<"],
        Some(Bound::Upper) => ["<", ">"],
        Some(Bound::Unknown) => ["?", "?"],
    }
}

fn chance(found: Option<&Durability>) -> String {
    let Some(found) = found else { return "not run".into() };
    let Some(loss) = found.loss else {
        return if found.status == Status::TooLittleSeen { "unseen" } else { "n/a" }.into();
    };
    let margin = found.interval.filter(|_| found.bound.is_none()).map(|(low, high)| {
        match 10_f64.powf((high.log10() - loss.log10()).max(loss.log10() - low.log10())) {
            factor @ ..1.995 => format!(" ±{:.0}%", 100.0 * (factor - 1.0)),
            factor @ 1.995.. => format!(" ×/÷{factor:.1}"),
            _ => String::new(),
        }
    });
    format!("{}{loss:.1}{}", signs(found)[0], margin.unwrap_or_default())
}

/// Nines, the mean years to loss, and the bytes lost in a year.
fn derived(found: &Durability) -> [Option<String>; 3] {
    let [grows, shrinks] = signs(found);
    let years = |years: Magnitude| match years.value() {
        plain @ ..1e4 => format!("{shrinks}{}", format_number(plain)),
        _ => format!("{shrinks}{years:.1}"),
    };
    let bytes = |bytes: Magnitude| match bytes.value() {
        plain @ 0.001.. => format!("{grows}{}", format_bytes(plain)),
        _ => format!("{grows}{bytes:.1} B"),
    };
    [
        found.nines().map(|nines| format!("{shrinks}{nines:.1}")),
        found.mean_time_to_loss.map(|seconds| years(seconds.divided_by(YEAR_SECONDS))),
        found.bytes_lost_per_year.map(bytes),
    ]
}

/// Remarks under the table, each with a letter.
#[derive(Default)]
struct Footnotes(Vec<String>);

impl Footnotes {
    fn mark(&mut self, text: String) -> String {
        let at = self.0.iter().position(|known| *known == text).unwrap_or(self.0.len());
        self.0.extend((at == self.0.len()).then_some(text));
        Self::letter(at)
    }

    fn letter(at: usize) -> String {
        let letter = char::from(b'a' + (at % 26) as u8);
        if at < 26 { letter.into() } else { format!("{letter}{}", at / 26) }
    }

    /// The marks for why a figure is a bound, or missing.
    fn explain(&mut self, method: Method, found: Option<&Durability>) -> String {
        let doubtful = found.filter(|found| found.bound.is_some() || found.loss.is_none());
        let caveats = doubtful.into_iter().flat_map(|found| &found.caveats);
        let marks: String =
            caveats.map(|it| self.mark(format!("{}: {it}.", method.name()))).collect();
        if marks.is_empty() { marks } else { format!(" {marks}") }
    }

    fn text(&self) -> String {
        let line = |(at, text)| wrap(&format!("({}) {text}", Self::letter(at)));
        self.0.iter().enumerate().map(line).collect()
    }
}

pub fn table(scenario: &Scenario, answers: &[Answer]) -> String {
    let has_both = answers.iter().any(|answer| answer.rows.len() > 1);
    let headers = [
        "code",
        "overhead",
        "chance\nof loss",
        "nines",
        "MTTDL\nyears",
        "lost\nin a year",
        "method",
        "the other\nmethod",
    ];
    let mut table = Table::new(&headers[..if has_both { 8 } else { 7 }]);
    let (mut footnotes, mut disagree) = (Footnotes::default(), false);
    for (case, answer) in scenario.cases().zip(answers) {
        if case.opens_point() {
            table.heading(&case.point_label());
        }
        let (method, found) = (answer.method(), answer.believed());
        let [overhead, _] = parameters(&case.code.code);
        let mut row = vec![
            case.code.label.clone(),
            overhead,
            chance(found) + &footnotes.explain(method, found),
        ];
        row.extend(
            found.map(derived).unwrap_or_default().map(|cell| cell.unwrap_or_else(|| "-".into())),
        );
        row.push(method.name().into());
        for (other, found) in answer.rows.iter().filter(|(other, _)| *other != method) {
            row.push(chance(found.as_ref()) + &footnotes.explain(*other, found.as_ref()));
        }
        disagree |= answer.disagreement.is_some();
        table.row(row);
    }

    let mut text = wrap(&format!(
        "{}: the chance of losing any data within {}. {}",
        scenario.name,
        period(scenario),
        kinds_counted(scenario.points.iter().flat_map(|point| &point.config.failures))
    ));
    text += &format!("\n{}\n", table.render());
    let rows =
        || answers.iter().flat_map(|answer| &answer.rows).filter_map(|(_, found)| found.as_ref());
    if rows().any(|found| found.interval.is_some() && found.bound.is_none()) {
        text += "± is the 95% interval.\n";
    }
    if rows().any(|found| found.bound.is_some()) {
        text += "< and > mark a bound, and ? a figure that may be off either way. Its letters say why.\n";
    }
    let lacks_mean_time = |found: &Durability| {
        found.nines().is_some_and(|it| it > 0.01) && found.mean_time_to_loss.is_none()
    };
    if answers.iter().filter_map(Answer::believed).any(lacks_mean_time) {
        text += "There is no MTTDL where the rate of loss changes over time.\n";
    }
    if disagree {
        text += "Where the methods disagree, believe the first figure: the other is a bound, or too rough.\n";
    }
    text + &footnotes.text() + &makeup(scenario, answers)
}

fn period(scenario: &Scenario) -> String {
    let durations: Vec<_> =
        scenario.points.iter().filter_map(|point| point.config.duration).collect();
    match durations.first() {
        Some(first) if durations.iter().all(|other| other == first) => {
            format_seconds(first.as_secs_f64())
        }
        _ => "each point's duration".into(),
    }
}

/// Which failures begin the losses, if more than one table could.
fn makeup(scenario: &Scenario, answers: &[Answer]) -> String {
    let shares =
        |answer: &Answer| answer.believed().map_or(Vec::new(), |found| found.shares.clone());
    let count = answers.iter().map(|answer| shares(answer).len()).max().unwrap_or(0);
    let begins_any = |&source: &usize| {
        answers.iter().any(|it| shares(it).get(source).is_some_and(|&share| share > 0.0))
    };
    let sources: Vec<usize> = (0..count).filter(begins_any).collect();
    if count < 2 || sources.is_empty() {
        return String::new();
    }
    let header = |&source: &usize| {
        let failure = scenario.points.iter().find_map(|point| point.config.failures.get(source));
        let what = failure.map(|it| format!("{:?} {:?}", it.scope, it.kind).to_lowercase());
        format!("failures.{source}\n{}", what.unwrap_or_default())
    };
    let headers: Vec<String> =
        ["code".into()].into_iter().chain(sources.iter().map(header)).collect();
    let mut table = Table::new(&headers.iter().map(String::as_str).collect::<Vec<_>>());
    for (case, answer) in scenario.cases().zip(answers) {
        if case.opens_point() {
            table.heading(&case.point_label());
        }
        let shares = shares(answer);
        let cell = |&source: &usize| {
            shares.get(source).map_or("-".into(), |share| format!("{:.0}%", 100.0 * share))
        };
        table.row([case.code.label.clone()].into_iter().chain(sources.iter().map(cell)));
    }
    format!("\nWhat takes the first chunk of a lost stripe\n\n{}", table.render())
}
