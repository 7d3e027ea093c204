//! Reading results back, for the plots and the report.

#[cfg(test)]
pub mod arbitrary;
mod codes;
mod facet;
mod point;
mod results;
mod sheet;
mod shortfall;
mod source;
mod titles;
mod trials;
mod variation;

pub use codes::Codes;
pub use facet::{Facet, magnitudes, spread_evenly};
pub use point::Point;
pub use results::{
    BOTTLENECK, File, NOTE, Results, Run, STATUS, no_results, preferred_column, read_table,
};
pub use sheet::{Row, Selection, Sheet, sweep_columns};
pub use shortfall::SHORTFALL_COLUMNS;
pub use source::{Source, result_folder_of};
pub use titles::Titles;
pub use trials::Sums;
pub use variation::{CHANGE, Variation};
