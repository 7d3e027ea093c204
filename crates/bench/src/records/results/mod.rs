//! The result folder, and the statistics that go into it.

mod csv_file;
mod detail;
mod estimate;
mod folder;
mod json;
mod manifest;
mod measures;
mod percentiles;
mod quantity;
mod summary;
mod terminal;
mod times;
mod trial;
mod writer;

pub use csv_file::{CsvFile, Row, unguarded};
pub use folder::{Folder, JOURNAL_FOLDER, SCENARIO_FILE, remove_journal};
pub use json::json_rows;
pub use manifest::Manifest;
pub use measures::{ANSWER_MEASURES, MAIN_MEASURES, Measure, Rule};
pub use percentiles::NEGLIGIBLE;
pub use quantity::Quantity;
pub use terminal::{Table, parameters, wrap};
pub use times::{Samples, Times};
pub use trial::{Batch, Block, Layout, Trial};
pub use writer::Writer;
