//! A hue for each family, and a marker and a dash for each code.

use super::canvas::Ink;
use crate::presentation::plot::look::family;
use crate::records::stored::Codes;

/// For series that are no codes: Okabe and Ito's colour-blind-safe set without its faint yellow, then
/// four of Paul Tol's and a grey.
const INKS: [u32; 12] = [
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x000000, 0x56b4e9, 0x882255, 0x999933,
    0x332288, 0x808080, 0x117733,
];
/// Figures from different folders can stand side by side. The families compared most have the most
/// distinct hues.
#[rustfmt::skip]
const FAMILY_INKS: [(&str, u32); 20] = [
    ("bent", 0x0072b2), ("anticode", 0xd55e00), ("rs", 0x009e73), ("azure-lrc", 0xcc79a7),
    ("d7", 0xe69f00), ("replication", 0x000000), ("mm", 0x56b4e9), ("anticode-range", 0x882255),
    ("tamo-barg", 0x999933), ("spread", 0x332288), ("simplex", 0x808080), ("xorbas", 0x117733),
    ("subspace", 0x8c510a), ("augmented-simplex", 0xee6677), ("optimal-cauchy", 0x44aa99),
    ("uniform-cauchy", 0xaa4499), ("boolean", 0x6677cc), ("matrix", 0x4d5d53),
    ("clay", 0xb2182b), ("ceph-lrc", 0x7b52c9),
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
    /// A family's first code has its hue as it is, and the next ones a darker and a lighter shade of it.
    pub fn of(codes: &Codes, code: usize) -> Self {
        let (style, name) = (Self::at(code), family(codes, code));
        let Some(&(_, hue)) = FAMILY_INKS.iter().find(|(known, _)| *known == name) else {
            return style;
        };
        let ink = match (0..code).filter(|&other| family(codes, other) == name).count() % 3 {
            0 => Ink(hue),
            1 => Ink(hue).shade(0.62),
            _ => Ink(hue).tint(0.62),
        };
        Self { ink, ..style }
    }

    /// The lists' lengths share no factor, so a style repeats only after hundreds of codes.
    pub fn at(code: usize) -> Self {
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
    fn twelve_series_differ_by_colour_alone_and_by_marker_alone() {
        let styles = || (0..12).map(Style::at);
        assert_eq!(styles().map(|s| s.ink).collect::<BTreeSet<_>>().len(), 12);
        assert_eq!(styles().map(|s| (s.shape, s.hollow)).collect::<BTreeSet<_>>().len(), 12);
    }
}
