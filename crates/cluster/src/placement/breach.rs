//! How a place for a chunk breaks the placement rule.

use super::Occupancy;
use super::evenness::{rack_has_room, site_has_room, site_is_safe, sites_can_be_safe};
use crate::base::NodeId;
use crate::config::{Placement, Scope};
use crate::setup::Setup;

/// The gravest faults come first. The default keeps the rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Breach {
    /// The stripe would not survive the loss of the rack, or of a site.
    pub fatal_rack: bool,
    pub fatal_site: bool,
    /// 0 if there is room; otherwise it grows with the chunks that are there.
    pub in_site: usize,
    pub in_rack: usize,
    pub on_node: usize,
}

impl Breach {
    pub fn of(setup: &Setup, index: usize, node: NodeId, others: &Occupancy) -> Self {
        let (topology, mut breach) = (&setup.topology, Self::default());
        let rack = topology.rack_of(node);
        let then_held = others.in_rack(rack) + 1;
        breach.on_node = others.on_node(node);
        match setup.config.data.placement {
            Placement::Random | Placement::Fixed => return breach,
            Placement::RackAware | Placement::Copyset => {
                if breach.on_node > 0 && breach.on_node < setup.spread.of(Scope::Node, node.0).least
                {
                    breach.on_node = 0;
                }
                breach.in_rack = if rack_has_room(setup, rack, others) { 0 } else { then_held };
            }
            Placement::RepairLocal => {
                breach.in_rack =
                    then_held.saturating_sub(setup.code.n().div_ceil(topology.racks() as usize));
                breach.fatal_rack = !setup.survives_losing(others.chunks_in(rack).chain([index]));
            }
        }
        if topology.sites() > 1 {
            let site = topology.site_of(rack);
            if site_has_room(&setup.spread, site, others) {
                breach.fatal_site = !sites_can_be_safe(setup, index, rack, others);
            } else {
                breach.in_site = others.in_site(site) + 1;
                breach.fatal_site = !site_is_safe(setup, index, site, others);
            }
        }
        breach
    }
}
