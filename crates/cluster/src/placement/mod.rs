//! Where chunks are, where they first go, and where rebuilt ones may go.

mod breach;
mod copysets;
mod even;
mod evenness;
mod fit;
mod independent;
mod layout;
mod mapped;
mod margins;
mod notes;
mod occupancy;
mod rule;

use crate::base::NodeId;
use crate::setup::Setup;
pub(crate) use fit::check_fit;
pub(crate) use layout::Layout;
pub use margins::Margins;
pub(crate) use notes::notes;
pub(crate) use occupancy::Occupancy;
pub(crate) use rule::{Rule, Zone};

/// Under `fixed`, the node of chunk `index`.
fn fixed_node(setup: &Setup, index: usize) -> NodeId {
    NodeId((index % setup.topology.nodes()) as u32)
}

#[cfg(test)]
mod tests;
