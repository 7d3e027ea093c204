//! Matrices as text: CSV, space-separated, or in brackets.

use super::{entry, quoted};
use crate::algebra::{Field, Matrix};
use crate::{Error, MAX_CHUNKS};

/// The most entries that a matrix given as text may have.
pub const MAX_MATRIX_ENTRIES: usize = 1 << 20;

pub(super) fn parse(text: &str, field: &Field) -> Result<Matrix, Error> {
    let mut rows: Vec<Vec<u8>> = Vec::new();
    for (index, line) in text.lines().enumerate() {
        for row in line.split([']', '}']) {
            let cells = row
                .split(|c: char| c.is_whitespace() || ",;[{".contains(c))
                .filter(|cell| !cell.is_empty());
            let row = cells
                .map(|cell| {
                    entry::parse(cell, field).ok_or_else(|| {
                        Error::Matrix(format!(
                            "line {}: `{}` is not in GF({})",
                            index + 1,
                            quoted(cell),
                            field.q()
                        ))
                    })
                })
                .collect::<Result<Vec<_>, _>>()?;
            if row.len() > MAX_CHUNKS
                || rows
                    .first()
                    .is_some_and(|first| !row.is_empty() && first.len() != row.len())
            {
                return Err(Error::Matrix(format!(
                    "line {}: wrong row length",
                    index + 1
                )));
            }
            rows.extend((!row.is_empty()).then_some(row));
        }
    }
    Ok(Matrix::from_fn(
        rows.len(),
        rows.first().map_or(0, Vec::len),
        |row, column| rows[row][column],
    ))
}
