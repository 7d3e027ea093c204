//! Linear combinations of chunks.

use crate::Code;
use crate::algebra::Field;

pub(crate) struct Schedule(Vec<u8>);

impl Schedule {
    pub fn new(code: &Code) -> Self {
        Self(
            code.parity_chunks()
                .iter()
                .flat_map(|&chunk| code.columns[chunk].iter().copied())
                .collect(),
        )
    }
}

pub(crate) fn encode(field: &Field, schedule: &Schedule, data: &[&[u8]], parity: &mut [&mut [u8]]) {
    combine(field, &schedule.0, data, parity);
}

pub(crate) fn combine(
    field: &Field,
    coefficients: &[u8],
    sources: &[&[u8]],
    targets: &mut [&mut [u8]],
) {
    for (target, row) in targets
        .iter_mut()
        .zip(coefficients.chunks(sources.len().max(1)))
    {
        target.fill(0);
        for (source, &factor) in sources.iter().zip(row) {
            field.add_multiple(target, factor, source);
        }
    }
}
