//! What the simulator has to say of a scenario's cases, each remark once.

use lrcsim_cluster::Simulation;

use crate::base::monitor::Monitor;
use crate::intake::scenario::Case;

/// A sweep over the cluster's shape may have a different note at every point.
const MOST_SHOWN: usize = 12;

/// Each note, with the codes that it concerns at some sweep point.
#[derive(Default)]
pub struct Notes(Vec<(String, Vec<String>)>);

impl Notes {
    pub fn add(&mut self, case: Case, simulation: &Simulation) {
        for note in simulation.notes() {
            let place = self.0.iter().position(|(known, _)| *known == note).unwrap_or_else(|| {
                self.0.push((note, Vec::new()));
                self.0.len() - 1
            });
            let codes = &mut self.0[place].1;
            if !codes.contains(&case.code.label) {
                codes.push(case.code.label.clone());
            }
        }
    }

    /// Gives what it has told the monitor, for the report.
    pub fn tell(&self, monitor: &dyn Monitor) -> Vec<String> {
        let line =
            |(note, codes): &(String, Vec<String>)| format!("{note} (for {})", codes.join("; "));
        let mut lines = Vec::from_iter(self.0.iter().take(MOST_SHOWN).map(line));
        if self.0.len() > MOST_SHOWN {
            let more = self.0.len() - MOST_SHOWN;
            lines.push(format!(
                "there are {more} more notes on placement; check fewer codes or sweep points to see them"
            ));
        }
        lines.iter().for_each(|line| monitor.note(line));
        lines
    }
}
