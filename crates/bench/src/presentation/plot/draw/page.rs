//! The sizes that all parts of a figure share.

/// At this scale the text comes out at 8 points.
pub(super) const PAGE_WIDTH: f64 = 760.0;
pub(super) const PAGE_INCHES: f64 = 7.0;

/// A narrower figure has one column of panels.
pub(super) const TWO_COLUMNS: f64 = 540.0;

pub(super) const TEXT: f64 = 12.0;
pub(super) const LINE: f64 = 15.0;

/// What drawing brought about, and the notes must explain.
#[derive(Default)]
pub(super) struct Drawn {
    pub bottom: f64,
    pub needs_legend: bool,
    pub nested_markers: bool,
    pub zero_on_log: bool,
}
