//! The table that `lrcsim durability` prints, with the methods side by side.

use lrcsim_cluster::{Durability, Status};

use super::{Answers, Method};
use crate::results::{Table, parameters, wrap};
use crate::scenario::Scenario;
use crate::units::{format_number, format_seconds};

const YEAR_SECONDS: f64 = 365.0 * 86_400.0;

fn headers(method: Method) -> &'static [&'static str] {
    match method {
        Method::Markov => &["markov\nloss", "nines", "MTTDL\nyears"],
        Method::RareEvent => &["rare-event\nloss", "nines", "MTTDL\nyears"],
    }
}

fn legend(method: Method) -> &'static str {
    match method {
        Method::Markov => {
            "markov: chunks crash independently and are rebuilt independently, in repair.time or \
             else in the time that a simulated crash takes; stripes on different nodes count as \
             independent."
        }
        Method::RareEvent => {
            "rare-event: ± is the 95% interval. Above 10%, the budget ran out first; --budget \
             raises it. MTTDL takes the rate of loss as constant."
        }
    }
}

fn cells(found: &Durability, marks: &str) -> [String; 3] {
    let Some(loss) = found.loss else {
        let why = if found.status == Status::TooLittleSeen { "unseen" } else { "n/a" };
        return [format!("{why} {marks}").trim_end().into(), "-".into(), "-".into()];
    };
    let margin = found.interval.map_or(String::new(), |(low, high)| {
        let ratio = |end: lrcsim_cluster::Magnitude| 10_f64.powf(end.log10() - loss.log10());
        format!(" ±{:.0}%", 100.0 * (ratio(high) - 1.0).max(1.0 - ratio(low)))
    });
    let years = found.mean_time_to_loss.map(|seconds| seconds.divided_by(YEAR_SECONDS));
    [
        format!("{loss:.1}{margin} {marks}").trim_end().into(),
        found.nines().map_or("-".into(), |nines| format!("{nines:.1}")),
        years.map_or("-".into(), |years| {
            if years.value() < 1e4 { format_number(years.value()) } else { format!("{years:.1}") }
        }),
    ]
}

pub fn table(scenario: &Scenario, answers: &[Answers]) -> String {
    let methods: Vec<Method> =
        answers.iter().take(1).flatten().map(|(method, _)| *method).collect();
    let mut all_headers = vec!["code", "overhead"];
    all_headers.extend(methods.iter().flat_map(|&method| headers(method)));
    let mut table = Table::new(&all_headers);
    let mut footnotes: Vec<String> = Vec::new();
    for (case, answers) in scenario.cases().zip(answers) {
        if case.index % scenario.codes.len() == 0 {
            table.heading(&case.point_label());
        }
        let [overhead, _] = parameters(&case.code.code);
        let mut row = vec![case.code.label.clone(), overhead];
        for (method, found) in answers {
            let mark = |caveat: &String| {
                let footnote = format!("{}: {caveat}.", method.name());
                let at =
                    footnotes.iter().position(|known| *known == footnote).unwrap_or_else(|| {
                        footnotes.push(footnote);
                        footnotes.len() - 1
                    });
                letter(at)
            };
            row.extend(cells(found, &found.caveats.iter().map(mark).collect::<String>()));
        }
        table.row(row);
    }

    let durations: Vec<_> =
        scenario.points.iter().filter_map(|point| point.config.duration).collect();
    let within = match durations.first() {
        Some(first) if durations.iter().all(|other| other == first) => {
            format_seconds(first.as_secs_f64())
        }
        _ => "the duration".into(),
    };
    let title = wrap(&format!("{}: the chance of losing any data within {within}", scenario.name));
    let legends: String = methods.iter().map(|&method| wrap(legend(method))).collect();
    let footnotes: String = footnotes
        .iter()
        .enumerate()
        .map(|(at, text)| wrap(&format!("({}) {text}", letter(at))))
        .collect();
    format!("{title}\n{}\n{legends}{footnotes}", table.render())
}

fn letter(at: usize) -> char {
    char::from(b'a' + (at % 26) as u8)
}
