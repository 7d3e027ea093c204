//! How the codes of stored results compare, for the answer and for differences.csv.

mod case;
mod difference;
mod evidence;
mod file;
mod paired;

pub use case::Case;
pub use difference::{Difference, RISK, UnderChange, Verdict};
pub use evidence::{Evidence, SweepPoint};
pub use file::write_differences;
pub use paired::sign_test;
