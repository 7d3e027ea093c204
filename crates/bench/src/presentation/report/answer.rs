//! The answer, and the rankings behind it.

use super::html::{self, aside, escape};
use crate::presentation::answer::{Answer, Findings, Grid, Part};

const METHOD: &str = "Every code met the same failures in each trial, so codes are compared trial \
    by trial, by Student's t. Percentiles are compared by their own intervals. An interval holds \
    at 95% confidence, in a ranking for all its codes at once. A difference is unsettled if its \
    interval includes zero, or cannot be worked out. A value after ≥ is a lower bound, as reads \
    failed or chunks were not rebuilt.";

/// What stands above every section.
pub fn opening(answer: &Answer, notes: &[String]) -> String {
    let question = answer.question.iter();
    let question = question.map(|text| format!("<p class=\"question\">{}</p>\n", escape(text)));
    let caution = |text: &String| format!("<p><mark>{}</mark></p>\n", escape(text));
    let notes = notes.iter().map(|note| aside(&format!("Note: {}.", escape(note))));
    question.chain(answer.cautions.iter().map(caution)).chain(notes).collect()
}

pub fn parts(parts: &[Part]) -> String {
    let part = |part: &Part| {
        let paragraphs = part
            .paragraphs
            .iter()
            .chain(&part.details)
            .map(|text| format!("<p>{}</p>\n", escape(text)));
        format!(
            "<article class=\"part\"><h3>{}</h3>\n<div>{}</div>\n{}</article>\n",
            escape(&part.heading),
            paragraphs.collect::<String>(),
            part.table.as_ref().map(table).unwrap_or_default(),
        )
    };
    parts.iter().map(part).collect()
}

/// A line for each measure, which opens to its whole ranking.
pub fn rankings(findings: &Findings) -> String {
    let line = |part: &Part| {
        let detail = part.table.as_ref().map(table).unwrap_or_default();
        html::verdict(&escape(&part.heading), &escape(&part.paragraphs.join(" ")), "", &detail)
    };
    let lines = |parts: &[Part]| parts.iter().map(line).collect::<String>();
    let (shown, all) = findings.rankings();
    let page = match &shown[..] {
        [] => return String::new(),
        [(_, parts)] if all == 1 => lines(parts),
        _ => {
            shown.iter().map(|(title, parts)| html::folded(&escape(title), &lines(parts))).collect()
        }
    };
    let left_out = match shown.len() {
        some if some < all => format!("These are {some} of {all} sweep points. "),
        _ => String::new(),
    };
    page + &aside(&format!("{left_out}Open a line for its whole ranking. {METHOD}"))
}

fn table(grid: &Grid) -> String {
    let cells = |tag: &str, cells: &[String]| {
        let cells = cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell)));
        format!("<tr>{}</tr>\n", cells.collect::<String>())
    };
    let mut body = String::new();
    for (heading, rows) in &grid.groups {
        if !heading.is_empty() {
            let (span, heading) = (grid.head.len(), escape(heading));
            body += &format!("<tr><th colspan=\"{span}\">{heading}</th></tr>\n");
        }
        body.extend(rows.iter().map(|row| cells("td", row)));
    }
    let head = cells("th", &grid.head);
    format!(
        "<div class=\"scroll\"><table>\n<thead>{head}</thead>\n<tbody>\n{body}</tbody></table></div>\n"
    )
}
