//! Deals members at random to units with exact quotas, each group as evenly as the quotas allow.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::{Random, below, deal};
use crate::setup::Partition;

/// The members that each unit gets. A member is `group * n + index`, and those of a group are
/// neighbours, before and after. The groups' numbers of members must differ by at most one.
///
/// With `splits`, the groups are whole, and a unit gets one part of a split.
pub(super) fn assign(
    members: Vec<u32>,
    n: u32,
    groups: u64,
    quotas: &[u64],
    splits: Option<&[Partition]>,
    random: &mut Random,
) -> Vec<Vec<u32>> {
    if quotas.len() == 1 {
        return vec![members];
    }
    let mut assigned: Vec<Vec<u32>> =
        quotas.iter().map(|&quota| Vec::with_capacity(quota as usize)).collect();
    if members.len() as u64 == groups {
        let mut cards = cards(quotas.iter().copied());
        for (position, member) in members.into_iter().enumerate() {
            assigned[deal(random, &mut cards, position) as usize].push(member);
        }
        return assigned;
    }
    let (mut deck, mut takers) = (Deck::new(quotas, groups), Vec::new());
    let mut rest = &members[..];
    while let Some(&member) = rest.first() {
        // One division for a group, as these take much of a large layout's time.
        let first = member / n * n;
        let count = rest.iter().take_while(|&&other| other.wrapping_sub(first) < n).count();
        let group = rest.split_off(..count).expect("so many were counted");
        deck.draw(group.len(), &mut takers, random);
        for position in 0..takers.len() {
            deal(random, &mut takers, position);
        }
        if takers.len() == group.len() && splits.is_none() {
            group.iter().zip(&takers).for_each(|(&member, &(unit, _))| assigned[unit].push(member));
            continue;
        }
        takers.sort_by_key(|&(_, count)| Reverse(count));
        if let Some(splits) = splits {
            let parts = &splits[below(random, splits.len())].parts;
            for (&(unit, _), part) in takers.iter().zip(parts) {
                assigned[unit].extend(part.iter().map(|&index| group[index]));
            }
        } else {
            // In rounds, so that neighbours in the code, such as a local group's, lie apart.
            let round = |round| takers.iter().take_while(move |&&(_, count)| count > round);
            for (&member, &(unit, _)) in group.iter().zip((0..).flat_map(round)) {
                assigned[unit].push(member);
            }
        }
    }
    assigned
}

fn cards(counts: impl Iterator<Item = u64> + Clone) -> Vec<u32> {
    let mut cards = Vec::with_capacity(counts.clone().sum::<u64>() as usize);
    for (unit, count) in (0..).zip(counts) {
        cards.extend(std::iter::repeat_n(unit, count as usize));
    }
    cards
}

/// A unit takes some members of every group, and has a card for each group of which it takes
/// one more.
struct Deck {
    groups_left: u64,
    /// Units, and what they take of every group.
    always: Vec<(usize, usize)>,
    units: Vec<Unit>,
    cards: Vec<u32>,
    /// Units by the cards that they had when last looked at.
    fullest: BinaryHeap<(u64, usize)>,
}

struct Unit {
    cards: u64,
    place_in_always: Option<usize>,
    /// `groups_left` when its card was last drawn.
    drawn_at: u64,
}

impl Deck {
    fn new(quotas: &[u64], groups: u64) -> Self {
        let mut always = Vec::new();
        let unit = |(unit, &quota): (usize, &u64)| {
            let place_in_always = (quota >= groups).then_some(always.len());
            always.extend(place_in_always.map(|_| (unit, (quota / groups) as usize)));
            Unit { cards: quota % groups, place_in_always, drawn_at: 0 }
        };
        let units: Vec<Unit> = quotas.iter().enumerate().map(unit).collect();
        let counts = units.iter().map(|unit| unit.cards);
        let (cards, fullest) = (cards(counts.clone()), counts.zip(0..).collect());
        Self { groups_left: groups, always, units, cards, fullest }
    }

    /// The units that take the next group's members, each with how many.
    fn draw(&mut self, members: usize, takers: &mut Vec<(usize, usize)>, random: &mut Random) {
        self.promote();
        takers.clone_from(&self.always);
        let mut wanted = members - takers.iter().map(|&(_, count)| count).sum::<usize>();
        while wanted > 0 {
            let position = below(random, self.cards.len());
            let number = self.cards[position] as usize;
            let unit = &mut self.units[number];
            if unit.drawn_at == self.groups_left {
                continue;
            }
            self.cards.swap_remove(position);
            if unit.cards > 0 {
                (unit.cards, unit.drawn_at) = (unit.cards - 1, self.groups_left);
                take_one_more(takers, number, unit.place_in_always);
                wanted -= 1;
            }
        }
        self.groups_left -= 1;
    }

    /// A unit with a card for every group that is left must take from each. Its cards become void.
    fn promote(&mut self) {
        while let Some(&(seen, number)) = self.fullest.peek()
            && seen >= self.groups_left
        {
            self.fullest.pop();
            let unit = &mut self.units[number];
            if unit.cards < self.groups_left {
                self.fullest.push((unit.cards, number));
            } else {
                unit.cards = 0;
                take_one_more(&mut self.always, number, unit.place_in_always);
            }
        }
    }
}

fn take_one_more(takers: &mut Vec<(usize, usize)>, unit: usize, place: Option<usize>) {
    match place {
        Some(place) => takers[place].1 += 1,
        None => takers.push((unit, 1)),
    }
}
