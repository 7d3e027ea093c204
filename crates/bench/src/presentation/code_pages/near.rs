//! The codes of other families that are most like a given one.

use lrcsim_codec::Code;
use rayon::prelude::*;

use super::search::{Limits, merits};
use super::{Named, candidates};

pub struct Match {
    pub named: Named,
    /// The product of the four ratios, larger over smaller, of overhead, length, distance and locality.
    pub gap: f64,
}

/// The closest `count` of each family but `own_family`, closest first.
pub fn closest_codes(target: &Code, own_family: &str, limits: &Limits, count: usize) -> Vec<Match> {
    let families = candidates::by_family(limits.max_n, &limits.families);
    let mut matches: Vec<_> = families
        .into_par_iter()
        .filter(|(family, _)| *family != own_family || !limits.families.is_empty())
        .flat_map(|(_, specs)| closest_of(target, specs, limits, count))
        .collect();
    matches.sort_by(|a, b| a.gap.total_cmp(&b.gap));
    matches
}

fn closest_of(target: &Code, specs: Vec<String>, limits: &Limits, count: usize) -> Vec<Match> {
    let by_size = |spec: String| {
        let code =
            Code::from_spec(&spec).ok().filter(|code| !code.generator().eq(target.generator()))?;
        let gap =
            ratio(code.overhead(), target.overhead()) * ratio(code.n() as f64, target.n() as f64);
        Some(Match { named: Named { spec, code }, gap })
    };
    let mut candidates: Vec<_> = specs.into_iter().filter_map(by_size).collect();
    candidates.sort_by(|a, b| a.gap.total_cmp(&b.gap));
    let mut best: Vec<Match> = Vec::new();
    // The other two ratios are costly, and can only widen the gap.
    for Match { named, gap } in candidates {
        if best.len() == count && gap >= best[count - 1].gap {
            break;
        }
        if merits(&named.code, limits).is_some() {
            let [ours, theirs] = [&named.code, target].map(|code| {
                [code.distance().at_least(), code.locality().map_or(code.n(), |r| r.at_most())]
            });
            let gap = (0..2).fold(gap, |gap, i| gap * ratio(ours[i] as f64, theirs[i] as f64));
            best.insert(best.partition_point(|known| known.gap <= gap), Match { named, gap });
            best.truncate(count);
        }
    }
    best
}

fn ratio(a: f64, b: f64) -> f64 {
    a.max(b) / a.min(b)
}
