//! A table made from rows that another reader has found.

use super::grid::Grid;
use super::layout::in_quotes;
use super::whole::Table;
use crate::base::error::Result;
use crate::intake::input::text::MAX_BYTES;

pub struct TableBuilder(Grid);

impl TableBuilder {
    pub fn new(file: &str, header: Vec<String>) -> Self {
        Self(Grid::new(file, header))
    }

    pub fn push<'a>(&mut self, cells: impl Iterator<Item = &'a str>) -> Result<()> {
        let quoted = |cell: &str| in_quotes(&cell.replace(['\n', '\r'], " "));
        self.0.text += &(cells.map(quoted).collect::<Vec<_>>().join(",") + "\n");
        match self.0.text.len() as u64 > MAX_BYTES {
            true => {
                Err(self.0.error(format!("as a table it is larger than {} MiB", MAX_BYTES >> 20)))
            }
            false => Ok(()),
        }
    }

    pub fn finish(self) -> Table {
        Table::of(self.0)
    }
}
