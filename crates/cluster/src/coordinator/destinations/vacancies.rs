//! Which disks can take a member: those that are up, within the limit, and have room.

use crate::base::{DiskId, Member, NodeId, Random};
use crate::config::Scope;
use crate::coordinator::balance::Outlook;
use crate::coordinator::beliefs::Beliefs;
use crate::coordinator::slots::Slots;
use crate::coordinator::space::Space;
use crate::coordinator::state::State;
use crate::placement::{Occupancy, Rule, Zone};
use crate::setup::Setup;

pub(super) struct Vacancies<'a> {
    pub setup: &'a Setup,
    pub rule: &'a Rule<'a>,
    pub others: &'a Occupancy,
    pub slots: &'a Slots<'a>,
    pub space: &'a Space<'a>,
    pub outlook: &'a Outlook,
    beliefs: &'a Beliefs,
    pub member: Member,
    /// The disk that it lay on, where its room is still kept.
    pub own: DiskId,
}

impl<'a> Vacancies<'a> {
    /// The group's other members must have been surveyed. Also lends the policy's random numbers.
    pub fn of(state: &'a mut State, member: Member) -> (Self, &'a mut Random) {
        let State { setup, rule, others, slots, policy, layout, beliefs, space, orders, .. } =
            state;
        let own = layout.disk_of(member);
        (
            Self {
                setup,
                rule,
                others,
                slots,
                space,
                outlook: &orders.outlook,
                beliefs,
                member,
                own,
            },
            policy,
        )
    }

    fn allows(&self, disk: DiskId) -> bool {
        self.beliefs.is_up(disk) && self.others.admits(disk)
    }

    pub fn takes(&self, disk: DiskId) -> bool {
        self.allows(disk) && (disk == self.own || self.space.has_room(disk, self.member.group))
    }

    /// Whether one of its disks takes the member.
    pub fn is_usable(&self, node: NodeId) -> bool {
        let any_will_do = !self.space.is_limited() && !self.setup.limit.shares_nodes();
        self.slots.is_up(node)
            && !self.others.bars(node)
            && (any_will_do || self.setup.topology.disks_in(node).any(|disk| self.takes(disk)))
    }

    pub fn zones(&self) -> Vec<Zone> {
        self.rule.zones(self.member, self.others)
    }

    /// The first node from this one on that may have room, or the number of nodes.
    pub fn skip_full(&self, from: u32) -> u32 {
        let (topology, nodes) = (&self.setup.topology, self.setup.topology.nodes() as u32);
        if !self.space.is_limited() || from == nodes {
            return from;
        }
        let disks = topology.disk_range(Scope::Node, from).start..topology.disks() as u32;
        let own = Some(self.own).filter(|own| disks.contains(&own.0));
        let first = self.space.first_with_room(disks).into_iter().chain(own).min();
        first.map_or(nodes, |disk| topology.node_of(disk).0)
    }

    /// Whether some disk would take the member if it had room.
    pub fn any_but_for_room(&self) -> bool {
        let allows = |node| self.setup.topology.disks_in(node).any(|disk| self.allows(disk));
        let zones = self.zones().into_iter().map(|zone| zone.nodes);
        self.slots.least_busy(zones, |node| node, allows).is_some()
    }
}
