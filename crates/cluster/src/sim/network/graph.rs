//! Which flows cross which links, and how fast.

use super::earliest::Earliest;
use super::path::{Crossing, Path};

#[derive(Clone, Debug)]
pub(super) struct Link {
    /// Bytes per nanosecond, as all rates here.
    pub capacity: f64,
    pub flows: Vec<u32>,
    /// Those of its flows added up.
    pub weight: f64,
    /// How many of them are not one.
    pub weighted: u32,
    /// Its place in `Graph::busy`, while it has flows.
    pub busy_at: u32,
    pub changed: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Graph {
    pub links: Vec<Link>,
    pub busy: Vec<u32>,
    pub changed: Vec<u32>,
    pub paths: Vec<Path>,
    pub rates: Vec<f64>,
    /// In nanoseconds from `Network::origin`.
    pub finishes: Earliest,
    pub flow_count: usize,
}

impl Graph {
    pub fn mark(&mut self, id: u32) {
        if !std::mem::replace(&mut self.links[id as usize].changed, true) {
            self.changed.push(id);
        }
    }

    /// A new flow's rate until the next refill. On each link, flows slower than an equal share
    /// keep their rates, and the newcomer shares the rest equally with the others.
    pub fn likely_rate(&self, path: &Path) -> f64 {
        let on_link = |crossing: &Crossing| {
            let (link, own) = (&self.links[crossing.link as usize], f64::from(crossing.weight));
            let equal = link.capacity / (link.weight + own);
            let (mut kept, mut sharing) = (0.0, own);
            for &flow in &link.flows {
                let (rate, path) = (self.rates[flow as usize], &self.paths[flow as usize]);
                let weight = if link.weighted == 0 { 1.0 } else { path.weight_on(crossing.link) };
                kept += if rate < equal { rate * weight } else { 0.0 };
                sharing += if rate < equal { 0.0 } else { weight };
            }
            (link.capacity - kept) / sharing
        };
        path.crossings().iter().map(on_link).fold(f64::INFINITY, f64::min)
    }
}
