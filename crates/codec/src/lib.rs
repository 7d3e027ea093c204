//! Locally repairable codes.

mod algebra;
mod analysis;
mod boolean_function;
mod budget;
mod buffer;
mod chunk_set;
mod code;
mod coding;
mod error;
mod families;
mod figure;
mod kernel;
mod random;
mod repair;
mod spec;

pub use analysis::{Bound, BoundKind, Count, Limit, Share};
pub use boolean_function::BooleanFunction;
pub use chunk_set::ChunkSet;
pub use code::{Code, MAX_CHUNKS};
pub use error::Error;
pub use figure::Figure;
pub use kernel::Kernel;
pub use repair::Recipe;
pub use spec::{MAX_MATRIX_ENTRIES, Spec};
