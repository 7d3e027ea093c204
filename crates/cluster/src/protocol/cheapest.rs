//! The cheapest helpers for one chunk, when every link has a toll. The floor and the balanced
//! policy both ask this, each with tolls of its own.

use lrcsim_codec::Portion;
use smallvec::SmallVec;

use super::{Endpoint, Link, LinkKind, Purpose, Receiver, price_disk, price_hop};
use crate::base::{DiskId, NodeId, Weight};
use crate::config::{Config, Route};
use crate::setup::{Setup, Topology};

pub(crate) type Endpoints = SmallVec<[Endpoint; 16]>;

/// What reading or writing a portion of each chunk takes of a disk's links.
#[derive(Clone, Debug)]
pub(crate) struct DiskUse {
    pub portion: Portion,
    weights: SmallVec<[(LinkKind, f64); 2]>,
}

impl DiskUse {
    pub fn new(config: &Config, portion: Portion) -> Self {
        let (mut weights, request) = (SmallVec::new(), (config.data.chunk.0, portion));
        price_disk(config, Purpose::Repair, DiskId(0), request, |link, weight| {
            weights.push((link.kind, weight.value()))
        });
        Self { portion, weights }
    }

    #[inline]
    pub fn walk(&self, DiskId(unit): DiskId, mut visit: impl FnMut(Link, f64)) {
        self.weights.iter().for_each(|&(kind, weight)| visit(Link { kind, unit }, weight));
    }
}

/// Makes neighbours of the helpers of a site, of a rack and of a node, with the receiver's last.
/// That is the order in which a chain passes them, and the first of a rack collects its sum.
pub(crate) fn line_up<T: Copy>(
    topology: &Topology,
    receiver: Receiver,
    helpers: &mut [T],
    node_of: impl Fn(T) -> NodeId,
) {
    let home = topology.rack_of(receiver.node());
    let nodes: SmallVec<[NodeId; 16]> = helpers.iter().map(|&helper| node_of(helper)).collect();
    helpers.sort_by_cached_key(|&helper| {
        let node = node_of(helper);
        let (rack, first) = (topology.rack_of(node), nodes.iter().position(|&it| it == node));
        let in_site = topology.site_of(rack) == topology.site_of(home);
        (in_site, rack == home, rack, receiver == Receiver::Node(node), first)
    });
}

/// The way from a chunk's helpers to its receiver's memory, by the scenario's route.
#[derive(Clone, Copy)]
pub(crate) struct Gathering<'a> {
    pub setup: &'a Setup,
    pub reading: &'a DiskUse,
    pub receiver: NodeId,
    /// The disk of the stripe's first live chunk.
    pub primary: DiskId,
    /// Whether other chunks may come from the same read. A rack then sums its helpers only if it
    /// has many, so the link into its collector is left out.
    pub is_shared: bool,
}

/// Some helpers taken so far, in a search that goes through them in line.
#[derive(Clone, Copy)]
struct Partial {
    count: usize,
    /// The node that holds the sum so far, if the next helper can add to it.
    holder: Option<NodeId>,
    toll: f64,
    /// In the search's trail.
    last: Option<usize>,
}

