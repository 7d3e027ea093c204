//! What runs: trials and durability searches, on all cores.

pub mod durability;
pub mod run;
