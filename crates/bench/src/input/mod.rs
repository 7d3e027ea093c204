//! Reading files however people save them.

mod text;

pub use text::read_text;
