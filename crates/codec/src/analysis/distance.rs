//! The minimum distance.

use super::codewords;
use super::cores::Cores;
use crate::algebra::weight;
use crate::budget::Budget;
use crate::{Code, Figure};

const WORK: u64 = 1 << 30;

impl Code {
    /// The fewest lost chunks that can lose data. Any fewer can always be repaired.
    pub fn distance(&self) -> Figure {
        *self.findings.distance.get_or_init(|| {
            if self.reed_solomon {
                return Figure::exactly(self.n() - self.k() + 1);
            }
            let mut at_most = self.generator.rows().map(weight).min().unwrap_or(self.n());
            if codewords::are_few(self.field, self.k(), self.n()) {
                codewords::for_each(self.field, &self.generator, |_, weight| {
                    at_most = at_most.min(weight)
                });
                return Figure::exactly(at_most);
            }
            let (cores, mut budget) = (Cores::new(self), Budget::new(WORK));
            for size in 1..at_most {
                let mut counted = true;
                for shape in cores.shapes(size) {
                    match cores.count_fatal(&shape, &mut budget) {
                        Some(fatal) if fatal > 0.0 => return Figure::exactly(size),
                        Some(_) => {}
                        None => counted = false,
                    }
                }
                if !counted {
                    return Figure::between(size, at_most);
                }
            }
            Figure::exactly(at_most)
        })
    }
}
