//! One price for all work: the links that a transfer or a stream uses, each with a weight. The
//! solver, the meter and the coordinator's view of load all go by it.

use lrcsim_codec::Portion;

use super::links::{Link, LinkKind::*};
use super::{Cargo, Purpose, Receiver, Step, Stream};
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
        if self.purpose == Purpose::Repair && !config.repair.overlap {
            list(
                Link { kind: Slots, unit: self.leader().0 },
                Weight::new(self.step_by_step(setup)),
            );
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

    /// The seconds that one stripe takes on idle hardware if it is read, gathered, sent on and
    /// written in turn, and its leader then sleeps.
    fn step_by_step(&self, setup: &Setup) -> f64 {
        let (config, bytes) = (&setup.config, self.chunk_bytes(&setup.config));
        // Priced as reads, which no throttle holds back: those limit the mean rate, and not one step.
        let (mut steps, purpose): ([Vec<(Link, Weight)>; 4], _) =
            (Default::default(), Purpose::Read);
        for (step, ends, portion) in
            [(0, &self.helpers[..], self.portion()), (3, &self.outputs[..], Portion::WHOLE)]
        {
            for end in ends {
                let list = |link, weight| steps[step].push((link, weight));
                price_disk(config, purpose, end.disk, (bytes, portion), list);
            }
        }
        for hop in &self.hops {
            let step = &mut steps[1 + usize::from(matches!(hop.cargo, Cargo::Rebuilt(_)))];
            let list = |link, weight| step.push((link, weight));
            price_hop(setup, purpose, (hop.from, hop.to), self.weight(hop, config), list);
        }
        let longest = |step: &Vec<(Link, Weight)>| {
            let seconds = step.iter().filter_map(|&(link, _)| {
                let on_it = step.iter().filter(|(other, _)| *other == link);
                let weight: f64 = on_it.map(|(_, weight)| weight.value()).sum();
                Some(weight * bytes as f64 / link.kind.bandwidth(config)?.0)
            });
            seconds.fold(0.0, f64::max)
        };
        steps.iter().map(longest).sum::<f64>()
            + self.latency(config).seconds()
            + config.repair.sleep.as_secs_f64()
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
