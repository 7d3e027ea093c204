//! One colour, marker and dash for each code.

use super::canvas::Ink;

/// Okabe and Ito's colour-blind-safe set without its faint yellow, then four of Paul Tol's and a grey.
const INKS: [u32; 12] = [
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x000000, 0x56b4e9, 0x882255, 0x999933,
    0x332288, 0x808080, 0x117733,
];
const SHAPES: [Shape; 7] = [
    Shape::Circle,
    Shape::Square,
    Shape::Triangle,
    Shape::Diamond,
    Shape::Wedge,
    Shape::Star,
    Shape::Cross,
];
/// Lengths drawn and skipped in turn.
const DASHES: [&[f64]; 5] = [&[], &[7.0, 3.0], &[2.0, 2.5], &[8.0, 2.5, 2.0, 2.5], &[4.0, 4.0]];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    Circle,
    Square,
    Triangle,
    Diamond,
    /// A triangle on its tip.
    Wedge,
    Star,
    Cross,
}

#[derive(Clone, Copy)]
pub struct Style {
    pub ink: Ink,
    pub shape: Shape,
    pub hollow: bool,
    pub dash: &'static [f64],
}

impl Style {
    /// The lists' lengths share no factor, so a style repeats only after hundreds of codes.
    pub fn of(code: usize) -> Self {
        Self {
            ink: Ink(INKS[code % INKS.len()]),
            shape: SHAPES[code % SHAPES.len()],
            hollow: code / SHAPES.len() % 2 == 1,
            dash: DASHES[code % DASHES.len()],
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn twelve_codes_differ_by_colour_alone_and_by_marker_alone() {
        let styles = || (0..12).map(Style::of);
        assert_eq!(styles().map(|s| s.ink).collect::<BTreeSet<_>>().len(), 12);
        assert_eq!(styles().map(|s| (s.shape, s.hollow)).collect::<BTreeSet<_>>().len(), 12);
    }
}
