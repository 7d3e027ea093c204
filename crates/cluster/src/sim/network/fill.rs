//! Max-min fair rates by progressive filling: the link with the least to offer each of its flows
//! fixes their rate, and what they leave is shared out on the other links.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::Graph;
use super::path::LINKS;

/// After a change that reached most flows, this many refills take all flows without searching.
const REFILLS_WITHOUT_SEARCH: u32 = 32;

#[derive(Clone, Copy, Debug, Default)]
struct Supply {
    left: f64,
    /// The weight of the flows on the link that have no rate yet. Fixed-point numbers add up exactly.
    takers: f64,
}

/// What a link can give each of its takers, to 28 bits, above the link's number. One word sorts
/// much faster than a pair, and offers that agree so far may come in either order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Offer(u64);

impl Offer {
    const LINK_MASK: u64 = LINKS as u64 - 1;

    fn new(rate: f64, link: u32) -> Self {
        Self(rate.max(f64::MIN_POSITIVE).to_bits() & !Self::LINK_MASK | u64::from(link))
    }

    fn link(self) -> u32 {
        (self.0 & Self::LINK_MASK) as u32
    }
}

#[derive(Clone, Debug)]
pub(super) struct Filler {
    supplies: Vec<Supply>,
    links: Vec<u32>,
    /// Marks equal to `round` are current, which saves clearing them.
    round: u16,
    link_marks: Vec<u16>,
    flow_marks: Vec<u16>,
    /// Offers only rise while filling, so these are lower bounds. Most come up still true; one
    /// that has risen goes to `risen`. Highest first.
    offers: Vec<Offer>,
    risen: BinaryHeap<Reverse<Offer>>,
    unfixed: Vec<u32>,
    /// Last time, all but a sixteenth of the flows got no more than this.
    usual_rate: f64,
    skip_searches: u32,
}

impl Filler {
    pub fn new(links: usize) -> Self {
        Self {
            supplies: vec![Supply::default(); links],
            links: Vec::new(),
            round: 0,
            link_marks: vec![0; links],
            flow_marks: Vec::new(),
            offers: Vec::new(),
            risen: BinaryHeap::new(),
            unfixed: Vec::new(),
            usual_rate: f64::INFINITY,
            skip_searches: 0,
        }
    }

    /// Sets the rate and finish of every flow that the changed links can affect. Answers the time
    /// that those flows' remaining bytes take at their total rate.
    pub fn refill(&mut self, graph: &mut Graph, now: f64) -> f64 {
        self.flow_marks.resize(graph.paths.len(), 0);
        let flows = self.find_affected(graph);
        for id in graph.changed.drain(..) {
            graph.links[id as usize].changed = false;
        }
        if flows == 0 { 0.0 } else { self.fill(graph, flows, now) }
    }

    fn next_round(&mut self) {
        if self.round == u16::MAX {
            self.round = 0;
            self.link_marks.fill(0);
            self.flow_marks.fill(0);
        }
        self.round += 1;
    }

    /// Collects the links connected to a changed one, and counts their flows.
    fn find_affected(&mut self, graph: &Graph) -> usize {
        self.links.clear();
        if self.skip_searches > 0 {
            self.skip_searches -= 1;
            self.links.extend(&graph.busy);
            return graph.flow_count;
        }
        self.next_round();
        for &id in &graph.changed {
            self.link_marks[id as usize] = self.round;
        }
        self.links
            .extend(graph.changed.iter().filter(|&&id| !graph.links[id as usize].flows.is_empty()));
        let (mut flows, mut searched) = (0, 0);
        while let Some(&id) = self.links.get(searched) {
            searched += 1;
            for &flow in &graph.links[id as usize].flows {
                if std::mem::replace(&mut self.flow_marks[flow as usize], self.round) == self.round
                {
                    continue;
                }
                flows += 1;
                for hop in
                    graph.paths[flow as usize].crossings().iter().map(|crossing| crossing.link)
                {
                    if std::mem::replace(&mut self.link_marks[hop as usize], self.round)
                        != self.round
                    {
                        self.links.push(hop);
                    }
                }
            }
        }
        if flows > 32 && 2 * flows > graph.flow_count {
            self.skip_searches = REFILLS_WITHOUT_SEARCH;
        }
        flows
    }

