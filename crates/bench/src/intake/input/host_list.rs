//! Cells that name several nodes: `a, b`, or `r[1-2]n[01-04,07]` as Slurm writes them.

use std::collections::BTreeSet;

use super::name::{is_cut, listed};

const MAX_NAMES: usize = 100_000;
const MAX_NAME_BYTES: usize = 255;
const TOO_MANY: &str = "lists over 100,000 nodes";

/// The names in a cell, or `None` if it is not a list. The error says what is wrong with the list.
pub fn hosts_in(cell: &str) -> Result<Option<Vec<String>>, &'static str> {
    if !cell.contains([',', ';', '[']) {
        return Ok(None);
    }
    let mut in_brackets = false;
    let separates = |letter: char| {
        in_brackets = letter == '[' || (in_brackets && letter != ']');
        !in_brackets && matches!(letter, ',' | ';')
    };
    let items: Vec<&str> = cell.split(separates).map(str::trim).collect();
    let is_host = |item: &&str| match item.contains('[') {
        true => has_range(item),
        false => item.starts_with(char::is_alphabetic) && !item.contains(' '),
    };
    if !items.iter().all(is_host) {
        return Ok(None);
    }
    let mut names = Vec::new();
    for item in items {
        names.extend(expand(item, MAX_NAMES - names.len())?);
    }
    Ok(Some(names))
}

/// Warnings of names that may each stand for several units.
pub fn doubts_about_names<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let is_list = |name: &str| has_range(name) && name.contains(['-', ',']);
    let (cut, lists): (BTreeSet<_>, BTreeSet<_>) =
        names.filter(|name| is_cut(name) || is_list(name)).partition(|name| is_cut(name));
    let warning = |names: BTreeSet<&str>, doubt: &str, fix: &str| {
        (!names.is_empty()).then(|| format!("names such as {} {doubt}. {fix}", listed(names, 3)))
    };
    let cut = warning(
        cut,
        "seem to have been cut short, and units whose names begin alike are read as one",
        "Save the file again with whole names; for Slurm, use `sacctmgr --parsable2 show event`",
    );
    let lists =
        warning(lists, "look like ranges, but each is read as one unit", "Give each unit a row");
    cut.into_iter().chain(lists).collect()
}

/// Whether its first brackets hold only numbers and ranges, unlike those of an IPv6 address.
fn has_range(item: &str) -> bool {
    let Some((before, rest)) = item.split_once('[') else { return false };
    let inside = rest.split(']').next().unwrap_or(rest);
    !before.contains(' ')
        && inside.starts_with(|first: char| first.is_ascii_digit())
        && inside.chars().all(|letter| letter.is_ascii_digit() || "-, ".contains(letter))
}

/// Every combination of the numbers in the item's brackets.
fn expand(item: &str, most: usize) -> Result<Vec<String>, &'static str> {
    let (mut names, mut rest) = (vec![String::new()], item);
    loop {
        let (before, bracketed) = rest.split_once('[').unwrap_or((rest, ""));
        if before.len() + names[0].len() > MAX_NAME_BYTES {
            return Err("lists a name of over 255 letters");
        }
        names.iter_mut().for_each(|name| name.push_str(before));
        if bracketed.is_empty() {
            return if names.len() > most { Err(TOO_MANY) } else { Ok(names) };
        }
        let (ranges, after) = bracketed.split_once(']').ok_or("has a `[` that never closes")?;
        let numbers = numbers(ranges, most / names.len())?;
        let each = |name: &String| Vec::from_iter(numbers.iter().map(|n| format!("{name}{n}")));
        (names, rest) = (names.iter().flat_map(each).collect(), after);
    }
}

fn numbers(ranges: &str, most: usize) -> Result<Vec<String>, &'static str> {
    let mut numbers = Vec::new();
    for range in ranges.split(',') {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        let [first, last] = [first, last].map(str::trim);
        let (width, span) = match (first.parse::<u64>(), last.parse::<u64>()) {
            (Ok(low), Ok(high)) if low <= high && first.len() <= 20 => (first.len(), low..=high),
            _ => return Err("has a range that does not count up, as 01-04 does"),
        };
        if span.end() - span.start() >= (most - numbers.len()) as u64 {
            return Err(TOO_MANY);
        }
        numbers.extend(span.map(|number| format!("{number:0width$}")));
    }
    Ok(numbers)
}
