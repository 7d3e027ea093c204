//! What goes out: answers, plots, tables, the report, and the pages about codes.

pub mod advice;
pub mod answer;
pub mod code_pages;
pub mod plot;
pub mod report;
pub mod table;
