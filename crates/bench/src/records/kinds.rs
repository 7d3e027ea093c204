//! The kinds of failure that a chance of loss counts.

use lrcsim_cluster::{Failure, FailureKind, Scope};

/// A sentence that names them, as nines say nothing of any other kind.
pub fn kinds_counted<'a>(failures: impl IntoIterator<Item = &'a Failure>) -> String {
    let mut kinds: Vec<String> = Vec::new();
    for failure in failures {
        for (scope, kind) in failure.kinds() {
            let name = name(scope, kind) + if failure.burst.is_some() { " in bursts" } else { "" };
            if !kinds.contains(&name) {
                kinds.push(name);
            }
        }
    }
    let list = match &kinds[..] {
        [] => return "That counts no failures.".into(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} and {last}", others.join(", ")),
    };
    format!("That counts {list}, and no other kind of failure.")
}

/// `disk crashes`.
pub fn name(scope: Scope, kind: FailureKind) -> String {
    let unit = format!("{scope:?}").to_lowercase();
    match kind {
        FailureKind::Crash => format!("{unit} crashes"),
        FailureKind::Outage => format!("{unit} outages"),
        FailureKind::Corruption => "corrupt chunks".into(),
        _ => format!("slow {unit}s"),
    }
}
