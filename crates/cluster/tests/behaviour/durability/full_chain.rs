//! The exact answer for one stripe: a Markov chain with a state for every set of gone chunks.

use lrcsim_codec::Code;

/// Sets of chunks, as bits, each with the rate or the chance that it crashes at once.
pub type Crashes = Vec<(u32, f64)>;

/// Rates are per mean repair time, and times are in repair times.
pub struct FullChain<'a> {
    pub code: &'a Code,
    pub crashes: Crashes,
    pub lazy: u32,
    /// Further crashes at given times, in order.
    pub scripted: Vec<(f64, Crashes)>,
}

impl FullChain<'_> {
    pub fn loss_probability(&self, duration: f64) -> f64 {
        let n = self.code.n();
        // A state is the gone chunks, and one bit more for whether their repair has begun.
        let (begun, lost) = (1_usize << n, 2_usize << n);
        let survives = |gone: usize| {
            self.code.rank(&(0..n).filter(|chunk| gone >> chunk & 1 == 0).collect())
                == self.code.k()
        };
        let survives: Vec<bool> = (0..begun).map(survives).collect();
        let struck = |state: usize, set: u32| match (state % begun) | set as usize {
            gone if !survives[gone] => lost,
            gone if state >= begun || gone.count_ones() >= self.lazy => begun + gone,
            gone => gone,
        };
        // One step of a clock faster than any state is left, so that all terms are positive.
        let pace = n as f64 + self.crashes.iter().map(|crash| crash.1).sum::<f64>();
        let apply = |chances: &[f64], crashes: &Crashes, pace: f64, repairs: bool| {
            let mut after = vec![0.0; lost + 1];
            after[lost] = chances[lost];
            for (state, &chance) in chances[..lost].iter().enumerate().filter(|it| *it.1 > 0.0) {
                crashes
                    .iter()
                    .for_each(|&(set, rate)| after[struck(state, set)] += chance * rate / pace);
                for chunk in (0..n).filter(|_| repairs) {
                    let next = if state >= begun { state & !(1 << chunk) } else { state };
                    after[if next == begun { 0 } else { next }] += chance / pace;
                }
            }
            after
        };
        let wait = |mut chances: Vec<f64>, time: f64| {
            let slices = (pace * time / 200.0).ceil();
            for _ in 0..slices as u32 {
                let mean = pace * time / slices;
                let (mut weight, mut sums) = ((-mean).exp(), vec![0.0; lost + 1]);
                for steps in 1..(mean + 8.0 * mean.sqrt()) as u32 + 25 {
                    sums.iter_mut().zip(&chances).for_each(|(sum, chance)| *sum += weight * chance);
                    chances = apply(&chances, &self.crashes, pace, true);
                    weight *= mean / f64::from(steps);
                }
                chances = sums;
            }
            chances
        };
        let mut chances: Vec<f64> = (0..=lost).map(|state| f64::from(state == 0)).collect();
        let mut now = 0.0;
        for (at, sets) in &self.scripted {
            (chances, now) = (apply(&wait(chances, at - now), sets, 1.0, false), *at);
        }
        wait(chances, duration - now)[lost]
    }
}
