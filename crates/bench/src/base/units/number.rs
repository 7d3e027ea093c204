//! The number in front of a unit.

use super::{UnitError, in_ascii_width};

/// Splits off the leading number, which is finite and not negative. The rest comes trimmed.
pub(super) fn split_number<'a>(text: &'a str, example: &str) -> Result<(f64, &'a str), UnitError> {
    let text = text.trim();
    let like_example = || format!("write it like \"{example}\"");
    if text.starts_with(['-', '−']) {
        return Err(UnitError::new(format!("`{text}` is negative"), "leave out the minus sign"));
    }
    let unsigned = text.strip_prefix('+').unwrap_or(text);
    let (digits, rest) = unsigned.split_at(number_length(unsigned));
    let mut plain = digits.replace('_', "");
    if let Some((whole, fraction)) = plain.split_once(',') {
        let places = fraction.bytes().take_while(u8::is_ascii_digit).count();
        if places == 3 && whole != "0" {
            return Err(UnitError::new(
                format!("the comma in `{text}` may mark thousands or decimals"),
                "use a point for decimals, and nothing between thousands",
            ));
        }
        plain = format!("{whole}.{fraction}");
    }
    match plain.parse::<f64>() {
        Ok(number) if number.is_finite() => Ok((number, rest.trim_start())),
        Ok(_) => Err(too_large(text)),
        Err(_) => {
            Err(UnitError::new(format!("`{text}` does not start with a number"), like_example()))
        }
    }
}

/// An `e` belongs to the number only before digits, so that `2EB` keeps its unit.
fn number_length(text: &str) -> usize {
    let digits = |from: usize, also: &[u8]| {
        let rest = text.bytes().skip(from);
        rest.take_while(|byte| byte.is_ascii_digit() || also.contains(byte)).count()
    };
    let mantissa = text[..digits(0, b"._,")].trim_end_matches(',').len();
    let marker = match text.as_bytes()[mantissa..] {
        [b'e' | b'E', b'+' | b'-', ..] => 2,
        [b'e' | b'E', ..] => 1,
        _ => return mantissa,
    };
    match digits(mantissa + marker, b"") {
        0 => mantissa,
        exponent => mantissa + marker + exponent,
    }
}

pub(super) fn too_large(text: &str) -> UnitError {
    UnitError::new(format!("`{text}` is too large"), "use a smaller value")
}

pub(super) fn missing_unit(text: &str, examples: &str) -> UnitError {
    UnitError::new(format!("`{}` has no unit", text.trim()), format!("add one, as in {examples}"))
}

/// A number with no unit, finite and not negative.
pub fn parse_number(text: &str) -> Result<f64, UnitError> {
    match split_number(&in_ascii_width(text), "1.5")? {
        (number, "") => Ok(number),
        _ => Err(UnitError::new(
            format!("`{text}` is not a plain number"),
            "write it like 1.5, with no unit",
        )),
    }
}

/// `2%` or `0.02`.
pub fn parse_share(text: &str) -> Result<f64, UnitError> {
    match split_number(&in_ascii_width(text), "2%")? {
        (number, "") => Ok(number),
        (number, "%" | "percent") => Ok(number / 100.0),
        _ => {
            Err(UnitError::new(format!("`{text}` is not a share"), "write it like \"2%\" or 0.02"))
        }
    }
}
