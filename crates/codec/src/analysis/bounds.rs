//! Bounds on the parameters of codes, and whether a code meets them.

use std::fmt;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::findings::Analysis;
use crate::Figure;

/// Whose bound it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum BoundKind {
    /// Gopalan, Huang, Simitci and Yekhanin: `d <= n - k - ceil(k / r) + 2`.
    SingletonLike,
    /// `n` is at least the sum of `ceil(d / q^i)` for `i < k`.
    Griesmer,
    /// On `k`, for codes whose distance is a large share of their length.
    Plotkin,
    /// On `k`, given the locality. The largest dimension of a shortened code is itself bounded by
    /// Griesmer and Plotkin, so a code that falls short of this value may still be optimal.
    CadambeMazumdar,
    /// Gao and Yang's Lemma 3, for `d >= 7` and disjoint local groups.
    GaoYangDimension,
    /// Gao and Yang's Lemma 4, for `[3L, 2L - 4, 7]` codes with disjoint groups of three.
    GaoYangLength,
    /// Given the availability `t`: `d <= n` less the sum of `floor((k - 1) / r^i)` for `i <= t`.
    TamoBargFrolov,
    /// `d <= n - k + 2 - ceil((t (k - 1) + 1) / (t (r - 1) + 1))`.
    WangZhang,
    /// `k / n` is at most one over the product of `1 + 1 / (j r)` for `j` from 1 to `t`. It is
    /// given as the greatest whole `k` that this allows.
    TamoBargRate,
}

impl fmt::Display for BoundKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::SingletonLike => "Singleton-like",
            Self::Griesmer => "Griesmer",
            Self::Plotkin => "Plotkin",
            Self::CadambeMazumdar => "Cadambe-Mazumdar",
            Self::GaoYangDimension => "Gao-Yang dimension",
            Self::GaoYangLength => "Gao-Yang length",
            Self::TamoBargFrolov => "Tamo-Barg-Frolov",
            Self::WangZhang => "Wang-Zhang",
            Self::TamoBargRate => "Tamo-Barg rate",
        })
    }
}

/// What a bound says about one parameter, given the code's others.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// `d` is at most this.
    DistanceAtMost(usize),
    /// `k` is at most this.
    DimensionAtMost(usize),
    /// `n` is at least this.
    LengthAtLeast(usize),
    /// `n` is at most this.
    LengthAtMost(usize),
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self {
            Self::DistanceAtMost(d) => format!("d <= {d}"),
            Self::DimensionAtMost(k) => format!("k <= {k}"),
            Self::LengthAtLeast(n) => format!("n >= {n}"),
            Self::LengthAtMost(n) => format!("n <= {n}"),
        })
    }
}

/// A bound, applied to one code.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bound {
    /// Whose it is.
    pub kind: BoundKind,
    /// What it says.
    pub limit: Limit,
    /// Whether the code attains it. `None` if that hangs on a figure that is not exact.
    pub met: Option<bool>,
}

impl Analysis {
    pub fn bounds(&self) -> Vec<Bound> {
        let (n, k, q) = (self.code.n(), self.code.k(), self.code.q());
        // A bound that holds for these also holds for the true values.
        let (d, r) = (
            self.distance().at_least(),
            self.repairs.locality().map(|locality| locality.at_most()),
        );
        let exact_d = self.distance().exact().is_some();
        let exact_both =
            exact_d && self.repairs.locality().is_some_and(|locality| locality.exact().is_some());
        let mut bounds = Vec::new();
        let mut add = |kind, limit, is_settled: bool| {
            let met = match limit {
                Limit::DistanceAtMost(value) => value == d,
                Limit::DimensionAtMost(value) => value == k,
                Limit::LengthAtLeast(value) | Limit::LengthAtMost(value) => value == n,
            };
            bounds.push(Bound { kind, limit, met: (met || is_settled).then_some(met) });
        };
        if let Some(r) = r {
            add(
                BoundKind::SingletonLike,
                Limit::DistanceAtMost(n + 2 - k - k.div_ceil(r)),
                exact_both,
            );
        }
        add(BoundKind::Griesmer, Limit::LengthAtLeast(griesmer_terms(q, d).take(k).sum()), exact_d);
        if let Some(most) = plotkin(q, n, d) {
            add(BoundKind::Plotkin, Limit::DimensionAtMost(most), exact_d);
        }
        let Some(r) = r else { return bounds };
        add(
            BoundKind::CadambeMazumdar,
            Limit::DimensionAtMost(cadambe_mazumdar(q, n, d, r)),
            exact_both,
        );
        if d >= 7 && n.is_multiple_of(r + 1) && self.repairs.has_disjoint_groups(r) {
            let planes = q + (q - 1) * q * (r * n / 2 - r);
            let global_checks = (planes - 1).ilog(q) as usize + 1;
            add(
                BoundKind::GaoYangDimension,
                Limit::DimensionAtMost(r * n / (r + 1) - global_checks),
                true,
            );
            if r == 2 && k + 4 == 2 * n / 3 {
                add(BoundKind::GaoYangLength, Limit::LengthAtMost(q * q + q + 3), true);
            }
        }
        let t = self.repairs.availability();
        let exact_t =
            t.exact().is_some() && self.repairs.locality().and_then(Figure::exact).is_some();
        for (kind, limit) in with_availability(n, k, r, t.at_least()) {
            add(kind, limit, exact_t && (exact_d || kind == BoundKind::TamoBargRate));
        }
        if self.code.clay.is_some() {
            // These count a chunk as one symbol of the field.
            use BoundKind::{CadambeMazumdar, GaoYangDimension, GaoYangLength, Griesmer, Plotkin};
            let scalar = [Griesmer, Plotkin, CadambeMazumdar, GaoYangDimension, GaoYangLength];
            bounds.retain(|bound| !scalar.contains(&bound.kind));
        }
        bounds
    }
}

