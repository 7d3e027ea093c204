//! One price for all work: the links that a transfer or a stream uses, each with a weight. The
//! solver, the meter and the coordinator's view of load all go by it.

use lrcsim_codec::Portion;

use super::links::{Link, LinkKind::*};
use super::{Purpose, Receiver, Step, Stream};
use crate::base::{DiskId, NodeId, Weight};
use crate::config::Config;
use crate::setup::Setup;

/// Of a single transfer: a disk, three throttles, two node links, two uplinks and two site links.
pub(crate) const LONGEST_PATH: usize = 10;

pub(crate) trait Work {
    fn purpose(&self) -> Purpose;

    /// The bytes that it takes from stored chunks for each of its own.
    fn reads(&self) -> Weight;

    /// Gives its links, each with what one of its own bytes takes of it. A flow has each link once.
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
            let request = (self.bytes(&setup.config), Portion::WHOLE);
            price_disk(&setup.config, self.purpose(), from, request, &mut visit);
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
        Weight::new(self.portion().share() * self.helpers.len() as f64)
    }

    fn price(&self, _: &Setup, mut visit: impl FnMut(Link, Weight)) {
        self.price.iter().for_each(|&(link, weight)| visit(link, weight));
    }
}

impl Stream {
    /// Works out its price, once, as it is asked for at every milestone.
    pub fn priced(mut self, setup: &Setup) -> Self {
        let mut price = Vec::with_capacity(5 * self.hops.len() + 4);
        let (config, bytes) = (&setup.config, self.chunk_bytes(&setup.config));
        let mut list = |link, weight| price.push((link, weight));
        for (ends, portion) in
            [(&self.helpers[..], self.portion()), (&self.outputs[..], Portion::WHOLE)]
        {
            ends.iter().for_each(|end| {
                price_disk(config, self.purpose, end.disk, (bytes, portion), &mut list)
            });
        }
        if self.purpose == Purpose::Repair && !config.repair.sleep.is_zero() {
            list(Link { kind: Sleep, unit: self.leader().0 }, Weight::ONE);
        }
        let disks = price.len();
        for hop in &self.hops {
            price_hop(
                setup,
                self.purpose,
                (hop.from, hop.to),
                self.weight(hop, config),
                |link, weight| match price[disks..].iter_mut().find(|(listed, _)| *listed == link) {
                    Some((_, total)) => *total += weight,
                    None => price.push((link, weight)),
                },
            );
        }
        self.price = price;
        self
    }
}

/// Of reading or writing a portion of so many bytes. Its runs take a request each, or one request
/// from the first to the last if that is quicker.
#[inline]
pub(crate) fn price_disk(
    config: &Config,
    purpose: Purpose,
    DiskId(unit): DiskId,
    (bytes, portion): (u64, Portion),
    mut visit: impl FnMut(Link, Weight),
) {
    let share = if portion == Portion::WHOLE { Weight::ONE } else { Weight::new(portion.share()) };
    let with_requests = config.cluster.disk_iops.and_then(|_| {
        let (cluster, bytes) = (&config.cluster, bytes as f64);
        let run_by_run = cluster.disk_seconds(portion.runs() as f64, portion.share() * bytes);
        let at_once = cluster.disk_seconds(1.0, portion.span() * bytes);
        Some(Weight::new(run_by_run.min(at_once) * Disk.bandwidth(config)?.0 / bytes))
    });
    visit(Link { kind: Disk, unit }, with_requests.unwrap_or(share));
    if purpose != Purpose::Read && config.repair.bandwidth_per_disk.is_some() {
        visit(Link { kind: DiskThrottle, unit }, share);
    }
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
