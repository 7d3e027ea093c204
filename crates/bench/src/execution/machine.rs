//! How much of the machine to use.

use std::num::NonZeroUsize;

use super::memory;
use crate::base::error::{Error, Result};
use crate::base::monitor::Monitor;
use crate::base::units::format_bytes;

/// A thread's stack and its allocator's arena, with a batch of finished trials.
const JOB_OVERHEAD_BYTES: u64 = 8 << 20;

/// How many trials to run at once, if each takes this many bytes.
pub fn jobs(wanted: Option<usize>, trial_bytes: u64, monitor: &dyn Monitor) -> Result<usize> {
    let wanted = wanted.unwrap_or_else(cores);
    let Some(available) = memory::available() else {
        return Ok(wanted);
    };
    let [needs, has] = [trial_bytes, available].map(|bytes| format_bytes(bytes as f64));
    let sizes = format!("one trial needs about {needs} of memory, and {has} is available");
    if trial_bytes > available {
        return Err(Error::input(sizes).with_help(
            "place the stripes in groups (data.groups_per_disk), use fewer groups, or store less; \
             `lrcsim check` shows each code's need",
        ));
    }
    // A fifth is left free, because the need is an estimate.
    let fitting = (available / 5 * 4 / (trial_bytes + JOB_OVERHEAD_BYTES)).max(1);
    if fitting < wanted as u64 {
        monitor.note(&format!("running {fitting} at a time, not {wanted}: {sizes}"));
    }
    Ok(fitting.min(wanted as u64) as usize)
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
}
