//! The bound that one set of prices proves.

use std::ops::Range;

use lrcsim_codec::Portion;
use smallvec::SmallVec;

use super::Floor;
use super::options::{Homes, Options};
use crate::base::{DiskId, NodeId, RackId};
use crate::config::{Route, Scope};
use crate::protocol::{DiskUse, Endpoint, Link, LinkKind, PerLink};
use crate::setup::Setup;

/// Gives the links that a byte takes when it is written to a disk.
pub(super) fn walk_write(
    setup: &Setup,
    writing: &DiskUse,
    disk: DiskId,
    mut visit: impl FnMut(Link, f64),
) {
    writing.walk(disk, &mut visit);
    if setup.config.repair.route != Route::Primary {
        visit(Link { kind: LinkKind::Sleep, unit: disk.0 }, 1.0);
    }
}

/// The toll of a byte into a node from within its rack, and that of the rack's link.
pub(super) fn toll_into(setup: &Setup, node: NodeId, toll: impl Fn(Link) -> f64) -> (f64, f64) {
    let [own, throttle] =
        [LinkKind::NodeIn, LinkKind::ThrottleIn].map(|kind| toll(Link { kind, unit: node.0 }));
    (own + throttle, toll(Link { kind: LinkKind::RackIn, unit: setup.topology.rack_of(node).0 }))
}

/// Finds the least of any run of tolls, and where it is.
struct Least {
    /// Entry i is the lesser of entries 2i and 2i + 1; the upper half holds the tolls.
    tree: Vec<(f64, u32)>,
}

fn lesser(a: (f64, u32), b: (f64, u32)) -> (f64, u32) {
    if b.0 < a.0 { b } else { a }
}

impl Least {
    const NONE: (f64, u32) = (f64::INFINITY, 0);

    fn new(count: usize, toll: impl Fn(u32) -> f64) -> Self {
        let mut tree = vec![Self::NONE; count];
        tree.extend((0..count as u32).map(|unit| (toll(unit), unit)));
        (1..count).rev().for_each(|at| tree[at] = lesser(tree[2 * at], tree[2 * at + 1]));
        Self { tree }
    }

    fn among(&self, runs: impl Iterator<Item = Range<u32>>) -> (f64, u32) {
        let mut least = Self::NONE;
        for run in runs {
            let [mut start, mut end] =
                [run.start, run.end].map(|unit| unit as usize + self.tree.len() / 2);
            while start < end && least.0 > self.tree[1].0 {
                least = lesser(least, lesser(self.tree[start], self.tree[end - 1]));
                (start, end) = (start.div_ceil(2), end / 2);
            }
        }
        least
    }
}

struct Market<'a> {
    setup: &'a Setup,
    /// For a byte.
    tolls: PerLink,
    receivers: Least,
    disks: Least,
    /// The least that sending a rebuilt chunk on to another node can cost.
    forward: f64,
}

/// The cheapest node and the cheapest disk of some homes. They are chosen apart, which can only
/// lower the toll.
#[derive(Clone, Copy)]
struct Offer {
    receiver: NodeId,
    rack: RackId,
    received: f64,
    written: f64,
}

