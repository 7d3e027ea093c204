//! Measuring and wrapping text in the embedded font.

use std::sync::Once;

use plotters::style::{FontStyle, IntoFont, register_font};

/// The others stand in where a viewer lacks the first, and take no more room.
pub const FAMILY: &str = "DejaVu Sans, Helvetica, Arial, sans-serif";
/// The size at which this font's em is 1,000 wide.
const MEASURING_SIZE: f64 = 1164.0;
const MOST_LINES: usize = 12;

pub fn bytes() -> &'static [u8] {
    dejavu::sans::regular()
}

/// Without the characters that XML forbids.
pub fn printable(text: &str) -> String {
    let is_forbidden =
        |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    text.replace(is_forbidden, " ")
}

pub fn width(text: &str, size: f64) -> f64 {
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(|| {
        let registered = register_font(FAMILY, FontStyle::Normal, bytes());
        assert!(registered.is_ok(), "the embedded font is valid");
    });
    let measured = (FAMILY, MEASURING_SIZE).into_font().box_size(text);
    // The font lacks East Asian scripts, which viewers draw wider than its blank glyph.
    let wide = text.chars().filter(|&letter| letter >= '\u{2e80}').count();
    size * (f64::from(measured.map_or(0, |(width, _)| width)) / 1000.0 + 0.45 * wide as f64)
}

/// Breaks lines at spaces if it can, then after punctuation, then anywhere.
pub fn wrap(text: &str, size: f64, room: f64) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let mut rest = paragraph.trim();
        while !rest.is_empty() {
            let end = line_end(rest, size, room);
            lines.push(rest[..end].trim_end().to_owned());
            rest = rest[end..].trim_start();
            if lines.len() == MOST_LINES {
                lines.push("…".into());
                return lines;
            }
        }
    }
    lines
}

fn line_end(text: &str, size: f64, room: f64) -> usize {
    let ends = text.char_indices().map(|(at, letter)| at + letter.len_utf8());
    let ends: Vec<usize> = ends.take(400).collect();
    let fitting = ends.partition_point(|&end| width(&text[..end], size) <= room);
    let end = ends[fitting.saturating_sub(1)];
    if end == text.len() || text[end..].starts_with(' ') {
        return end;
    }
    let after =
        |marks: &[char]| text[..end].rfind(marks).map(|at| at + 1).filter(|&at| 3 * at > end);
    let punctuation = [',', ':', '+', '(', '/', '-', '_'];
    after(&[' ']).or_else(|| after(&punctuation)).unwrap_or(end)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn widths_are_the_font_s_own() {
        // DejaVu Sans advances 1,303 of its 2,048 units for each digit.
        assert!((width("0000000000", 10.0) - 1303.0 / 20.48).abs() < 0.2);
    }

    #[test]
    fn wrapped_lines_fit_and_lose_nothing() {
        let spec = "boolean:m=6,anf=x1*x2+x3*x4+x5*x6+x1*x3*x5";
        let lines = wrap(spec, 12.0, 100.0);
        assert!(lines.iter().all(|line| width(line, 12.0) <= 100.0));
        assert_eq!(lines.concat(), spec);
    }
}
