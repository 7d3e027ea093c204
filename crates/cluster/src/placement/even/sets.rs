//! Copysets on any cluster, and how many groups each gets.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::base::{GroupId, NodeId, Random, Seed, shuffled};
use crate::config::Scope;
use crate::placement::copysets::Copysets;
use crate::setup::{Bounds, Setup};

/// A node several times the size of the smallest is in as many sets, up to this.
const MOST_SEATS: f64 = 16.0;
const LEVELS: [Scope; 3] = [Scope::Site, Scope::Rack, Scope::Node];

/// Covers the nodes `copysets_per_node` times over. The covers take turns with the groups, and
/// each gives the next one to the set whose fullest node is then the emptiest.
pub(super) fn copysets(setup: &Setup, seed: Seed) -> Copysets {
    let (topology, n) = (&setup.topology, setup.code.n());
    let weights: Vec<f64> =
        (0..topology.nodes() as u32).map(|node| topology.weight(Scope::Node, node)).collect();
    let (mut random, covers) = (seed.random(), setup.config.data.copysets_per_node);
    let (mut nodes, mut set_of) = (Vec::new(), vec![0; setup.groups as usize]);
    for first_group in 0..covers {
        let first_set = nodes.len() / n;
        nodes.extend(cover(setup, &weights, &mut random));
        let mut used = vec![0.0; weights.len()];
        // Floats that are not negative sort as their bits do.
        let mut emptiest: BinaryHeap<_> =
            (first_set..nodes.len() / n).map(|set| Reverse((0, set))).collect();
        for group in (first_group..setup.groups).step_by(covers as usize).map(GroupId) {
            let stripes = setup.stripes_in(group) as f64;
            while let Some(mut top) = emptiest.peek_mut() {
                let Reverse((seen, set)) = *top;
                let members = nodes[set * n..][..n].iter().map(|node| node.index());
                let fills = members.clone().map(|node| (used[node] + stripes) / weights[node]);
                let fill = fills.fold(0.0, f64::max).to_bits();
                if fill <= seen {
                    members.for_each(|node| used[node] += stripes);
                    set_of[group.index()] = set as u32;
                    break;
                }
                *top = Reverse((fill, set));
            }
        }
    }
    Copysets::dealt(setup, nodes, set_of, seed)
}

/// Even sets of nodes, one after the other, until every node has its seats.
fn cover(setup: &Setup, weights: &[f64], random: &mut Random) -> Vec<NodeId> {
    let topology = &setup.topology;
    let smallest = weights.iter().copied().fold(f64::INFINITY, f64::min);
    let seats = |node: u32| (weights[node as usize] / smallest + 0.25).min(MOST_SEATS) as u64;
    let mut cluster = RoundRobin::over(setup, &LEVELS, 0..topology.sites(), &seats, random);
    let (mut nodes, mut seated, mut unseated) =
        (Vec::new(), vec![false; weights.len()], weights.len());
    while (unseated > 0 || cluster.taken < cluster.seats)
        && nodes.len() / setup.code.n() < cluster.seats as usize
    {
        let mut set = Vec::new();
        cluster.take(setup.code.n(), &mut set);
        for node in &set {
            unseated -= usize::from(!std::mem::replace(&mut seated[node.index()], true));
        }
        nodes.extend(in_order_of_seats(setup, &set));
    }
    nodes
}

/// The sites with the most nodes first, like the parts of a split; in each, the racks in rounds.
fn in_order_of_seats(setup: &Setup, set: &[NodeId]) -> Vec<NodeId> {
    let topology = &setup.topology;
    let site_of = |node: &NodeId| topology.site_of(topology.rack_of(*node));
    let mut keyed = Vec::new();
    for (place, site) in set.chunk_by(|one, other| site_of(one) == site_of(other)).enumerate() {
        for rack in site.chunk_by(|&one, &other| topology.rack_of(one) == topology.rack_of(other)) {
            let key = |round| (Reverse(site.len()), place, round);
            keyed.extend(rack.iter().enumerate().map(|(round, &node)| (key(round), node)));
        }
    }
    keyed.sort_by_key(|&(key, _)| key);
    keyed.into_iter().map(|(_, node)| node).collect()
}

/// A unit whose parts take turns in proportion to their seats.
struct RoundRobin {
    unit: u32,
    bounds: Bounds,
    seats: u64,
    taken: u64,
    parts: Vec<RoundRobin>,
    /// The places of the parts that are in every set.
    always: Vec<usize>,
    /// The parts that may take one more, by the share of their seats that is taken.
    waiting: BinaryHeap<Reverse<(u64, usize)>>,
}

impl RoundRobin {
    fn over(
        setup: &Setup,
        levels: &[Scope],
        units: Range<u32>,
        seats: &impl Fn(u32) -> u64,
        random: &mut Random,
    ) -> Self {
        let mut order = shuffled(random, units);
        if levels[0] == Scope::Node {
            // A set holds no more than its smallest node, so nodes of like size go together.
            let weight = |node| setup.topology.weight(Scope::Node, node);
            order.sort_by(|&one, &other| weight(other).total_cmp(&weight(one)));
        }
        let part = |unit| {
            let inside = match levels.get(1) {
                Some(&inner) => Self::over(
                    setup,
                    &levels[1..],
                    setup.topology.units_in(levels[0], unit, inner),
                    seats,
                    random,
                ),
                None => Self { seats: seats(unit), ..Self::of(Vec::new()) },
            };
            Self { unit, bounds: setup.spread.of(levels[0], unit), ..inside }
        };
        Self::of(order.into_iter().map(part).collect())
    }

    fn of(parts: Vec<Self>) -> Self {
        let always = (0..parts.len()).filter(|&place| parts[place].bounds.least > 0).collect();
        let (bounds, seats) =
            (Bounds { least: 0, most: 0 }, parts.iter().map(|part| part.seats).sum());
        let mut turns =
            Self { unit: 0, bounds, seats, taken: 0, parts, always, waiting: BinaryHeap::new() };
        (0..turns.parts.len()).for_each(|place| turns.line_up(place));
        turns
    }

    fn line_up(&mut self, place: usize) {
        let Self { bounds, seats, taken, .. } = self.parts[place];
        if bounds.most > bounds.least {
            self.waiting.push(Reverse(((taken as f64 / seats as f64).to_bits(), place)));
        }
    }

    fn take(&mut self, count: usize, set: &mut Vec<NodeId>) {
        self.taken += count as u64;
        if self.parts.is_empty() {
            return set.extend(std::iter::repeat_n(NodeId(self.unit), count));
        }
        let mut places: Vec<usize> = (self.always.iter())
            .flat_map(|&place| std::iter::repeat_n(place, self.parts[place].bounds.least))
            .collect();
        let next = std::iter::from_fn(|| self.waiting.pop()).map(|Reverse((_, place))| place);
        places.extend(next.take(count - places.len()));
        places.sort_unstable();
        if !self.always.is_empty() {
            // Every part is about to take some, and lines up again.
            self.waiting.clear();
        }
        for same in places.chunk_by(usize::eq) {
            self.parts[same[0]].take(same.len(), set);
            self.line_up(same[0]);
        }
    }
}
