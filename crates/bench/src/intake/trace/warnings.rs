//! Patterns in a trace which suggest that its replay will mislead.

use std::collections::{BTreeMap, BTreeSet};

use super::events::Event;
use super::failure::{End, Failure};
use super::units::Unit;
use super::words::Change;
use crate::base::units::{format_count, format_seconds};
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

/// If failures without ends come in runs at one step, as samples of a unit that stays down do.
pub fn of_runs(failures: &[Failure]) -> Option<String> {
    let open = failures.iter().filter(|failure| failure.end == End::Unknown);
    let rows = Vec::from_iter(BTreeSet::from_iter(open.map(|f| (f.unit, f.start))));
    let pairs = rows.windows(2).filter(|pair| pair[0].0 == pair[1].0);
    let gaps: Vec<i128> = pairs.map(|pair| pair[1].1 - pair[0].1).collect();
    let step = *gaps.iter().min()?;
    let repeats = gaps.iter().filter(|&&gap| gap == step).count();
    (repeats >= MANY && 2 * repeats >= rows.len()).then(|| {
        format!(
            "most rows follow their unit's last one by {step}, as samples of one failure do, but each \
             is read as a failure. Add the rows in which units are up, or give each failure one row \
             with a `start` and an `end`",
            step = format_seconds(step as f64 / 1e9)
        )
    })
}

/// If units are often up and down at one instant, as when the rows are about their parts.
pub fn of_clashes(events: &[Event]) -> Option<String> {
    let mut states: Vec<_> = events.iter().map(|e| (e.unit, e.time, e.change)).collect();
    states.sort_unstable();
    let instants = || states.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
    let shared: usize = instants().map(<[_]>::len).filter(|&rows| rows > 1).sum();
    let clash = |rows: &&[(u32, i128, Change)]| {
        [Change::Down, Change::Up].iter().all(|&change| rows.iter().any(|row| row.2 == change))
    };
    let clashes = instants().filter(clash).count();
    (clashes > 0 && shared > MANY && 4 * shared >= states.len()).then(|| {
        format!(
            "units are both up and down at one instant ({} in all), and such rows cancel each other. If \
             they are about different disks, name their column as `disk` in `columns`; or pick some \
             rows with `where`",
            format_count(clashes as u64)
        )
    })
}

/// If every unit fails, as in a list of failures that does not name the healthy ones.
pub fn of_missing_units(failing: usize, watched: usize, level: Level) -> Option<String> {
    (failing >= watched && failing > MANY).then(|| {
        format!(
            "every {0} in it fails, all {1}, so it probably leaves out those that did not. Replay then \
             makes each {0} fail too often. Give the number that were watched as `units` (--units)",
            level.name(),
            format_count(failing as u64)
        )
    })
}
