//! Which disk holds each member, and which members each disk holds: eight bytes a member.

use std::collections::BTreeSet;

use crate::base::{DiskId, GroupId, Member};

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    n: usize,
    /// By member number, which is `group * n + index`.
    disks: Vec<DiskId>,
    contents: Vec<DiskContents>,
    incoming: BTreeSet<(u32, DiskId)>,
    incoming_by_disk: BTreeSet<(DiskId, u32)>,
}

/// A disk's member numbers. Those that moved away are swept out only now and then, so that a move
/// needs no search.
#[derive(Clone, Debug, Default)]
struct DiskContents {
    numbers: Vec<u32>,
    moved_away: usize,
}

impl Layout {
    pub fn new(n: usize, disks: Vec<DiskId>, disk_count: usize) -> Self {
        let mut sizes = vec![0_usize; disk_count];
        for disk in &disks {
            sizes[disk.index()] += 1;
        }
        let held =
            |size| DiskContents { numbers: Vec::with_capacity(size + size / 16), moved_away: 0 };
        let mut contents: Vec<DiskContents> = sizes.into_iter().map(held).collect();
        for (number, disk) in disks.iter().enumerate() {
            contents[disk.index()].numbers.push(number as u32);
        }
        Self { n, disks, contents, incoming: BTreeSet::new(), incoming_by_disk: BTreeSet::new() }
    }

    pub fn group(&self, group: GroupId) -> &[DiskId] {
        &self.disks[group.index() * self.n..][..self.n]
    }

    pub fn disk_of(&self, member: Member) -> DiskId {
        self.disks[member.group.index() * self.n + member.index]
    }

    fn member(&self, number: u32) -> Member {
        let n = self.n as u32;
        Member { group: GroupId(number / n), index: (number % n) as usize }
    }

    /// A member that left and came back may be given twice.
    pub fn members_on(&self, disk: DiskId) -> impl Iterator<Item = Member> {
        (0..self.places_on(disk)).filter_map(move |place| self.member_at(disk, place))
    }

    pub fn places_on(&self, disk: DiskId) -> usize {
        self.contents[disk.index()].numbers.len()
    }

    /// `None` if the member that had this place has moved away.
    pub fn member_at(&self, disk: DiskId, place: usize) -> Option<Member> {
        let held = &self.contents[disk.index()];
        let number = held.numbers[place];
        (held.moved_away == 0 || self.disks[number as usize] == disk).then(|| self.member(number))
    }

    /// The members that are on their way to this disk, and may be there in part.
    pub fn incoming_on(&self, disk: DiskId) -> impl Iterator<Item = Member> {
        self.incoming_by_disk
            .range((disk, 0)..=(disk, u32::MAX))
            .map(|&(_, number)| self.member(number))
    }

    /// The group's disks, and those that any of its members are on their way to.
    pub fn disks_holding(&self, group: GroupId) -> impl Iterator<Item = DiskId> {
        let [first, end] =
            [0, self.n].map(|index| (self.number(Member { group, index }), DiskId(0)));
        self.group(group)
            .iter()
            .copied()
            .chain(self.incoming.range(first..end).map(|&(_, disk)| disk))
    }

    /// Answers whether that is a change.
    pub fn set_incoming(&mut self, member: Member, disk: DiskId, incoming: bool) -> bool {
        let number = self.number(member);
        if incoming {
            self.incoming.insert((number, disk)) && self.incoming_by_disk.insert((disk, number))
        } else {
            self.incoming.remove(&(number, disk)) && self.incoming_by_disk.remove(&(disk, number))
        }
    }

    fn number(&self, member: Member) -> u32 {
        (member.group.index() * self.n + member.index) as u32
    }

    pub fn relocate(&mut self, member: Member, to: DiskId) {
        let number = member.group.index() * self.n + member.index;
        let from = std::mem::replace(&mut self.disks[number], to);
        if from == to {
            return;
        }
        let numbers = &mut self.contents[to.index()].numbers;
        if numbers.len() == numbers.capacity() {
            // Doubling would break the memory budget once every disk has gained a chunk.
            numbers.reserve_exact(numbers.len() / 8 + 4);
        }
        numbers.push(number as u32);
        let held = &mut self.contents[from.index()];
        held.moved_away += 1;
        if held.moved_away * 2 > held.numbers.len() {
            held.numbers.retain(|&number| self.disks[number as usize] == from);
            held.numbers.sort_unstable();
            held.numbers.dedup();
            held.moved_away = 0;
        }
    }
}
