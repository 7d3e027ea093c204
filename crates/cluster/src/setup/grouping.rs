//! Which stripes make up each group.
//!
//! Stripes are numbered in rounds: the first of every group, then the second of every group that
//! has two, and so on. The low numbers, which a Zipf load favours, thus lie in different groups.

use crate::base::GroupId;

/// Rounds in a row that take in equally many groups.
#[derive(Debug)]
struct Tier {
    first_offset: u64,
    first_stripe: u64,
    groups: u64,
}

#[derive(Debug)]
pub(super) struct Grouping {
    stripes: u64,
    tiers: Vec<Tier>,
    /// The groups from the largest down, and each group's place in that order. Both are empty if
    /// that is the order of their numbers.
    by_size: Vec<u32>,
    places: Vec<u32>,
    /// In that case, the stripes of the smaller groups, and how many groups have one more.
    even: (u64, u32),
}

impl Grouping {
    pub fn even(stripes: u64, groups: u32) -> Self {
        let tiers = vec![Tier { first_offset: 0, first_stripe: 0, groups: groups.into() }];
        let even = (stripes / u64::from(groups), (stripes % u64::from(groups)) as u32);
        Self { stripes, tiers, by_size: Vec::new(), places: Vec::new(), even }
    }

    pub fn of_sizes(sizes: &[u64]) -> Self {
        let mut by_size: Vec<u32> = (0..sizes.len() as u32).collect();
        by_size.sort_by_key(|&group| std::cmp::Reverse(sizes[group as usize]));
        let (mut places, mut tiers) = (vec![0; sizes.len()], Vec::new());
        let (mut offset, mut stripes) = (0, 0);
        for (place, &group) in by_size.iter().enumerate().rev() {
            places[group as usize] = place as u32;
            let (size, groups) = (sizes[group as usize], place as u64 + 1);
            if size > offset {
                tiers.push(Tier { first_offset: offset, first_stripe: stripes, groups });
                stripes += (size - offset) * groups;
                offset = size;
            }
        }
        Self { stripes, tiers, by_size, places, even: (0, 0) }
    }

    pub fn stripes(&self) -> u64 {
        self.stripes
    }

    fn place(&self, group: GroupId) -> u64 {
        self.places.get(group.index()).copied().unwrap_or(group.0).into()
    }

    #[inline]
    pub fn stripes_in(&self, group: GroupId) -> u64 {
        match self.places.get(group.index()) {
            Some(&place) => self.stripes_at(place.into()),
            None => self.even.0 + u64::from(group.0 < self.even.1),
        }
    }

    fn stripes_at(&self, place: u64) -> u64 {
        let after = self.tiers.partition_point(|tier| tier.groups > place);
        self.tiers.get(after).map_or_else(
            || {
                let last = &self.tiers[after - 1];
                last.first_offset + (self.stripes - last.first_stripe - place).div_ceil(last.groups)
            },
            |tier| tier.first_offset,
        )
    }

    pub fn locate(&self, stripe: u64) -> (GroupId, u64) {
        let tier = &self.tiers[self.tiers.partition_point(|tier| tier.first_stripe <= stripe) - 1];
        let within = stripe - tier.first_stripe;
        let place = (within % tier.groups) as u32;
        let group = self.by_size.get(place as usize).copied().unwrap_or(place);
        (GroupId(group), tier.first_offset + within / tier.groups)
    }

    pub fn stripe_number(&self, group: GroupId, offset: u64) -> u64 {
        let tier = &self.tiers[self.tiers.partition_point(|tier| tier.first_offset <= offset) - 1];
        tier.first_stripe + (offset - tier.first_offset) * tier.groups + self.place(group)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_numbers(grouping: &Grouping, expected: &[&[u64]]) {
        assert_eq!(grouping.stripes(), expected.concat().len() as u64);
        for (group, stripes) in (0..).map(GroupId).zip(expected) {
            assert_eq!(grouping.stripes_in(group), stripes.len() as u64);
            for (offset, &stripe) in (0..).zip(*stripes) {
                assert_eq!(grouping.stripe_number(group, offset), stripe);
                assert_eq!(grouping.locate(stripe), (group, offset));
            }
        }
    }

    #[test]
    fn stripes_go_round_the_groups() {
        assert_numbers(&Grouping::even(3, 3), &[&[0], &[1], &[2]]);
        assert_numbers(&Grouping::even(7, 3), &[&[0, 3, 6], &[1, 4], &[2, 5]]);
        assert_numbers(
            &Grouping::of_sizes(&[1, 4, 2, 4]),
            &[&[3], &[0, 4, 7, 9], &[2, 6], &[1, 5, 8, 10]],
        );
    }
}
