//! What a reader could miss in the figures.

use crate::records::compared::{Case, Evidence};
use crate::records::stored::Sheet;

/// From here on, disks differ enough in what they hold to change how long a rebuild takes.
const MUCH_DRIFT: f64 = 0.15;

type Test = fn(&Case) -> Option<bool>;

const CAUTIONS: [(Test, &str); 10] = [
    (
        |case| Some(case.number("machine_bound")? > 0.0),
        "this machine, not the scenario's bandwidths, held transfers back, so the times are too \
         long. Lower the bandwidths.",
    ),
    (
        |case| Some(case.number("chunks_without_home")? > 0.0),
        "some chunks had no home. Every disk that could take them was down or full, or its failure \
         domain held its share of their stripe.",
    ),
    (
        |case| Some(case.number("chunks_doubled_up")? > 0.0),
        "repairs doubled up on a rack (chunks_doubled_up), so some stripes have more chunks in one \
         rack than they began with. Set data.failure_domain = \"rack\" to forbid that.",
    ),
    (
        |case| Some(case.has(Sheet::left_repairs_undone)),
        "chunks were still unrepaired when the trials ended (chunks_pending), and the repair \
         traffic leaves them out.",
    ),
    (
        |case| Some(case.has(Sheet::was_stranded)),
        "some chunks could not be rebuilt until their disks came back, as their stripes could not \
         be decoded or they had no home. The repair traffic and the rebuild time leave them out.",
    ),
    (
        |case| Some(case.has(Sheet::finished_no_rebuild)),
        "the disks came back before any rebuild was done. The repair traffic is what had been \
         read by then.",
    ),
    (
        |case| Some(case.number("incidents")? > 0.0 && case.number("rebuilds").is_none()),
        "the rebuild time is an earlier version's: a mean over incidents, which small repairs \
         dilute. Run the scenario again for the mean over failures.",
    ),
    (
        |case| Some(case.number("reads_failed")? > 0.0),
        "reads failed (reads_failed), and the read times leave them out.",
    ),
    (
        |case| Some(case.number("drift")? > MUCH_DRIFT && case.number("rebalance_bytes")? == 0.0),
        "data has drifted onto the disks that never failed, so repair times depend on the \
         duration. Set repair.rebalance = true.",
    ),
    (
        |case| Some(case.number("drift")? > MUCH_DRIFT && case.number("rebalance_bytes")? > 0.0),
        "rebalancing had not caught up when the trials ended (drift), so repair times may depend \
         on the duration. It runs only while no repair does.",
    ),
];

/// Unless the scenario has chosen its own limit.
const NEARLY_FULL: (Test, &str) = (
    |case| Some(case.number("peak_fill")? > 0.9),
    "a disk was over 90% full (peak_fill). Real systems stop repairs about there, and here they \
     may go on to 100%. Set cluster.full_ratio.",
);

pub fn all(evidence: &Evidence) -> Vec<String> {
    let cases = || {
        let points = evidence.all_points();
        points.flat_map(|point| point.cases.iter().map(move |(&code, case)| (point, code, case)))
    };
    let caution = |(applies, text): (Test, &str)| {
        let mut found = cases().filter(|(.., case)| applies(case) == Some(true));
        let ((point, code, _), others) = (found.next()?, found.count());
        let name = evidence.codes.name(code);
        let mut first = name.to_owned();
        first.extend((!point.change.is_empty()).then(|| format!(" and {}", point.change)));
        first.extend((!point.title.is_empty()).then(|| format!(" {}", point.clause)));
        Some(match others {
            0 => format!("With {first}, {text}"),
            _ if others + 1 == cases().count() => format!("With every code, {text}"),
            1 => format!("With {first} and in one more case, {text}"),
            _ => format!("With {first} and in {others} more cases, {text}"),
        })
    };
    CAUTIONS
        .into_iter()
        .chain((!evidence.has_full_ratio).then_some(NEARLY_FULL))
        .filter_map(caution)
        .collect()
}

/// Why differences between codes may be chance, or may not show.
pub fn about_trials(evidence: &Evidence) -> Option<String> {
    Some(match evidence.cases().map(Case::trial_count).max()? {
        Some(1) => "One trial cannot tell a difference from chance. Run with --trials 20.".into(),
        _ if !evidence.cases().any(Case::has_trials) => {
            "Without trials.csv the codes cannot be compared trial by trial, so only large \
             differences show."
                .into()
        }
        Some(few @ ..10) => format!("With {few} trials, only large and steady differences show."),
        _ => return None,
    })
}
