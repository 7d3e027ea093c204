//! Matching names and keywords that people spell in their own way.

use crate::base::units::to_ascii_width;

/// Only the letters and digits, in lower case: `Repair P99 (s)` and `repair_p99_s` are one name.
pub fn simplified(name: &str) -> String {
    name.chars()
        .map(to_ascii_width)
        .filter(|letter| letter.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// Whether two names are one when [`simplified`]. A count such as `rebuilds` is never the time `rebuild_s`.
pub fn is_same_name(one: &str, other: &str) -> bool {
    let is_plural = |name: &str| {
        let mut back = name.chars().rev().skip_while(|letter| !letter.is_alphanumeric());
        match (back.next(), back.next()) {
            (Some('s'), Some(before)) => before.is_alphabetic(),
            (Some('S'), Some(before)) => before.is_uppercase(),
            _ => false,
        }
    };
    simplified(one) == simplified(other) && is_plural(one) == is_plural(other)
}

/// Whether a cell opens a row of totals.
pub(super) fn is_total(cell: &str) -> bool {
    cell.len() <= 12
        && ["total", "totals", "grandtotal", "sum"].contains(&simplified(cell).as_str())
}

/// Splits `start (h)` or `start [h]` into the name and what the brackets hold.
pub fn bracketed(name: &str) -> Option<(&str, &str)> {
    let (before, inside) =
        name.strip_suffix([')', ']', '）', '］'])?.split_once(['(', '[', '（', '［'])?;
    Some((before.trim(), inside.trim()))
}

/// The candidate that `name` is a slip of, or a part of.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let short = |text: &str| simplified(text).chars().take(64).collect::<String>();
    let name = short(name);
    let close = |candidate: &'a str| {
        let known = short(candidate);
        let distance = strsim::damerau_levenshtein(&name, &known);
        let overlaps =
            name.len().min(known.len()) > 3 && (known.contains(&name) || name.contains(&known));
        (overlaps || distance <= (known.len() + 1) / 3).then_some((distance, candidate))
    };
    candidates
        .into_iter()
        .filter_map(close)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// Advice for a word that is none of the known ones.
pub fn among(word: &str, known: &[&str]) -> String {
    let all = known.join(", ");
    match nearest(word, known.iter().copied()) {
        Some(near) => format!("did you mean `{near}`? The choices are {all}"),
        None => format!("use one of {all}"),
    }
}

/// In lower case and with its punctuation, for names that must stay apart.
pub fn folded(name: &str) -> String {
    name.chars().map(to_ascii_width).flat_map(char::to_lowercase).collect()
}

/// Whether a name ends as those do that a program has cut to fit a column. Slurm's end in `+`.
pub fn is_cut(name: &str) -> bool {
    name.len() > 4 && (name.ends_with(['+', '…']) || name.ends_with("..."))
}

/// Enough of a cell to find it by, with nothing that a terminal would act on.
pub(super) fn excerpt(cell: &str) -> String {
    let shown = cell.chars().take(60);
    let mut text: String = shown.map(|c| if c.is_control() { ' ' } else { c }).collect();
    if cell.chars().nth(60).is_some() {
        text.push('…');
    }
    text
}

/// The first `most` of some cells, for a message.
pub fn listed<'a>(cells: impl IntoIterator<Item = &'a str>, most: usize) -> String {
    let mut cells = cells.into_iter();
    let shown: Vec<String> = cells.by_ref().take(most).map(excerpt).collect();
    shown.join(", ") + if cells.next().is_some() { " and more" } else { "" }
}

/// The words of a header such as `first_fail` or `FailureType`, in lower case.
pub fn words_of(header: &str) -> Vec<String> {
    let (mut spaced, mut after_lower) = (String::new(), false);
    for letter in header.chars().map(to_ascii_width) {
        if after_lower && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
        after_lower = letter.is_lowercase();
    }
    spaced.split(|letter: char| !letter.is_alphabetic()).map(str::to_owned).collect()
}
