//! A picture as a list of shapes, from which each format is written.

use super::font;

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
        self.map(|byte| (255.0 - f64::from(255 - byte) * share) as u8)
    }

    /// Mixed with black, likewise.
    pub fn shade(self, share: f64) -> Self {
        self.map(|byte| (f64::from(byte) * share) as u8)
    }

    fn map(self, change: impl Fn(u8) -> u8) -> Self {
        Self(u32::from_be_bytes(self.0.to_be_bytes().map(change)) & 0xffffff)
    }

    pub fn rgb(self) -> [u8; 3] {
        let [_, rgb @ ..] = self.0.to_be_bytes();
        rgb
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

pub enum Shape {
    Path {
        places: Vec<Place>,
        width: f64,
    },
    Polygon(Vec<Place>),
    Disc {
        centre: Place,
        radius: f64,
    },
    /// One line, whose middle is at the height of `place`.
    Text {
        place: Place,
        text: String,
        size: f64,
        align: Align,
    },
}

pub struct Canvas {
    pub width: f64,
    /// Known once all is drawn.
    pub height: f64,
    pub shapes: Vec<(Shape, Ink)>,
}

impl Canvas {
    /// `draw` gives the height that it used.
    pub fn record(width: f64, draw: impl FnOnce(&mut Canvas) -> f64) -> Self {
        let mut canvas = Self { width, height: 0.0, shapes: Vec::new() };
        canvas.height = draw(&mut canvas).ceil();
        canvas
    }

    pub fn path(&mut self, places: &[Place], width: f64, ink: Ink) {
        self.shapes.push((Shape::Path { places: places.to_vec(), width }, ink));
    }

    pub fn polygon(&mut self, corners: &[Place], ink: Ink) {
        self.shapes.push((Shape::Polygon(corners.to_vec()), ink));
    }

    pub fn rectangle(&mut self, Area { left, top, right, bottom }: Area, ink: Ink) {
        self.polygon(&[(left, top), (right, top), (right, bottom), (left, bottom)], ink);
    }

    pub fn disc(&mut self, centre: Place, radius: f64, ink: Ink) {
        self.shapes.push((Shape::Disc { centre, radius }, ink));
    }

    pub fn text(&mut self, place: Place, text: &str, size: f64, align: Align, ink: Ink) {
        self.shapes.push((Shape::Text { place, text: font::printable(text), size, align }, ink));
    }
}
