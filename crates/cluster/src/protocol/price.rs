//! One price for all work: the links that a transfer or a stream uses, each with a weight. The
//! solver, the meter and the coordinator's view of load all go by it.

use super::links::{Link, LinkKind::*};
use super::{Purpose, Receiver, Step, Stream};
use crate::base::{DiskId, NodeId, Weight};
use crate::setup::Setup;

/// Of a single transfer: a disk, two throttles, two node links, two uplinks and two site links.
pub(crate) const LONGEST_PATH: usize = 9;

pub(crate) trait Work {
    fn purpose(&self) -> Purpose;

    /// The bytes that it takes from stored chunks for each of its own.
    fn reads(&self) -> Weight;

    /// Gives each link once, with what one of its own bytes takes of that link.
    fn price(&self, setup: &Setup, visit: impl FnMut(Link, Weight));
}

impl Work for Step {
    fn purpose(&self) -> Purpose {
        if matches!(self, Self::Serve { .. }) { Purpose::Read } else { Purpose::Repair }
    }

    fn reads(&self) -> Weight {
        Weight::ONE * self.reads_a_stored_chunk().into()
    }

    #[inline]
    fn price(&self, setup: &Setup, mut visit: impl FnMut(Link, Weight)) {
        let [from, to] = self.disks();
        if !matches!(self, Self::Forward { .. }) {
            price_disk(from, &mut visit);
        }
        let receiver = match *self {
            Self::Serve { client, .. } => Receiver::Client(client),
            _ => Receiver::Node(setup.topology.node_of(to)),
        };
        let hop = (setup.topology.node_of(from), receiver);
        price_hop(setup, self.purpose(), hop, Weight::ONE, visit);
    }
}

impl Work for Stream {
    fn purpose(&self) -> Purpose {
        self.purpose
    }

    fn reads(&self) -> Weight {
        Weight::ONE * self.helpers.len() as i64
    }

    fn price(&self, _: &Setup, mut visit: impl FnMut(Link, Weight)) {
        self.price.iter().for_each(|&(link, weight)| visit(link, weight));
    }
}

impl Stream {
    /// Works out its price, once, as it is asked for at every milestone.
    pub fn priced(mut self, setup: &Setup) -> Self {
        let mut price = Vec::with_capacity(5 * self.hops.len() + 4);
        for end in self.helpers.iter().chain(&self.outputs) {
            price_disk(end.disk, |link, weight| price.push((link, weight)));
        }
        let disks = price.len();
        for hop in &self.hops {
            price_hop(setup, self.purpose, (hop.from, hop.to), self.weight(hop), |link, weight| {
                match price[disks..].iter_mut().find(|(listed, _)| *listed == link) {
                    Some((_, total)) => *total += weight,
                    None => price.push((link, weight)),
                }
            });
        }
        self.price = price;
        self
    }
}

#[inline]
pub(crate) fn price_disk(disk: DiskId, mut visit: impl FnMut(Link, Weight)) {
    visit(Link { kind: Disk, unit: disk.0 }, Weight::ONE);
}

/// Bytes that stay within a node cross no link.
#[inline]
pub(crate) fn price_hop(
    setup: &Setup,
    purpose: Purpose,
    (from, to): (NodeId, Receiver),
    weight: Weight,
    mut visit: impl FnMut(Link, Weight),
) {
    let mut cross = |kind, unit| visit(Link { kind, unit }, weight);
    match to {
        Receiver::Node(node) if node == from => return,
        Receiver::Node(node) => cross(NodeIn, node.0),
        Receiver::Client(node) => cross(ClientIn, node.0),
    }
    cross(NodeOut, from.0);
    if purpose != Purpose::Read && setup.config.repair.bandwidth.is_some() {
        cross(ThrottleOut, from.0);
        cross(ThrottleIn, to.node().0);
    }
    let [source, target] = [from, to.node()].map(|node| setup.topology.rack_of(node));
    if source != target {
        cross(RackOut, source.0);
        cross(RackIn, target.0);
        let [source, target] = [source, target].map(|rack| setup.topology.site_of(rack));
        if source != target {
            cross(SiteOut, source.0);
            cross(SiteIn, target.0);
        }
    }
}
