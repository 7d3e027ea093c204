//! When, in a plain trial, to force the roots of a recurring source.

use rand::RngExt;

use crate::base::{Distribution, Random, Time, below};

/// Times are spread evenly, gathered where first lifetimes end, and gathered round *anchors*:
/// failures that are known to come, near which another matters more.
pub(super) struct RootTimes {
    /// In seconds, as are the others.
    start: f64,
    end: f64,
    anchors: Vec<f64>,
    /// The distance from an anchor is log-uniform from this to the trial's length.
    nearest: f64,
}

impl RootTimes {
    pub fn new(start: Time, end: Time, anchors: Vec<Time>, repair: f64) -> Self {
        let (start, end) = (start.seconds(), end.seconds());
        let anchors = anchors.into_iter().map(Time::seconds).collect();
        Self { start, end, anchors, nearest: (repair / 4.0).min(end / 100.0).max(1e-6) }
    }

    /// Up to `count` times, each with the seconds that it stands for.
    pub fn sample(
        &self,
        lifetime: Distribution,
        count: usize,
        random: &mut Random,
    ) -> Vec<(Time, f64)> {
        let failing = -libm::expm1(-lifetime.cumulative_hazard(self.end));
        let ages = failing > 0.0 && !matches!(lifetime, Distribution::Exponential(_));
        let by_age = if ages { 0.3 } else { 0.0 };
        let anchored = if self.anchors.is_empty() { 0.0 } else { 0.4 };
        let (even, length) = (1.0 - by_age - anchored, self.end - self.start);
        let span = libm::log(self.end / self.nearest);

        let density = |at: f64| {
            let ending = lifetime.hazard(at).map(|hazard| hazard * lifetime.survival(at) / failing);
            let distances = self.anchors.iter().map(|anchor| (at - anchor).abs());
            let near: f64 =
                distances.filter(|&it| it >= self.nearest).map(|it| 0.5 / (it * span)).sum();
            even / length
                + by_age * ending.filter(|it| it.is_finite()).unwrap_or(0.0)
                + anchored * near / self.anchors.len().max(1) as f64
        };
        let mut draw = |slice: usize| {
            let lot = (slice as f64 + random.random::<f64>()) / count as f64;
            let at = if lot < even {
                self.start + length * lot / even
            } else if lot < even + by_age || self.anchors.is_empty() {
                lifetime.age_at(-libm::log1p(-failing * random.random::<f64>()), self.end)
            } else {
                let distance = self.nearest * libm::exp(span * random.random::<f64>());
                let anchor = self.anchors[below(random, self.anchors.len())];
                if random.random() { anchor + distance } else { anchor - distance }
            };
            let is_inside = self.start + 1e-6 < at && at < self.end;
            is_inside.then(|| (Time::from_seconds(at), 1.0 / (density(at) * count as f64)))
        };
        (0..count).filter_map(&mut draw).collect()
    }
}
