//! The result folder: its measures, how it is written, and how it is read back.

pub mod advice;
pub mod compared;
pub mod kinds;
pub mod results;
pub mod stored;