    fn fill(&mut self, graph: &mut Graph, mut flows_left: usize, now: f64) -> f64 {
        self.next_round();
        for &id in &self.links {
            let link = &graph.links[id as usize];
            self.supplies[id as usize] = Supply { left: link.capacity, takers: link.weight };
        }
        // Most links are no bottleneck. Those that offer more than the usual rate stay
        // off the list unless the filling gets that high.
        let mut ceiling = self.usual_rate * 1.25;
        self.collect_offers(ceiling);
        let few = flows_left / 16;
        let in_bulk = flows_left * 8 > graph.finishes.capacity();
        let (mut rate, mut total_rate, mut total_bytes) = (f64::MIN_POSITIVE, 0.0, 0.0);
        while flows_left > 0 {
            let Some((id, offer)) = self.least_offer().filter(|&(_, offer)| offer <= ceiling)
            else {
                ceiling = f64::INFINITY;
                self.collect_offers(ceiling);
                continue;
            };
            // Rounding must not take an offer below the rates already fixed.
            rate = rate.max(offer);
            self.claim_flows(&graph.links[id as usize].flows);
            let slowness = 1.0 / rate;
            for &flow in &self.unfixed {
                let slot = flow as usize;
                for crossing in graph.paths[slot].crossings() {
                    let (supply, weight) =
                        (&mut self.supplies[crossing.link as usize], f64::from(crossing.weight));
                    *supply = Supply {
                        left: supply.left - rate * weight,
                        takers: supply.takers - weight,
                    };
                }
                let old_rate = std::mem::replace(&mut graph.rates[slot], rate);
                let bytes = (graph.finishes.get(slot) - now) * old_rate;
                total_bytes += bytes;
                if in_bulk {
                    graph.finishes.set_lazily(slot, now + bytes * slowness);
                } else if old_rate != rate {
                    graph.finishes.set(slot, now + bytes * slowness);
                }
            }
            total_rate += rate * self.unfixed.len() as f64;
            if flows_left > few {
                self.usual_rate = rate;
            }
            flows_left -= self.unfixed.len();
        }
        if in_bulk {
            graph.finishes.rebuild();
        }
        total_bytes / total_rate
    }

    fn collect_offers(&mut self, ceiling: f64) {
        self.offers.clear();
        self.risen.clear();
        for &id in &self.links {
            let Supply { left, takers } = self.supplies[id as usize];
            if takers > 0.0 && left <= ceiling * takers {
                self.offers.push(Offer::new(left / takers, id));
            }
        }
        self.offers.sort_unstable_by_key(|&offer| Reverse(offer));
    }

    fn least_offer(&mut self) -> Option<(u32, f64)> {
        loop {
            let least = match (self.offers.last(), self.risen.peek()) {
                (Some(listed), Some(Reverse(risen))) if listed < risen => self.offers.pop()?,
                (_, None) => self.offers.pop()?,
                _ => self.risen.pop()?.0,
            };
            let Supply { left, takers } = self.supplies[least.link() as usize];
            if takers > 0.0 {
                let present = Offer::new(left / takers, least.link());
                if present <= least {
                    return Some((least.link(), left / takers));
                }
                self.risen.push(Reverse(present));
            }
        }
    }

    /// Leaves in `unfixed` those of the flows that have no rate yet. About half have, so a branch
    /// here would be mispredicted as often.
    fn claim_flows(&mut self, flows: &[u32]) {
        self.unfixed.resize(flows.len(), 0);
        let mut count = 0;
        for &flow in flows {
            self.unfixed[count] = flow;
            let mark = std::mem::replace(&mut self.flow_marks[flow as usize], self.round);
            count += usize::from(mark != self.round);
        }
        self.unfixed.truncate(count);
    }
}
