//! The advice: a recommendation and a table for the terminal, and a page to pass on.

mod choice;
mod page;
mod picture;
#[cfg(test)]
mod tests;
mod words;

use lrcsim_cluster::{Config, Scope};

use crate::base::units::format_bytes;
use crate::intake::scenario::Completed;
use crate::records::advice::{Candidate, Figures, SCOPES};
use crate::records::results::{Table, wrap};
use choice::{Choice, Standing};

pub struct Advice<'a> {
    completed: &'a Completed,
    candidates: &'a [Candidate<'a>],
    /// What the placement does to the figures.
    notes: &'a [String],
    /// That a code must have.
    nines: f64,
    choice: Choice,
}

impl<'a> Advice<'a> {
    pub fn new(
        completed: &'a Completed,
        candidates: &'a [Candidate],
        notes: &'a [String],
        nines: f64,
    ) -> Self {
        let choice = Choice::among(candidates, &completed.scenario.points[0].config, nines);
        Self { completed, candidates, notes, nines, choice }
    }

    fn config(&self) -> &Config {
        &self.completed.scenario.points[0].config
    }

    /// Those of which the cluster has more than one unit.
    fn scopes(&self) -> Vec<Scope> {
        SCOPES.into_iter().filter(|&scope| self.config().cluster.count(scope) > 1).collect()
    }

    fn fitting(&self) -> impl Iterator<Item = (usize, &Figures)> + Clone {
        let figures = self.candidates.iter().map(|candidate| candidate.figures.as_ref().ok());
        figures.enumerate().filter_map(|(at, figures)| Some((at, figures?)))
    }

    /// For each candidate, whether it is recommended and what is to be said of it.
    pub fn remarks(&self) -> Vec<(bool, String)> {
        let remark =
            |at| (self.choice.recommended.contains(&at), self.choice.remark(at).to_owned());
        (0..self.candidates.len()).map(remark).collect()
    }

    pub fn text(&self) -> String {
        let paragraphs = [&self.choice.headline].into_iter().chain(&self.choice.reasons);
        let mut text: String = paragraphs.map(|paragraph| wrap(paragraph) + "\n").collect();
        text += &self.table().render();
        let units = self.scopes().into_iter().map(|scope| format!("{}s", words::unit(scope)));
        text += &format!(
            "\nSurvives: how many {} may be lost at once.\n",
            Vec::from_iter(units).join("/")
        );
        for (at, candidate) in self.candidates.iter().enumerate() {
            if self.choice.standings[at] != Standing::Meets {
                text += &wrap(&format!("{} {}.", candidate.code.label, self.choice.remark(at)));
            }
        }
        text
    }

    fn table(&self) -> Table {
        let scopes = self.scopes();
        let rebuilds =
            Vec::from_iter(scopes.iter().map(|&it| format!("rebuild\n{}", words::unit(it))));
        let rebuilds = Vec::from_iter(rebuilds.iter().map(String::as_str));
        let headers =
            [&["code", "usable", "at\nfill", "safe\nfill", "survives"], &rebuilds[..], &["nines"]];
        let headers = headers.concat();
        let mut table = Table::new(&headers);
        for Candidate { code, figures } in self.candidates {
            let mut cells = vec![code.label.clone()];
            if let Ok(figures) = figures {
                let survives = scopes.iter().map(|&scope| words::survives(figures.loss(scope)));
                cells.push(format_bytes(figures.user_bytes as f64));
                cells.extend(fills(figures));
                cells.push(Vec::from_iter(survives).join("/"));
                cells.extend(
                    scopes.iter().map(|&scope| words::rebuild(figures.loss(scope).rebuild)),
                );
                cells.push(words::durability(figures).0);
            }
            cells.resize(headers.len(), "-".into());
            table.row(cells);
        }
        table
    }
}

/// The fill that was simulated, and the safe one.
fn fills(figures: &Figures) -> [String; 2] {
    let Some(fill) = figures.fill else { return ["-".into(), "-".into()] };
    [words::percent(fill), figures.safe_fill.map_or("none".into(), words::percent)]
}
