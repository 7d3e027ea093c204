//! Deals groups to disks in proportion to their size, as evenly as the placement rule allows.
//!
//! First each unit gets a quota, and then the members are dealt at random to meet the quotas.

mod allocator;
mod assign;
mod bundled;
mod quota;
mod sets;

use std::ops::Range;

use super::copysets::Copysets;
use crate::base::{DiskId, GroupId, Member, Seed, Subsystem};
use crate::config::{Placement, Scope};
use crate::setup::Setup;
use allocator::{Allocator, Batch};
use bundled::Bundled;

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
                (Placement::Copyset | Placement::Fixed, _) => {
                    self.allocate_by_node(setup, allocator, groups, bytes)?;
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

    /// For the rules that name each member's node.
    fn allocate_by_node(
        &self,
        setup: &Setup,
        allocator: &mut Allocator,
        groups: Range<u32>,
        bytes: u64,
    ) -> Option<()> {
        let mut batches = vec![Batch::default(); setup.topology.nodes()];
        for group in groups {
            for index in 0..setup.code.n() {
                let member = Member { group: GroupId(group), index };
                let node = self.copysets.as_ref().map_or(index, |sets| sets.node(member).index());
                allocator.add(&mut batches[node], group..group + 1, index..index + 1);
            }
        }
        (0..).zip(batches).try_for_each(|(node, batch)| {
            allocator.allocate(
                batch,
                bytes,
                &[Scope::Disk],
                setup.topology.disk_range(Scope::Node, node),
            )
        })
    }
}
