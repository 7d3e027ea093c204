//! Which codes lost data. These are counts, so they are told as they are.

use std::collections::BTreeMap;

use lrcsim_codec::interval::wilson;

use super::words::list;
use crate::base::units::format_count;
use crate::records::compared::{Evidence, RISK, SweepPoint, sign_test};
use crate::records::results::Quantity;

/// Over these sweep points together.
pub fn sentences(evidence: &Evidence, points: &[&SweepPoint], codes: &[usize]) -> Option<String> {
    let mut by_losses: BTreeMap<(u64, u64), Vec<String>> = BTreeMap::new();
    for &code in codes {
        let counts = points.iter().filter_map(|point| point.cases.get(&code)?.losses());
        let total = counts.reduce(|a, b| (a.0.saturating_add(b.0), a.1.saturating_add(b.1)));
        if let Some(total) = total {
            by_losses.entry(total).or_default().push(evidence.codes.name(code).into());
        }
    }
    let &(most, trials) = by_losses.keys().next_back()?;
    let everywhere = if points.len() > 1 { " over all cases" } else { "" };
    if most == 0 {
        let nobody = if codes.len() == 2 { "Neither" } else { "No code" };
        return Some(match points {
            [_] if trials > 1 => format!(
                "{nobody} lost data in {} trials, which shows only that the chance is below {}.",
                format_count(trials),
                Quantity::Share.format(wilson(0.0, trials).1)
            ),
            _ => format!("{nobody} lost data in any trial."),
        });
    }
    let clauses = by_losses.into_iter().rev().map(|((lost, trials), names)| {
        let ([some, all], names) = ([lost, trials].map(format_count), list(names));
        match lost {
            0 => format!("in none with {names}"),
            _ if lost == trials => format!("in every trial with {names}"),
            _ => format!("in {some} of {all} trials with {names}"),
        }
    });
    Some(format!(
        "Data was lost{everywhere} {}.{} Lost stripes are not repaired, so such a code's \
         repair traffic and rebuild time are lower bounds.",
        list(clauses),
        doubt(points, codes).unwrap_or_default()
    ))
}

fn doubt(points: &[&SweepPoint], codes: &[usize]) -> Option<&'static str> {
    let ([point], [first, second]) = (points, codes) else {
        return None;
    };
    let [first, second] = [first, second].map(|code| point.cases.get(code)?.lost_trials());
    let is_open = first?.len() != second?.len() && sign_test(first?, second?) > RISK;
    is_open.then_some(" That difference could be chance.")
}
