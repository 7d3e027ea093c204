//! The hops that a stream's bytes take: the `route` policy.

use std::ops::Range;

use lrcsim_codec::ChunkSet;
use smallvec::SmallVec;

use super::helpers::Source;
use super::state::State;
use crate::base::{NodeId, RackId, Stripe};
use crate::config::Route;
use crate::protocol::{Cargo, Endpoint, Hop, Purpose, Receiver, Stream, line_up};
use crate::setup::Topology;

/// Where a stream's results go.
#[derive(Clone, Copy)]
pub(super) enum Delivery<'a> {
    Disks(&'a [Endpoint]),
    Client { beside: NodeId, index: usize },
}

/// A stream over these stripes, from helpers that are live in all of them.
pub(super) fn stream(
    state: &State,
    purpose: Purpose,
    stripes: (Stripe, Range<u64>),
    source: &Source,
    delivery: Delivery,
) -> Stream {
    let ((first, stripes), topology) = (stripes, &*state.setup.topology);
    let endpoint = |&index: &usize| Endpoint { index, disk: state.disk_of(first.chunk(index)) };
    let helpers: SmallVec<[Endpoint; 4]> = source.helpers().iter().map(endpoint).collect();
    let (outputs, receivers): (SmallVec<[Endpoint; 1]>, SmallVec<[_; 2]>) = match delivery {
        Delivery::Disks(outputs) => {
            let receiver =
                |output: &Endpoint| (output.index, Receiver::Node(topology.node_of(output.disk)));
            (outputs.into(), outputs.iter().map(receiver).collect())
        }
        Delivery::Client { beside, index } => {
            (SmallVec::new(), [(index, Receiver::Client(beside))].into_iter().collect())
        }
    };
    let senders = helpers.iter().map(|helper| (helper.index, topology.node_of(helper.disk)));
    let mut way = Way {
        topology,
        senders: senders.collect(),
        receivers: &receivers,
        hops: Vec::with_capacity(helpers.len()),
    };
    let mut relay = None;
    match source.recipe().map_or(Route::Direct, |_| state.setup.config.repair.route) {
        Route::Direct => way.gather_at(receivers[0].1),
        Route::Primary => {
            let primary = state.live_chunks(first).iter().next().unwrap_or(helpers[0].index);
            let disk = *relay.insert(state.disk_of(first.chunk(primary)));
            way.gather_at(Receiver::Node(topology.node_of(disk)));
        }
        Route::Chain => way.chain(),
        Route::RackSums => way.sum_by_rack(),
    }
    let (recipe, hops) = (source.recipe().cloned(), way.hops);
    Stream {
        purpose,
        group: first.group,
        stripes,
        recipe,
        helpers,
        outputs,
        hops,
        relay,
        patience: None,
        price: Vec::new(),
    }
    .priced(state.setup)
}

struct Way<'a> {
    topology: &'a Topology,
    senders: SmallVec<[(usize, NodeId); 16]>,
    receivers: &'a [(usize, Receiver)],
    hops: Vec<Hop>,
}

impl Way<'_> {
    fn hop(&mut self, from: NodeId, to: Receiver, cargo: Cargo) {
        if to != Receiver::Node(from) {
            self.hops.push(Hop { from, to, cargo });
        }
    }

    /// Sends what these helpers add to the results: their sums, if those are fewer than they.
    fn pass_on(&mut self, from: NodeId, to: Receiver, helpers: impl Iterator<Item = usize>) {
        let helpers: ChunkSet = helpers.collect();
        let summed = helpers.len() > self.receivers.len();
        self.hop(from, to, if summed { Cargo::Sums(helpers) } else { Cargo::Helpers(helpers) });
    }

    fn deliver_from(&mut self, decoder: Receiver) {
        for &(index, receiver) in
            self.receivers.iter().filter(|&&(_, receiver)| receiver != decoder)
        {
            self.hop(decoder.node(), receiver, Cargo::Rebuilt(index));
        }
    }

    fn gather_at(&mut self, decoder: Receiver) {
        for (index, node) in self.senders.clone() {
            self.pass_on(node, decoder, [index].into_iter());
        }
        self.deliver_from(decoder);
    }

    /// Answers the receiver's rack.
    fn sort_senders(&mut self) -> RackId {
        line_up(self.topology, self.receivers[0].1, &mut self.senders, |(_, node)| node);
        self.topology.rack_of(self.receivers[0].1.node())
    }

    fn chain(&mut self) {
        self.sort_senders();
        let senders = self.senders.clone();
        for at in 1..senders.len() {
            let so_far = senders[..at].iter().map(|&(index, _)| index);
            self.pass_on(senders[at - 1].1, Receiver::Node(senders[at].1), so_far);
        }
        if let Some(&(_, last)) = senders.last() {
            self.deliver_from(Receiver::Node(last));
        }
    }

    fn sum_by_rack(&mut self) {
        let (home, decoder, topology) = (self.sort_senders(), self.receivers[0].1, self.topology);
        let senders = self.senders.clone();
        for rack in senders.chunk_by(|a, b| topology.rack_of(a.1) == topology.rack_of(b.1)) {
            // Summing no more helpers than there are results would save nothing.
            let summed = topology.rack_of(rack[0].1) != home && rack.len() > self.receivers.len();
            let collector = if summed { Receiver::Node(rack[0].1) } else { decoder };
            for &(index, node) in rack {
                self.pass_on(node, collector, [index].into_iter());
            }
            if summed {
                self.pass_on(collector.node(), decoder, rack.iter().map(|&(index, _)| index));
            }
        }
        self.deliver_from(decoder);
    }
}
