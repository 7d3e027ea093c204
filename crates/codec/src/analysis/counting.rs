//! Binomial coefficients, in floating point.

/// The number of ways to choose `k` of `n`. Infinite beyond the range of an `f64`.
pub(super) fn choose(n: usize, k: usize) -> f64 {
    if k > n {
        return 0.0;
    }
    (0..k.min(n - k)).fold(1.0, |ways, i| ways * (n - i) as f64 / (i + 1) as f64)
}