/// The bounds for codes in which every chunk has `t` disjoint repair sets of at most `r` chunks.
fn with_availability(n: usize, k: usize, r: usize, t: usize) -> [(BoundKind, Limit); 3] {
    let quotients = std::iter::successors(Some(k - 1), |quotient| Some(quotient / r));
    let frolov = n - quotients.take(t + 1).sum::<usize>();
    let wang_zhang = n + 2 - k - (t * (k - 1) + 1).div_ceil(t * (r - 1) + 1);
    // In whole numbers, as codes that meet it do so exactly.
    let product = |plus: usize| (1..=t).map(|j| BigUint::from(j * r + plus)).product::<BigUint>();
    let dimension = (product(0) * n / product(1)).to_usize().unwrap_or(n);
    [
        (BoundKind::TamoBargFrolov, Limit::DistanceAtMost(frolov)),
        (BoundKind::WangZhang, Limit::DistanceAtMost(wang_zhang)),
        (BoundKind::TamoBargRate, Limit::DimensionAtMost(dimension)),
    ]
}

fn griesmer_terms(q: usize, d: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(d), move |term| Some(term.div_ceil(q)))
}

/// The greatest dimension that Plotkin's bound allows, where it says anything.
fn plotkin(q: usize, n: usize, d: usize) -> Option<usize> {
    // A binary code of odd distance gains one from a parity bit.
    let (n, d) = if q == 2 && d % 2 == 1 { (n + 1, d + 1) } else { (n, d) };
    let codewords = match (q, (q * d).checked_sub((q - 1) * n)?) {
        (2, 0) => 4 * d,
        (2, gap) => 2 * (d / gap),
        (_, gap) => (q * d).checked_div(gap)?,
    };
    Some(codewords.max(1).ilog(q) as usize)
}

fn cadambe_mazumdar(q: usize, n: usize, d: usize, r: usize) -> usize {
    let largest_dimension = |length: usize| {
        let lengths = griesmer_terms(q, d).scan(0, |sum, term| {
            *sum += term;
            Some(*sum)
        });
        let by_griesmer = lengths.take_while(|&needed| needed <= length).count();
        plotkin(q, length, d).map_or(by_griesmer, |by_plotkin| by_plotkin.min(by_griesmer))
    };
    (1..=n.div_ceil(r + 1))
        .map(|t| t * r + largest_dimension(n.saturating_sub(t * (r + 1))))
        .min()
        .unwrap_or(n)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `[k, n, d, t]` of the binary codes with `t` disjoint pairs that no code of their length
    /// beats, found by trying all codes with distinct columns.
    #[rustfmt::skip]
    const BEST: [[usize; 4]; 44] = [
        [4, 6, 2, 1], [4, 7, 2, 1], [4, 8, 3, 1], [4, 9, 4, 2], [4, 10, 4, 3],
        [4, 11, 5, 3], [4, 12, 6, 4], [4, 13, 6, 5], [4, 14, 7, 6], [4, 15, 8, 7],
        [5, 8, 2, 1], [5, 9, 2, 1], [5, 10, 3, 1], [5, 11, 4, 1], [5, 11, 3, 2],
        [5, 12, 4, 2], [5, 13, 5, 1], [5, 13, 4, 3], [5, 14, 6, 1], [5, 14, 5, 2],
        [5, 14, 4, 3], [5, 15, 6, 3], [5, 15, 5, 4], [5, 16, 6, 3], [5, 17, 8, 1],
        [5, 17, 7, 3], [5, 17, 6, 4], [5, 18, 8, 4], [5, 18, 6, 5], [5, 19, 8, 5],
        [5, 20, 9, 5], [5, 20, 8, 6], [5, 21, 10, 6], [5, 21, 8, 7], [5, 22, 10, 7],
        [5, 23, 11, 7], [5, 24, 12, 8], [5, 25, 12, 9], [5, 26, 12, 10], [5, 27, 13, 11],
        [5, 28, 14, 12], [5, 29, 14, 13], [5, 30, 15, 14], [5, 31, 16, 15],
    ];

    #[test]
    fn no_code_that_exists_breaks_a_bound_with_availability() {
        for [k, n, d, t] in BEST {
            for (kind, limit) in with_availability(n, k, 2, t) {
                let holds = matches!(limit, Limit::DistanceAtMost(most) if d <= most)
                    || matches!(limit, Limit::DimensionAtMost(most) if k <= most);
                assert!(holds, "[{n}, {k}, {d}] with t = {t} breaks {kind}: {limit}");
            }
        }
    }
}
