//! SVG to PNG, with no font or library from the system.

use std::fmt::Display;

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Font, FontData, FontKey, FontResolver, Options, Resolvers, Tree};

use super::font;
use super::page::PAGE_INCHES;
use crate::base::error::{Error, Result};

/// Over 200 dots per inch across a page.
const ZOOM: f32 = 2.0;
/// For a figure whose printed width is given.
const DOTS_PER_INCH: f64 = 300.0;

struct Embedded;

impl FontResolver for Embedded {
    fn select_font(&self, _: &Font) -> Option<FontKey> {
        Some(FontKey(0))
    }

    fn select_fallback(&self, _: char, _: &Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, _: FontKey) -> Option<FontData> {
        Some(FontData::new(font::bytes(), 0))
    }
}

fn failed(why: impl Display) -> Error {
    Error::failed(format!("cannot draw a PNG: {why}"))
}

pub fn parse(svg: &str) -> Result<Tree> {
    let resolvers = Resolvers { font: &Embedded, ..Resolvers::default() };
    Tree::from_str(svg, &Options::default(), &resolvers).map_err(failed)
}

pub fn png(svg: &str, inches: Option<f64>) -> Result<Vec<u8>> {
    let tree = parse(svg)?;
    let zoom = inches.map_or(ZOOM, |inches| (inches * DOTS_PER_INCH) as f32 / tree.size().width());
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|side| (side * zoom).round() as u32);
    let mut pixmap = Pixmap::new(width, height).ok_or_else(|| failed("it has no size"))?;
    resvg::render(&tree, Transform::from_scale(zoom, zoom), &mut pixmap.as_mut());

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    // The paper is opaque, so the pixels need no undoing of their premultiplied alpha.
    encoder.set_color(png::ColorType::Rgba);
    let per_metre = (f64::from(width) / (inches.unwrap_or(PAGE_INCHES) * 0.0254)).round() as u32;
    let unit = png::Unit::Meter;
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit }));
    let mut writer = encoder.write_header().map_err(failed)?;
    writer.write_image_data(pixmap.data()).and_then(|()| writer.finish()).map_err(failed)?;
    Ok(bytes)
}
