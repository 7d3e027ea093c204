//! Whether a row's code rebuilt all its chunks. If it did not, it read less and was done sooner only
//! because it did less.

use super::point::Point;
use super::sheet::{Row, Sheet};
use crate::records::results::{Measure, NEGLIGIBLE};

/// The columns that tell.
pub const SHORTFALL_COLUMNS: &str = "chunks_repaired chunks_pending chunks_stranded \
    chunks_without_home stripes_lost rebuilds outages wasted_bytes repair_mean_s repair_p99_s \
    unavailable_stripe_s";

impl Sheet {
    /// Chunks of lost stripes are pending too, but they leave no repair time open.
    pub fn left_repairs_undone(&self, row: &Row) -> bool {
        let repaired = self.get(row, "chunks_repaired").unwrap_or(0.0);
        let tail = self.estimate(row, "repair_p99_s");
        self.get(row, "chunks_pending") > Some(NEGLIGIBLE * repaired)
            && (self.get(row, "stripes_lost") == Some(0.0)
                || tail.is_some_and(|p99| p99.is_lower_bound))
    }

    /// Whether it had to leave many chunks alone until their disks came back.
    pub fn was_stranded(&self, row: &Row) -> bool {
        let number = |column| self.get(row, column);
        let repaired = number("chunks_repaired").unwrap_or(0.0);
        match number("chunks_stranded") {
            Some(stranded) => stranded > NEGLIGIBLE * repaired,
            // Older results tell only how long stripes could not be decoded.
            None => {
                let waited = repaired * number("repair_mean_s").unwrap_or(0.0);
                number("unavailable_stripe_s") > Some(NEGLIGIBLE * waited)
                    && number("outages") > Some(0.0)
            }
        }
    }

    /// Whether every rebuild that it began was called off.
    pub fn finished_no_rebuild(&self, row: &Row) -> bool {
        self.get(row, "rebuilds") == Some(0.0)
            && ["outages", "wasted_bytes"].iter().all(|column| self.get(row, column) > Some(0.0))
    }

    /// Why its repair traffic and rebuild time are not those of the whole job, after "it".
    pub fn unrebuilt(&self, row: &Row) -> Option<&'static str> {
        let happened = |column| self.get(row, column) > Some(0.0);
        let reasons = [
            (happened("stripes_lost"), "lost data"),
            (happened("chunks_without_home"), "had no disk for some chunks"),
            (self.left_repairs_undone(row), "left chunks unrepaired"),
            (self.was_stranded(row), "could not rebuild some chunks before their disks came back"),
            (self.finished_no_rebuild(row), "finished no rebuild before the disks came back"),
        ];
        reasons.into_iter().find_map(|(holds, reason)| holds.then_some(reason))
    }

    /// As [`Sheet::estimate`], but a lower bound if the whole job would have taken more.
    pub fn for_whole_job(&self, row: &Row, column: &str) -> Option<Point> {
        let mut point = self.estimate(row, column)?;
        point.is_lower_bound |= Measure::find(column).is_some_and(Measure::grows_with_repairs)
            && self.unrebuilt(row).is_some();
        Some(point)
    }
}