impl Gathering<'_> {
    fn sums(&self) -> bool {
        self.setup.config.repair.route.sums()
    }

    fn lined_up(&self, helpers: &[Endpoint]) -> Endpoints {
        let (topology, mut helpers) = (&*self.setup.topology, Endpoints::from_slice(helpers));
        if self.sums() {
            let node_of = |helper: Endpoint| topology.node_of(helper.disk);
            line_up(topology, Receiver::Node(self.receiver), &mut helpers, node_of);
        }
        helpers
    }

    #[inline]
    fn hop(&self, from: NodeId, to: NodeId, share: f64, visit: &mut impl FnMut(Link, f64)) {
        let ends = (from, Receiver::Node(to));
        price_hop(self.setup, Purpose::Repair, ends, Weight::ONE, |link, _| visit(link, share));
    }

    /// Takes one more helper, and answers which node then holds the sum.
    #[inline]
    fn take(
        &self,
        holder: Option<NodeId>,
        disk: DiskId,
        visit: &mut impl FnMut(Link, f64),
    ) -> Option<NodeId> {
        let (topology, share) = (&self.setup.topology, self.reading.portion.share());
        let node = topology.node_of(disk);
        let is_beside = |other| topology.rack_of(other) == topology.rack_of(node);
        self.reading.walk(disk, &mut *visit);
        match (self.setup.config.repair.route, holder) {
            (Route::Direct, _) => self.hop(node, self.receiver, share, visit),
            (Route::Primary, _) => self.hop(node, topology.node_of(self.primary), share, visit),
            (Route::Chain, _) => {
                holder.inspect(|&holder| self.hop(holder, node, 1.0, visit));
                return Some(node);
            }
            (Route::RackSums, Some(collector)) if is_beside(collector) => {
                self.hop(node, collector, share, &mut |link, weight| {
                    if !(self.is_shared && link.kind.receives()) {
                        visit(link, weight)
                    }
                });
                return holder;
            }
            (Route::RackSums, _) => {
                self.hop(node, self.receiver, share, visit);
                return Some(node).filter(|_| !is_beside(self.receiver));
            }
        }
        None
    }

    fn deliver(&self, holder: Option<NodeId>, visit: &mut impl FnMut(Link, f64)) {
        match (self.setup.config.repair.route, holder) {
            (Route::Chain, Some(holder)) => self.hop(holder, self.receiver, 1.0, visit),
            (Route::Primary, _) => {
                self.hop(self.setup.topology.node_of(self.primary), self.receiver, 1.0, visit);
                visit(Link { kind: LinkKind::Sleep, unit: self.primary.0 }, 1.0);
            }
            _ => {}
        }
    }

    /// Gives the links that these helpers' bytes cross, with their weights.
    pub fn walk(&self, helpers: &[Endpoint], mut visit: impl FnMut(Link, f64)) {
        let lined_up = self.sums().then(|| self.lined_up(helpers));
        let helpers = lined_up.as_deref().unwrap_or(helpers).iter();
        let holder =
            helpers.fold(None, |holder, helper| self.take(holder, helper.disk, &mut visit));
        self.deliver(holder, &mut visit);
    }

    pub fn toll(&self, helpers: &[Endpoint], toll: impl Fn(Link) -> f64) -> f64 {
        let mut total = 0.0;
        self.walk(helpers, |link, weight| total += toll(link) * weight);
        total
    }

    /// The `count` candidates with the least toll together, and that toll. There must be so many.
    pub fn cheapest(
        &self,
        candidates: &[Endpoint],
        count: usize,
        toll: impl Fn(Link) -> f64,
    ) -> (f64, Endpoints) {
        let take = |holder, helper: &Endpoint| {
            let mut total = 0.0;
            let holder =
                self.take(holder, helper.disk, &mut |link, weight| total += toll(link) * weight);
            (total, holder)
        };
        let deliver = |holder| {
            let mut total = 0.0;
            self.deliver(holder, &mut |link, weight| total += toll(link) * weight);
            total
        };
        if !self.sums() {
            let mut tolls: SmallVec<[_; 16]> =
                candidates.iter().map(|it| (take(None, it).0, *it)).collect();
            tolls.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            tolls.truncate(count);
            let total = tolls.iter().map(|it| it.0).sum::<f64>() + deliver(None);
            return (total, tolls.into_iter().map(|it| it.1).collect());
        }
        // What a helper adds depends on those before it, but only through the holder of their sum.
        let candidates = self.lined_up(candidates);
        let mut partials = vec![Partial { count: 0, holder: None, toll: 0.0, last: None }];
        let mut trail: Vec<(Endpoint, Option<usize>)> = Vec::new();
        for (at, helper) in candidates.iter().enumerate() {
            let before: SmallVec<[Partial; 16]> =
                partials.iter().filter(|it| it.count < count).copied().collect();
            partials.retain(|it| it.count + candidates.len() - at > count);
            for partial in before {
                let (more, holder) = take(partial.holder, helper);
                let next = Partial {
                    count: partial.count + 1,
                    holder,
                    toll: partial.toll + more,
                    last: Some(trail.len()),
                };
                match partials.iter_mut().find(|it| (it.count, it.holder) == (next.count, holder)) {
                    Some(rival) if rival.toll <= next.toll => continue,
                    Some(rival) => *rival = next,
                    None => partials.push(next),
                }
                trail.push((*helper, partial.last));
            }
        }
        let whole = partials
            .iter()
            .filter(|it| it.count == count)
            .map(|it| (it.toll + deliver(it.holder), it.last));
        let (total, last) =
            whole.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are enough candidates");
        let mut helpers: Endpoints =
            std::iter::successors(last, |&at| trail[at].1).map(|at| trail[at].0).collect();
        helpers.reverse();
        (total, helpers)
    }
}
