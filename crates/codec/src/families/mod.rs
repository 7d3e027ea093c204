//! The constructions. Each turns a spec into a matrix; all else is computed from that, or checked on it.

mod anticodes;
mod baselines;
mod boolean;
mod cauchy;
mod ceph;
mod d7;
mod tamo_barg;
mod xorbas;

use crate::algebra::{Field, Matrix};
use crate::linear::Linear;
use crate::values::SpecValues;
use crate::{Error, MAX_CHUNKS};

pub(crate) struct Family {
    pub name: &'static str,
    pub keys: &'static [&'static str],
    pub example: &'static str,
    pub build: fn(&SpecValues) -> Result<Linear, Error>,
}

impl Family {
    /// The key that a word stands for. Ceph and most papers call the number of parities `m`.
    pub fn key(&self, word: &str) -> Option<&'static str> {
        let word = if word == "m" && matches!(self.name, "rs" | "clay") { "parity" } else { word };
        self.keys.iter().copied().find(|&key| key == word)
    }

    /// What every user of the family should know.
    pub fn note(&self) -> Option<&'static str> {
        (self.name == "ceph-lrc").then_some(ceph::LRC_NOTE)
    }
}

#[rustfmt::skip]
pub(crate) static FAMILIES: [Family; 20] = [
    Family { name: "bent", keys: &["m", "weight"], example: "bent:m=6,weight=high", build: boolean::bent },
    Family { name: "mm", keys: &["s1", "s2", "u", "kernel"], example: "mm:s1=3,s2=3,u=2,kernel=1", build: boolean::maiorana_mcfarland },
    Family { name: "spread", keys: &["m", "s"], example: "spread:m=6,s=3", build: boolean::partial_spread },
    Family { name: "boolean", keys: &["m", "anf", "truth"], example: "boolean:m=4,anf=x1*x2+x3*x4", build: boolean::any },
    Family { name: "anticode", keys: &["m", "s"], example: "anticode:m=5,s=3", build: anticodes::weight_two },
    Family { name: "anticode-range", keys: &["m", "s"], example: "anticode-range:m=6,s=5", build: anticodes::weight_range },
    Family { name: "augmented-simplex", keys: &["m"], example: "augmented-simplex:m=6", build: anticodes::augmented_simplex },
    Family { name: "subspace", keys: &["m"], example: "subspace:m=5", build: anticodes::subspace },
    Family { name: "simplex", keys: &["m"], example: "simplex:m=4", build: anticodes::simplex },
    Family { name: "d7", keys: &["q", "groups", "seed", "restarts"], example: "d7:q=256,groups=6", build: d7::build },
    Family { name: "replication", keys: &["copies"], example: "replication:copies=3", build: baselines::replication },
    Family { name: "rs", keys: &["k", "parity"], example: "rs:k=10,parity=4", build: baselines::reed_solomon },
    Family { name: "azure-lrc", keys: &["k", "local", "global"], example: "azure-lrc:k=12,local=2,global=2", build: baselines::azure },
    Family { name: "tamo-barg", keys: &["n", "k", "r", "q"], example: "tamo-barg:n=15,k=8,r=4", build: tamo_barg::build },
    Family { name: "xorbas", keys: &[], example: "xorbas", build: xorbas::build },
    Family { name: "optimal-cauchy", keys: &["k", "local", "global"], example: "optimal-cauchy:k=24,local=2,global=2", build: cauchy::optimal },
    Family { name: "uniform-cauchy", keys: &["k", "local", "global"], example: "uniform-cauchy:k=24,local=2,global=2", build: cauchy::uniform },
    Family { name: "ceph-lrc", keys: &["k", "m", "l"], example: "ceph-lrc:k=4,m=2,l=3", build: ceph::lrc },
    Family { name: "clay", keys: &["k", "parity", "d"], example: "clay:k=10,parity=4", build: ceph::clay },
    Family { name: "matrix", keys: &["generator", "checks", "parity", "q", "modulus", "transpose", "base", "columns"], example: "matrix:generator=code.csv,q=2", build: needs_text },
];

fn needs_text(spec: &SpecValues) -> Result<Linear, Error> {
    Err(spec.error("this spec needs its file's contents; call `Spec::build_from_text`"))
}

/// The binary code whose generator's columns are these vectors of `m` bits, data first.
fn binary_code(m: usize, columns: &[usize]) -> Result<Linear, Error> {
    if columns.len() > MAX_CHUNKS {
        return Err(Error::TooLong { n: columns.len(), limit: MAX_CHUNKS });
    }
    let generator =
        Matrix::from_fn(m, columns.len(), |bit, chunk| (columns[chunk] >> bit & 1) as u8);
    Linear::generated_by(Field::of(2)?, generator)?.data_first()
}
