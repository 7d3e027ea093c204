//! A table from CSV or JSON, as programs and spreadsheets save it.

mod aligned;
mod builder;
mod condition;
mod grid;
mod json;
mod layout;
mod row;
mod whole;

pub use builder::TableBuilder;
pub use condition::Condition;
pub use row::Row;
pub use whole::Table;
