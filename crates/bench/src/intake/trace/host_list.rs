//! Cells that name several nodes: `a, b`, or `n[01-04,07]` as Slurm writes them.

/// More than this in one cell is taken for a name that only looks like a list.
const MAX_NAMES: usize = 100_000;
const MAX_BYTES: usize = 10_000;

/// The names in a cell, or `None` if it is not such a list.
pub fn expand(cell: &str) -> Option<Vec<String>> {
    if !cell.contains([',', ';', '[']) || cell.len() > MAX_BYTES {
        return None;
    }
    let mut in_brackets = false;
    let separates = |letter: char| {
        in_brackets = letter == '[' || (in_brackets && letter != ']');
        !in_brackets && matches!(letter, ',' | ';')
    };
    let mut names = Vec::new();
    for item in cell.split(separates).map(str::trim) {
        if !item.starts_with(char::is_alphabetic) || item.contains(' ') || item.len() > 255 {
            return None;
        }
        match item.split_once('[') {
            Some((before, rest)) => add_ranges(before, rest, &mut names)?,
            None => names.push(item.into()),
        }
    }
    Some(names)
}

fn add_ranges(before: &str, rest: &str, names: &mut Vec<String>) -> Option<()> {
    let (ranges, after) = rest.split_once(']').filter(|(_, after)| !after.contains('['))?;
    for range in ranges.split(',') {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        let (width, numbers) = (first.len(), first.parse::<u32>().ok()?..=last.parse().ok()?);
        if numbers.is_empty() || names.len() + numbers.size_hint().0 > MAX_NAMES {
            return None;
        }
        names.extend(numbers.map(|number| format!("{before}{number:0width$}{after}")));
    }
    Some(())
}
