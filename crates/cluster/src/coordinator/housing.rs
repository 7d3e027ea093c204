//! Gives a missing chunk its new home, or leaves its stripe waiting for one.

use lrcsim_codec::ChunkSet;

use super::Coordinator;
use super::disks::Lease;
use super::homes::{Home, rotated};
use super::missing::Stage;
use super::queue::Ticket;
use crate::topology::{Chunk, DiskId, NodeId};

/// The stripe waits at a busy node, and nothing more starts for it until then.
pub(super) struct Parked;

impl Coordinator<'_> {
    /// Takes a slot on the new home. `None`: there is no home until some disk comes back.
    pub(super) fn claim_home(
        &mut self,
        ticket: Ticket,
        index: usize,
    ) -> Result<Option<Lease>, Parked> {
        let chunk = Chunk { stripe: ticket.stripe, index };
        self.survey_others(chunk);
        let old = self.setup.topology.node_of(self.layout.disk_of(chunk));
        match self.homes.find(chunk, old, &mut self.policy) {
            Home::Free(node) => {
                self.homes.take_slot(node);
                let disk = self.idlest_disk(node);
                Ok(Some(self.disks.lease(disk)))
            }
            Home::Busy(node) => {
                self.homes.park(node, ticket);
                Err(Parked)
            }
            Home::Nowhere => {
                if !std::mem::replace(&mut self.work.get_or_default(chunk.stripe).homeless, true) {
                    self.homeless.push(chunk.stripe);
                }
                Ok(None)
            }
        }
    }

    fn idlest_disk(&mut self, node: NodeId) -> DiskId {
        let count = self.setup.topology.disks_per_node;
        rotated(count as usize, &mut self.policy)
            .map(|at| DiskId(node.0 * count + at as u32))
            .filter(|&disk| self.disks.is_up(disk))
            .min_by_key(|&disk| (self.disks.is_working(disk), self.disks.load(disk)))
            .expect("a node is up while one of its disks is")
    }

    /// A chunk that is only away may come back, so it keeps its node; a destroyed one does not.
    fn survey_others(&mut self, chunk: Chunk) {
        let (topology, others) = (self.setup.topology, &mut self.homes.others);
        others.clear();
        let mut vacated = ChunkSet::default();
        vacated.insert(chunk.index);
        for missing in self.work.get(chunk.stripe).iter().flat_map(|work| &work.missing) {
            if missing.destroyed {
                vacated.insert(missing.index);
            }
            if let Stage::In(job) = missing.stage
                && let Some(home) = self.jobs[job].home_of(missing.index)
            {
                others.add(missing.index, topology.node_of(home.disk));
            }
        }
        for (index, &disk) in self.layout.stripe(chunk.stripe).iter().enumerate() {
            if !vacated.contains(index) {
                others.add(index, topology.node_of(disk));
            }
        }
    }
}
