//! Reading failure traces.

mod clock;
mod columns;
mod contents;
mod events;
mod failure;
mod figures;
mod finder;
mod format;
mod labels;
mod loaded;
mod notes;
mod replay;
mod role;
mod rows;
mod selection;
mod series;
mod slurm;
mod source;
#[cfg(test)]
mod tests;
mod time_unit;
mod units;
mod warnings;
mod wide;
mod words;

pub use loaded::{Loaded, MAX_STATED_UNITS, load};
pub use replay::Replay;
pub use source::Source;
