//! Finite fields, and linear algebra over them.

mod field;
mod matrix;
mod span;

pub(crate) use field::Field;
pub(crate) use matrix::{Matrix, support, weight};
pub(crate) use span::{BitSpan, Span};
