//! What a code with sub-chunks asks of a scenario, and where the scenario takes its saving away.

use lrcsim_codec::Code;

use super::Setup;
use crate::config::{Config, ConfigError};

pub(super) fn check_chunk(config: &Config, code: &Code) -> Result<(), ConfigError> {
    let (chunk, count) = (config.data.chunk.0, code.sub_chunks() as u64);
    if chunk.is_multiple_of(count) {
        return Ok(());
    }
    let above = chunk.next_multiple_of(count);
    let fix = match above - count {
        0 => format!("the nearest size that can is \"{above} B\""),
        below => format!("the nearest sizes that can are \"{below} B\" and \"{above} B\""),
    };
    let problem =
        format!("is {chunk} bytes, which cannot be cut into this code's {count} equal sub-chunks");
    Err(ConfigError::new("data.chunk", problem, fix))
}

pub(crate) fn notes(setup: &Setup) -> Vec<String> {
    let (config, mut notes) = (&setup.config, Vec::new());
    if setup.route_forgoes_portions() {
        notes.push(format!(
            "this repair.route adds up whole chunks on the way, so it cannot use Clay's saving, and each repair reads {} chunks; the routes direct and primary can",
            setup.code.k()
        ));
    }
    if setup.code.sub_chunks() > 1
        && config.reads.as_ref().is_some_and(|reads| reads.size < config.data.chunk)
    {
        notes.push("a degraded read of a Clay code rebuilds the whole chunk, though reads.size asks for only part of it".into());
    }
    notes
}
