//! Solves a Markov chain that starts in state 0 and ends in its last state, loss.
//!
//! Every sum here has positive terms only, so a chance of 1e-400 keeps as many digits as one of
//! 0.1, and repairs of seconds may stand beside lifetimes of centuries.

use super::wide_float::WideFloat;

/// For each state, the states that follow it, with their rates per second or their chances.
pub(super) type Moves = Vec<Vec<(usize, f64)>>;

type Matrix = Vec<Vec<WideFloat>>;

/// The duration is cut into at least 2^this slices, and so finely that one slice seldom has a move.
const FEWEST_HALVINGS: f64 = 12.0;
const MOVES_PER_SLICE: u32 = 9;
/// Squaring takes time with the cube of the states, and is avoided beyond this many.
pub(super) const MOST_STATES: usize = 150;

pub(super) struct Chain {
    /// The last state has no moves.
    pub rates: Moves,
    /// Moves that are made at a given second, in order of time.
    pub jumps: Vec<(f64, Moves)>,
    /// After this many seconds it has forgotten its start, and loses data at a steady rate.
    pub settled: f64,
}

impl Chain {
    /// The logarithm of -ln(chance of no loss within `seconds`), which adds up over independent
    /// stripes.
    pub fn ln_risk(&self, seconds: f64) -> f64 {
        let lost = self.rates.len() - 1;
        if lost > MOST_STATES && self.jumps.is_empty() && seconds > 20.0 * self.settled {
            return libm::log(seconds) - self.ln_mean_time();
        }
        let (mut chances, mut now) = (unit_row(lost + 1, 0), 0.0);
        for (at, moves) in &self.jumps {
            chances = apply(&self.wait(chances, at - now), moves);
            now = *at;
        }
        chances = self.wait(chances, seconds - now);
        let (ln_lost, ln_kept) =
            (chances[lost].ln(), chances[..lost].iter().copied().sum::<WideFloat>().ln());
        match ln_lost {
            ..-30.0 => ln_lost,
            ..-1.0 => libm::log(-libm::log1p(-libm::exp(ln_lost))),
            _ => libm::log(-ln_kept),
        }
    }

    fn wait(&self, chances: Vec<WideFloat>, seconds: f64) -> Vec<WideFloat> {
        let leaving = |moves: &Vec<(usize, f64)>| moves.iter().map(|&(_, rate)| rate).sum::<f64>();
        let pace = self.rates.iter().map(leaving).fold(0.0, f64::max);
        if pace * seconds <= 0.0 {
            return chances;
        }
        // Uniformisation: moves come at one pace in every state, and some change nothing.
        let steps: Moves = (self.rates.iter().enumerate())
            .map(|(state, moves)| {
                let own = moves.iter().map(|&(next, rate)| (next, rate / pace));
                own.chain([(state, 1.0 - leaving(moves) / pace)]).collect()
            })
            .collect();
        let halvings = libm::log2(16.0 * pace * seconds).ceil().max(FEWEST_HALVINGS);
        let mean_moves = pace * seconds / libm::exp2(halvings);
        let over_a_slice = |state| {
            let mut after = unit_row(steps.len(), state);
            let (mut row, mut weight) = (after.clone(), WideFloat::of(1.0));
            for moves in 1..=MOVES_PER_SLICE {
                after = apply(&after, &steps);
                weight = weight * WideFloat::of(mean_moves / f64::from(moves));
                row.iter_mut().zip(&after).for_each(|(sum, &chance)| *sum += weight * chance);
            }
            normalised(row)
        };
        let mut matrix: Matrix = (0..steps.len()).map(over_a_slice).collect();
        for _ in 0..halvings as u32 {
            matrix = matrix.iter().map(|row| normalised(times(row, &matrix))).collect();
        }
        times(&chances, &matrix)
    }

    /// The logarithm of the mean seconds to loss without the jumps. States are folded into those
    /// before them, one by one.
    pub fn ln_mean_time(&self) -> f64 {
        let lost = self.rates.len() - 1;
        let dense = |state| apply(&unit_row(lost + 1, state), &self.rates);
        let mut rates: Matrix = (0..lost).map(dense).collect();
        let mut stays = vec![WideFloat::of(1.0); lost];
        for state in (1..lost).rev() {
            let (earlier, own) = rates.split_at_mut(state);
            let leaving = own[0][..state].iter().copied().sum::<WideFloat>() + own[0][lost];
            if leaving.is_zero() {
                return f64::INFINITY;
            }
            for (from, row) in earlier.iter_mut().enumerate().filter(|it| !it.1[state].is_zero()) {
                let share = row[state] / leaving;
                (0..state).chain([lost]).for_each(|next| row[next] += share * own[0][next]);
                stays[from] = stays[from] + share * stays[state];
            }
        }
        stays[0].ln() - rates[0][lost].ln()
    }
}

fn unit_row(length: usize, state: usize) -> Vec<WideFloat> {
    (0..length).map(|other| WideFloat::of(f64::from(other == state))).collect()
}

fn apply(chances: &[WideFloat], moves: &Moves) -> Vec<WideFloat> {
    let mut after = vec![WideFloat::ZERO; chances.len()];
    for (&chance, moves) in chances.iter().zip(moves).filter(|(chance, _)| !chance.is_zero()) {
        moves.iter().for_each(|&(next, share)| after[next] += chance * WideFloat::of(share));
    }
    after
}

fn times(row: &[WideFloat], matrix: &Matrix) -> Vec<WideFloat> {
    let mut sums = vec![WideFloat::ZERO; row.len()];
    for (&factor, other) in row.iter().zip(matrix).filter(|(factor, _)| !factor.is_zero()) {
        sums.iter_mut().zip(other).for_each(|(sum, &entry)| *sum += factor * entry);
    }
    sums
}

/// Rounding would otherwise double with each squaring.
fn normalised(mut row: Vec<WideFloat>) -> Vec<WideFloat> {
    let sum: WideFloat = row.iter().copied().sum();
    row.iter_mut().for_each(|entry| *entry = *entry / sum);
    row
}
