//! A column of sizes, with their unit in the cells or in the header.

use lrcsim_cluster::ByteSize;

use crate::base::error::Result;
use crate::base::units::{UnitError, parse_size};
use crate::intake::input::{Row, Table, bracketed, is_blank, simplified};

/// The header of `ceph orch device ls` in the releases that count its sizes in powers of 1000.
const ORCHESTRATOR: [&str; 5] = ["Hostname", "Path", "Type", "Size", "Available"];

#[derive(Clone, Copy)]
pub struct Sizes {
    pub column: usize,
    /// The bytes in a plain number, if the header says.
    unit: Option<u64>,
    /// What makes a unit of the `G` in `8001G`, if the header or the format says: `B` or `iB`.
    ending: Option<&'static str>,
}

impl Sizes {
    pub fn new(table: &Table, column: usize) -> Self {
        let unit = split_unit(&table.header()[column]).1;
        let is_orchestrators = ORCHESTRATOR.iter().all(|name| table.column(name).is_some());
        let ending = match unit.filter(|&unit| unit > 1) {
            Some(unit) => Some(if unit.is_power_of_two() { "iB" } else { "B" }),
            None => is_orchestrators.then_some("B"),
        };
        Self { column, unit, ending }
    }

    /// `None` if the cell is blank. A plain number with no unit is bytes, if it is `least` or more.
    pub fn read(self, row: &Row, least: f64) -> Result<Option<ByteSize>> {
        let cell = row.text(self.column);
        if is_blank(cell) {
            return Ok(None);
        }
        let refuse =
            |complaint: &str, fix: &str| Err(row.cell_error(self.column, complaint).with_help(fix));
        let Some(number) = row.number_if_any(self.column)? else {
            let with_ending = |ending| size_of(&format!("{cell}{ending}"));
            return match size_of(cell).or_else(|error| self.ending.map_or(Err(error), with_ending))
            {
                Ok(size) => Ok(Some(size)),
                Err(_) if with_ending("iB").is_ok() => refuse(
                    "may count in powers of 1000 or of 1024",
                    "say which in the header: size(GB) for 1000, or size(GiB) for 1024, as lsblk and \
                     df -h count",
                ),
                Err(error) => refuse(&format!("is no size: {}", error.problem), &error.fix),
            };
        };
        let bytes = number * self.unit.unwrap_or(1) as f64;
        if !(0.0..1e19).contains(&bytes) {
            return refuse("is negative or too large", "correct it");
        }
        let is_odd = number.fract() != 0.0 || (number > 0.0 && number < least);
        if is_odd && self.unit.is_none_or(|unit| unit == 1) {
            return refuse(
                "has no unit",
                "write it like 16 TB, or put the unit in the header: size (TB)",
            );
        }
        Ok(Some(ByteSize(bytes.round() as u64)))
    }
}

/// No listing counts in bits, so `gb` is `GB` here.
fn size_of(text: &str) -> std::result::Result<ByteSize, UnitError> {
    parse_size(&text.to_uppercase())
}

/// The headers that are one of these names with a unit, as `size_tb` is.
pub fn with_units<'a>(table: &'a Table, names: &[&'a str]) -> Vec<&'a str> {
    let is_named =
        |header: &&str| names.iter().any(|n| simplified(n) == simplified(split_unit(header).0));
    let headers = table.header().iter().map(String::as_str).filter(is_named);
    names.iter().copied().chain(headers).collect()
}

fn split_unit(header: &str) -> (&str, Option<u64>) {
    let bytes = |unit: &str| {
        let is_word = unit.chars().all(char::is_alphabetic);
        size_of(&format!("1 {unit}")).ok().filter(|_| is_word).map(|size| size.0)
    };
    let parts = bracketed(header).or_else(|| header.rsplit_once(['_', ' ', '-', '/']));
    match parts.and_then(|(name, unit)| Some((name, bytes(unit)?))) {
        Some((name, unit)) => (
            name.rsplit_once('_')
                .filter(|(_, last)| bytes(last).is_some())
                .map_or(name, |(bare, _)| bare),
            Some(unit),
        ),
        None => (header, bytes(header)),
    }
}
