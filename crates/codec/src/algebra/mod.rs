//! Finite fields, and linear algebra over them.

mod cauchy;
pub(crate) mod codewords;
mod cube;
mod field;
mod jerasure;
mod matrix;
mod multiplier;
mod span;

pub(crate) use cauchy::is_cauchy;
pub(crate) use cube::butterflies;
pub(crate) use field::Field;
pub(crate) use jerasure::jerasure_generator;
pub(crate) use matrix::{Matrix, support, weight};
pub(crate) use multiplier::Multiplier;
pub(crate) use span::{BitSpan, Span};
