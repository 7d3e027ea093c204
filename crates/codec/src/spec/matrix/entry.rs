//! One entry of a matrix, as people and algebra systems write it.

use crate::algebra::Field;

/// Reads an integer, `.` for zero, or a polynomial in the primitive element such as `2*a^2+1`,
/// `$.1^3` or `Z(4)^2`.
pub(super) fn parse(text: &str, field: &Field) -> Option<u8> {
    if text == "." {
        return Some(0);
    }
    if let Some(digits) = text.strip_prefix("0x") {
        return element(usize::from_str_radix(digits, 16).ok()?, field);
    }
    if let Ok(value) = text.parse::<f64>() {
        return number(value, field);
    }
    text.split('+').try_fold(0, |sum, term| {
        let product = term
            .split('*')
            .try_fold(1, |product, text| Some(field.mul(product, factor(text, field)?)));
        Some(field.add(sum, product?))
    })
}

fn element(value: usize, field: &Field) -> Option<u8> {
    (value < field.q()).then_some(value as u8)
}

/// Numeric packages print whole numbers as `1.` or `1.000e+00`.
fn number(value: f64, field: &Field) -> Option<u8> {
    let size = element((value.fract() == 0.0).then_some(value.abs() as usize)?, field)?;
    Some(if value < 0.0 { field.neg(size) } else { size })
}

fn factor(text: &str, field: &Field) -> Option<u8> {
    if let Ok(value) = text.parse() {
        return element(value, field);
    }
    let (step, rest) = match text.strip_prefix("Z(") {
        Some(rest) => {
            let (size, rest) = rest.split_once(')')?;
            (subfield_step(size, field)?, rest)
        }
        // A prime field's elements are printed as numbers, so there a letter is a mistake.
        None if field.q() == field.characteristic() => return None,
        None => {
            let (name, rest) = text.split_at(text.find('^').unwrap_or(text.len()));
            (is_generator_name(name).then_some(1)?, rest)
        }
    };
    let exponent = match rest {
        "" => 1,
        _ => rest.strip_prefix('^')?.parse::<usize>().ok()? % (field.q() - 1),
    };
    Some(field.power(step * exponent))
}

/// `8` or `2^3`.
pub(super) fn field_size(text: &str) -> Option<usize> {
    let (base, exponent) = text.split_once('^').unwrap_or((text, "1"));
    base.trim().parse::<usize>().ok()?.checked_pow(exponent.trim().parse().ok()?)
}

/// GAP's `Z(s)` generates the subfield of size `s`, and is this power of the primitive element.
fn subfield_step(size: &str, field: &Field) -> Option<usize> {
    let size = field_size(size)?;
    let fits = Field::of(size).ok()?.characteristic() == field.characteristic()
        && (field.q() - 1).is_multiple_of(size - 1);
    fits.then(|| (field.q() - 1) / (size - 1))
}

/// One letter, a Greek letter's name, Magma's `F.1`, or Sage's `z2` for a field of degree 2.
fn is_generator_name(name: &str) -> bool {
    let sage = name.strip_prefix('z').is_some_and(|degree| degree.parse::<u8>().is_ok());
    let letter = name.chars().count() == 1 && name.chars().all(char::is_alphabetic);
    let magma = name.ends_with(".1") && name.starts_with(|c: char| c == '$' || c.is_alphabetic());
    letter || sage || magma || ["alpha", "beta", "gamma", "omega"].contains(&name)
}
