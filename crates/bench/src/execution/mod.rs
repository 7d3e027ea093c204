//! What runs: trials and durability searches, on all cores.

pub mod advice;
pub mod durability;
pub mod machine;
mod memory;
mod notes;
pub mod options;
pub mod run;
mod threads;

pub use notes::Notes;
