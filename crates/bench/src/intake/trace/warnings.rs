//! Patterns in a trace which suggest that its replay will mislead.

use std::collections::{BTreeMap, BTreeSet};

use super::failure::{End, Failure};
use super::units::Unit;
use crate::base::units::format_count;
use crate::intake::input::Level;

/// So many units that fail within this time are taken to have a common cause.
const MANY: usize = 3;
const TOGETHER_MINUTES: i128 = 2;

/// If many nodes fail together in racks that the trace does not know.
pub fn of_scattering(failures: &[Failure], units: &[Unit]) -> Option<String> {
    let outer = |unit: &u32| units[*unit as usize].within;
    // The largest unit below a rack that the failure is known to lie in, if it is in no known rack.
    let rackless = |failure: &Failure| {
        let around = std::iter::successors(Some(failure.unit), outer);
        let top = around.take_while(|&unit| units[unit as usize].level != Level::Site).last()?;
        (units[top as usize].level > Level::Rack).then_some((failure.start, top))
    };
    let mut starts: Vec<(i128, u32)> = failures.iter().filter_map(rackless).collect();
    starts.sort_unstable();
    let (mut recent, mut oldest, mut most) = (BTreeMap::new(), 0, 0);
    for &(start, unit) in &starts {
        recent.insert(unit, start);
        while let Some(&(time, unit)) = starts.get(oldest)
            && start - time > TOGETHER_MINUTES * 60_000_000_000
        {
            if recent.get(&unit) == Some(&time) {
                recent.remove(&unit);
            }
            oldest += 1;
        }
        most = most.max(recent.len());
    }
    (most >= MANY).then(|| {
        format!(
            "{} units fail within {TOGETHER_MINUTES} minutes, and the trace does not give their \
             racks. Replay scatters them over the cluster, which overstates loss and downtime if \
             they shared a rack. Add a `rack` column, or name it in `columns`",
            format_count(most as u64)
        )
    })
}

/// If most units have a row at most of the times, as in samples whose state was not read.
pub fn of_samples(failures: &[Failure]) -> Option<String> {
    let rows = BTreeSet::from_iter(failures.iter().map(|failure| (failure.unit, failure.start)));
    let units = BTreeSet::from_iter(rows.iter().map(|row| row.0)).len();
    let times = BTreeSet::from_iter(rows.iter().map(|row| row.1)).len();
    let has_ends = failures.iter().any(|failure| failure.end != End::Unknown);
    (!has_ends && units.min(times) > 1 && 4 * rows.len() >= 3 * units * times).then(|| {
        "most units have a row at most of the times, as in periodic samples, but every row is read \
         as a failure. If a column holds their state, name it as `event` in `columns`"
            .to_owned()
    })
}

/// If the rows follow on one another, as in a record of all states whose column was not read.
pub fn of_states(failures: &[Failure]) -> Option<String> {
    let starts = BTreeSet::from_iter(failures.iter().map(|failure| (failure.unit, failure.start)));
    let units = BTreeSet::from_iter(failures.iter().map(|failure| failure.unit)).len();
    let is_followed = |failure: &&Failure| {
        failure
            .end
            .time()
            .is_some_and(|end| end > failure.start && starts.contains(&(failure.unit, end)))
    };
    let followed = failures.iter().filter(is_followed).count();
    (followed > 1 && 4 * followed >= 3 * (failures.len() - units)).then(|| {
        "most rows begin where their unit's last one ended, as in a record of all its states, but \
         every row is read as a failure. If a column holds the state, name it as `event` in `columns`"
            .to_owned()
    })
}
