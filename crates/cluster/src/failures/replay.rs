//! Which of the cluster's units stands for each of a trace's, in one trial.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::base::{Random, below, deal, shuffled};
use crate::config::{Scope, Trace, TracePlace};
use crate::setup::Setup;

/// By the trace's unit; `None` for one that is dropped. `usual` is the failure's own scope.
pub(super) fn stand_ins(
    setup: &Setup,
    trace: &Trace,
    usual: Scope,
    random: &mut Random,
) -> Vec<Option<u32>> {
    if trace.units.is_empty() {
        let units = setup.units(usual) as u32;
        let order = shuffled(random, 0..units.max(trace.nodes));
        return order.into_iter().map(|unit| (unit < units).then_some(unit)).collect();
    }
    let mut matcher = UnitMatcher::new(setup, trace, random);
    for scope in Scope::NESTED {
        matcher.match_scope(scope);
    }
    matcher.stand_ins
}

struct UnitMatcher<'a> {
    setup: &'a Setup,
    trace: &'a Trace,
    random: &'a mut Random,
    /// By the trace's unit: how many units of each scope lie directly in it.
    parts: Vec<[usize; Scope::NESTED.len()]>,
    stand_ins: Vec<Option<u32>>,
}

impl<'a> UnitMatcher<'a> {
    fn new(setup: &'a Setup, trace: &'a Trace, random: &'a mut Random) -> Self {
        let mut parts = vec![[0; Scope::NESTED.len()]; trace.units.len()];
        for unit in &trace.units {
            if let (TracePlace::Within(whole), Some(depth)) = (unit.place, unit.scope.depth()) {
                parts[whole as usize][depth] += 1;
            }
        }
        Self { setup, trace, random, parts, stand_ins: vec![None; trace.units.len()] }
    }

    /// Those with the least choice go first.
    fn match_scope(&mut self, scope: Scope) {
        let mut by_place = BTreeMap::<TracePlace, Vec<usize>>::new();
        for (number, unit) in self.trace.units.iter().enumerate() {
            if unit.scope == scope {
                by_place.entry(unit.place).or_default().push(number);
            }
        }
        let all = 0..self.setup.units(scope) as u32;
        let mut taken = vec![false; all.len()];
        let pool = |(place, members)| {
            let pool = match place {
                TracePlace::At(unit) => unit..unit + 1,
                TracePlace::Within(whole) => self.room_in(whole as usize, scope),
                TracePlace::Anywhere => all.clone(),
            };
            (pool, members)
        };
        let mut pools: Vec<(Range<u32>, Vec<usize>)> = by_place.into_iter().map(pool).collect();
        pools.sort_by_key(|(pool, _)| pool.len());
        // Wholes that share a pool share the chance of being dropped.
        pools.dedup_by(|(pool, members), (earlier, all)| {
            pool == earlier && {
                all.append(members);
                true
            }
        });
        for (pool, members) in pools {
            let free = pool.filter(|&unit| !taken[unit as usize]).collect();
            for (member, unit) in self.pair(scope, members, free) {
                taken[unit as usize] = true;
                self.stand_ins[member] = Some(unit);
            }
        }
    }

    /// The units of `scope` inside whatever stands for a whole of the trace.
    fn room_in(&self, whole: usize, scope: Scope) -> Range<u32> {
        let outer = self.trace.units[whole].scope;
        // A cluster that has no sites to speak of takes the racks of all the trace's.
        if outer == Scope::Site && self.setup.units(outer) == 1 {
            return 0..self.setup.units(scope) as u32;
        }
        self.stand_ins[whole].map_or(0..0, |unit| self.setup.topology.units_in(outer, unit, scope))
    }

    /// Drops members at random until the free units are enough. Then each, the largest first, takes
    /// a random unit that has room for its parts, or else the roomiest.
    fn pair(&mut self, scope: Scope, mut members: Vec<usize>, free: Vec<u32>) -> Vec<(usize, u32)> {
        let kept = members.len().min(free.len());
        for position in 0..kept {
            deal(self.random, &mut members, position);
        }
        members.truncate(kept);
        let has_parts =
            |&depth: &usize| members.iter().any(|&member| self.parts[member][depth] > 0);
        let depth = (0..Scope::NESTED.len()).find(has_parts);
        let need = |member: usize| depth.map_or(0, |depth| self.parts[member][depth]);
        members.sort_by_key(|&member| std::cmp::Reverse(need(member)));
        let mut by_room = BTreeMap::<usize, Vec<u32>>::new();
        for unit in free {
            let room = depth.map_or(0, |depth| {
                self.setup.topology.units_in(scope, unit, Scope::NESTED[depth]).len()
            });
            by_room.entry(room).or_default().push(unit);
        }
        let take = |member| Some((member, take_roomy(&mut by_room, need(member), self.random)?));
        members.into_iter().filter_map(take).collect()
    }
}

fn take_roomy(
    by_room: &mut BTreeMap<usize, Vec<u32>>,
    need: usize,
    random: &mut Random,
) -> Option<u32> {
    let (&most, _) = by_room.iter().rfind(|(_, units)| !units.is_empty())?;
    let enough = need.min(most)..;
    let mut pick = below(random, by_room.range(enough.clone()).map(|(_, units)| units.len()).sum());
    for (_, units) in by_room.range_mut(enough) {
        if pick < units.len() {
            return Some(units.swap_remove(pick));
        }
        pick -= units.len();
    }
    None
}
