//! Flows that share links max-min fairly in their rates, each with a weight on each link.
//! Knows nothing of racks or repairs.

#[cfg(test)]
pub(crate) mod churn;
mod earliest;
mod fill;
mod graph;
mod path;
#[cfg(test)]
mod tests;

use earliest::Earliest;
use fill::Filler;
use graph::{Graph, Link};
pub(crate) use path::Path;
use path::{Crossing, Short};

use crate::base::Time;

/// Up to this many flows, rates are worked out at every change.
const FEW_FLOWS: usize = 128;
/// Beyond that, once the starts and ends since the last refill reach this share of the flows...
const BATCH_SHARE: usize = 50;
/// ...or once this share of a typical flow's remaining time has passed.
const STALE_SHARE: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FlowId(u32);

#[derive(Clone, Debug)]
pub(crate) struct Network<T> {
    graph: Graph,
    filler: Filler,
    /// For each flow, its owner's tag and its place in the list of each link on its path.
    seats: Vec<(T, Short<u32>)>,
    vacant: Vec<u32>,
    /// Moves up whenever the network is idle, so that floats keep nanoseconds after years.
    origin: Time,
    exact: bool,
    has_estimated: bool,
    changes: usize,
    patience: Time,
    refill_by: Time,
}

impl<T: Copy> Network<T> {
    /// Capacities are in bytes per second.
    pub fn new(capacities: impl Iterator<Item = f64>, exact: bool) -> Self {
        let link = |rate| Link {
            capacity: rate / 1e9,
            flows: Vec::new(),
            weight: 0.0,
            weighted: 0,
            busy_at: 0,
            changed: false,
        };
        let links: Vec<Link> = capacities.map(link).collect();
        Self {
            filler: Filler::new(links.len()),
            graph: Graph {
                links,
                busy: Vec::new(),
                changed: Vec::new(),
                paths: Vec::new(),
                rates: Vec::new(),
                finishes: Earliest::new(),
                flow_count: 0,
            },
            seats: Vec::new(),
            vacant: Vec::new(),
            origin: Time::ZERO,
            exact,
            has_estimated: false,
            changes: 0,
            patience: Time::ZERO,
            refill_by: Time::NEVER,
        }
    }

    /// Whether any flow has started on an estimate of its rate.
    pub fn has_estimated(&self) -> bool {
        self.has_estimated
    }

    pub fn set_capacity(&mut self, now: Time, link: u32, bytes_per_second: f64) {
        self.graph.links[link as usize].capacity = bytes_per_second / 1e9;
        if !self.graph.links[link as usize].flows.is_empty() {
            self.graph.mark(link);
            self.refill_by = now;
        }
    }

    /// The path must not be empty.
    pub fn start(&mut self, now: Time, path: Path, bytes: f64, tag: T) -> FlowId {
        if self.graph.flow_count == 0 {
            self.origin = now;
        }
        self.note_change(now);
        // Any rate will do when the refill comes before time moves on.
        let rate = if self.refill_by <= now { 1.0 } else { self.graph.likely_rate(&path) };
        self.has_estimated |= self.refill_by > now;
        let graph = &mut self.graph;
        let flow = self.vacant.pop().unwrap_or_else(|| {
            graph.paths.push(Path::default());
            graph.rates.push(rate);
            self.seats.push((tag, Short::new()));
            graph.paths.len() as u32 - 1
        });
        let mut seats = Short::with_capacity(path.crossings().len());
        for crossing in path.crossings() {
            let id = crossing.link;
            graph.mark(id);
            let link = &mut graph.links[id as usize];
            if link.flows.is_empty() {
                link.busy_at = graph.busy.len() as u32;
                graph.busy.push(id);
            }
            seats.push(link.flows.len() as u32);
            link.weight += f64::from(crossing.weight);
            link.weighted += u32::from(crossing.weight != 1.0);
            link.flows.push(flow);
        }
        let slot = flow as usize;
        (graph.paths[slot], graph.rates[slot], self.seats[slot]) = (path, rate, (tag, seats));
        graph.finishes.set(slot, (now - self.origin).0 as f64 + bytes / rate);
        graph.flow_count += 1;
        FlowId(flow)
    }

