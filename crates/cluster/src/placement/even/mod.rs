//! Deals groups to disks in proportion to their size, as evenly as the placement rule allows.
//!
//! First each unit gets a quota, and then the members are dealt at random to meet the quotas.

mod allocator;
mod assign;
mod bundled;
mod quota;
mod scattered;
mod sets;
mod units;

use std::ops::Range;

use super::copysets::Copysets;
use super::fixed_node;
use crate::base::{DiskId, GroupId, Member, NodeId, Seed, Subsystem};
use crate::config::{Placement, Scope};
use crate::setup::Setup;
use allocator::{Allocator, Batch};
use bundled::Bundled;
use scattered::Scattered;

/// From this many stripes on, one more makes little difference to a group's size.
const NEARLY_EQUAL: u64 = 50;

/// The seed and the choices from which an even first layout can be made again.
#[derive(Clone, Debug)]
pub(super) struct EvenLayout {
    seed: Seed,
    within_sizes: bool,
    /// Whether large groups are all dealt as if they were of the largest size, which keeps the
    /// layout the same at any size of chunk, but wastes a little room.
    rounds_up: bool,
    pub copysets: Option<Copysets>,
}

impl EvenLayout {
    /// On a nearly full cluster, chance decides whether the last groups fit. A trial that is
    /// unlucky takes the deal by which its scenario was accepted.
    pub fn of_trial(setup: &Setup, trial: Seed) -> Self {
        let own = Self::new(setup, trial);
        if !setup.topology.has_sizes() || own.rehearse(setup).is_some() {
            return own;
        }
        Self::of_scenario(setup).0
    }

    /// A deal that depends on no seed, and the bytes on each disk. It overfills disks if it must.
    pub fn of_scenario(setup: &Setup) -> (Self, Vec<u64>) {
        let mut deal = Self::new(setup, Seed::of_trial(0, 0));
        let attempts = [(true, true), (true, false), (false, false)];
        let used = attempts.into_iter().find_map(|attempt| {
            (deal.within_sizes, deal.rounds_up) = attempt;
            deal.rehearse(setup)
        });
        (deal, used.expect("disks without a limit hold anything"))
    }

    fn new(setup: &Setup, trial: Seed) -> Self {
        let seed = trial.of(Subsystem::Placement).child(2);
        let copysets = (setup.config.data.placement == Placement::Copyset)
            .then(|| sets::copysets(setup, seed.child(2)));
        Self { seed, within_sizes: true, rounds_up: true, copysets }
    }

    fn rehearse(&self, setup: &Setup) -> Option<Vec<u64>> {
        let mut allocator = Allocator::for_rehearsal(setup, self.seed, self.within_sizes);
        self.allocate(setup, &mut allocator).map(|()| allocator.into_used())
    }

    /// By member.
    pub fn disks(&self, setup: &Setup) -> Vec<DiskId> {
        let mut allocator = Allocator::new(setup, self.seed, self.within_sizes);
        self.allocate(setup, &mut allocator).expect("the rehearsal fitted");
        allocator.into_disks()
    }

    fn allocate(&self, setup: &Setup, allocator: &mut Allocator) -> Option<()> {
        let (topology, placement) = (&setup.topology, setup.config.data.placement);
        let mut bundled = (placement == Placement::RepairLocal)
            .then(|| Bundled::new(setup, self.seed.child(3).random()));
        let mut scattered = (placement == Placement::Random && setup.limit.spans_nodes())
            .then(|| Scattered::new(setup, self.seed.child(3).random()));
        // The first groups have one stripe more than the rest.
        let larger = match setup.stripes() / u64::from(setup.groups) {
            NEARLY_EQUAL.. if self.rounds_up => setup.groups,
            _ => (setup.stripes() % u64::from(setup.groups)) as u32,
        };
        for groups in
            [0..larger, larger..setup.groups].into_iter().filter(|groups| !groups.is_empty())
        {
            let bytes = setup.stripes_in(GroupId(groups.start)) * setup.config.data.chunk.0;
            let (levels, units): (&[Scope], _) = match (placement, &mut bundled) {
                (_, Some(bundled)) => {
                    bundled.allocate(allocator, groups, bytes)?;
                    continue;
                }
                _ if scattered.is_some()
                    || matches!(placement, Placement::Copyset | Placement::Fixed) =>
                {
                    let node_of = |member: Member| match (&self.copysets, &mut scattered) {
                        (Some(copysets), _) => copysets.node(member),
                        (_, Some(scattered)) => scattered.next(member.index, bytes),
                        _ => fixed_node(setup, member.index),
                    };
                    allocate_by_node(setup, allocator, groups, bytes, node_of)?;
                    continue;
                }
                (Placement::Random, _) => (&[Scope::Node, Scope::Disk], topology.nodes() as u32),
                _ => (&[Scope::Site, Scope::Rack, Scope::Node, Scope::Disk], topology.sites()),
            };
            let mut batch = Batch::default();
            allocator.add(&mut batch, groups, 0..setup.code.n());
            allocator.allocate(batch, bytes, levels, 0..units)?;
        }
        Some(())
    }
}

/// For the rules that name each member's node.
fn allocate_by_node(
    setup: &Setup,
    allocator: &mut Allocator,
    groups: Range<u32>,
    bytes: u64,
    mut node_of: impl FnMut(Member) -> NodeId,
) -> Option<()> {
    // By node, and then by how many members of a group it has.
    let mut batches: Vec<Vec<Batch>> = vec![Vec::new(); setup.topology.nodes()];
    let mut seats = Vec::new();
    for group in groups {
        let seat = |index| (node_of(Member { group: GroupId(group), index }), index);
        seats.clear();
        seats.extend((0..setup.code.n()).map(seat));
        if setup.limit.shares_nodes() {
            seats.sort_unstable();
        }
        for same in seats.chunk_by(|one, other| one.0 == other.0) {
            let own = &mut batches[same[0].0.index()];
            own.resize_with(own.len().max(same.len()), Batch::default);
            allocator.add(
                &mut own[same.len() - 1],
                group..group + 1,
                same.iter().map(|seat| seat.1),
            );
        }
    }
    for (node, batches) in (0..).zip(batches) {
        let disks = setup.topology.disk_range(Scope::Node, node);
        for batch in batches.into_iter().rev() {
            allocator.allocate(batch, bytes, &[Scope::Disk], disks.clone())?;
        }
    }
    Some(())
}
