//! A value, with what is known of its error.

/// Beyond this, sums and differences could overflow. Infinite times to loss are among them.
pub(super) const LARGEST: f64 = 1e300;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    /// The 95% interval; both equal `y` if there is none.
    pub low: f64,
    pub high: f64,
    /// The true value is only known to lie below `y`.
    pub is_upper_bound: bool,
    /// The true value is only known to lie above `y`.
    pub is_lower_bound: bool,
    /// What `y` would be if every rebuild took only as long as its floor.
    pub floor: Option<f64>,
}

impl Point {
    pub fn exact(x: f64, y: f64) -> Self {
        Self { x, y, low: y, high: y, is_upper_bound: false, is_lower_bound: false, floor: None }
    }

    pub fn is_bound(&self) -> bool {
        self.is_upper_bound || self.is_lower_bound
    }

    pub fn has_interval(&self) -> bool {
        self.low < self.high
    }
}
