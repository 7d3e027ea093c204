//! What a figure shows, apart from how it is drawn.

use crate::records::results::Quantity;
pub use crate::records::stored::Point;
use crate::records::stored::Titles;

#[derive(Clone, Debug)]
pub struct Figure {
    /// The file name, without an extension.
    pub name: String,
    pub title: String,
    pub form: Form,
    pub x: AxisSpec,
    pub y: AxisSpec,
    /// All panels share their axes.
    pub panels: Vec<Panel>,
    /// Sentences under the figure.
    pub notes: Vec<String>,
    /// What is left out. Even a bare figure says so.
    pub omissions: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A row for each code, with its y value along the row.
    Rows,
    /// A row for each of the x axis' marks, with a ratio along the row. A series' `code` is the
    /// place of its mark.
    Forest,
    /// Markers alone.
    Scatter,
    /// Markers joined by lines.
    Lines,
    /// Smooth curves, with a few markers to tell them apart.
    Curves,
    /// Low panels of one series each, filled down to zero.
    Strips { columns: usize },
}

#[derive(Clone, Debug, Default)]
pub struct AxisSpec {
    pub title: String,
    /// The user's own title, in place of that.
    pub label: Option<String>,
    pub quantity: Quantity,
    pub scale: Scale,
    /// Ticks at these values, in ascending order, in place of round ones.
    pub marks: Vec<(f64, String)>,
    /// Whether the marks are names with no order between them.
    pub categorical: bool,
    /// Whether to spend the whole axis on the values, and not begin at zero.
    pub tight: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scale {
    #[default]
    Auto,
    Linear,
    Log,
}

#[derive(Clone, Debug)]
pub struct Panel {
    pub title: String,
    pub series: Vec<Series>,
}

#[derive(Clone, Debug)]
pub struct Series {
    /// The code's place in the scenario.
    pub code: usize,
    pub points: Vec<Point>,
}

impl Form {
    /// Whether the values run across the page.
    pub fn has_rows(self) -> bool {
        matches!(self, Self::Rows | Self::Forest)
    }
}

impl AxisSpec {
    pub fn new(title: impl Into<String>, quantity: Quantity) -> Self {
        Self { title: title.into(), quantity, ..Self::default() }
    }

    pub fn tight(self) -> Self {
        Self { tight: true, ..self }
    }

    pub fn scaled(self, scale: Scale) -> Self {
        Self { scale, ..self }
    }
}

impl Panel {
    pub fn points(&self) -> impl Iterator<Item = &Point> + Clone {
        self.series.iter().flat_map(|series| &series.points)
    }
}

impl Figure {
    pub fn points(&self) -> impl Iterator<Item = &Point> + Clone {
        self.panels.iter().flat_map(Panel::points)
    }

    pub fn shows_something(&self) -> bool {
        self.points().any(|point| point.y != 0.0)
    }

    /// The codes that have a series, in the scenario's order.
    pub fn codes(&self) -> Vec<usize> {
        let series = self.panels.iter().flat_map(|panel| &panel.series);
        let mut codes: Vec<usize> = series.map(|series| series.code).collect();
        codes.sort_unstable();
        codes.dedup();
        codes
    }

    /// With words in place of the sweep keys that name its x axis and its panels.
    pub fn in_words(mut self, titles: &Titles) -> Self {
        if !self.x.marks.is_empty() {
            self.x.title = titles.of(&self.x.title).0;
        }
        let part = |part: &str| match part.split_once(" = ") {
            Some((key, value)) => format!("{}: {value}", titles.of(key).0),
            None => part.into(),
        };
        let marks = self.x.marks.iter_mut().map(|(_, name)| name);
        for text in self.panels.iter_mut().map(|panel| &mut panel.title).chain(marks) {
            *text = Vec::from_iter(text.split(", ").map(part)).join(", ");
        }
        self
    }

    pub fn noting(mut self, note: impl Into<String>) -> Self {
        self.notes.insert(0, note.into());
        self
    }
}

/// The least and the greatest, or zeros if there are none.
pub fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let ranges = values.map(|value| (value, value));
    ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 0.0))
}
