//! Putting a trace's units on a cluster's: by name, or left for each trial to deal.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use lrcsim_cluster::{Trace, TraceInterval, TracePlace, TraceUnit};

use super::loaded::Loaded;
use super::units::Unit;
use crate::base::error::{Error, Result};
use crate::base::units::format_count;
use crate::intake::input::{Level, listed};
use crate::intake::listings::Directory;

pub struct Replay {
    pub trace: Arc<Trace>,
    /// Those at which units fail, largest first.
    pub levels: Vec<Level>,
    /// Whether each trial deals its units at random.
    pub is_dealt: bool,
    pub notes: Vec<String>,
}

/// What an inventory has under the name of a trace's unit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Found {
    Unit(Level, u32),
    /// Only this larger unit around it.
    Around(Level, u32),
}

impl Replay {
    /// `scope` is the scenario's, if it is written.
    pub fn dealt(loaded: &Loaded, scope: Option<Level>) -> Self {
        let usual = scope.unwrap_or(loaded.smallest_level());
        let intervals = loaded.intervals.clone();
        let unit = |unit: &Unit| {
            let place = unit.within.map_or(TracePlace::Anywhere, TracePlace::Within);
            TraceUnit::new(unit.level.scope(), place)
        };
        let trace = match loaded.units.iter().all(|unit| unit.level == usual) {
            true => Trace::new(loaded.units.len() as u32, intervals),
            false => Trace::of_units(loaded.units.iter().map(unit).collect(), intervals),
        };
        Self {
            trace: Arc::new(trace),
            levels: loaded.levels.clone(),
            is_dealt: true,
            notes: Vec::new(),
        }
    }

    /// On the inventory's very units if it has the trace's names, and dealt if it has none of
    /// them. If it lacks some, they are dropped only where the user `insists` on names.
    pub fn on(
        directory: &Directory,
        loaded: &Loaded,
        scope: Option<Level>,
        insists: bool,
    ) -> Result<Self> {
        let is_stated = scope.is_some() || loaded.columns.iter().any(|(role, _)| *role == "scope");
        let mut found = Vec::new();
        for unit in &loaded.units {
            found.push(find(directory, unit, &loaded.units, &found, is_stated));
        }
        let failing =
            BTreeSet::from_iter(loaded.intervals.iter().map(|interval| interval.node as usize));
        let unknown = failing.iter().filter(|&&unit| found[unit].is_none());
        let unknown: Vec<String> =
            unknown.map(|&unit| loaded.units[unit].name.replace('\n', "/")).collect();
        let [lacks, all] = [unknown.len(), failing.len()].map(|count| format_count(count as u64));
        let names = listed(unknown.iter().map(String::as_str), 5);
        let lacking = format!("the inventory lacks {lacks} of the {all} units that fail ({names})");
        let mut replay = match (unknown.len(), insists) {
            (count, false) if count == failing.len() => Self::dealt(loaded, scope),
            (0, _) => pinned(loaded, &found),
            (count, true) if count < failing.len() => pinned(loaded, &found),
            _ => {
                return Err(Error::input(lacking).with_help(
                    "to replay those that it has and drop the others, add deal = false to the trace; \
                     to deal all to random units, deal = true",
                ));
            }
        };
        replay.notes.push(match (replay.is_dealt, unknown.is_empty()) {
            (true, _) => format!("{lacking}, so each trial deals them to random units"),
            (false, true) => {
                "its names are the inventory's, so it is replayed on those very units".into()
            }
            (false, false) => {
                format!("{lacking}; they are dropped, and the others replayed on their very units")
            }
        });
        let vague =
            failing.iter().filter(|&&unit| matches!(found[unit], Some(Found::Around(..)))).count();
        if vague > 0 {
            let vague = format_count(vague as u64);
            replay.notes.push(format!(
                "units known only by the node or rack around them, dealt within it: {vague}"
            ));
        }
        Ok(replay)
    }
}

/// `earlier` holds what was found for the units before this one. Unless its level `is_stated`, a
/// name may be that of a unit of any level.
fn find(
    directory: &Directory,
    unit: &Unit,
    units: &[Unit],
    earlier: &[Option<Found>],
    is_stated: bool,
) -> Option<Found> {
    let around = unit.within.filter(|&outer| units[outer as usize].level == Level::Node);
    let node = around.and_then(|outer| match earlier[outer as usize]? {
        Found::Unit(Level::Node, node) => Some(node),
        _ => None,
    });
    if unit.name.is_empty() {
        return None;
    }
    if let Some(node) = node {
        let disk = directory.find_within(Level::Disk, &unit.name, (Level::Node, node));
        return Some(
            disk.map_or(Found::Around(Level::Node, node), |disk| Found::Unit(Level::Disk, disk)),
        );
    }
    let qualified =
        unit.within.map(|outer| format!("{}/{}", units[outer as usize].name, unit.name));
    let own =
        qualified.iter().chain([&unit.name]).find_map(|name| directory.find(unit.level, name));
    // A mere number says nothing of what it numbers.
    let is_word = unit.name.contains(char::is_alphabetic);
    if own.is_some() || !is_word {
        return own
            .filter(|_| is_word || around.is_none())
            .map(|number| Found::Unit(unit.level, number));
    }
    let (level, number) = Level::ALL
        .into_iter()
        .rev()
        .find_map(|level| Some((level, directory.find(level, &unit.name)?)))?;
    Some(match is_stated {
        false => Found::Unit(level, number),
        true if level < unit.level => Found::Around(level, number),
        true => Found::Unit(unit.level, directory.enclosing(level, number, unit.level)?),
    })
}

fn pinned(loaded: &Loaded, found: &[Option<Found>]) -> Replay {
    let (mut units, mut levels) = (Vec::new(), BTreeSet::new());
    let (mut pins, mut numbers) = (BTreeMap::new(), BTreeMap::new());
    let mut pin = |level: Level, number, units: &mut Vec<TraceUnit>| {
        *pins.entry((level, number)).or_insert_with(|| {
            units.push(TraceUnit::new(level.scope(), TracePlace::At(number)));
            units.len() as u32 - 1
        })
    };
    let renumbered = |interval: &TraceInterval| {
        let (own, mut interval) = (interval.node as usize, *interval);
        let (place, own_level) = (found[own]?, loaded.units[own].level);
        interval.node = *numbers.entry(own).or_insert_with(|| match place {
            Found::Unit(level, number) => {
                levels.insert(level);
                pin(level, number, &mut units)
            }
            Found::Around(level, number) => {
                levels.insert(own_level);
                let place = TracePlace::Within(pin(level, number, &mut units));
                units.push(TraceUnit::new(own_level.scope(), place));
                units.len() as u32 - 1
            }
        });
        Some(interval)
    };
    let intervals = loaded.intervals.iter().filter_map(renumbered).collect();
    let trace = Arc::new(Trace::of_units(units, intervals));
    Replay { trace, levels: levels.into_iter().collect(), is_dealt: false, notes: Vec::new() }
}
