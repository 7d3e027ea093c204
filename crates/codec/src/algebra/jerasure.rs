//! The Reed-Solomon code of the Jerasure library, on which Ceph's codes are built.

use super::{Field, Matrix};

/// The `k` by `k + m` systematic generator. Its first parity is the sum of the data, and every
/// parity has the first data chunk once. `m` is at least 1, and `k + m` at most the field's size.
pub(crate) fn jerasure_generator(field: &Field, k: usize, m: usize) -> Matrix {
    // A Vandermonde matrix on 0, 1, 2 and so on, and last on infinity.
    let mut generator = Matrix::from_fn(k, k + m, |power, chunk| match chunk {
        0 => u8::from(power == 0),
        _ if chunk == k + m - 1 => u8::from(power == k - 1),
        _ => field.raised(chunk as u8, power),
    });
    generator.reduce(field, 0..k);
    Matrix::from_fn(k, k + m, |data, chunk| match chunk < k {
        true => generator[data][chunk],
        false => field.div(
            field.mul(generator[data][chunk], generator[0][k]),
            field.mul(generator[data][k], generator[0][chunk]),
        ),
    })
}
