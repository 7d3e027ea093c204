//! The failure profile, for the terminal.

use lrcsim_codec::{Code, Count, Share};

use super::Named;
use super::page::count_text;
use crate::base::output::printable;
use crate::base::units::format_number;
use crate::records::results::{Table, wrap};

pub fn profile_table(Named { spec, code }: &Named) -> String {
    let (fatal, local) = (code.failure_profile(), code.local_repair_profile());
    let mut table = Table::new(&[
        "lost\nchunks",
        "patterns",
        "fatal\npatterns",
        "fatal\nshare",
        "chance of a\nlive local set",
    ]);
    let last = (code.n() - code.k() + 1..code.n())
        .find(|&lost| local[lost].interval().1 == 0.0)
        .unwrap_or(code.n());
    for lost in 1..=last {
        table.row([
            lost.to_string(),
            count_text(&Count::choose(code.n(), lost)),
            fatal[lost].count().map_or("sampled".into(), count_text),
            share_text(&fatal[lost]),
            share_text(&local[lost]),
        ]);
    }
    let mut text = format!("\nFailure profile of {}\n{}", printable(spec), table.render());
    if last < code.n() {
        text += "Any greater loss is fatal too, and leaves no local set.\n";
    }
    text += &rounds_table(code);
    let rounds = [code.parallel_repair_profile(), code.sequential_repair_profile()];
    if [fatal, local].into_iter().chain(rounds).flatten().any(|share| !share.is_exact()) {
        text += &wrap(
            "A share followed by a range is sampled; the range is its 95% interval. The others are exact.",
        );
    }
    text
}

fn rounds_table(code: &Code) -> String {
    let (parallel, sequential) = (code.parallel_repair_profile(), code.sequential_repair_profile());
    let is_none = |share: &Share| share.count().is_some_and(Count::is_zero);
    let last = sequential.iter().position(is_none).unwrap_or(code.n());
    if last == 1 {
        return "It has no local sets, so its parallel and sequential shares are 0.\n".into();
    }
    let mut table = Table::new(&[
        "lost\nchunks",
        "parallel share:\nin one round",
        "sequential share:\nin any number",
    ]);
    for lost in 1..=last {
        table.row([lost.to_string(), share_text(&parallel[lost]), share_text(&sequential[lost])]);
    }
    format!("\nPatterns that local sets alone mend\n{}", table.render())
}

fn share_text(share: &Share) -> String {
    let number = |value: f64| match value {
        // Rounding would pass these off as certain.
        _ if value > 0.9995 && value < 1.0 - 1e-12 => format!("1 - {}", format_number(1.0 - value)),
        _ => format_number(value),
    };
    let (low, high) = share.interval();
    match share.count() {
        Some(count) if share.value() == 0.0 && !count.is_zero() => "< 1e-308".into(),
        _ if share.is_exact() => number(share.value()),
        _ => format!("{} ({} to {})", number(share.value()), number(low), number(high)),
    }
}
