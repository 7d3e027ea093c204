//! The figures that results give.

mod calendar;
mod chosen;
mod detail;
mod durability;
mod latency;
mod outline;
mod profile;
mod summary;
mod sweep_axis;

use super::figure::Figure;
use crate::records::stored::{File, Results, Titles};
pub use chosen::{Choice, chosen};

/// Every standard figure that has something to show.
pub fn standard(results: &Results) -> Vec<Figure> {
    let figures = File::ALL.into_iter().flat_map(|file| match (file, results.sheet(file)) {
        (File::Summary, Some(sheet)) => summary::figures(sheet, &results.codes),
        (File::Durability, Some(sheet)) => durability::figures(sheet, &results.codes),
        (File::Latency, Some(sheet)) => latency::figures(sheet),
        (File::Timeline, Some(sheet)) => detail::timelines(sheet, results.run.get("start_date")),
        (File::Nodes, Some(sheet)) => detail::node_loads(sheet),
        (File::Profile, Some(sheet)) => profile::figures(sheet),
        (File::Trials, _) | (_, None) => Vec::new(),
    });
    let titles = Titles::new(results.scenario.as_deref(), &results.run.sweep_keys());
    figures.filter(Figure::shows_something).map(|figure| figure.in_words(&titles)).collect()
}
