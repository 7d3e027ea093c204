//! The codes within some limits that no other beats.

use lrcsim_codec::Code;
use rayon::prelude::*;

use super::costs::Costs;
use super::{Named, candidates};

pub struct Limits {
    pub max_overhead: f64,
    pub max_n: usize,
    pub min_distance: usize,
    pub min_availability: usize,
    pub max_locality: usize,
    /// All, if this is empty.
    pub families: Vec<String>,
}

pub struct Found {
    pub named: Named,
    pub same_figures: Vec<String>,
}

/// Overhead, length, locality, mean reads, and distance and availability negated: lower is better.
/// A figure that is not exact counts as its worse bound.
type Merits = [f64; 6];

/// By locality, then by overhead.
pub fn best_codes(limits: &Limits) -> Vec<Found> {
    let fitting: Vec<_> = candidates::specs(limits.max_n, &limits.families)
        .into_par_iter()
        .filter_map(|spec| {
            let code = Code::from_spec(&spec).ok()?;
            Some((merits(&code, limits)?, Named { spec, code }))
        })
        .collect();
    let all: Vec<_> = fitting.iter().map(|(merits, _)| *merits).collect();
    let beats = |a: &Merits, b: &Merits| a != b && a.iter().zip(b).all(|(a, b)| a <= b);
    let mut best: Vec<(Merits, Found)> = Vec::new();
    for (merits, named) in
        fitting.into_iter().filter(|(merits, _)| !all.iter().any(|other| beats(other, merits)))
    {
        match best.iter_mut().find(|(known, _)| *known == merits) {
            Some((_, twin)) => twin.same_figures.push(named.spec),
            None => best.push((merits, Found { named, same_figures: Vec::new() })),
        }
    }
    best.sort_by(|([overhead_a, _, locality_a, ..], _), ([overhead_b, _, locality_b, ..], _)| {
        locality_a.total_cmp(locality_b).then(overhead_a.total_cmp(overhead_b))
    });
    best.into_iter().map(|(_, found)| found).collect()
}

/// `None` if the code is not proven to fit. The cheap figures are tried first.
pub fn merits(code: &Code, limits: &Limits) -> Option<Merits> {
    // The slack lets 1.4 admit 14 / 10 whichever way each was rounded.
    let overhead = Some(code.overhead())
        .filter(|&overhead| overhead <= limits.max_overhead + 1e-9 && code.n() <= limits.max_n)?;
    let distance = Some(code.distance().at_least()).filter(|&d| d >= limits.min_distance)?;
    let locality = Some(code.locality()?.at_most()).filter(|&r| r <= limits.max_locality)?;
    let availability =
        Some(code.availability().at_least()).filter(|&t| t >= limits.min_availability)?;
    let reads = Costs::of(code).reads?.at_most;
    Some([
        overhead,
        code.n() as f64,
        locality as f64,
        reads,
        -(distance as f64),
        -(availability as f64),
    ])
}
