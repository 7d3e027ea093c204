//! The failure profile: what a given number of lost chunks does.

mod by_codewords;
mod by_cores;
mod local;
mod moebius;
mod rounds;

use num_bigint::BigInt;

use super::census;
use super::cores::Cores;
use super::counting::{binomials, ratio, to_subset_counts};
use super::findings::Analysis;
use super::share::{Partial, Share};
use crate::algebra::{Span, codewords};
use crate::random::Random;

/// For plain sampling, whose cost per sample is that of one elimination.
const SAMPLING_WORK: usize = 1 << 28;

impl Analysis {
    pub fn failure_profile(&self) -> &[Share] {
        self.findings.fatal.get_or_init(|| {
            let patterns = binomials(self.code.n());
            let counted = |fatal: Vec<BigInt>| {
                fatal
                    .into_iter()
                    .zip(&patterns)
                    .map(|(fatal, all)| Share::counted(fatal, all))
                    .collect()
            };
            if self.code.reed_solomon {
                let fatal = |(lost, all): (usize, &BigInt)| {
                    all * u8::from(lost > self.code.n() - self.code.k())
                };
                return counted(patterns.iter().enumerate().map(fatal).collect());
            }
            if let Some(fatal) = moebius::fatal_patterns(&self.code) {
                return counted(fatal);
            }
            let cores = Cores::new(&self.repairs);
            if census::work(&self.code)
                .is_some_and(|work| work < by_cores::work(&cores).unwrap_or(f64::INFINITY))
            {
                return counted(
                    self.census()[0].iter().zip(&patterns).map(|(safe, all)| all - safe).collect(),
                );
            }
            self.partly_sampled(&cores, &patterns)
        })
    }

    fn partly_sampled(&self, cores: &Cores, patterns: &[BigInt]) -> Vec<Share> {
        let (n, k) = (self.code.n(), self.code.k());
        let plain = |lost: usize| match lost {
            _ if lost < self.distance().at_least() => Some(BigInt::ZERO),
            _ => (lost > n - k).then(|| patterns[lost].clone()),
        };
        let mut shares: Partial =
            (0..=n).map(|lost| Some(Share::counted(plain(lost)?, &patterns[lost]))).collect();
        if self.has_quick_weights() {
            self.count_by_weights(patterns, &mut shares);
        }
        by_cores::fill(self.distance().at_least(), cores, patterns, &mut shares);
        if codewords::are_few(self.code.field, k, n) {
            by_codewords::fill(&self.code, &mut shares);
        }
        let sampled = if shares.contains(&None) { self.sample_survivors() } else { Vec::new() };
        let mut shares: Vec<_> = shares
            .into_iter()
            .enumerate()
            .map(|(lost, share)| share.unwrap_or_else(|| sampled[lost].clone()))
            .collect();
        self.raise_to_proven_floor(patterns, &mut shares);
        shares
    }

    /// Below the least support of two independent codewords, a fatal set holds exactly one.
    fn count_by_weights(&self, patterns: &[BigInt], shares: &mut Partial) {
        let (n, d) = (self.code.n(), self.distance().at_least());
        let weights = self.weight_distribution().unwrap_or_default();
        let below = (d + d.div_ceil(self.code.q())).min(n + 1);
        let by_zeros = |zeros: usize| {
            if (d..below).contains(&(n - zeros)) {
                &weights[n - zeros].0 / (self.code.q() - 1)
            } else {
                BigInt::ZERO
            }
        };
        let mut by_survivors: Vec<_> = (0..=n).map(by_zeros).collect();
        to_subset_counts(&mut by_survivors);
        for lost in d..below {
            shares[lost] = Some(Share::counted(by_survivors[n - lost].clone(), &patterns[lost]));
        }
    }

    /// Takes chunks in random orders, and notes how many it takes to decode.
    fn sample_survivors(&self) -> Vec<Share> {
        let (n, k) = (self.code.n(), self.code.k());
        let checks =
            (n - k < k && self.code.packed.is_none()).then(|| self.code.checks().transposed());
        let cost = if self.code.packed.is_some() { 4 * k * k } else { k.min(n - k).pow(3) };
        let samples = (SAMPLING_WORK / (cost + 8 * n + 200)).clamp(10, 200_000);
        let (mut order, mut random) = ((0..n).collect::<Vec<_>>(), Random::new(0));
        let mut first_fatal = vec![0; n + 2];
        for _ in 0..samples {
            random.shuffle(&mut order);
            let lost = match &checks {
                Some(checks) => {
                    let mut span = Span::new(self.code.field);
                    order
                        .iter()
                        .take_while(|&&chunk| span.insert(checks[chunk].iter().copied()))
                        .count()
                        + 1
                }
                None => {
                    n - self
                        .code
                        .ranks_along(order.iter().copied())
                        .take_while(|&rank| rank < k)
                        .count()
                }
            };
            first_fatal[lost] += 1;
        }
        let mut fatal = 0;
        let share = |newly_fatal: &usize| {
            fatal += newly_fatal;
            Share::sampled(fatal as f64, samples)
        };
        first_fatal[..=n].iter().map(share).collect()
    }

    /// Sampling can miss rare patterns, but a share never falls as more is lost, and it is at
    /// least that of the supersets of one fatal set.
    fn raise_to_proven_floor(&self, patterns: &[BigInt], shares: &mut [Share]) {
        let lightest = self.distance().at_most();
        let supersets = binomials(self.code.n() - lightest);
        let (mut floor, mut previous) = (0.0, 0.0);
        for (lost, share) in shares.iter_mut().enumerate() {
            if let Some(extra) = lost.checked_sub(lightest) {
                floor = ratio(&supersets[extra], &patterns[lost]).max(floor);
            }
            share.raise(floor, previous);
            previous = share.value();
            if share.is_exact() {
                floor = previous;
            }
        }
    }
}
