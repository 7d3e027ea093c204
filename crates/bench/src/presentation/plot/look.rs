//! How figures are drawn and written, apart from what they show.

use crate::records::results::Quantity;
use crate::records::stored::Codes;

/// The kind of file that a plot is written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Format {
    /// For the web.
    Svg,
    /// For slides and chats.
    Png,
    /// For papers.
    Pdf,
}

/// What a legend may say of a code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LegendPart {
    /// Its label, or else its spec
    Name,
    Family,
    /// [n,k,d]
    Nkd,
    Locality,
    /// Its disjoint repair sets
    T,
    Overhead,
}

#[derive(Clone)]
pub struct Look {
    pub formats: Vec<Format>,
    /// In inches. The text keeps its size, whatever the width.
    pub width: Option<f64>,
    /// Without title and notes, but for those that say what is left out.
    pub bare: bool,
    pub x_label: Option<String>,
    pub y_label: Option<String>,
    pub legend: Vec<LegendPart>,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            formats: vec![Format::Svg, Format::Png],
            width: None,
            bare: false,
            x_label: None,
            y_label: None,
            legend: vec![LegendPart::Name, LegendPart::Overhead],
        }
    }
}

impl Look {
    /// A code's entry in the legend. If nothing that is asked for is known, its name.
    pub fn label(&self, codes: &Codes, code: usize) -> String {
        let part = |part: &LegendPart| match part {
            LegendPart::Name => Some(shortened(codes.name(code))),
            LegendPart::Family => Some(shortened(&family(codes, code))),
            LegendPart::Nkd => codes.nkd(code),
            LegendPart::Locality => codes.locality(code).map(|r| format!("r={r}")),
            LegendPart::T => codes.availability(code).map(|t| format!("t={t}")),
            LegendPart::Overhead => {
                codes.overhead(code).map(|times| format!("({})", Quantity::Overhead.format(times)))
            }
        };
        match Vec::from_iter(self.legend.iter().filter_map(part)) {
            parts if parts.is_empty() => shortened(codes.name(code)),
            parts => parts.join(" "),
        }
    }
}

/// The start of the spec. Folders of every release have that, and so does a column of families.
pub fn family(codes: &Codes, code: usize) -> String {
    codes.spec(code).split(':').next().unwrap_or_default().trim().to_lowercase().replace('_', "-")
}

fn shortened(name: &str) -> String {
    const LONGEST: usize = 90;
    let mut letters: Vec<char> = name.chars().collect();
    if letters.len() > LONGEST {
        letters.splice(LONGEST / 2..letters.len() - LONGEST / 2, ['…']);
    }
    letters.into_iter().collect()
}