impl Market<'_> {
    fn offer(&self, homes: &Homes) -> Offer {
        let topology = &self.setup.topology;
        let node_of = |disk| topology.node_of(DiskId(disk)).0;
        let nodes = homes.iter().map(|disks| node_of(disks.start)..node_of(disks.end - 1) + 1);
        let (received, node) = self.receivers.among(nodes);
        let written = self.disks.among(homes.iter().cloned()).0;
        Offer { receiver: NodeId(node), rack: topology.rack_of(NodeId(node)), received, written }
    }

    fn best_of_each_site(&self, offers: &[Offer]) -> SmallVec<[Offer; 4]> {
        let site_of = |offer: &Offer| self.setup.topology.site_of(offer.rack);
        let mut all = SmallVec::<[Offer; 4]>::new();
        for offer in offers {
            match all.iter_mut().find(|best| site_of(best) == site_of(offer)) {
                None => all.push(*offer),
                Some(best) => {
                    let written = best.written.min(offer.written);
                    let cheaper = if offer.received < best.received { *offer } else { *best };
                    *best = Offer { written, ..cheaper };
                }
            }
        }
        all
    }

    /// Writing included. A long code has many sets and many offers, so not all pairs are tried.
    fn cheapest_local(&self, options: &Options, offers: &[Offer]) -> f64 {
        let (setup, toll) = (self.setup, |link| self.tolls.get(link));
        let total = |offer: &Offer, helpers: &[Endpoint]| {
            offer.written + options.gathering(setup, offer.receiver, false).toll(helpers, toll)
        };
        let mut least = f64::INFINITY;
        match (setup.config.repair.route, offers) {
            // Only an offer in a helper's rack can beat the best of its site.
            (Route::Direct, [_, _, ..]) => {
                let distant = self.best_of_each_site(offers);
                options.for_each_local(setup, |helpers| {
                    distant.iter().for_each(|offer| least = least.min(total(offer, helpers)));
                    for helper in helpers {
                        let rack = setup.topology.rack_of(setup.topology.node_of(helper.disk));
                        let near = offers.iter().filter(|offer| offer.rack == rack);
                        near.for_each(|offer| least = least.min(total(offer, helpers)));
                    }
                });
            }
            // The helpers send to the primary, wherever the chunk then goes.
            (Route::Primary, [first, _, ..]) => {
                if let Some((_, helpers)) = options.local(setup, first.receiver, toll) {
                    offers.iter().for_each(|offer| least = least.min(total(offer, &helpers)));
                }
            }
            _ => options.for_each_local(setup, |helpers| {
                offers.iter().for_each(|offer| least = least.min(total(offer, helpers)));
            }),
        }
        least
    }

    fn cheapest(&self, options: &Options) -> f64 {
        let (setup, toll) = (self.setup, |link| self.tolls.get(link));
        let mut offers = SmallVec::<[Offer; 32]>::new();
        offers.extend(options.homes.iter().map(|homes| self.offer(homes)));
        let mut alone = self.cheapest_local(options, &offers);
        let [mut read, mut write] = [f64::INFINITY; 2];
        for &Offer { receiver, written, .. } in &offers {
            let decode = options.decode(setup, receiver, toll).map_or(f64::INFINITY, |it| it.0);
            if options.sharers == 1 {
                alone = alone.min(written + decode);
            }
            (read, write) = (read.min(decode), write.min(written));
        }
        // Of those that share a read, one receives it, and only that one's disk sleeps.
        let sharers = options.sharers as f64;
        let write = if setup.config.repair.sleep.is_zero() { write } else { write / sharers };
        let shared = write + (read + (sharers - 1.0) * self.forward.min(read)) / sharers;
        Some(if sharers > 1.0 { alone.min(shared) } else { alone })
            .filter(|it| it.is_finite())
            .unwrap_or(0.0)
    }
}

/// In seconds. `prices` are for a second of each link.
pub(super) fn bound(setup: &Setup, floor: &Floor, prices: &PerLink) -> f64 {
    let (topology, mut tolls) = (&setup.topology, prices.clone());
    tolls.change(|link, price| price * prices.seconds_per_byte(link.kind));
    let (toll, writing) = (|link| tolls.get(link), DiskUse::new(&setup.config, Portion::WHOLE));
    let unless_gone =
        |scope, unit, toll| if floor.is_gone(setup, scope, unit) { f64::MAX } else { toll };
    let receivers = Least::new(topology.nodes(), |node| {
        let (own, rack) = toll_into(setup, NodeId(node), toll);
        unless_gone(Scope::Node, node, own + rack)
    });
    let disks = Least::new(topology.disks(), |disk| {
        let mut total = 0.0;
        walk_write(setup, &writing, DiskId(disk), |link, weight| total += toll(link) * weight);
        unless_gone(Scope::Disk, disk, total)
    });
    let least = |kinds: [LinkKind; 2]| {
        let of = |unit| {
            unless_gone(Scope::Node, unit, kinds.map(|kind| toll(Link { kind, unit })).iter().sum())
        };
        (0..topology.nodes() as u32).map(of).fold(f64::INFINITY, f64::min)
    };
    let forward = match setup.limit.shares_nodes() {
        true => 0.0,
        false => {
            least([LinkKind::NodeIn, LinkKind::ThrottleIn])
                + least([LinkKind::NodeOut, LinkKind::ThrottleOut])
        }
    };
    let market = Market { setup, tolls, receivers, disks, forward };

    let cheapest = Vec::from_iter(floor.members.iter().map(|options| market.cheapest(options)));
    let mut costs =
        Vec::from_iter(floor.members.iter().zip(&cheapest).map(|(it, toll)| it.bytes * toll));
    for detour in &floor.detours {
        let tolls = detour
            .stream
            .price
            .iter()
            .map(|&(link, weight)| market.tolls.get(link) * weight.value());
        let saved =
            cheapest[detour.member] - tolls.sum::<f64>() / detour.stream.outputs.len() as f64;
        costs[detour.member] -=
            saved.max(0.0) * (detour.stripes * setup.config.data.chunk.0) as f64;
    }
    costs.iter().map(|cost| cost.max(0.0)).sum::<f64>()
        / prices.iter().map(|(_, price)| price).sum::<f64>()
}
