//! CRUSH weights as sizes. By default a weight is its disk's size in TiB, but operators may set any.

use lrcsim_cluster::ByteSize;

use crate::base::units::format_bytes;
use crate::intake::input::Row;
use crate::intake::listings::note::note_on;

/// Text shows a size to two digits, which may be 5% off. A weight in TB is 10% off.
const TOLERANCE: f64 = 0.06;
/// Places in [`OWN_COLUMNS`](super::OWN_COLUMNS), each with the bytes in its unit.
const WEIGHT: (usize, f64) = (3, (1_u64 << 40) as f64);
const SIZE: (usize, f64) = (4, 1024.0);

fn bytes(row: &Row, (column, unit): (usize, f64)) -> Option<f64> {
    Some(row.text(column).parse::<f64>().ok()? * unit)
}

/// The size that an OSD's weight stands for.
pub fn weight_of(row: &Row) -> Option<ByteSize> {
    bytes(row, WEIGHT).map(|bytes| ByteSize(bytes.round() as u64))
}

/// A warning if the listing shows sizes that the weights are not, and a note if it shows no sizes
/// and the weights seem to have been set by hand.
pub fn weights_against_sizes(rows: &[Row], notes: &mut Vec<String>) -> Option<String> {
    let both = |row: &Row| bytes(row, WEIGHT).zip(bytes(row, SIZE));
    let is_round = |row: &Row| row.text(WEIGHT.0).ends_with(".00000");
    if rows.iter().all(|row| both(row).is_none() && is_round(row)) {
        notes.push(
            "its weights are whole numbers, which may not be the disks' sizes in TiB; \
             `ceph osd df tree` shows the sizes"
                .into(),
        );
    }
    let differs =
        |row: &&Row| both(row).is_some_and(|(w, size)| (w - size).abs() > TOLERANCE * size);
    let disks = rows.iter().filter(differs).map(|row| row.text(0));
    let disks = note_on("disks whose weight is not their size in TiB", disks)?;
    let by_weight = rows.iter().filter_map(|row| bytes(row, WEIGHT)).sum();
    let by_size = rows.iter().filter_map(|row| bytes(row, SIZE).or(bytes(row, WEIGHT))).sum();
    Some(format!(
        "{disks}. The weights are taken as the sizes, which makes {} raw, but the column SIZE makes \
         {}. To go by SIZE, give the inventory `columns = {{ size = \"size\" }}` (for `lrcsim advise`, --column size=size); to keep the weights, \
         `columns = {{ size = \"weight\" }}`",
        format_bytes(by_weight),
        format_bytes(by_size),
    ))
}
