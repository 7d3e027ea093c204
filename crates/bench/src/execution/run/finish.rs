//! From complete journals to the result files.

use std::path::Path;

use super::events::EVENT_COLUMNS;
use super::journal::Replay;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::monitor::Monitor;
use crate::intake::scenario::Scenario;
use crate::records::compared::write_differences;
use crate::records::results::{CsvFile, Folder, Writer};

/// Writes the CSV files. `shards` are the folders with the journals,
/// by shard number.
pub fn write_results(
    scenario: &Scenario,
    folder: &Folder,
    shards: &[&Path],
    events: bool,
    monitor: &dyn Monitor,
) -> Result<()> {
    let mut writer = Writer::create(folder.path(), scenario)?;
    let create_repairs =
        || CsvFile::create(&folder.path().join("repairs.csv"), scenario, &EVENT_COLUMNS);
    let mut repairs = events.then(create_repairs).transpose()?;
    let mut replays: Vec<_> = shards.iter().map(|shard| Replay::new(shard)).collect();
    let mut turns = (0..replays.len()).cycle();
    for case in scenario.cases() {
        let mut rows = writer.case(case)?;
        for (_, turn) in (0..scenario.trials).zip(&mut turns) {
            if monitor.is_cancelled() {
                return Err(Error::new(
                    ErrorKind::Cancelled,
                    "interrupted while writing the results",
                ));
            }
            let trial = replays[turn].next_trial(|batch| rows.add_shared(batch))?;
            rows.add_trial(&trial)?;
            if let Some(repairs) = &mut repairs {
                replays[turn].copy_events(case, &trial, repairs)?;
            }
        }
        rows.finish()?;
    }
    repairs.map_or(Ok(()), CsvFile::finish)?;
    writer.finish(|summary| write_differences(folder.path(), scenario, summary))
}
