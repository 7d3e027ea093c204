//! `--min-nines`: the code with the least overhead that is known to be durable enough.

use lrcsim_cluster::{Bound, Durability};
use serde::Serialize;

use super::Answer;
use crate::base::units::{format_number, format_seconds};
use crate::intake::scenario::{Case, Scenario};
use crate::records::kinds::kinds_counted;

/// The outcome at one sweep point.
#[derive(Serialize)]
pub struct Choice {
    /// Empty if nothing is swept.
    point: String,
    /// Its spec.
    code: Option<String>,
    /// The specs of cheaper codes that may or may not get there.
    undecided: Vec<String>,
    pub sentence: String,
    /// Where the undecided are among the scenario's cases.
    #[serde(skip)]
    pub open_cases: Vec<usize>,
}

/// `None` if the figure cannot tell. One that may understate loss never says yes.
fn reaches(found: &Durability, nines: f64) -> Option<bool> {
    let (low, high) = found.interval.or(found.loss.map(|loss| (loss, loss)))?;
    match found.bound {
        None | Some(Bound::Upper) if -high.log10() >= nines => Some(true),
        None | Some(Bound::Lower) if -low.log10() < nines => Some(false),
        _ => None,
    }
}

impl Choice {
    pub fn for_each_point(scenario: &Scenario, answers: &[Answer], nines: f64) -> Vec<Self> {
        let cases: Vec<(Case, &Answer)> = scenario.cases().zip(answers).collect();
        cases
            .chunk_by(|a, b| a.0.point_index == b.0.point_index)
            .map(|cases| Self::among(cases.to_vec(), nines))
            .collect()
    }

    fn among(mut cases: Vec<(Case, &Answer)>, nines: f64) -> Self {
        let verdict = |answer: &Answer| reaches(answer.believed()?, nines);
        let loss = |answer: &Answer| {
            answer.believed().and_then(|found| found.loss).map_or(0.0, |it| it.log10())
        };
        let overhead = |case: &Case| case.code.code.overhead();
        cases.sort_by(|a, b| {
            overhead(&a.0).total_cmp(&overhead(&b.0)).then(loss(a.1).total_cmp(&loss(b.1)))
        });
        let winner = cases.iter().find(|(_, answer)| verdict(answer) == Some(true));
        let is_cheaper =
            |case: &Case| winner.is_none_or(|(best, _)| overhead(case) < overhead(best));
        let open =
            cases.iter().filter(|(case, answer)| is_cheaper(case) && verdict(answer).is_none());
        let undecided: Vec<Case> = open.map(|&(case, _)| case).collect();

        let (point, duration) = (cases[0].0.point_label(), cases[0].0.point.config.duration);
        let period = format_seconds(duration.unwrap_or_default().as_secs_f64());
        let aim = format!("{} nines over {period}", format_number(nines));
        let known = if undecided.is_empty() { "" } else { "known to be " };
        let mut sentence = match winner {
            Some((case, _)) => format!(
                "The cheapest code {known}good for {aim} is {}, which stores {:.2} times the data.",
                case.code.label,
                overhead(case)
            ),
            None => format!("No code here is {known}good for {aim}."),
        };
        sentence += &format!(" {}", kinds_counted(&cases[0].0.point.config.failures));
        if !undecided.is_empty() {
            let labels: Vec<&str> = undecided.iter().map(|case| &case.code.label[..]).collect();
            let cheaper = if winner.is_some() { "Cheaper, but undecided" } else { "Undecided" };
            sentence += &format!(" {cheaper}: {}. More --time may settle that.", labels.join("; "));
        }
        let is_all = cases.len() == cases[0].0.scenario.codes.len();
        let among = if is_all { "" } else { ", of the compared codes" };
        Self {
            sentence: if point.is_empty() {
                sentence
            } else {
                format!("At {point}{among}: {sentence}")
            },
            point,
            open_cases: undecided.iter().map(|case| case.index).collect(),
            code: winner.map(|(case, _)| case.code.spec.clone()),
            undecided: undecided.iter().map(|case| case.code.spec.clone()).collect(),
        }
    }
}
