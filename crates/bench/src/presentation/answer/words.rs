//! Numbers and lists, as a sentence needs them.

use crate::base::units::format_number;
use crate::records::compared::{Difference, Verdict};
use crate::records::results::{Measure, Quantity};
use crate::records::stored::{Codes, Point};

const LONGEST_LIST: usize = 12;

/// `a`, `a and b`, or `a, b and c`; with semicolons if an item has a comma and a space.
pub fn list(items: impl IntoIterator<Item = String>) -> String {
    let mut items = Vec::from_iter(items);
    if items.len() > LONGEST_LIST {
        let more = items.drain(LONGEST_LIST - 1..).count();
        items.push(format!("{more} more"));
    }
    let is_nested = items.iter().any(|item| item.contains(", ") || item.contains(" and "));
    let (between, before_last) = if is_nested { ("; ", "; and ") } else { (", ", " and ") };
    match items.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{}{before_last}{last}", others.join(between)),
        None => String::new(),
    }
}

/// `one` for a list of one, and otherwise `many`.
pub fn agreeing<'a, T>(items: &[T], one: &'a str, many: &'a str) -> &'a str {
    if items.len() == 1 { one } else { many }
}

pub fn value(measure: &Measure, point: Point) -> String {
    let signs = [["", "≤"], ["≥", "?"]];
    let bound = signs[usize::from(point.is_lower_bound)][usize::from(point.is_upper_bound)];
    format!("{bound}{}", measure.quantity.format(point.y))
}

pub fn overhead(codes: &Codes, code: usize) -> Option<String> {
    Some(format!("{}x", format_number(codes.overhead(code)?)))
}

pub fn percent(share: f64) -> String {
    match 100.0 * share {
        percent @ (0.0 | 9.95..99.5 | 100.0..) => format!("{percent:.0}%"),
        percent @ 0.095..9.95 => format!("{percent:.1}%"),
        99.995.. => "over 99.99%".into(),
        percent => format!("{percent:.2}%"),
    }
}

/// The words for less and for more of it.
pub fn directions(measure: &Measure) -> [&'static str; 2] {
    if measure.quantity == Quantity::Seconds { ["shorter", "longer"] } else { ["lower", "higher"] }
}

/// What follows "is": `12% lower`, `3.1 times as high`, `0 against 2 GB`.
pub fn gap(measure: &Measure, difference: Difference) -> String {
    let Difference { own, other, .. } = difference;
    let [less, more] = directions(measure);
    let at_least = if own.is_bound() || other.is_bound() { "at least " } else { "" };
    match own.y / other.y {
        ratio @ 0.01..1.0 => format!("{at_least}{} {less}", percent(1.0 - ratio)),
        ratio @ 1.0..2.0 => format!("{at_least}{} {more}", percent(ratio - 1.0)),
        ratio @ 2.0..100.0 => {
            format!("{at_least}{} times as {}", format_number(ratio), more.trim_end_matches("er"))
        }
        _ => values(measure, difference),
    }
}

pub fn values(measure: &Measure, Difference { own, other, .. }: Difference) -> String {
    format!("{} against {}", value(measure, own), value(measure, other))
}

/// For a table: `-12% ± 3%`, or in the measure's unit where a share of the other says little. A
/// wide interval is given by its ends, as no figure can lie over 100% below another.
pub fn difference(measure: &Measure, difference: Difference) -> String {
    let Difference { own, other, margin, ratio_interval, verdict } = difference;
    let is_relative = other.y > 0.0 && own.y < 10.0 * other.y;
    let size = |amount: f64| match is_relative {
        true => percent(amount / other.y),
        false => measure.quantity.format(amount),
    };
    let signed =
        |amount: f64| format!("{}{}", if amount < 0.0 { "-" } else { "+" }, size(amount.abs()));
    let gap = own.y - other.y;
    let interval = match (margin, ratio_interval) {
        (_, Some((low, high)))
            if is_relative && margin.map_or(low < high, |it| it > 0.2 * own.y.min(other.y)) =>
        {
            let [low, top] = [low, high].map(|ratio| signed((ratio - 1.0) * other.y));
            if high.is_finite() {
                format!(" ({low} to {top})")
            } else {
                format!(" ({low} or above)")
            }
        }
        (Some(margin), _) if margin > 5e-5 * other.y => format!(" ± {}", size(margin)),
        _ => String::new(),
    };
    let amount = format!("{}{interval}", signed(gap));
    match verdict {
        Verdict::Open => "unknown".into(),
        Verdict::BothZero => "same".into(),
        Verdict::Same if gap == 0.0 && interval.is_empty() => "same".into(),
        Verdict::Unsettled => format!("{amount}, unsettled"),
        _ if own.is_bound() || other.is_bound() => format!("{}, or more", signed(gap)),
        _ => amount,
    }
}
