//! A measure under each change of `[vary]`.

use std::collections::BTreeSet;

use super::outline::Outline;
use crate::presentation::plot::figure::{AxisSpec, Figure};
use crate::records::results::Measure;
use crate::records::stored::Sheet;

/// One for each of the `columns`, of the codes that were run under the changes.
pub fn figures(sheet: &Sheet, columns: &[&str]) -> Vec<Figure> {
    let (Some(mut sheet), Some(written)) = (sheet.by_change(), sheet.as_written()) else {
        return Vec::new();
    };
    let unchanged = BTreeSet::from_iter(written.rows.iter().map(|row| row.point));
    let changed = sheet.rows.iter().filter(|row| !unchanged.contains(&row.point));
    let codes = BTreeSet::from_iter(changed.map(|row| row.code));
    sheet.rows.retain(|row| codes.contains(&row.code));
    let figure = |measure: &Measure| {
        let (name, title) =
            (format!("{}-changes", measure.slug), format!("{} under each change", measure.title));
        let outline = Outline::new(name, title, AxisSpec::new(measure.axis, measure.quantity));
        outline.by_key(&sheet, measure.column, sheet.keys.len() - 1)
    };
    columns.iter().map(|column| figure(Measure::named(column))).collect()
}
