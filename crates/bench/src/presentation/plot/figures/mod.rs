//! The figures that results give.

mod calendar;
mod changes;
mod chosen;
mod detail;
mod durability;
mod forest;
mod latency;
mod outline;
mod profile;
mod summary;
mod sweep_axis;

use super::figure::Figure;
use crate::records::stored::{File, Results, Sheet, Titles};
pub use chosen::{Choice, chosen};

/// Every standard figure that has something to show.
pub fn standard(results: &Results) -> Vec<Figure> {
    let figures = File::ALL.into_iter().flat_map(|file| {
        results.sheet(file).map_or(Vec::new(), |sheet| of_file(results, file, sheet))
    });
    let titles = Titles::new(results.scenario.as_deref(), &results.run.sweep_keys());
    figures.filter(Figure::shows_something).map(|figure| figure.in_words(&titles)).collect()
}

/// Only the figures that are about the changes of `[vary]` show the changed cases.
fn of_file(results: &Results, file: File, all: &Sheet) -> Vec<Figure> {
    let (written, codes) = (all.as_written(), &results.codes);
    let sheet = written.as_ref().unwrap_or(all);
    let changed = |columns| changes::figures(all, columns);
    match file {
        File::Summary => [
            summary::figures(sheet, codes),
            changed(&["repair_read_bytes", "rebuild_s", "read_p99_s"]),
        ]
        .concat(),
        File::Durability => {
            [durability::figures(sheet, codes), changed(&["loss_probability"])].concat()
        }
        File::Latency => latency::figures(sheet),
        File::Timeline => detail::timelines(sheet, results.run.get("start_date")),
        File::Nodes => detail::node_loads(sheet),
        File::Profile => profile::figures(sheet),
        File::Differences => forest::figures(all, codes),
        File::Trials => Vec::new(),
    }
}
