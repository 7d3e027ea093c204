//! A CSV file of results, with a type for each column.

use std::path::Path;

use crate::base::error::{Error, Result};
use crate::intake::input::among;
use crate::records::results::unguarded;
use crate::records::stored::read_table;

/// These hold text, even where every cell is blank or looks like a number.
const TEXT_COLUMNS: &str = "code family label against varied measure bottleneck lower_bounds \
    method status note bound kind helpers verdict under_change";

/// The columns of one CSV file, under the same names and in the same order.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    names: Vec<String>,
    columns: Vec<Column>,
    rows: usize,
}

/// A column's cells, from the first row to the last.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Column {
    /// Every cell is a whole number. [`Table::numbers`] reads these and `Numbers` alike.
    Integers(Vec<i64>),
    /// `None` is unknown. A chance too small for an `f64` is [`f64::MIN_POSITIVE`], never zero.
    Numbers(Vec<Option<f64>>),
    /// Empty where the cell is blank.
    Texts(Vec<String>),
}

impl Table {
    /// Goes through the file twice, first for the types, so as never to hold it all as text.
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let (mut columns, mut rows) = (Vec::new(), 0);
        let names = visit(path, |at, cell| {
            if at == columns.len() {
                columns.push(Column::Integers(Vec::new()));
            }
            rows += usize::from(at == 0);
            columns[at].widen_for(cell);
        })?;
        columns.resize(names.len(), Column::Numbers(Vec::new()));
        for (name, column) in names.iter().zip(&mut columns) {
            if TEXT_COLUMNS.split(' ').any(|text| text == name) {
                *column = Column::Texts(Vec::new());
            }
        }
        visit(path, |at, cell| columns.get_mut(at).map_or((), |column| column.push(cell)))?;
        Ok(Self { names, columns, rows })
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.rows
    }

    /// Whether it has no rows.
    pub fn is_empty(&self) -> bool {
        self.rows == 0
    }

    /// Each column with its name.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = (&str, &Column)> {
        self.names.iter().map(String::as_str).zip(&self.columns)
    }

    /// The column of this name.
    pub fn column(&self, name: &str) -> Result<&Column> {
        let found = self.columns().find(|&(known, _)| known == name);
        found.map(|(_, column)| column).ok_or_else(|| {
            let names = Vec::from_iter(self.columns().map(|(name, _)| name));
            Error::input(format!("there is no column `{name}`")).with_help(among(name, &names))
        })
    }

    /// A column of numbers, with `None` for what is unknown.
    pub fn numbers(&self, name: &str) -> Result<Vec<Option<f64>>> {
        match self.column(name)? {
            Column::Integers(cells) => Ok(cells.iter().map(|&cell| Some(cell as f64)).collect()),
            Column::Numbers(cells) => Ok(cells.clone()),
            Column::Texts(_) => Err(Error::input(format!("the column `{name}` holds text"))),
        }
    }

    /// A column of text.
    pub fn texts(&self, name: &str) -> Result<&[String]> {
        match self.column(name)? {
            Column::Texts(cells) => Ok(cells),
            _ => Err(Error::input(format!("the column `{name}` holds numbers"))),
        }
    }
}

impl Column {
    fn widen_for(&mut self, cell: &str) {
        match self {
            Self::Texts(_) => {}
            Self::Integers(_) if cell.parse::<i64>().is_ok() => {}
            _ if cell.is_empty() || number(cell).is_some() => *self = Self::Numbers(Vec::new()),
            _ => *self = Self::Texts(Vec::new()),
        }
    }

    fn push(&mut self, cell: &str) {
        match self {
            Self::Integers(cells) => cells.extend(cell.parse::<i64>()),
            Self::Numbers(cells) => cells.push(number(cell)),
            Self::Texts(cells) => cells.push(unguarded(cell).into()),
        }
    }
}

/// Words such as `inf` and `nan` are text.
fn number(cell: &str) -> Option<f64> {
    let value: f64 = cell.parse().ok().filter(|_| cell.ends_with(|c: char| c.is_ascii_digit()))?;
    let has_underflowed = value == 0.0 && cell.starts_with(|c| ('1'..='9').contains(&c));
    Some(if has_underflowed { f64::MIN_POSITIVE } else { value })
}

/// Shows `take` each cell with the number of its column, and gives the header.
fn visit(path: &Path, mut take: impl FnMut(usize, &str)) -> Result<Vec<String>> {
    let unreadable = |error| Error::input(format!("cannot read {}: {error}", path.display()));
    let mut reader = csv::Reader::from_path(path).map_err(unreadable)?;
    let header = reader.headers().ok().filter(|header| header.get(0) == Some("code"));
    if let Some(names) = header.map(|header| header.iter().map(String::from).collect()) {
        let mut row = csv::StringRecord::new();
        while reader.read_record(&mut row).map_err(unreadable)? {
            row.iter().enumerate().for_each(|(at, cell)| take(at, cell));
        }
        return Ok(names);
    }
    // A spreadsheet has saved it again, perhaps with semicolons and decimal commas.
    let table = read_table(path, &[])?;
    for row in table.rows() {
        let row = row?;
        for at in 0..table.header().len() {
            let text = row.text(at);
            let is_local = number(text).is_none() && !text.ends_with('%');
            let value = row.number_if_any(at).ok().flatten().filter(|_| is_local);
            take(at, &value.map_or(text.into(), |value| value.to_string()));
        }
    }
    Ok(table.header().to_vec())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Table {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        Table::read(file.path()).unwrap()
    }

    #[test]
    fn a_column_takes_the_narrowest_type_that_holds_all_its_cells() {
        let table = read(
            "code,label,varied,whole,mixed,wait,chance\n\
             a,7,,9007199254740993,1,5,1.5e-400\n\
             '=b,8,,-2,,inf,0.0e0\n",
        );
        let texts = |cells: [&str; 2]| Column::Texts(cells.map(String::from).into());
        let expected = [
            texts(["a", "=b"]),
            texts(["7", "8"]),
            texts(["", ""]),
            Column::Integers(vec![9_007_199_254_740_993, -2]),
            Column::Numbers(vec![Some(1.0), None]),
            texts(["5", "inf"]),
            Column::Numbers(vec![Some(f64::MIN_POSITIVE), Some(0.0)]),
        ];
        assert_eq!((table.len(), table.columns), (2, expected.into()));
    }

    #[test]
    fn a_file_that_a_spreadsheet_saved_gives_the_same_table() {
        let saved = read("\u{feff}code;n;overhead\r\nrs:k=4,parity=2;6;1,5\r\nbent:m=4;10;2,5\r\n");
        assert_eq!(saved, read("code,n,overhead\n\"rs:k=4,parity=2\",6,1.5\nbent:m=4,10,2.5\n"));
    }
}
