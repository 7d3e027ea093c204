//! From a matrix to a code, by what the spec says that its rows are.

use super::formula::plain_latex;
use super::sheet::{Place, Remark, Sheet, at};
use crate::algebra::{Field, Matrix};
use crate::claims::Claims;
use crate::linear::Linear;
use crate::values::SpecValues;
use crate::{Error, MAX_CHUNKS};

/// The keys of `matrix` whose value is a file name, and so keeps its case and inner spaces.
pub const FILE_KEYS: [&str; 3] = ["generator", "checks", "parity"];

/// Words by which a title tells each role, the most telling first.
const ROLE_NAMES: [(&str, &str); 6] = [
    ("last m rows", "parity"),
    ("coding matrix", "parity"),
    ("parity-check", "checks"),
    ("parity check", "checks"),
    ("check matrix", "checks"),
    ("generator matrix", "generator"),
];

pub(super) fn build(
    spec: &SpecValues,
    sheet: &Sheet,
    field: &'static Field,
    mut matrix: Matrix,
    notes: &mut Vec<String>,
) -> Result<Linear, Error> {
    let (role, _) = spec.one_of(FILE_KEYS)?;
    note_doubts(role, sheet, &matrix, notes);
    match spec.yes_or_no("transpose")? {
        Some(true) => matrix = matrix.transposed(),
        Some(false) => {}
        None => question_orientation(role, sheet, field, &matrix, notes)?,
    }
    let (height, width) = (matrix.height(), matrix.width());
    let n = if role == "parity" { width + height } else { width };
    if n > MAX_CHUNKS {
        return Err(Error::TooLong { n, limit: MAX_CHUNKS });
    }
    let code = match role {
        "generator" => Linear::generated_by(field, matrix),
        "checks" => {
            let claims = Claims::of_checks(matrix.rows());
            Linear::checked_by(field, matrix).map(|code| code.claiming(claims))
        }
        _ => Linear::systematic(field, width, height, |data, parity| matrix[parity][data]),
    }?;
    if code.k() == n {
        notes.push(format!("the code has rank {n} of {n}, so it has no parity and survives no loss; if the rows are those of the parities alone, write `parity=` in place of `{role}=`"));
    }
    Ok(code)
}

fn question_orientation(
    role: &str,
    sheet: &Sheet,
    field: &Field,
    matrix: &Matrix,
    notes: &mut Vec<String>,
) -> Result<(), Error> {
    if let Some(remark) = sheet.remarks.iter().find(|remark| transposes(remark)) {
        return Err(at(
            remark.line,
            "the matrix is marked as transposed; add `transpose=yes` to the spec, or `transpose=no` to read it as it is printed",
        ));
    }
    let (height, width) = (matrix.height(), matrix.width());
    let shape = format!("the matrix has {height} rows of {width} entries");
    if role == "parity" && (height > width || sheet.remarks.iter().any(names_a_textbook_part)) {
        let n = height + width;
        notes.push(format!("{shape}, and each row is read as a parity, which gives a [{n},{width}] code; `transpose=yes` reads it as the P of G = [I P], a [{n},{height}] code, and `transpose=no` keeps this reading"));
    }
    if height <= width {
        return Ok(());
    }
    if role == "parity" {
        let is_unit =
            |row: usize| (0..width).all(|column| matrix[row][column] == u8::from(row == column));
        if width > 1 && (0..width).all(is_unit) {
            return Err(Error::Matrix(format!(
                "{shape} and starts with the identity, so it has the data's rows too; write `generator=` with `transpose=yes`, or add `transpose=no` if the first parities are copies"
            )));
        }
    } else if matrix.clone().reduce(field, 0..width).len() == width {
        return Err(Error::Matrix(format!(
            "{shape} and rank {width}, but a chunk must be a column; if each row is a chunk, add `transpose=yes` to the spec"
        )));
    } else {
        notes.push(format!("{shape}, and each column is read as a chunk; add `transpose=yes` to the spec if each row is one, or else `transpose=no`"));
    }
    Ok(())
}

/// Textbooks write G = [I P] or G = [I A], where a parity is a column.
fn names_a_textbook_part(remark: &Remark) -> bool {
    let text = plain_latex(&remark.text).replace([' ', ':'], "");
    ["P=", "A="].iter().any(|name| text.starts_with(name)) || text == "P" || text.contains("G=[I")
}

fn transposes(remark: &Remark) -> bool {
    let text = plain_latex(&remark.text).to_lowercase().replace(' ', "");
    match remark.place {
        Place::Before => text.contains("transpose"),
        // `^T`, `^\top`, `.T`, `.transpose()`, and PARI's `~`.
        Place::After => {
            let mark = text.trim_start_matches([')', ']', '.']);
            mark.starts_with("^t")
                || text.contains(".t")
                || text.contains("^intercal")
                || remark.text.starts_with('~')
        }
        Place::Title | Place::Comment => false,
    }
}

fn note_doubts(role: &str, sheet: &Sheet, matrix: &Matrix, notes: &mut Vec<String>) {
    let texts = || {
        sheet.remarks.iter().map(|remark| (remark.line, plain_latex(&remark.text).to_lowercase()))
    };
    let named = |(line, text): (usize, String)| {
        ROLE_NAMES.iter().find(|(words, _)| text.contains(words)).map(|&(_, role)| (line, role))
    };
    let roles: Vec<_> = texts().filter_map(named).collect();
    if let Some((line, other)) = roles.first().filter(|_| roles.iter().all(|named| named.1 != role))
    {
        notes.push(format!(
            "line {line} suggests `{other}=`, but the rows are read as `{role}=` says"
        ));
    }
    let adds_identity = |remark: &&Remark| {
        matches!(remark.place, Place::Before | Place::After)
            && ["I_", "I |", "I|", "eye(", "dentity"].iter().any(|mark| remark.text.contains(mark))
    };
    if let Some(Remark { line, .. }) = sheet.remarks.iter().find(adds_identity) {
        notes.push(format!("line {line} mentions an identity matrix, but only the entries that are written out are read"));
    }
    let counts_up = |numbers: &[u8]| {
        numbers.len() > 3
            && numbers[0] < 2
            && numbers.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]))
    };
    let first_column: Vec<_> = matrix.rows().map(|row| row[0]).collect();
    for (part, numbers) in [("row", &matrix[0]), ("column", &first_column)] {
        if counts_up(numbers) {
            notes.push(format!("the first {part} counts up, and is read as entries; take it out if it only numbers the others"));
        }
    }
}
