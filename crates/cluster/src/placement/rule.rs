//! What the placement rule asks of a chunk's node, at the start and after a repair.

use std::ops::Range;

use super::breach::Breach;
use super::copysets::Copysets;
use super::even::EvenLayout;
use super::{Layout, Occupancy, fixed_node, independent, mapped};
use crate::base::{Member, NodeId, RackId, Seed, SiteId, Subsystem};
use crate::config::{Placement, Scope};
use crate::setup::Setup;

/// Stand-ins tried before asking whether any node keeps the rule.
const EARLY_STAND_INS: usize = 24;

/// Nodes in a row on which a chunk would break the rule equally badly.
pub(crate) struct Zone {
    pub breach: usize,
    pub nodes: Range<u32>,
}

/// How the first layout comes about.
#[derive(Clone)]
enum Start {
    Independent(Option<Copysets>),
    Even(EvenLayout),
    Mapped,
}

#[derive(Clone)]
pub(crate) struct Rule<'a> {
    setup: &'a Setup,
    start: Start,
}

impl<'a> Rule<'a> {
    pub fn new(setup: &'a Setup, trial: Seed) -> Self {
        let data = &setup.config.data;
        let start = if data.map.is_some() {
            Start::Mapped
        } else if setup.is_dealt_evenly() {
            Start::Even(EvenLayout::of_trial(setup, trial))
        } else {
            let seed = trial.of(Subsystem::Placement).child(1);
            Start::Independent(
                (data.placement == Placement::Copyset).then(|| Copysets::new(setup, seed)),
            )
        };
        Self { setup, start }
    }

    pub fn place(&self, trial: Seed) -> Layout {
        let setup = self.setup;
        let disks = match &self.start {
            Start::Independent(copysets) => independent::disks(setup, copysets.as_ref(), trial),
            Start::Even(deal) => deal.disks(setup),
            Start::Mapped => mapped::disks(setup).0,
        };
        Layout::new(setup.code.n(), disks, setup.topology.disks())
    }

    fn copysets(&self) -> Option<&Copysets> {
        match &self.start {
            Start::Independent(copysets) | Start::Even(EvenLayout { copysets, .. }) => {
                copysets.as_ref()
            }
            Start::Mapped => None,
        }
    }

    /// Nodes that the rule singles out for this chunk. Any of them that is usable comes before
    /// every other node, even if the repair must queue for it.
    pub fn preferred(
        &self,
        member: Member,
        old: NodeId,
        others: &Occupancy,
        usable: impl Fn(NodeId) -> bool,
        has_usable: impl Fn(Range<u32>) -> bool,
    ) -> Range<u32> {
        let only = |node: NodeId| node.0..node.0 + 1;
        let (setup, topology) = (self.setup, &self.setup.topology);
        match (setup.config.data.placement, self.copysets()) {
            (_, Some(copysets)) => {
                let stand_ins = copysets.stand_ins(member, topology.nodes());
                let mut nodes = std::iter::once(copysets.node(member)).chain(stand_ins);
                let keeps = |node| self.breach(member, node, others) == 0;
                let suits = |&node: &NodeId| usable(node) && keeps(node);
                let any_suits = || {
                    (self.zones(member, others).into_iter())
                        .any(|zone| zone.breach == 0 && has_usable(zone.nodes))
                };
                let early = nodes.by_ref().take(EARLY_STAND_INS).find(suits);
                early.or_else(|| any_suits().then(|| nodes.find(suits))?).map_or(0..0, only)
            }
            (Placement::Fixed, _) => only(fixed_node(setup, member.index)),
            (Placement::RepairLocal, _) => {
                let rack = topology.rack_of(old);
                let beside = |helper: &usize| others.chunks_in(rack).any(|index| index == *helper);
                let sets = setup.code.local_sets(member.index);
                let stays = sets.iter().any(|set| set.helpers().iter().all(beside))
                    && Breach {
                        in_rack: 0,
                        on_node: 0,
                        ..Breach::of(setup, member.index, old, others)
                    } == Breach::default();
                if stays { topology.nodes_in(rack) } else { 0..0 }
            }
            _ => 0..0,
        }
    }

    /// The nodes in a few zones, from the best to the worst, without the racks and sites that the
    /// limit bars. The racks of a site are alike as long as they hold none of the stripe, and need
    /// not.
    pub fn zones(&self, member: Member, others: &Occupancy) -> Vec<Zone> {
        let (topology, limit) = (&self.setup.topology, self.setup.limit);
        let mut cuts = Vec::with_capacity(64);
        for racks in (0..topology.sites()).map(|site| topology.racks_in(SiteId(site))) {
            let each_holds_some = self.setup.spread.of(Scope::Rack, racks.start).least > 0;
            let unlike = racks.take(if each_holds_some { usize::MAX } else { 1 });
            cuts.extend(unlike.map(|rack| topology.nodes_in(RackId(rack)).start));
        }
        for node in others.claims().map(|(_, disk)| topology.node_of(disk)) {
            let Range { start, end } = topology.nodes_in(topology.rack_of(node));
            cuts.extend([start, end]);
            cuts.extend([node.0, node.0 + 1].into_iter().filter(|_| limit.shares_nodes()));
        }
        cuts.push(topology.nodes() as u32);
        cuts.sort_unstable();
        cuts.dedup();
        let open =
            cuts.windows(2).filter(|ends| !(limit.spans_nodes() && others.bars(NodeId(ends[0]))));
        let mut zones = Vec::from_iter(open.map(|ends| Zone {
            breach: self.breach(member, NodeId(ends[0]), others),
            nodes: ends[0]..ends[1],
        }));
        zones.sort_by_key(|zone| zone.breach);
        zones
    }

    /// How badly a home on this node would break the rule; 0 if it keeps it.
    pub fn breach(&self, member: Member, node: NodeId, others: &Occupancy) -> usize {
        let Breach { fatal_rack, fatal_site, in_site, in_rack, on_node } =
            Breach::of(self.setup, member.index, node, others);
        let fatal = 2 * usize::from(fatal_rack) + usize::from(fatal_site);
        let base = self.setup.code.n() + 1;
        ((fatal * base + in_site) * base + in_rack) * base + on_node
    }
}
