//! The sites, racks, nodes and disks that a trace names, and which lies in which.

use std::collections::BTreeMap;

use super::failure::Failure;
use super::notes::Notes;
use crate::intake::input::Level;

/// What a row calls its site, rack, node and disk.
pub type Names = [Option<String>; Level::ALL.len()];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unit {
    pub level: Level,
    /// In lower case. Empty for a unit that the file does not name.
    pub name: String,
    /// The smallest unit around it that the trace knows, which has a lower number.
    pub within: Option<u32>,
}

/// Numbers units as they first appear.
#[derive(Default)]
pub struct Register(BTreeMap<Unit, u32>);

impl Register {
    /// The unit of this level that a row means. Without a name at that level, the row's nearest
    /// name stands for it: a column of nodes may hold disks, or say whose rack failed.
    pub fn number(&mut self, mut names: Names, level: Level) -> Option<u32> {
        let depth = level as usize;
        let mut nearest = (depth..names.len()).chain((0..depth).rev());
        let name = nearest.find_map(|at| names[at].take())?;
        let mut within = None;
        for (outer, name) in Level::ALL.into_iter().zip(names).take(depth) {
            if let Some(name) = name {
                within = Some(self.enter(Unit { level: outer, name, within }));
            }
        }
        Some(self.enter(Unit { level, name, within }))
    }

    fn enter(&mut self, unit: Unit) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(unit).or_insert(next)
    }

    /// The units in the order of their levels and names, so that the rows' order changes nothing,
    /// and each one's new number by its old one.
    pub fn finish(self, nests_namesakes: bool, notes: &mut Notes) -> (Vec<Unit>, Vec<u32>) {
        let entries: Vec<(Unit, u32)> = self.0.into_iter().collect();
        let mut numbers = vec![0; entries.len()];
        let (mut units, mut reused) = (Vec::new(), BTreeMap::<Level, usize>::new());
        let mut latest_by_name = BTreeMap::new();
        for alike in entries.chunk_by(|(a, _), (b, _)| (a.level, &a.name) == (b.level, &b.name)) {
            let Unit { level, name, .. } = &alike[0].0;
            let mut by_place = BTreeMap::<Option<u32>, Vec<u32>>::new();
            for (unit, old) in alike {
                let within = unit.within.map(|outer| numbers[outer as usize]);
                by_place.entry(within).or_default().push(*old);
            }
            // A row may leave out the rack that another row gives.
            if by_place.len() == 2
                && let Some(unplaced) = by_place.remove(&None)
            {
                by_place.values_mut().for_each(|placed| placed.extend(&unplaced));
            }
            *reused.entry(*level).or_default() += usize::from(by_place.len() > 1);
            let namesake = latest_by_name.get(name).copied().filter(|_| nests_namesakes);
            for (within, olds) in by_place {
                let beside = |other: &u32| {
                    let other: &Unit = &units[*other as usize];
                    within.is_none_or(|_| other.within == within)
                };
                let within = namesake.filter(beside).or(within);
                olds.iter().for_each(|&old| numbers[old as usize] = units.len() as u32);
                latest_by_name.insert(name, units.len() as u32);
                units.push(Unit { level: *level, name: name.clone(), within });
            }
        }
        for (level, names) in reused {
            let level = level.name();
            let what = format!(
                "{level} names that occur in several places, each taken as another {level}"
            );
            notes.count(&what, names);
        }
        (units, numbers)
    }
}

/// A site that holds the whole trace, and never fails, says nothing of where its racks belong.
pub fn forget_lone_site(units: &mut Vec<Unit>, failures: &mut [Failure]) {
    let sites = units.iter().take_while(|unit| unit.level == Level::Site).count();
    if sites == 1 && failures.iter().all(|failure| failure.unit > 0) {
        units.remove(0);
        units.iter_mut().for_each(|unit| unit.within = unit.within.and_then(|n| n.checked_sub(1)));
        failures.iter_mut().for_each(|failure| failure.unit -= 1);
    }
}

/// Adds nameless units of a level until there are `count`. They fill the units around the known
/// ones up to the size of the largest, and then new ones of that size.
pub fn pad(units: &mut Vec<Unit>, level: Level, count: usize) {
    let mut sizes = BTreeMap::<Option<u32>, usize>::new();
    for unit in units.iter().filter(|unit| unit.level == level) {
        *sizes.entry(unit.within).or_default() += 1;
    }
    let missing = count.saturating_sub(sizes.values().sum());
    sizes.remove(&None);
    let mut places = Vec::new();
    if let Some((&Some(model), &size)) = sizes.iter().max_by_key(|&(_, size)| size) {
        let outer = units[model as usize].level;
        let needed = (missing + sizes.values().sum::<usize>()).div_ceil(size);
        pad(units, outer, needed);
        let around = (0..).zip(&*units).filter(|(_, unit)| unit.level == outer);
        let room = |number| size - sizes.get(&Some(number)).unwrap_or(&0);
        places
            .extend(around.flat_map(|(n, _)| std::iter::repeat_n(Some(n), room(n))).take(missing));
    }
    places.resize(missing, None);
    units.extend(places.into_iter().map(|within| Unit { level, name: String::new(), within }));
}
