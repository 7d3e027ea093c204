//! The exact answer for one stripe: a Markov chain with a state for every set of gone chunks.

use lrcsim_codec::Code;

type Matrix = Vec<Vec<f64>>;

fn product(a: &Matrix, b: &Matrix) -> Matrix {
    let row = |left: &Vec<f64>| {
        let mut sums = vec![0.0; b.len()];
        for (factor, right) in left.iter().zip(b) {
            sums.iter_mut().zip(right).for_each(|(sum, entry)| *sum += factor * entry);
        }
        sums
    };
    a.iter().map(row).collect()
}

/// Each entry of `crashes` is a set of chunks, as bits, and the rate at which it crashes at once.
/// Rates are per repair time, and so is `duration`.
pub fn loss_probability(code: &Code, crashes: &[(u32, f64)], duration: f64) -> f64 {
    let n = code.n();
    let survives = |gone: &u32| {
        code.rank(&(0..n).filter(|chunk| gone >> chunk & 1 == 0).collect()) == code.k()
    };
    let states: Vec<u32> = (0..1 << n).filter(survives).collect();
    let lost = states.len();
    let state = |gone: u32| states.binary_search(&gone).unwrap_or(lost);

    // One step of a clock faster than any state is left, so that all entries are positive.
    let pace = n as f64 + crashes.iter().map(|crash| crash.1).sum::<f64>();
    let mut step = vec![vec![0.0; lost + 1]; lost + 1];
    step[lost][lost] = 1.0;
    for (from, &gone) in states.iter().enumerate() {
        let repairs = (0..n).map(|chunk| (gone & !(1 << chunk), 1.0));
        for (to, rate) in repairs.chain(crashes.iter().map(|&(set, rate)| (gone | set, rate))) {
            step[from][state(to)] += rate / pace;
        }
    }

    // The Poisson mixture of steps over a short time, squared up to the duration.
    let squarings = (2.0 * pace * duration).log2().ceil().max(0.0);
    let mean_steps = pace * duration / squarings.exp2();
    let identity: Matrix =
        (0..=lost).map(|row| (0..=lost).map(|column| f64::from(row == column)).collect()).collect();
    let (mut power, mut total, mut chance) =
        (identity, vec![vec![0.0; lost + 1]; lost + 1], (-mean_steps).exp());
    for steps in 1..25 {
        for (sums, entries) in total.iter_mut().zip(&power) {
            sums.iter_mut().zip(entries).for_each(|(sum, entry)| *sum += chance * entry);
        }
        power = product(&power, &step);
        chance *= mean_steps / f64::from(steps);
    }
    (0..squarings as u32).fold(total, |matrix, _| product(&matrix, &matrix))[0][lost]
}
