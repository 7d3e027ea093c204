//! How many members each site, rack, node and disk gets, so that the disks fill alike.

use std::ops::Range;

use rand::RngExt;

use crate::base::Random;
use crate::config::Scope;

const BISECTIONS: usize = 60;

/// A unit of hardware, with the units inside it.
#[derive(Debug)]
pub(super) struct Quota {
    pub unit: u32,
    pub members: u64,
    /// Empty for a disk.
    pub parts: Vec<Quota>,
    least: u64,
    most: u64,
    /// Both in members.
    size: f64,
    used: f64,
}

/// The hardware, as one batch of members sees it.
pub(super) trait Room {
    /// The fewest and the most members that the unit may get.
    fn bounds(&self, scope: Scope, unit: u32) -> (u64, u64);
    /// A disk's size and what it holds already, in members.
    fn size_and_use(&self, disk: u32) -> (f64, f64);
    fn units_in(&self, outer: Scope, unit: u32, inner: Scope) -> Range<u32>;
}

impl Quota {
    /// Shares the members among these units of the first of the `levels`, and so on down to the
    /// disks. Each gets its fair share rounded up or down by chance. `None` if they do not fit.
    pub fn draw(
        room: &impl Room,
        levels: &[Scope],
        units: Range<u32>,
        members: u64,
        random: &mut Random,
    ) -> Option<Self> {
        let mut all = Self::over(room, 0, (members, members), levels, units)?;
        all.share(members, random);
        Some(all)
    }

    fn new(room: &impl Room, levels: &[Scope], unit: u32) -> Option<Self> {
        let (least, most) = room.bounds(levels[0], unit);
        let Some(&inner) = levels.get(1) else {
            let (size, used) = room.size_and_use(unit);
            return Some(Self { unit, members: 0, parts: Vec::new(), least, most, size, used });
        };
        Self::over(room, unit, (least, most), &levels[1..], room.units_in(levels[0], unit, inner))
    }

    fn over(
        room: &impl Room,
        unit: u32,
        (least, most): (u64, u64),
        levels: &[Scope],
        units: Range<u32>,
    ) -> Option<Self> {
        let parts: Vec<Self> =
            units.map(|unit| Self::new(room, levels, unit)).collect::<Option<_>>()?;
        let least = least.max(parts.iter().map(|part| part.least).sum());
        let most = most.min(parts.iter().map(|part| part.most).sum());
        let size = parts.iter().map(|part| part.size).sum();
        let used = parts.iter().map(|part| part.used).sum();
        (least <= most).then_some(Self { unit, members: 0, parts, least, most, size, used })
    }

    /// The members that it takes if every disk is filled to this share, as far as the bounds allow.
    fn demand(&self, fill: f64) -> f64 {
        let wanted = if self.parts.is_empty() {
            fill * self.size - self.used
        } else {
            self.demand_of_parts(fill)
        };
        wanted.clamp(self.least as f64, self.most as f64)
    }

    fn demand_of_parts(&self, fill: f64) -> f64 {
        self.parts.iter().map(|part| part.demand(fill)).sum()
    }

    /// The fill at which the parts take so many members, or a hair fewer.
    fn fill_for(&self, members: f64) -> f64 {
        let (mut low, mut high) = (0.0, (members + self.used) / self.size);
        if (self.demand_of_parts(high) - members).abs() < 1e-3 {
            return high;
        }
        while self.demand_of_parts(high) < members {
            (low, high) = (high, 2.0 * high);
        }
        for _ in 0..BISECTIONS {
            let middle = low.midpoint(high);
            *if self.demand_of_parts(middle) < members { &mut low } else { &mut high } = middle;
        }
        low
    }

    fn share(&mut self, members: u64, random: &mut Random) {
        self.members = members;
        if members == 0 || self.parts.is_empty() {
            return;
        }
        let fill = self.fill_for(members as f64);
        let mut claims = Vec::new();
        for (place, part) in self.parts.iter_mut().enumerate() {
            let demand = part.demand(fill);
            part.members = demand as u64;
            if part.members < part.most {
                // Pareto sampling: a part is rounded up about as often as its fraction says.
                let odds = |chance: f64| chance / (1.0 - chance);
                claims
                    .push((odds(demand.fract()) / odds(random.sample(rand::distr::Open01)), place));
            }
        }
        claims.sort_unstable_by(|one, other| other.0.total_cmp(&one.0));
        let left = members - self.parts.iter().map(|part| part.members).sum::<u64>();
        for &(_, place) in &claims[..left as usize] {
            self.parts[place].members += 1;
        }
        for part in &mut self.parts {
            part.share(part.members, random);
        }
    }
}
