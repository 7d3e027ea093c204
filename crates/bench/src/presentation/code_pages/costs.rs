//! What a repair and an update cost.

use std::fmt;

use lrcsim_codec::{Code, Recipe};

use crate::presentation::table::range_text;

/// A mean of figures, between the means of their bounds.
#[derive(Debug, Clone, Copy)]
pub struct Mean {
    pub at_least: f64,
    pub at_most: f64,
}

impl Mean {
    pub fn exact(self) -> Option<f64> {
        (self.at_least == self.at_most).then_some(self.at_least)
    }

    fn times(self, factor: f64) -> Self {
        Self { at_least: self.at_least * factor, at_most: self.at_most * factor }
    }
}

impl fmt::Display for Mean {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&range_text(self.at_least, self.at_most))
    }
}

/// The means of reads are `None` if some chunk cannot be repaired.
pub struct Costs {
    /// Chunks read to repair one lost chunk.
    pub reads: Option<Mean>,
    pub data_reads: Option<Mean>,
    /// `reads` times the overhead, as a code that stores more also loses more.
    pub reads_per_user_chunk: Option<Mean>,
    /// For each data chunk, how many parities change with it.
    pub updates: Vec<usize>,
}

impl Costs {
    pub fn of(code: &Code) -> Self {
        let reads = mean_reads(code, &Vec::from_iter(0..code.n()));
        Self {
            reads,
            data_reads: mean_reads(code, code.data_chunks()),
            reads_per_user_chunk: reads.map(|reads| reads.times(code.overhead())),
            updates: code
                .generator()
                .map(|row| row.iter().filter(|&&entry| entry != 0).count() - 1)
                .collect(),
        }
    }

    pub fn mean_update(&self) -> f64 {
        self.updates.iter().sum::<usize>() as f64 / self.updates.len() as f64
    }
}

fn mean_reads(code: &Code, chunks: &[usize]) -> Option<Mean> {
    // It is the same for every chunk.
    if let Some(recipe) = repair_by_portions(code, 0) {
        return Some(Mean { at_least: recipe.reads(), at_most: recipe.reads() });
    }
    let (mut at_least, mut at_most) = (0, 0);
    for &chunk in chunks {
        let reads = code.chunk_locality(chunk)?;
        at_least += reads.at_least();
        at_most += reads.at_most();
    }
    let mean = |sum: usize| sum as f64 / chunks.len() as f64;
    Some(Mean { at_least: mean(at_least), at_most: mean(at_most) })
}

/// How a code with sub-chunks repairs this chunk when no other is lost.
pub fn repair_by_portions(code: &Code, chunk: usize) -> Option<Recipe> {
    let others = (0..code.n()).filter(|&other| other != chunk);
    (code.sub_chunks() > 1).then(|| code.recipe(&[chunk], &others.collect()).ok())?
}

pub fn mean_text(mean: Option<Mean>) -> String {
    mean.map_or("none".into(), |mean| mean.to_string())
}
