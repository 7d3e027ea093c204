//! Shares the links among flows, in turns of one quantum. It has no clock of its own.
//!
//! A flow queues for a quantum at every link at once and goes on when the slowest has served it. A
//! link's queue delays all its flows equally, so each gets a quantum per delay of its tightest
//! link: max-min fairness, reached with no help from the simulator's solver.
//!
//! Turns are taken in the order in which they fall due, however late the caller comes. A turn that
//! was booked early or out of order would leave a link idle while others wait for it.

use slotmap::SlotMap;

use crate::base::{Agenda, DiskId, Time};

slotmap::new_key_type! {
    pub(super) struct FlowId;
}

struct Link {
    bytes_per_second: f64,
    free_at: Time,
}

struct Flow<T> {
    owner: T,
    /// Each with what a byte of the flow takes of it.
    links: Vec<(u32, f32)>,
    disks: [DiskId; 2],
    /// Its bytes go from `offered` through `booked` to `admitted`.
    offered: usize,
    booked: usize,
    admitted: usize,
    /// Whether it is on the agenda or among the stalled.
    has_turn: bool,
    last_turn: Time,
}

pub(super) struct Shaper<T> {
    quantum: usize,
    links: Vec<Link>,
    disk_is_on: Vec<bool>,
    flows: SlotMap<FlowId, Flow<T>>,
    turns: Agenda<FlowId>,
    stalled: Vec<FlowId>,
    shaped: Time,
}

impl<T> Shaper<T> {
    pub fn new(capacities: impl Iterator<Item = f64>, disks: usize, quantum: usize) -> Self {
        Self {
            quantum,
            links: capacities
                .map(|bytes_per_second| Link { bytes_per_second, free_at: Time::ZERO })
                .collect(),
            disk_is_on: vec![true; disks],
            flows: SlotMap::with_key(),
            turns: Agenda::new(),
            stalled: Vec::new(),
            shaped: Time::ZERO,
        }
    }

    /// `None` if a link or a disk does not exist. No byte goes before `start`.
    pub fn open(
        &mut self,
        owner: T,
        links: &[(u32, f32)],
        disks: [DiskId; 2],
        start: Time,
    ) -> Option<FlowId> {
        let exist = links.iter().all(|&(link, _)| (link as usize) < self.links.len())
            && disks.iter().all(|disk| disk.index() < self.disk_is_on.len());
        exist.then(|| {
            self.flows.insert(Flow {
                owner,
                links: links.to_vec(),
                disks,
                offered: 0,
                booked: 0,
                admitted: 0,
                has_turn: false,
                last_turn: start,
            })
        })
    }

    pub fn close(&mut self, id: FlowId) {
        self.flows.remove(id);
    }

    /// So many more bytes have been ready since then.
    pub fn offer(&mut self, id: FlowId, bytes: usize, since: Time) {
        let flow = &mut self.flows[id];
        flow.offered += bytes;
        if !std::mem::replace(&mut flow.has_turn, true) {
            self.turns.add(since.max(flow.last_turn), id);
        }
    }

    pub fn take_admitted(&mut self, id: FlowId) -> usize {
        std::mem::take(&mut self.flows[id].admitted)
    }

    /// Since when everything that the flow offered has been admitted.
    pub fn dry_since(&self, id: FlowId) -> Option<Time> {
        self.flows.get(id).filter(|flow| !flow.has_turn).map(|flow| flow.last_turn)
    }

    pub fn set_capacity(&mut self, link: u32, bytes_per_second: f64) {
        self.links[link as usize].bytes_per_second = bytes_per_second;
    }

    pub fn switch(&mut self, now: Time, disk: DiskId, on: bool) {
        self.disk_is_on[disk.index()] = on;
        if on {
            self.stalled.drain(..).for_each(|id| self.turns.add(now, id));
        }
    }

    pub fn is_on(&self, disk: DiskId) -> bool {
        self.disk_is_on[disk.index()]
    }

    /// The time that all flows together have waited for links.
    pub fn shaped(&self) -> Time {
        self.shaped
    }

    pub fn next_turn(&self) -> Time {
        self.turns.next_time()
    }

    /// Takes the turns that are due. After each, `tell` gets the flow's owner, the admitted bytes
    /// that it has not taken, and whether that is all that it offered.
    pub fn advance(&mut self, now: Time, mut tell: impl FnMut(&T, usize, bool)) {
        while let Some((at, id)) = self.turns.pop_due(now) {
            let Some(flow) = self.flows.get_mut(id) else { continue };
            if flow.disks.iter().any(|disk| !self.disk_is_on[disk.index()]) {
                self.stalled.push(id);
                continue;
            }
            flow.admitted += flow.booked;
            flow.booked = if flow.links.is_empty() { usize::MAX } else { self.quantum };
            flow.booked = flow.booked.min(flow.offered);
            flow.offered -= flow.booked;
            (flow.has_turn, flow.last_turn) = (flow.booked > 0, at);
            tell(&flow.owner, flow.admitted, !flow.has_turn);
            if flow.has_turn {
                let mut due = at;
                for &(link, weight) in &flow.links {
                    let link = &mut self.links[link as usize];
                    let seconds =
                        (flow.booked as f64 * f64::from(weight) / link.bytes_per_second).min(1e7);
                    link.free_at = link.free_at.max(at) + Time::from_seconds(seconds);
                    due = due.max(link.free_at);
                }
                self.shaped = self.shaped + (due - at);
                self.turns.add(due, id);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// When each flow ends, if all are offered at once. A flow is its links, bytes and start.
    fn ends(capacities: &[f64], flows: &[(&[u32], usize, f64)]) -> Vec<f64> {
        let mut shaper = Shaper::new(capacities.iter().copied(), 1, 1);
        let mut ids = Vec::new();
        for &(links, bytes, start) in flows {
            let links = Vec::from_iter(links.iter().map(|&link| (link, 1.0)));
            let id = shaper.open((), &links, [DiskId(0); 2], Time::from_seconds(start)).unwrap();
            shaper.offer(id, bytes, Time::ZERO);
            ids.push(id);
        }
        shaper.advance(Time::from_seconds(1e6), |_, _, _| {});
        let tenths = |id| (shaper.dry_since(id).unwrap().seconds() * 10.0).round() / 10.0;
        ids.into_iter().map(tenths).collect()
    }

    #[test]
    fn a_flow_that_has_yet_to_start_holds_no_link() {
        // The longer one is half done when the other starts. They share, and it is alone again.
        assert_eq!(ends(&[1e3], &[(&[0], 500, 1.0), (&[0], 2000, 0.0)]), [2.0, 2.5]);
    }

    #[test]
    fn what_a_flow_cannot_use_goes_to_the_others() {
        assert_eq!(ends(&[1e3, 200.0], &[(&[0, 1], 1000, 0.0), (&[0], 4000, 0.0)]), [5.0, 5.0]);
    }

    #[test]
    fn a_flow_over_what_does_not_exist_is_refused() {
        let mut shaper = Shaper::new([1.0].into_iter(), 1, 1);
        assert_eq!(shaper.open((), &[(1, 1.0)], [DiskId(0); 2], Time::ZERO), None);
        assert_eq!(shaper.open((), &[(0, 1.0)], [DiskId(0), DiskId(1)], Time::ZERO), None);
    }
}
