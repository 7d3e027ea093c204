//! With `route = "primary"`, `max_per_disk` also limits the streams that a disk leads.

use std::collections::BTreeMap;

use crate::base::{DiskId, GroupId};
use crate::coordinator::state::State;

#[derive(Clone, Debug, Default)]
struct Leader {
    slots_taken: u32,
    waiting: Vec<GroupId>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Leaders {
    disks: BTreeMap<DiskId, Leader>,
    /// Groups that hold their leader's slot while they wait for their receivers'.
    held: BTreeMap<GroupId, DiskId>,
}

impl Leaders {
    /// Gives the group a slot on its leader. If there is none, the group is looked at again when
    /// there is.
    pub fn claim(&mut self, state: &mut State, group: GroupId, disk: DiskId, most: u32) -> bool {
        if self.held.get(&group) == Some(&disk) {
            return true;
        }
        self.release_unused(state, group);
        let leader = self.disks.entry(disk).or_default();
        if leader.slots_taken >= most {
            leader.waiting.push(group);
            return false;
        }
        leader.slots_taken += 1;
        self.held.insert(group, disk);
        true
    }

    /// Hands the group's slot, if it has one, to a stream that starts.
    pub fn hand_over(&mut self, group: GroupId) -> Option<DiskId> {
        self.held.remove(&group)
    }

    pub fn release_unused(&mut self, state: &mut State, group: GroupId) {
        if let Some(disk) = self.held.remove(&group) {
            self.release(state, disk);
        }
    }

    pub fn release(&mut self, state: &mut State, disk: DiskId) {
        let leader = self.disks.entry(disk).or_default();
        leader.slots_taken -= 1;
        leader.waiting.drain(..).for_each(|group| state.backlog.flag(group));
    }
}
