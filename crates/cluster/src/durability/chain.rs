//! One stripe as a chain over how many of its chunks are gone.
//!
//! Every sum here has positive terms only, and is scaled by the states' stationary weights, so a
//! chance of 1e-400 keeps as many digits as one of 0.1.

use libm::{exp, log};

use super::magnitude::ln_add;

/// After this many repair times the chain has forgotten its start to within e^-40, and from then
/// on it loses data at a constant rate.
const SETTLING: f64 = 40.0;

/// Rates per second out of one state.
struct Level {
    up: f64,
    down: f64,
    fatal: f64,
    /// The logarithm of the stationary weight that it would have without loss.
    ln_weight: f64,
}

pub(super) struct Chain {
    levels: Vec<Level>,
    settled: f64,
}

impl Chain {
    /// `fatal[f]` is the share of the ways to lose f chunks that lose data; it ends in 1.
    pub fn new(fatal: &[f64], crash_rate: f64, repair_rate: f64) -> Self {
        let n = fatal.len() - 1;
        let (mut levels, mut ln_weight, mut share) = (Vec::new(), 0.0, 0.0);
        for gone in 0..n {
            // Sampled shares can dip, and true ones cannot.
            let next = fatal[gone + 1].max(share);
            let crashes = (n - gone) as f64 * crash_rate / (1.0 - share);
            let up = crashes * (1.0 - next);
            levels.push(Level {
                up,
                down: gone as f64 * repair_rate,
                fatal: crashes * (next - share),
                ln_weight,
            });
            if next >= 1.0 {
                break;
            }
            ln_weight += log(up / ((gone + 1) as f64 * repair_rate));
            share = next;
        }
        Self { levels, settled: SETTLING / (crash_rate + repair_rate) }
    }

    /// The logarithm of the mean seconds to loss from a whole stripe.
    pub fn ln_mean_time(&self) -> f64 {
        // From a level until the one below is reached or data is lost: the chance of the second,
        // and the mean time that it takes.
        let (mut ln_lost, mut ln_time) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
        for level in self.levels.iter().rev() {
            let ln_losing = ln_add(log(level.fatal), log(level.up) + ln_lost);
            let ln_leaving = ln_add(ln_losing, log(level.down));
            ln_time = ln_add(0.0, log(level.up) + ln_time) - ln_leaving;
            ln_lost = ln_losing - ln_leaving;
        }
        ln_time
    }

    /// The logarithm of -ln(chance of no loss within `seconds`), which adds up over independent
    /// stripes.
    pub fn ln_risk(&self, seconds: f64) -> f64 {
        let early = seconds.min(self.settled);
        let (ln_lost, ln_rate) = self.uniformise(early);
        let kept = -libm::expm1(ln_lost);
        if kept < 1e-9 {
            return f64::INFINITY;
        }
        let ln_early = if ln_lost < -30.0 { ln_lost } else { log(-libm::log1p(-exp(ln_lost))) };
        ln_add(ln_early, ln_rate - log(kept) + log(seconds - early))
    }

    /// The logarithms of the chance of loss by `seconds`, and of its rate of growth then.
    fn uniformise(&self, seconds: f64) -> (f64, f64) {
        let leaving = |level: &Level| level.up + level.down + level.fatal;
        let pace = self.levels.iter().map(leaving).fold(0.0, f64::max);
        let ln_outflow = |level: &Level| level.ln_weight + log(level.fatal);
        let ln_scale = self.levels.iter().map(ln_outflow).fold(f64::NEG_INFINITY, f64::max);
        let outflows: Vec<f64> =
            self.levels.iter().map(|level| exp(ln_outflow(level) - ln_scale)).collect();

        let (count, mean_jumps) = (self.levels.len(), pace * seconds);
        let last_jump = count + (mean_jumps + 10.0 * mean_jumps.sqrt()) as usize + 40;
        // Each state's chance over its weight, with a 0 at either end. As the chain is reversible,
        // these follow the backward equation and stay between 0 and 1.
        let (mut now, mut next) = (vec![0.0; count + 2], vec![0.0; count + 2]);
        now[1] = 1.0;
        let (mut drained, mut ln_lost, mut ln_rate) = (0.0, f64::NEG_INFINITY, f64::NEG_INFINITY);
        for jumps in 0..=last_jump {
            let ln_chance =
                jumps as f64 * log(mean_jumps) - mean_jumps - libm::lgamma(jumps as f64 + 1.0);
            let outflow: f64 =
                outflows.iter().zip(&now[1..]).map(|(outflow, state)| outflow * state).sum();
            ln_lost = ln_add(ln_lost, ln_chance + log(drained));
            ln_rate = ln_add(ln_rate, ln_chance + log(outflow));
            drained += outflow / pace;
            for ((level, around), next) in
                self.levels.iter().zip(now.windows(3)).zip(&mut next[1..])
            {
                *next = (level.down * around[0]
                    + (pace - leaving(level)) * around[1]
                    + level.up * around[2])
                    / pace;
            }
            std::mem::swap(&mut now, &mut next);
        }
        ((ln_scale + ln_lost).min(0.0), ln_scale + ln_rate)
    }
}