    /// Takes a flow off the network and tells how many of its bytes were left.
    pub fn stop(&mut self, now: Time, flow: FlowId) -> f64 {
        let slot = flow.0 as usize;
        let bytes_left = self.bytes_left(now, flow);
        for at in 0..self.seats[slot].1.len() {
            self.unseat(self.graph.paths[slot].crossings()[at], self.seats[slot].1[at]);
        }
        self.graph.finishes.set(slot, f64::INFINITY);
        self.graph.flow_count -= 1;
        self.vacant.push(flow.0);
        self.note_change(now);
        bytes_left
    }

    pub fn bytes_left(&self, now: Time, FlowId(flow): FlowId) -> f64 {
        let time_left = self.graph.finishes.get(flow as usize) - (now - self.origin).0 as f64;
        time_left.max(0.0) * self.graph.rates[flow as usize]
    }

    /// What the flow moves in this time at its present rate.
    pub fn bytes_within(&self, time: Time, FlowId(flow): FlowId) -> f64 {
        self.graph.rates[flow as usize] * time.0 as f64
    }

    /// Gives a flow more bytes to move, or fewer. No rate changes.
    pub fn extend(&mut self, now: Time, FlowId(flow): FlowId, bytes: f64) {
        let (graph, slot) = (&mut self.graph, flow as usize);
        let finish = graph.finishes.get(slot) + bytes / graph.rates[slot];
        graph.finishes.set(slot, finish.max((now - self.origin).0 as f64));
    }

    fn unseat(&mut self, crossing: Crossing, seat: u32) {
        let id = crossing.link;
        let graph = &mut self.graph;
        graph.mark(id);
        let link = &mut graph.links[id as usize];
        link.weight -= f64::from(crossing.weight);
        link.weighted -= u32::from(crossing.weight != 1.0);
        link.flows.swap_remove(seat as usize);
        if let Some(&moved) = link.flows.get(seat as usize) {
            let mut hops = graph.paths[moved as usize].crossings().iter();
            let at = hops.position(|hop| hop.link == id).expect("the flow crosses this link");
            self.seats[moved as usize].1[at] = seat;
        } else if link.flows.is_empty() {
            let busy_at = link.busy_at;
            graph.busy.swap_remove(busy_at as usize);
            if let Some(&moved) = graph.busy.get(busy_at as usize) {
                graph.links[moved as usize].busy_at = busy_at;
            }
        }
    }

    fn note_change(&mut self, now: Time) {
        self.changes += 1;
        let flows = self.graph.flow_count;
        let at_once = self.exact || flows <= FEW_FLOWS || self.changes * BATCH_SHARE >= flows;
        self.refill_by = self.refill_by.min(if at_once { now } else { now + self.patience });
    }

    /// Brings the rates up to date if they are due, and tells when to look at the network again.
    /// Call it after the last change at `now`.
    pub fn next_time(&mut self, now: Time) -> Time {
        if self.refill_by <= now {
            let typical = self.filler.refill(&mut self.graph, (now - self.origin).0 as f64);
            self.patience = Time((typical * STALE_SHARE) as u64);
            (self.changes, self.refill_by) = (0, Time::NEVER);
        }
        self.refill_by.min(self.first_finish().max(now))
    }

    fn first_finish(&self) -> Time {
        self.origin + Time((self.graph.finishes.time() + 0.5) as u64)
    }

    /// One flow that has finished by `now`. It stays on the network until it is stopped or extended.
    pub fn finished(&self, now: Time) -> Option<(FlowId, T)> {
        let slot = (self.first_finish() <= now).then(|| self.graph.finishes.slot())?;
        Some((FlowId(slot as u32), self.seats[slot].0))
    }
}
