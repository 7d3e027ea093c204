//! Chunks that a stream has rebuilt while a silent disk still has them. They count as repaired only
//! once it is known that the disk's return will not have them dropped.

use std::collections::BTreeMap;
use std::ops::Range;

use smallvec::SmallVec;

use crate::base::{DiskId, GroupId, Member, Time};
use crate::protocol::Rebuilt;

#[derive(Clone, Debug)]
pub(super) struct Duplicate {
    pub rebuilt: Rebuilt,
    pub at: Time,
    /// Its stripes, in runs that have been unreadable for equally long.
    pub runs: SmallVec<[(Range<u64>, Time); 1]>,
    /// The other chunks made from the same read that have not been dropped.
    pub sharers: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Duplicates(BTreeMap<GroupId, Vec<Duplicate>>);

impl Duplicates {
    pub fn add(&mut self, duplicate: Duplicate) {
        self.0.entry(duplicate.rebuilt.member.group).or_default().push(duplicate);
    }

    /// Takes out those of a member that has settled on `disk`. Those on other disks are dropped.
    pub fn settle(&mut self, member: Member, disk: DiskId) -> Vec<Duplicate> {
        let Some(group) = self.0.get_mut(&member.group) else { return Vec::new() };
        let own = Vec::from_iter(group.extract_if(.., |it| it.rebuilt.member == member));
        for dropped in own.iter().filter(|it| it.rebuilt.to != disk) {
            let shares_read = |it: &&mut Duplicate| {
                (it.at, &it.rebuilt.stripes) == (dropped.at, &dropped.rebuilt.stripes)
                    && it
                        .rebuilt
                        .recipe
                        .as_ref()
                        .is_some_and(|recipe| recipe.wanted().contains(&member.index))
            };
            group.iter_mut().filter(shares_read).for_each(|it| it.sharers -= 1);
        }
        if group.is_empty() {
            self.0.remove(&member.group);
        }
        own
    }

    pub fn take_all(&mut self) -> impl Iterator<Item = Duplicate> + use<> {
        std::mem::take(&mut self.0).into_values().flatten()
    }
}
