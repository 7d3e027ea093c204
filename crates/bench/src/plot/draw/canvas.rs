//! Shapes and text in SVG, placed to a tenth of a pixel.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::font;

/// The backend takes whole coordinates, which would make curves jagged.
const STEPS: f64 = 10.0;
pub const BACKGROUND: &str = "<rect width=\"100%\" height=\"100%\" fill=\"#FFFFFF\"/>\n";

pub type Place = (f64, f64);

/// A colour as 0xRRGGBB.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ink(pub u32);

impl Ink {
    pub const TEXT: Self = Self(0x1a1a1a);
    pub const NOTE: Self = Self(0x555555);
    pub const GRID: Self = Self(0xe3e3e3);
    pub const BAND: Self = Self(0xf1f1f1);
    pub const PAPER: Self = Self(0xffffff);

    /// Mixed with white, of which it keeps this share.
    pub fn tint(self, share: f64) -> Self {
        let mix = |byte: u8| (255.0 - f64::from(255 - byte) * share) as u8;
        Self(u32::from_be_bytes(self.0.to_be_bytes().map(mix)) & 0xffffff)
    }

    fn color(self) -> RGBColor {
        let [_, red, green, blue] = self.0.to_be_bytes();
        RGBColor(red, green, blue)
    }

    fn stroke(self, width: f64) -> ShapeStyle {
        self.color().stroke_width((width * STEPS) as u32)
    }
}

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Centre,
    Right,
    /// Centred, and read from bottom to top.
    Upright,
}

#[derive(Clone, Copy, Debug)]
pub struct Area {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

/// Writing to a string cannot fail, so the backend's results are dropped.
pub struct Canvas<'a>(SVGBackend<'a>);

impl Canvas<'_> {
    /// `draw` gives the height that it used.
    pub fn record(width: f64, draw: impl FnOnce(&mut Canvas) -> f64) -> String {
        let mut svg = String::new();
        let height = draw(&mut Canvas(SVGBackend::with_string(&mut svg, (0, 0)))).ceil();
        // The backend's own opening tag was written before the height was known.
        let body = svg.split_once('\n').map_or("", |(_, body)| body);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {} {}\" stroke-linejoin=\"round\">\n{BACKGROUND}{}",
            width * STEPS,
            height * STEPS,
            body.replace(" opacity=\"1\"", ""),
        )
    }

    pub fn path(&mut self, places: &[Place], width: f64, ink: Ink) {
        let _ = self.0.draw_path(places.iter().copied().map(snap), &ink.stroke(width));
    }

    pub fn polygon(&mut self, corners: &[Place], ink: Ink) {
        let _ = self.0.fill_polygon(corners.iter().copied().map(snap), &ink.color());
    }

    pub fn rectangle(&mut self, area: Area, ink: Ink) {
        let top_left = (area.left.min(area.right), area.top);
        let bottom_right = (area.left.max(area.right), area.bottom);
        let _ = self.0.draw_rect(snap(top_left), snap(bottom_right), &ink.color(), true);
    }

    pub fn disc(&mut self, centre: Place, radius: f64, ink: Ink) {
        let _ = self.0.draw_circle(snap(centre), (radius * STEPS) as u32, &ink.color(), true);
    }

    /// One line, whose middle is at the height of `place`.
    pub fn text(&mut self, place: Place, text: &str, size: f64, align: Align, ink: Ink) {
        let (side, turn) = match align {
            Align::Left => (HPos::Left, FontTransform::None),
            Align::Centre => (HPos::Center, FontTransform::None),
            Align::Right => (HPos::Right, FontTransform::None),
            Align::Upright => (HPos::Center, FontTransform::Rotate270),
        };
        // The backend divides sizes by 1.24.
        let style = (font::FAMILY, size * STEPS * 1.24).into_font().transform(turn);
        let style = style.color(&ink.color()).pos(Pos::new(side, VPos::Center));
        let _ = self.0.draw_text(&font::printable(text), &style, snap(place));
    }
}

fn snap((x, y): Place) -> (i32, i32) {
    let snap = |length: f64| (length * STEPS).round().clamp(-1e8, 1e8) as i32;
    (snap(x), snap(y))
}
